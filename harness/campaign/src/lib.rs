//! Runs many generated programs on every core, and keeps one finding for each cause in a folder.
//!
//! Workers take cases in order, and minimise a program only if no earlier case has shown its cause. Findings are
//! written in order of case number, so the folder does not depend on which worker was faster.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod acquaintance;
mod board;
mod campaign;
mod cases;
mod fuzzing;
mod intake;
mod ledger;
mod leftovers;
mod needs;
mod shrinking;
mod summary;
mod watched;
mod worker;

pub use campaign::{Campaign, ENGINE_BUDGET, Progress, default_budget, default_profile};
pub use cases::{Case, Cases, Shard, Space};
pub use fuzzing::{Accepted, Recorder, SCRIPT_MARK, fuzz_case};
pub use intake::{FileKind, Intake, Keep};
pub use shrinking::{GiveUp, Shrinker, Shrunk, is_finding, minimise_alike};
pub use summary::{Cause, Ending, ScheduleCounts, Summary, Tally};
pub use watched::Attendance;
