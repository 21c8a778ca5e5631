name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:
    inputs:
      seed:
        description: The seed (default, the date)
        required: false

permissions:
  contents: read

concurrency: nightly

jobs:
  # Chosen once, so that shards which start after midnight, or are run again, still divide the same cases.
  seed:
    runs-on: ubuntu-24.04
    outputs:
      seed: ${{ steps.choose.outputs.seed }}
    steps:
      - id: choose
        env:
          SEED: ${{ inputs.seed }}
        run: echo "seed=${SEED:-$(date -u +%Y%m%d)}" >>"$GITHUB_OUTPUT"

  shard:
    needs: seed
    runs-on: ubuntu-24.04
    timeout-minutes: 240
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SEED: ${{ needs.seed.outputs.seed }}
      SHARD: ${{ matrix.shard }}/${{ strategy.job-total }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: rustup update stable --no-self-update
      - uses: Swatinem/rust-cache@v2
        with:
          shared-key: nightly
          cache-on-failure: true
          workspaces: |
            .
            fuzz
      - name: Install SWI-Prolog and cargo-fuzz
        run: |
          sudo apt-get update -q
          sudo apt-get install -qy --no-install-recommends swi-prolog-nox
          cargo install --locked cargo-fuzz
      - uses: actions/cache/restore@v4
        id: corpus
        with:
          # libFuzzer names its files by their hash. The seeds come from the checkout.
          path: fuzz/corpus/*/[0-9a-f]*
          key: corpus-${{ matrix.shard }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: |
            corpus-${{ matrix.shard }}-
            corpus-
      - run: scripts/nightly --seed "$SEED" --shard "$SHARD" --time 20m --fuzz-time 10m --out nightly
      - uses: actions/cache/save@v4
        if: ${{ !cancelled() }}
        with:
          path: fuzz/corpus/*/[0-9a-f]*
          key: ${{ steps.corpus.outputs.cache-primary-key }}
      - uses: actions/upload-artifact@v4
        if: ${{ always() }}
        with:
          name: shard-${{ matrix.shard }}
          path: nightly
          overwrite: true

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: rustup update stable --no-self-update
      - uses: Swatinem/rust-cache@v2
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: shards
      - run: scripts/nightly --merge shards/* --out nightly
      - name: Write the job summary
        if: ${{ !cancelled() }}
        run: cat nightly/summary.md >>"$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: findings-and-report
          path: nightly
          overwrite: true
