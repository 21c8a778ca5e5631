//! What all the questions about one state of a program share.

use super::budget::Budget;
use crate::{CheckError, Options, ProverChoice};
use index_vec::IndexVec;
use tabfuzz_condition::prover::{Proof, Prover};
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Plan, Session};
use tabfuzz_program::Terms;

pub struct Lab<'p> {
    pub session: Session<'p>,
    pub proofs: Proofs<'p>,
    pub budget: Budget,
}

impl<'p> Lab<'p> {
    pub fn new(plan: &'p Plan<'p>, terms: Terms, options: Options) -> Lab<'p> {
        let mut session = Session::new(plan, terms);
        (session.watch.is_on, session.stops_churn) = (true, options.budget.is_none());
        Lab { session, proofs: Proofs::new(plan, options.prover), budget: Budget::new(options, plan.program) }
    }
}

/// The prover's verdicts, each worked out when it is first needed.
pub struct Proofs<'p> {
    plan: &'p Plan<'p>,
    prover: Option<Prover<'p>>,
    known: IndexVec<StratumId, Option<Proof>>,
    choice: ProverChoice,
}

impl<'p> Proofs<'p> {
    fn new(plan: &'p Plan<'p>, choice: ProverChoice) -> Proofs<'p> {
        let trivial = |stratum| Prover::is_trivial(plan, stratum).then_some(Proof::Exact);
        Proofs { plan, prover: None, known: plan.strata.indices().map(trivial).collect(), choice }
    }

    pub fn of(&mut self, stratum: StratumId) -> Proof {
        let prove = || self.prover.get_or_insert_with(|| Prover::new(self.plan)).prove(stratum);
        *self.known[stratum].get_or_insert_with(prove)
    }

    pub fn holds(&mut self, stratum: StratumId) -> bool {
        !matches!(self.of(stratum), Proof::Failed { .. })
    }

    pub fn all_hold(&mut self, strata: &[StratumId]) -> bool {
        strata.iter().all(|&stratum| self.holds(stratum))
    }

    /// For a stratum whose verdict would otherwise be `unknown`.
    pub fn ask_z3(&mut self, stratum: StratumId) -> Result<(), CheckError> {
        if let (ProverChoice::Z3, false, Some(prover)) = (self.choice, self.holds(stratum), &mut self.prover) {
            self.known[stratum] = Some(prover.prove_with_z3(stratum).map_err(CheckError::Engine)?);
        }
        Ok(())
    }
}
