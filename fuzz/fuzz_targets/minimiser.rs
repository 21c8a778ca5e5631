//! A generated program keeps its verdict when it is minimised.

#![no_main]

use tabfuzz_fuzz::{ACCEPTED, require};
use tabfuzz_fuzzing::{Generated, minimiser};

libfuzzer_sys::fuzz_target!(|input: Generated| require(&input, |input| minimiser(input, &ACCEPTED)));
