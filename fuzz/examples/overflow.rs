//! A target that overflows its stack, for `tests/overflow.rs`.

#![no_main]

use std::hint::black_box;

fn descend(depth: u64) -> u64 {
    if black_box(depth) == u64::MAX { 0 } else { black_box(descend(depth + 1)) + 1 }
}

libfuzzer_sys::fuzz_target!(|_input: &[u8]| {
    descend(0);
});
