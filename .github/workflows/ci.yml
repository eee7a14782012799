name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # cargo-semver-checks builds the first release from the history
      # The pinned cargo-semver-checks reads the rustdoc output of this version, and may not read a later one's.
      - run: rustup toolchain install 1.95 && rustup default 1.95
      - run: .ci/run
      - run: cargo package --workspace --locked

  others:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo +stable test --workspace --locked
