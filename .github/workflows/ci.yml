name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    strategy:
      fail-fast: false
      matrix:
        # The `make` of Ubuntu is 4.3, and that of macOS is 3.81.
        os: [ubuntu-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - name: Install the toolchain of rust-toolchain.toml
        run: rustup toolchain install
      - uses: Swatinem/rust-cache@v2
      - name: Install micromamba, with which .ci/run fetches actionlint
        uses: mamba-org/setup-micromamba@v2
      - name: Add the newest GNU Make
        if: runner.os == 'macOS'
        run: |
          brew install make
          echo "SCAM_TEST_MAKES=$(brew --prefix make)/bin/gmake" >> "$GITHUB_ENV"
      - run: .ci/run
