//! How each evaluator came to its answers, as plain data.

use crate::Report;
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    pub report: Report,
    /// How the answer in dispute is derived. The root comes first; empty when there is nothing to show.
    pub derivation: Vec<Derivation>,
    /// One for each in-process evaluator.
    pub timelines: Vec<Timeline>,
}

/// One atom of a derivation.
#[derive(Clone, Debug, Serialize)]
pub struct Derivation {
    pub atom: String,
    /// The clause that derives it, as text. `None` when a join made it from its premises.
    pub rule: Option<String>,
    /// The table entries that were read, as positions in the derivation. They never form a cycle.
    pub premises: Vec<usize>,
    /// What took its place, if aggregation throws it away.
    pub replaced_by: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Timeline {
    pub evaluator: String,
    pub steps: Vec<TraceLine>,
    /// Whether later steps were left out for length.
    pub truncated: bool,
}

impl Timeline {
    /// This one, and then the steps of a later run.
    pub(crate) fn followed_by(mut self, later: Timeline) -> Timeline {
        let before = self.steps.last().map_or(0, |step| step.number);
        self.steps.extend(later.steps.into_iter().map(|step| TraceLine { number: before + step.number, ..step }));
        Timeline { truncated: self.truncated || later.truncated, ..self }
    }
}

/// One event: a round begins, a table is called, an answer is added, rejected or replaced, and so on.
#[derive(Clone, Debug, Serialize)]
pub struct TraceLine {
    /// Its place among all the steps, from 1, also when some are left out.
    pub number: usize,
    /// The event in one word. A `restart` empties every table, and a `generator` its own.
    pub kind: &'static str,
    /// The event in words.
    pub text: String,
    /// The table that changed: a predicate or a call variant.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub table: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub added: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub removed: Vec<String>,
    /// Here the evaluator threw away what it needed, or leaked what it should have kept back.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub decisive: bool,
}
