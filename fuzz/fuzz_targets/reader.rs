//! Any text is refused, or it is written back as the same program and can be checked.

#![no_main]

use tabfuzz_fuzz::{ACCEPTED, require};
use tabfuzz_fuzzing::{PrologText, reader};

libfuzzer_sys::fuzz_target!(|input: PrologText| require(&input, |input| reader(input, &ACCEPTED)));
