# Runs the tests on Linux, Windows and macOS. It starts only by hand, from the Actions tab.
# To run it on every change, remove the # before `push` and `pull_request`.
name: CI

on:
  workflow_dispatch:
  # push:
  #   branches: [main]
  # pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: bash .ci/run

  # These use pip alone, as a user with no compiler and no make would.
  portable:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install .
      - run: fatigue material check materials --strict
      - run: fatigue check baselines
      - run: python -m pip install -e ".[test]"
      - run: python -m pytest -q -n auto
        env:
          PYTHONUTF8: "1" # the tests read their files as UTF-8, which is not the default on Windows
