name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0  # the packaging checks clone this checkout
      - uses: actions/setup-python@v5
        with:
          # The last is the default. The other is for the tests under PuLP 4.
          python-version: |
            3.13
            3.11
      - uses: mamba-org/setup-micromamba@v2  # by which .ci/run installs Lean
      - run: .ci/run

  # The README's test command, with the newest Python that we support.
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    steps:
      - run: git config --global core.symlinks false  # as most Windows users have it
        if: runner.os == 'Windows'
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: python3 -m venv .venv && .venv/bin/pip install -q -e '.[test]' && .venv/bin/pytest -q -n 2
        if: runner.os != 'Windows'
      - run: python -m venv .venv && .venv\Scripts\pip install -q -e ".[test]" && .venv\Scripts\pytest -q -n 2
        if: runner.os == 'Windows'
        shell: cmd
