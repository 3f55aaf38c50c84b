name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.ref }}
  cancel-in-progress: true

jobs:
  all:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    # .ci/run installs Debian's packages as root, and boots Debian's kernel.
    container: golang:1.26-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Trust the checkout, which another user owns
        run: git config --global --add safe.directory '*'
      - run: .ci/run
