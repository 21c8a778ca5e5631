//! Compares the evaluators on a generated program, and writes findings. Crashes on a new `contradiction`.

#![no_main]

use std::sync::{LazyLock, Mutex};
use tabfuzz_campaign::Recorder;
use tabfuzz_fuzz::{ACCEPTED, open_recorder, require};
use tabfuzz_fuzzing::{Generated, differential};

static RECORDER: LazyLock<Mutex<Recorder>> = LazyLock::new(|| Mutex::new(open_recorder()));

libfuzzer_sys::fuzz_target!(init: LazyLock::force(&RECORDER), |input: Generated| {
    require(&input, |input| differential(input, &mut RECORDER.lock().unwrap(), &ACCEPTED));
});
