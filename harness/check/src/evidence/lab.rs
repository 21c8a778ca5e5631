//! What all the questions about one state of a program share.

use super::budget::Budget;
use super::proofs::Proofs;
use crate::Options;
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::Terms;

pub struct Lab<'p> {
    pub session: Session<'p>,
    pub proofs: Proofs<'p>,
    pub budget: Budget,
    pub haste: Haste,
}

/// What is left out for the sake of speed. A verdict that was reached in haste must be confirmed without it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Haste {
    #[default]
    None,
    /// The prover is not audited and no cycle is followed.
    Usual,
    /// Also, a program on which a run stops is refused at once, like bad input.
    WithoutStops,
}

impl<'p> Lab<'p> {
    pub fn new(plan: &'p Plan<'p>, terms: Terms, options: Options) -> Lab<'p> {
        let mut session = Session::new(plan, terms);
        (session.watch.is_on, session.stops_churn) = (true, options.budget.is_none());
        Lab {
            session,
            proofs: Proofs::new(plan, options.prover),
            budget: Budget::new(options, plan),
            haste: Haste::None,
        }
    }

    pub fn is_hasty(&self) -> bool {
        self.haste != Haste::None
    }
}
