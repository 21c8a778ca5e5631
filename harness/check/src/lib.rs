//! From a script to its verdict.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod check;
mod class;
mod examiner;
mod explanation;
mod options;
mod panics;
mod report;

pub use check::{CheckError, Checker, Strategy, engine_program, evaluate};
pub use class::Class;
pub use examiner::Examiner;
pub use explanation::{Derivation, Explanation, Timeline, TraceLine};
pub use options::{CAMPAIGN_BUDGET, Options, ProverChoice, Strata};
pub use panics::{catch_panic, silence_caught_panics};
pub use report::{
    Condition, Judgement, Note, NoteKind, Outcome, Report, Schedules, Status, Variation, Verdict, Warning, Witness,
    WitnessKind,
};
