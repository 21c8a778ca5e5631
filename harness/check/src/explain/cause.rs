//! The short signature by which findings are merged.

use super::story::witness_misstep;
use super::summary::stop_behind;
use crate::classify::{Choice, Ground, Open, OwnFault, Violation};
use crate::evidence::Inquiry;
use crate::evidence::misstep::Use;
use std::fmt;
use tabfuzz_condition::{TablesPer, WitnessKind};
use tabfuzz_eval::StopKind;
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::TableId;

/// Findings store it as text: the parts that it has, in this order, with commas between them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cause {
    /// The modes of the table concerned.
    modes: Option<&'static str>,
    what: Option<What>,
    usage: Option<Use>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
enum What {
    #[strum(serialize = "error")]
    Error,
    #[strum(serialize = "wrong answers")]
    WrongAnswers,
    #[strum(serialize = "wrong proof")]
    WrongProof,
    #[strum(serialize = "needless replacement")]
    NeedlessReplacement,
    #[strum(serialize = "not commutative")]
    NotCommutative,
    #[strum(serialize = "not associative")]
    NotAssociative,
    #[strum(serialize = "not transitive")]
    NotTransitive,
    #[strum(serialize = "second solution")]
    SecondSolution,
    #[strum(serialize = "partial total read")]
    PartialTotal,
    #[strum(serialize = "each derivation counted once")]
    CountedOnce,
    #[strum(serialize = "read early by a higher stratum")]
    ReadEarly,
    #[strum(serialize = "loss")]
    Loss,
    #[strum(serialize = "per-call loss")]
    PerCallLoss,
    #[strum(serialize = "cycle improves for ever")]
    Endless,
    #[strum(serialize = "gain")]
    Gain,
    #[strum(serialize = "call binds a moded argument")]
    BoundCall,
    #[strum(serialize = "rule depends on its call")]
    CallDependent,
    #[strum(serialize = "tie below the goal")]
    TieBelow,
    #[strum(serialize = "key ends on a tie")]
    FinalTie,
    #[strum(serialize = "order of reading")]
    OrderOfReading,
    #[strum(serialize = "budget ran out")]
    OutOfBudget,
    #[strum(serialize = "unbound variable")]
    Unbound,
    #[strum(serialize = "engine stopped")]
    EngineStopped,
    #[strum(serialize = "rounding")]
    Rounding,
    #[strum(serialize = "possible leak")]
    PossibleLeak,
    #[strum(serialize = "ties and orders undecided")]
    Choices,
    #[strum(serialize = "stale table")]
    StaleTable,
    #[strum(serialize = "excluded by the manual")]
    Excluded,
    #[strum(serialize = "condition unknown")]
    ConditionUnknown,
}

fn phrase(usage: Use) -> &'static str {
    match usage {
        Use::Equality => "value tested for equality",
        Use::Comparison => "value compared",
        Use::Negation => "value tested under negation",
        Use::BoundInCall => "value matched in the call",
        Use::Index => "value passed to a table",
        Use::Predicate => "value passed to a predicate",
        Use::IntoKey => "value flows into a key",
        Use::Reversed => "better value gives a worse head",
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts = [self.modes, self.what.map(Into::into), self.usage.map(phrase)];
        for (at, part) in parts.into_iter().flatten().enumerate() {
            write!(out, "{}{part}", if at == 0 { "" } else { ", " })?;
        }
        Ok(())
    }
}

impl Cause {
    pub fn of(goal: &Inquiry, ground: Ground) -> Cause {
        let (table, what): (Option<TableId>, What) = match ground {
            Ground::Agreement | Ground::Loss(..) | Ground::PerCallLoss(..) | Ground::Harmless(_) => {
                return ground.violation().map_or(Cause::default(), |violation| Cause::of_violation(goal, violation));
            }
            Ground::EngineFailed(..) => (None, What::Error),
            Ground::EngineDisagrees(..) | Ground::ImpossibleAnswers(..) | Ground::Unexplained(_) => {
                (None, What::WrongAnswers)
            }
            Ground::OwnFault(OwnFault::WrongProof(_)) => (None, What::WrongProof),
            Ground::OwnFault(OwnFault::NeedlessReplacement { .. }) => (None, What::NeedlessReplacement),
            Ground::Breach(table, Breach::NotCommutative { .. }) => (Some(table), What::NotCommutative),
            Ground::Breach(table, Breach::NotAssociative { .. }) => (Some(table), What::NotAssociative),
            Ground::Breach(table, Breach::NotTransitive { .. }) => (Some(table), What::NotTransitive),
            Ground::Breach(table, Breach::SecondSolution { .. }) => (Some(table), What::SecondSolution),
            Ground::Counts(table, _, Some(_)) => (Some(table), What::PartialTotal),
            Ground::Counts(table, _, None) => (Some(table), What::CountedOnce),
            Ground::Leak(read, _) => (goal.lab().session.table_of(read.atom), What::ReadEarly),
            Ground::BoundCall(table, ..) => (Some(table), What::BoundCall),
            Ground::CallDependent(..) => (None, What::CallDependent),
            Ground::Unbounded => {
                let first = goal.endless().map(|it| it.unbounded.lap.steps[0].head);
                (first.and_then(|atom| goal.lab().session.table_of(atom)), What::Endless)
            }
            Ground::Rounded(_) => (None, What::Rounding),
            Ground::Open(open) => (None, What::leaving_open(goal, open)),
            Ground::Chosen(Choice::Tie(tie)) => (Some(tie.table), What::TieBelow),
            Ground::Chosen(Choice::OrderOfReading) => (None, What::OrderOfReading),
            Ground::FinalTie(tie) => (Some(tie.table), What::FinalTie),
        };
        Cause { modes: table.map(|table| goal.plan.scheme(table).label), what: Some(what), usage: None }
    }

    fn of_violation(goal: &Inquiry, violation: Violation) -> Cause {
        let label = |table| goal.plan.scheme(table).label;
        if violation.kind == WitnessKind::Gain {
            let conditions = goal.evidence.conditions.borrow();
            let joined =
                conditions.witness(violation).and_then(|it| it.aggregated.iter().find(|fact| !it.atoms.contains(fact)));
            return Cause {
                modes: Some(joined.map_or("lattice", |fact| label(fact.table))),
                what: Some(What::Gain),
                usage: None,
            };
        }
        let what = if violation.tables == TablesPer::Call { What::PerCallLoss } else { What::Loss };
        let (modes, usage) =
            witness_misstep(goal, violation).map(|misstep| (label(misstep.table), misstep.usage)).unzip();
        Cause { modes, what: Some(what), usage }
    }
}

impl What {
    fn leaving_open(goal: &Inquiry, open: Open) -> What {
        match (open, stop_behind(goal, open).map(|stop| stop.kind())) {
            (_, Some(StopKind::Budget)) => What::OutOfBudget,
            (_, Some(StopKind::Unbound)) => What::Unbound,
            (_, Some(_)) => What::Error,
            (Open::EngineStopped(_), _) => What::EngineStopped,
            (Open::Rounding, _) => What::Rounding,
            (Open::PossibleLeak, _) => What::PossibleLeak,
            (Open::Choices, _) => What::Choices,
            (Open::StaleTable, _) => What::StaleTable,
            (Open::Excluded(_), _) => What::Excluded,
            _ => What::ConditionUnknown,
        }
    }
}
