//! Any text is refused, or it is written back as the same program and can be checked.

#![no_main]

use tabfuzz_fuzzing::{PrologText, reader};

libfuzzer_sys::fuzz_target!(|input: PrologText| tabfuzz_fuzz::require(&input, reader));
