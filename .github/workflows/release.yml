name: Release

# A tag such as v1.2.3 makes a draft release. A run by hand only builds the packages.
on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  binary:
    strategy:
      fail-fast: false
      matrix:
        # A Linux package needs the C library of the system that built it, or a later one.
        include:
          - { os: ubuntu-22.04, formats: tarball wheel deb }
          - { os: ubuntu-22.04-arm, formats: tarball wheel deb }
          - { os: macos-15-intel, formats: tarball wheel }
          - { os: macos-15, formats: tarball wheel }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - name: Install the toolchain of rust-toolchain.toml
        run: rustup toolchain install
      - run: cargo xtask dist ${{ matrix.formats }}
      - name: Try the wheel
        run: |
          python3 -m venv "$RUNNER_TEMP/venv"
          PATH="$RUNNER_TEMP/venv/bin:$PATH"
          pip install --no-index target/dist/*.whl
          scam new "$RUNNER_TEMP/demo"
          make -C "$RUNNER_TEMP/demo"
      - name: Try the .deb
        if: runner.os == 'Linux'
        run: |
          sudo apt-get install --yes ./target/dist/*.deb
          /usr/bin/scam --version
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: target/dist/*
          if-no-files-found: error

  extension:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install the toolchain of rust-toolchain.toml
        run: rustup toolchain install
      - run: cargo xtask dist vsix
      - name: Compare the tag with the version
        if: github.ref_type == 'tag'
        run: ls "target/dist/scam-${GITHUB_REF_NAME#v}.vsix"
      - uses: actions/upload-artifact@v4
        with:
          name: extension
          path: target/dist/*
          if-no-files-found: error

  draft:
    if: github.event_name == 'push'
    needs: [binary, extension]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum scam* > SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --draft --verify-tag --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
