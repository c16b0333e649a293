# `make docs` builds the manual as a searchable site in site/.
site_name: fatigue
strict: true
use_directory_urls: false # so that the pages also open from a folder, though search needs a server
theme:
  name: readthedocs
  highlightjs: false # it would be fetched from another site
extra_css: [style.css]
plugins:
  - search:
      min_search_length: 2 # for Kt, Kf and Su
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - Guides:
      - guides/gauge-record.md
      - guides/schedule.md
      - guides/rosette.md
      - guides/rig.md
      - guides/shaft.md
      - guides/weld.md
      - guides/model.md
      - guides/welded-model.md
      - guides/vibration.md
      - guides/crack.md
      - guides/lab-data.md
      - guides/ci.md
  - Reference:
      - reference/commands.md
      - reference/histories.md
      - reference/programs.md
      - reference/models.md
      - reference/test-data.md
      - reference/results.md
      - reference/cards.md
      - reference/python.md
  - Theory:
      - theory/uniaxial.md
      - theory/multiaxial.md
      - theory/design.md
      - theory/cracks.md
      - theory/vibration.md
      - theory/validation.md
  - Terms:
      - glossary.md
  - Contributing:
      - contributing/code.md
      - contributing/readers.md
      - contributing/performance.md
      - contributing/model-checks.md
      - contributing/validation-data.md
