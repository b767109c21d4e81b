# The README's commands on three systems. docs/CONTRIBUTING.md says which of them have been run.
name: README
on: [push, pull_request]
permissions:
  contents: read

jobs:
  with-make:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make test
      - run: .venv/bin/python -m scripts.check_start make run "ARGS=--no-browser --port {port}"
      - run: make docs

  without-make:
    runs-on: windows-latest
    timeout-minutes: 60
    defaults:
      run:
        shell: cmd
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python -m venv .venv
      - run: .venv\Scripts\python -m pip install -r requirements.txt
      - run: .venv\Scripts\python -m pip install "pip>=25.1"
      - run: .venv\Scripts\python -m pip install --group dev
      - run: .venv\Scripts\python -m scripts.check_start .venv\Scripts\python -m fairclust app --no-browser --port {port}
      - run: .venv\Scripts\python -m pytest -n auto --ignore tests/browser
