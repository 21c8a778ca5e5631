name: ClusterFuzzLite

# Started by hand. Give it a `schedule` when the nightly run's fuzzing is no longer enough.
on:
  workflow_dispatch:
    inputs:
      mode:
        description: Fuzz, or prune the corpus that fuzzing has built up
        type: choice
        options: [batch, prune]

permissions:
  actions: read
  contents: read

jobs:
  fuzz:
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: google/clusterfuzzlite/actions/build_fuzzers@v1
        with:
          language: rust
          sanitizer: address
          github-token: ${{ github.token }}
      - uses: google/clusterfuzzlite/actions/run_fuzzers@v1
        with:
          language: rust
          sanitizer: address
          github-token: ${{ github.token }}
          mode: ${{ inputs.mode || 'batch' }}
          fuzz-seconds: 3600
      # `differential` writes beside its binary, which is in the workspace.
      - uses: actions/upload-artifact@v4
        if: ${{ always() }}
        with:
          name: findings
          path: build-out/findings/new
          if-no-files-found: ignore
