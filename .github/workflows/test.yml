name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends r-cran-rpact
      - run: .ci/run
      - uses: quarto-dev/quarto-actions/setup@v2
      - run: .venv/bin/pytest tests/report --quarto
