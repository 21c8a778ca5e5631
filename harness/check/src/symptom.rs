//! How an engine went wrong, which is what its faults are first told apart by.

use crate::classify::{Dispute, Ground, Impossible};
use crate::evidence::{Heard, Inquiry};
use std::fmt;
use tabfuzz_engines::{Crash, Reply};
use tabfuzz_program::Term;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symptom {
    Crash(Crash),
    Timeout,
    /// With the first words of the error, which name its kind.
    Error(String),
    Wrong(Wrongness),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Wrongness {
    #[strum(serialize = "repeated answer")]
    Repeated,
    /// An answer is true where it should be undefined, or the other way round.
    #[strum(serialize = "wrong truth value")]
    Truth,
    /// A key of a table with modes has another value than it should, or two.
    #[strum(serialize = "wrong value")]
    Value,
    #[strum(serialize = "missing answer")]
    Missing,
    #[strum(serialize = "extra answer")]
    Extra,
}

impl Symptom {
    /// `None` unless the ground convicts an engine.
    pub(crate) fn of(goal: &Inquiry, ground: Ground) -> Option<Symptom> {
        let engine = ground.convicted_engine()?;
        Some(match (goal.heard(engine), ground) {
            (Heard::Failed(Reply::Crash(crash)), _) => Symptom::Crash(crash.clone()),
            (Heard::Failed(Reply::Error(error)), _) => Symptom::Error(error_kind(error)),
            (Heard::Failed(_), _) => Symptom::Timeout,
            (_, Ground::ImpossibleAnswers(_, Impossible::Repeated(_))) => Symptom::Wrong(Wrongness::Repeated),
            (_, Ground::ImpossibleAnswers(_, Impossible::TwoValues(..))) => Symptom::Wrong(Wrongness::Value),
            (heard, _) => Symptom::Wrong(wrongness(goal, heard, goal.dispute_with(engine)?)),
        })
    }

    /// Whether both may be the same fault. A process that runs many programs need not say where it crashed.
    pub fn resembles(&self, other: &Symptom) -> bool {
        match (self, other) {
            (Symptom::Crash(one), Symptom::Crash(other)) => {
                one.kind == other.kind && one.place.as_ref().zip(other.place.as_ref()).is_none_or(|(a, b)| a == b)
            }
            // A missing answer is an extra one above a negation, and a wrong value above a mode.
            (&Symptom::Wrong(one), &Symptom::Wrong(other)) => {
                (one == Wrongness::Repeated) == (other == Wrongness::Repeated)
            }
            _ => self == other,
        }
    }

    /// Whether it names the fault by itself, whatever the program.
    pub fn has_place(&self) -> bool {
        matches!(self, Symptom::Crash(Crash { place: Some(_), .. }))
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Symptom::Crash(crash) => write!(out, "crash: {}", crash.cause()),
            Symptom::Timeout => out.write_str("timeout"),
            Symptom::Error(kind) => write!(out, "error: {kind}"),
            Symptom::Wrong(wrongness) => wrongness.fmt(out),
        }
    }
}

fn wrongness(goal: &Inquiry, heard: &Heard, Dispute { missing, extra, .. }: Dispute) -> Wrongness {
    let (holding, undefined): (&[Term], &[Term]) = match heard {
        Heard::Answers { holding, undefined, .. } => (holding, undefined),
        _ => (&[], &[]),
    };
    let is_moded = goal.plan.goals[goal.goal()].table.is_some_and(|table| !goal.plan.scheme(table).moded.is_empty());
    match (missing, extra) {
        (Some(missing), _) if undefined.contains(&missing) => Wrongness::Truth,
        // It was given, but beside a more general one.
        (Some(missing), _) if holding.contains(&missing) => Wrongness::Extra,
        (Some(_), Some(_)) if is_moded => Wrongness::Value,
        (Some(_), _) => Wrongness::Missing,
        (None, _) => Wrongness::Extra,
    }
}

/// What follows the name of an error tells of the program, not of the fault.
fn error_kind(error: &str) -> String {
    let is_in_name = |letter: char| letter.is_alphabetic() || matches!(letter, '_' | ' ');
    error.split(|letter| !is_in_name(letter)).find(|name| !name.is_empty()).unwrap_or_default().trim().to_owned()
}
