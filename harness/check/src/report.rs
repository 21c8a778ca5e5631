//! What a comparison gives, as plain data. The serialised form is the JSON of `check`.

use crate::Class;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use tabfuzz_program::Location;

/// The quick verdict that campaigns and the minimiser ask for. It agrees with the [`Report`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub class: Class,
    pub disagree: Vec<String>,
    /// A short signature. Empty for `sound`.
    pub cause: String,
    /// The kinds of the warnings.
    pub warnings: Vec<&'static str>,
    pub has_answers: bool,
    /// Some table dropped or replaced a value.
    pub subsumed: bool,
    /// Some rule read an answer of its own stratum.
    pub recursed: bool,
    /// Some evaluator stopped.
    pub stopped: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Complete,
    Stopped,
    Undefined,
    Error,
    Crash,
    Timeout,
}

/// One evaluator's result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    pub status: Status,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// In the standard order of terms. Present when `complete`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answers: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stream: Option<Vec<String>>,
    /// A real engine's version.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
}

/// From the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Proved,
    Holds,
    Unknown,
    Violated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum WitnessKind {
    Loss,
    Gain,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Witness {
    pub kind: WitnessKind,
    /// The set X.
    pub atoms: Vec<String>,
    /// `aggregate(step(X))`.
    pub direct: Vec<String>,
    /// `aggregate(step(aggregate(X)))`.
    pub aggregated: Vec<String>,
    /// For the per-call condition, the variant whose clauses were solved.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub call: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Condition {
    pub verdict: Verdict,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub witness: Option<Witness>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Schedules {
    Safe,
    Fragile,
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Warning {
    pub kind: String,
    pub message: String,
}

impl Warning {
    pub const KINDS: &[&str] = &["call-dependent", "invented-answer", "nt-varies", "partial-total", "po-keeps-one"];
}

/// The same program with its clauses in another order, or with one repeated, and the other answers it gives.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Variation {
    /// What differs, in words.
    pub change: String,
    pub program: String,
    pub evaluator: String,
    pub answers: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NoteKind {
    /// What happened.
    Note,
    /// What to try.
    Help,
}

/// A message for a person, perhaps about one place in the program.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Note {
    pub kind: NoteKind,
    pub message: String,
    #[serde(skip)]
    pub location: Option<Location>,
}

/// The full verdict on one program. Atoms are written as `writeq` writes them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Report {
    pub class: Class,
    pub disagree: Vec<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub cause: String,
    /// One plain sentence that says what happened.
    pub summary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Post-processing first, then greedy, the goal-directed evaluator and the engines.
    pub results: IndexMap<String, Outcome>,
    pub condition: Condition,
    pub per_call: Condition,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedules: Option<Schedules>,
    /// For `fragile`: the rule instances, in an order that loses the answer.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub firing_order: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variation: Option<Variation>,
    pub warnings: Vec<Warning>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<Note>,
}
