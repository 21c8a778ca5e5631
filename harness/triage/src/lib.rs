//! From a program to a verdict, and from a verdict to a finding.
//!
//! This crate is internal to tabfuzz. Only what the `tabfuzz` library exports is stable.

mod check;
mod class;
mod explanation;
mod finding;
mod minimise;
mod options;
mod report;

pub use check::{CheckError, Checker, Strategy, engine_program, evaluate};
pub use class::Class;
pub use explanation::{Derivation, Explanation, Step, Timeline};
pub use finding::{FORMAT, Finding, MAX_FINDING_BYTES, Mark, Origin, Signature};
pub use minimise::{Effort, GiveUp, Minimised, minimise, shrink};
pub use options::{CAMPAIGN_BUDGET, Options, Prover, Strata};
pub use report::{
    Condition, Judgement, Note, NoteKind, Outcome, Report, Schedules, Status, Variation, Verdict, Warning, Witness,
    WitnessKind,
};
