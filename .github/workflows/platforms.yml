# The README's commands, as a new user would run them on each platform.
name: platforms

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  readme:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2022]
        python: ["3.11", "3.13", "3.15"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Install make
        if: runner.os == 'Windows'
        run: choco install make --yes --no-progress
      - run: make demo
      # The public graphs, PyTorch and the software GPU are not here, so their tests may skip.
      - run: CI=false make test
      - name: From a file of pairs to a file of groups
        run: |
          # shellcheck source=/dev/null
          . .venv/*/activate
          printf 'source,target\nann,bo\nbo,cy\n' > pairs.csv
          lacc cc pairs.csv -o groups.csv
          grep --quiet '^cy,ann' groups.csv
      - name: Install into another environment
        run: |
          python -m pip install ".[dask,excel,plot]"
          cd "$RUNNER_TEMP"
          python -m lacc warmup
          python -m lacc info
