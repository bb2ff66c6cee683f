name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    container:
      image: golang:1.26-bookworm
      # The throwaway Slurm cluster makes a network namespace of its own.
      options: --privileged --init
    steps:
      - uses: actions/checkout@v4
      - run: scripts/ci
