//! From a script to its verdict, in three rooms: `evidence` runs things, `classify` decides, and `explain` puts it in words.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod checker;
mod class;
mod classify;
mod evidence;
mod examination;
mod examiner;
mod explain;
mod explanation;
mod options;
mod panics;
mod regrouping;
mod report;
mod review;
mod single;
mod states;
mod strategy;
mod symptom;

pub use checker::{CheckError, Checker, engine_program};
pub use class::Class;
pub use examiner::Examiner;
pub use explanation::{Derivation, Explanation, Timeline, TraceLine};
pub use options::{CAMPAIGN_BUDGET, Options, ProverChoice, Strata};
pub use panics::{catch_panic, silence_caught_panics};
pub use report::{
    Condition, GoalReport, Judgement, Note, NoteKind, Outcome, Report, Schedules, Status, Variation, Verdict, Warning,
    WarningKind, WrittenWitness,
};
pub use single::evaluate;
pub use strategy::Strategy;
pub use symptom::{Symptom, Wrongness};
pub use tabfuzz_condition::WitnessKind;
