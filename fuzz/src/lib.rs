//! What the targets share: how they crash, and where findings go. Their checks are in `harness/fuzzing`.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::{env, panic, process};
use tabfuzz_campaign::Recorder;
use tabfuzz_check::{catch_panic, silence_caught_panics};

/// Runs one check. If it fails or panics, prints the cause and the input, and crashes.
pub fn require<T: Debug>(input: &T, check: impl FnOnce(&T) -> Result<(), String>) {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        // libFuzzer's hook aborts on the spot, before the program could be minimised or printed.
        drop(panic::take_hook());
        silence_caught_panics();
    });
    if let Err(why) = catch_panic(|| check(input)).unwrap_or_else(|message| Err(format!("panic: {message}"))) {
        eprintln!("\n{why}\n\nThe input was:\n\n{input:?}");
        process::abort();
    }
}

/// Opens `TABFUZZ_OUT`, or else the checkout's `findings/new`. Exits with 2 if it cannot.
pub fn open_recorder() -> Recorder {
    let folder = env::var_os("TABFUZZ_OUT").filter(|name| !name.is_empty()).map_or_else(default_folder, PathBuf::from);
    eprintln!("Findings go to {}", folder.display());
    Recorder::open(&folder).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        process::exit(2)
    })
}

fn default_folder() -> PathBuf {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    // A fuzzing service runs the binary away from the checkout.
    if package.is_dir() { package.with_file_name("findings/new") } else { env::temp_dir().join("tabfuzz-findings") }
}
