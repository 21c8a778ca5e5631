//! What the targets share: how they crash, and where findings are. Their checks are in `harness/fuzzing`.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Once};
use std::{env, panic, process};
use tabfuzz_campaign::{Accepted, Recorder};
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

/// The findings in `TABFUZZ_KNOWN`, or else in the corpus.
pub static ACCEPTED: LazyLock<Accepted> = LazyLock::new(|| {
    let Some(folder) = named_folder("TABFUZZ_KNOWN").or_else(corpus) else { return Accepted::default() };
    let (accepted, broken) = Accepted::read(&folder);
    broken.iter().for_each(|error| eprintln!("warning: {error}"));
    accepted
});

/// Opens `TABFUZZ_OUT`, or else the corpus's folder `new`. Exits with 2 if it cannot.
pub fn open_recorder() -> Recorder {
    let folder = named_folder("TABFUZZ_OUT").or_else(|| Some(corpus()?.join("new")));
    let folder = folder.unwrap_or_else(|| env::temp_dir().join("tabfuzz-findings"));
    eprintln!("Findings go to {}", folder.display());
    Recorder::open(&folder).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        process::exit(2)
    })
}

fn named_folder(variable: &str) -> Option<PathBuf> {
    env::var_os(variable).filter(|name| !name.is_empty()).map(PathBuf::from)
}

/// The checkout's `findings`. A fuzzing service runs the binary away from the checkout, with a copy beside it.
fn corpus() -> Option<PathBuf> {
    let places = [env::current_exe().ok(), Some(Path::new(env!("CARGO_MANIFEST_DIR")).to_owned())];
    places.into_iter().flatten().map(|place| place.with_file_name("findings")).find(|folder| folder.is_dir())
}
