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
    /// The prover is not audited and no cycle is followed, so a verdict must be confirmed without haste.
    pub is_hasty: bool,
}

impl<'p> Lab<'p> {
    pub fn new(plan: &'p Plan<'p>, terms: Terms, options: Options) -> Lab<'p> {
        let mut session = Session::new(plan, terms);
        (session.watch.is_on, session.stops_churn) = (true, options.budget.is_none());
        Lab { session, proofs: Proofs::new(plan, options.prover), budget: Budget::new(options, plan), is_hasty: false }
    }
}
