//! Any text is refused, or it is written back as the same finding.

#![no_main]

use tabfuzz_fuzzing::{FindingText, finding};

libfuzzer_sys::fuzz_target!(|input: FindingText| tabfuzz_fuzz::require(&input, finding));
