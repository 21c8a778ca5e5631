//! Why a goal has its class.

use super::facts::{Choice, Dispute, Failure, Impossible, Open, OwnFault, Tie, Violation};
use crate::Class;
use tabfuzz_condition::{TablesPer, WitnessKind};
use tabfuzz_eval::modes::Breach;
use tabfuzz_eval::plan::{StratumId, TableId};
use tabfuzz_eval::watch::EarlyRead;
use tabfuzz_program::Term;

#[derive(Clone, Copy, Debug)]
pub enum Ground {
    EngineFailed(usize, Failure),
    ImpossibleAnswers(usize, Impossible),
    EngineDisagrees(usize, Dispute),
    Breach(TableId, Breach),
    /// With the atom that counts, and the total that a rule read too early.
    Counts(TableId, Term, Option<EarlyRead>),
    Leak(EarlyRead, Dispute),
    Loss(StratumId, Dispute),
    PerCallLoss(StratumId, Dispute),
    BoundCall(TableId, Term, Dispute),
    CallDependent(StratumId, Dispute),
    Unbounded,
    Unexplained(Dispute),
    OwnFault(OwnFault),
    Open(Open),
    /// The answers depend on this choice.
    Chosen(Choice),
    FinalTie(Tie),
    /// Rounding may decide which payload comes with this stratum's best costs.
    Rounded(StratumId),
    Harmless(Violation),
    Agreement,
}

impl Ground {
    pub fn class(&self) -> Class {
        use Ground::*;
        match self {
            EngineFailed(..) | ImpossibleAnswers(..) | EngineDisagrees(..) => Class::EngineBug,
            Breach(..) => Class::BadLattice,
            Counts(..) => Class::Counting,
            Leak(..) => Class::Leak,
            Loss(..) => Class::Unsound,
            Unbounded => Class::Unbounded,
            PerCallLoss(..) | BoundCall(..) | CallDependent(..) => Class::Split,
            Unexplained(_) | OwnFault(_) => Class::Contradiction,
            Open(_) => Class::Inconclusive,
            Chosen(_) | FinalTie(_) | Rounded(_) => Class::OrderDependent,
            Harmless(_) => Class::Benign,
            Agreement => Class::Sound,
        }
    }

    pub fn convicted_engine(&self) -> Option<usize> {
        use Ground::*;
        match *self {
            EngineFailed(engine, _) | ImpossibleAnswers(engine, _) | EngineDisagrees(engine, _) => Some(engine),
            _ => None,
        }
    }

    pub fn dispute(&self) -> Option<Dispute> {
        use Ground::*;
        match *self {
            EngineDisagrees(_, it) | Leak(_, it) | Loss(_, it) | Unexplained(it) => Some(it),
            PerCallLoss(_, it) | BoundCall(.., it) | CallDependent(_, it) => Some(it),
            _ => None,
        }
    }

    pub fn violation(&self) -> Option<Violation> {
        let loss = |stratum, tables| Some(Violation { stratum, tables, kind: WitnessKind::Loss });
        match *self {
            Ground::Loss(stratum, _) => loss(stratum, TablesPer::Predicate),
            Ground::PerCallLoss(stratum, _) => loss(stratum, TablesPer::Call),
            Ground::Harmless(violation) => Some(violation),
            _ => None,
        }
    }
}
