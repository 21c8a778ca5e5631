//! What a comparison gives, as plain data. The serialised form is the JSON of `check`.

use crate::{Class, Symptom};
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use tabfuzz_condition::WitnessKind;
use tabfuzz_program::{Dialect, Location};

/// The quick verdict that campaigns and the minimiser ask for. It agrees with the [`Report`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgement {
    pub class: Class,
    pub disagree: Vec<String>,
    /// Who disagrees on the goal that decides the class. Beside an engine's failure that plays no part.
    pub goal_disagree: Vec<String>,
    /// A short signature. Empty for `sound`.
    pub cause: String,
    /// For an `engine-bug`.
    pub symptom: Option<Symptom>,
    /// An engine went wrong in a process that had run other programs, but in no new one.
    pub is_unconfirmed: bool,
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

/// From the mildest to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Complete,
    Stopped,
    Undefined,
    Error,
    Timeout,
    Crash,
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
    /// The answers that are neither true nor false.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub undefined: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stream: Option<Vec<String>>,
    /// A real engine's version.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
}

impl Outcome {
    pub fn complete(answers: Vec<String>) -> Outcome {
        Outcome {
            status: Status::Complete,
            reason: None,
            answers: Some(answers),
            undefined: Vec::new(),
            stream: None,
            version: None,
        }
    }

    pub fn unfinished(status: Status, reason: String) -> Outcome {
        Outcome { status, reason: Some(reason), answers: None, ..Outcome::complete(Vec::new()) }
    }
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

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WrittenWitness {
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
    pub witness: Option<WrittenWitness>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Schedules {
    Safe,
    Fragile,
    Unknown,
}

#[derive(Clone, Debug, Eq, Serialize, Deserialize)]
pub struct Warning {
    pub kind: String,
    pub message: String,
    #[serde(skip)]
    pub location: Option<Location>,
}

/// A finding does not record the location.
impl PartialEq for Warning {
    fn eq(&self, other: &Warning) -> bool {
        (&self.kind, &self.message) == (&other.kind, &other.message)
    }
}

impl Warning {
    pub fn new(kind: WarningKind, message: String, location: Option<Location>) -> Warning {
        Warning { kind: kind.name().into(), message, location }
    }

    pub const KINDS: &[&str] = <WarningKind as strum::VariantNames>::VARIANTS;
}

/// In the order in which a report lists them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "kebab-case")]
pub enum WarningKind {
    CallDependent,
    InventedAnswer,
    NtVaries,
    PartialTotal,
    PoKeepsOne,
    StaleTable,
    EmptyTable,
    PartialRun,
}

impl WarningKind {
    pub fn name(self) -> &'static str {
        self.into()
    }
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

/// The verdict on one judged goal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GoalReport {
    pub goal: String,
    /// Its position among the script's steps, or among the default goals, from 0.
    pub step: usize,
    pub class: Class,
    #[serde(default)]
    pub disagree: Vec<String>,
    /// The right answers that are true, and those that are undefined. Both are absent where they are not known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub answers: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub undefined: Option<Vec<String>>,
    #[serde(default)]
    pub results: IndexMap<String, Outcome>,
}

/// The full verdict on one script. Atoms are written as `writeq` writes them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Report {
    pub class: Class,
    pub dialect: Dialect,
    pub disagree: Vec<String>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub cause: String,
    /// For an `engine-bug`.
    #[serde(skip)]
    pub symptom: Option<Symptom>,
    /// One plain sentence that says what happened.
    pub summary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The keys that have no best value, each with `inf` or `-inf` for its number.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unbounded: Vec<String>,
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
    pub goals: Vec<GoalReport>,
    /// The position in `goals` of the one that gives the script its class, and that the sentence and the notes are about.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deciding_goal: Option<usize>,
    /// The line that the verdict is most about.
    #[serde(skip)]
    pub location: Option<Location>,
    /// False if it is plain from the runs that any dialect that takes the declarations gives the same verdict.
    #[serde(skip)]
    pub may_depend_on_dialect: bool,
}

impl Report {
    /// The goal that decides the class, if there are others beside it.
    pub fn goal_at_fault(&self) -> Option<&GoalReport> {
        self.goals.get(self.deciding_goal?).filter(|_| self.goals.len() > 1)
    }

    /// The results to compare side by side: those of the goal at fault if someone is wrong on it, since the union
    /// over all goals may hide that.
    pub fn results_in_dispute(&self) -> (Option<&GoalReport>, &IndexMap<String, Outcome>) {
        let goal = self.goal_at_fault().filter(|goal| !goal.disagree.is_empty() || goal.class.is_fault());
        (goal, goal.map_or(&self.results, |goal| &goal.results))
    }
}
