//! Runs many generated programs on every core, and keeps one finding for each cause in a folder.
//!
//! Workers take cases in order, and minimise a program only if no earlier case has shown its cause. Findings are
//! written in order of case number, so the folder does not depend on which worker was faster.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod board;
mod campaign;
mod cases;
mod counts;
mod engines;
mod examiner;
mod files;
mod fuzzing;
mod ledger;
mod merge;
mod panics;
mod replay;
mod store;
mod summary;
mod worker;

pub use campaign::{Campaign, ENGINE_BUDGET, Progress, default_budget, default_profile};
pub use cases::{Case, Cases, Shard, Space};
pub use counts::Counts;
pub use engines::EngineSource;
pub use examiner::{Examiner, Shrunk, is_finding};
pub use files::{FileError, Stored, finding_paths, load_findings, write_whole};
pub use fuzzing::{Recorder, fuzz_case};
pub use merge::{Merged, merge, promote};
pub use panics::{catch_panic, silence_caught_panics};
pub use replay::{Replayed, Replayer};
pub use store::{Added, Entry, Index, Store};
pub use summary::{Cause, Ending, ScheduleCounts, Summary, Tally};

use tabfuzz_program::InputError;
use tabfuzz_triage::CheckError;

/// Why a command cannot go on.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    File(#[from] FileError),
    /// An engine, or a thread, cannot be run at all.
    #[error("{0}")]
    Unavailable(String),
}

impl From<CheckError> for Error {
    fn from(error: CheckError) -> Error {
        match error {
            CheckError::Input(error) => Error::Input(error),
            CheckError::Engine(message) => Error::Unavailable(message),
        }
    }
}
