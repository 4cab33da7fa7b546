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
    timeout-minutes: 60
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
