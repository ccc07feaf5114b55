# Runs every check on a pull request.
name: CI

on:
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  check:
    # Debian's Chromium is a plain package, where Ubuntu's is a snap.
    runs-on: ubuntu-24.04
    container: rust:1.95-bookworm
    timeout-minutes: 60
    env:
      CARGO_TARGET_DIR: /tmp/svgplay-ci
    steps:
      - uses: actions/checkout@v4
        with:
          # The released API is read from the history.
          fetch-depth: 0
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - uses: actions/cache@v4
        with:
          path: /tmp/svgplay-ci
          key: ci-${{ hashFiles('Cargo.lock', '.ci/*') }}
          restore-keys: ci-
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
