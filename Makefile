PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test lint docs validation benchmark

demo: $(VENV)/.installed
	$(BIN)/fatigue life -m man-ten sample_histories/bracket.csv --kt 2.5

test: $(VENV)/.installed-test
	$(BIN)/python -m pytest -q -n auto

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Builds the manual as a site. A broken link, or a page that mkdocs.yml does not list, is an error.
SITE ?= site
docs: $(VENV)/.installed-docs
	$(BIN)/mkdocs build --strict --site-dir $(SITE)

# Rewrites the tables in docs/theory/validation.md and docs/contributing/validation-data.md.
# Those of third-party data need SAE_DATA=folder and WELD_DATA=file.
validation: $(VENV)/.installed
	$(BIN)/python -m validation $(if $(SAE_DATA),--sae $(SAE_DATA)) $(if $(WELD_DATA),--welds $(WELD_DATA))

# The speed peers go into an environment of their own.
benchmark:
	$(PYTHON) -m venv $(VENV)-benchmark
	$(BIN:$(VENV)/%=$(VENV)-benchmark/%)/python -m pip install -q ".[fast,formats]" -r benchmarks/requirements.txt
	$(BIN:$(VENV)/%=$(VENV)-benchmark/%)/python benchmarks/run.py

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -e ".[plot]"
	touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/python -m pip install -q -e ".[$*]"
	touch $@
