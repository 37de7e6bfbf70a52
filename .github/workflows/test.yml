# The README's test command, on a fresh clone. Tests that need real data skip, and say so.
name: test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, python: "3.11" }
          - { os: macos-latest, python: "3.14" }
          - { os: windows-latest, python: "3.13" }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      HCRKIT_DEVICE: cpu  # the macOS runners report a GPU that they cannot use
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: requirements.txt
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes tesseract-ocr
      - run: python start.py test
