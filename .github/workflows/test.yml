name: Test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  # All that a change must pass. Debian 12 has the tools under the names that the scripts use.
  everything:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: git config --global --add safe.directory "$PWD"
      - run: rustup component add clippy rustfmt
      - run: .ci/run

  # apsc and its executables on each real system, with no stand-in.
  native:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04-arm, macos-15, macos-15-intel, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install 1.95 --profile minimal && rustup default 1.95
      # With CI set, a test would fail for want of the emulators that the first job has.
      - run: env -u CI cargo test --release --locked --no-fail-fast
      - run: target/release/apsc difftest --count 2000
