#!/usr/bin/env bash
# Puts each fuzz target in $OUT, with its seeds, its dictionary and the known findings.
# Arguments go to `cargo fuzz build`.
set -euo pipefail

cargo fuzz build --release --debug-assertions "$@"
host=$(rustc -vV | sed -n 's/^host: //p')
for target in $(cargo fuzz list); do
    cp "fuzz/target/$host/release/$target" "$OUT/"
    python3 -m zipfile --create "$OUT/${target}_seed_corpus.zip" "fuzz/corpus/$target"/seed-*
    # Minimising one input can take longer than the 25 seconds that are allowed by default.
    printf '[libfuzzer]\ntimeout = 300\n' >"$OUT/$target.options"
    if [[ -f fuzz/dictionaries/$target.dict ]]; then
        cp "fuzz/dictionaries/$target.dict" "$OUT/"
    fi
done
mkdir -p "$OUT/findings"
tar --create --directory findings --exclude ./new . | tar --extract --directory "$OUT/findings"
