//! The prover's verdicts, each worked out when it is first needed, and what the runs add to them.

use super::runs::Evaluated;
use crate::{CheckError, ProverChoice};
use index_vec::IndexVec;
use rustc_hash::FxHashSet;
use tabfuzz_condition::is_rounding_harmless;
use tabfuzz_condition::prover::{Obstacle, Proof, Prover, has_only_small_numbers};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Plan, Session};

pub struct Proofs<'p> {
    plan: &'p Plan<'p>,
    prover: Option<Prover<'p>>,
    known: IndexVec<StratumId, Option<Proof>>,
    /// What the runs so far made of each proof up to rounding: the worst of it.
    weighed: IndexVec<StratumId, Option<Rounding>>,
    /// The strata that [`Proofs::free_of_order`] has been asked of.
    tried_for_order: FxHashSet<StratumId>,
    /// The strata that the prover is known to reject, although no whole proof was tried.
    rejected: FxHashSet<StratumId>,
    /// Some greedy run had a number so large that a sum may be rounded.
    has_large_numbers: bool,
    choice: ProverChoice,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rounding {
    Harmless,
    InDoubt,
    /// The model has an atom that greedy's answers do not cover.
    Loses,
}

impl<'p> Proofs<'p> {
    pub fn new(plan: &'p Plan<'p>, choice: ProverChoice) -> Proofs<'p> {
        let weighed = plan.strata.iter().map(|_| None).collect();
        Proofs {
            plan,
            prover: None,
            known: Proofs::trivial(plan),
            weighed,
            tried_for_order: FxHashSet::default(),
            rejected: FxHashSet::default(),
            has_large_numbers: false,
            choice,
        }
    }

    fn trivial(plan: &Plan) -> IndexVec<StratumId, Option<Proof>> {
        plan.strata.indices().map(|stratum| Prover::is_trivial(plan, stratum).then_some(Proof::Exact)).collect()
    }

    /// Each greedy run must be noted before a proof is asked for.
    pub fn note_greedy(&mut self, session: &Session, greedy: &BottomUp) {
        let matters = self.plan.strata.indices().any(|stratum| !Prover::is_trivial(self.plan, stratum));
        if matters && !self.has_large_numbers && !has_only_small_numbers(session.terms(), greedy) {
            (self.has_large_numbers, self.prover, self.known) = (true, None, Proofs::trivial(self.plan));
        }
    }

    pub fn knows_order(&self, stratum: StratumId) -> bool {
        self.tried_for_order.contains(&stratum)
    }

    /// Those of `strata` that lose nothing in any order of work. No run has ended yet, so these proofs take nothing
    /// for granted about the size of numbers.
    pub fn free_of_order(&mut self, strata: impl Iterator<Item = StratumId>) -> Vec<StratumId> {
        let mut prover = Prover::new(self.plan);
        let is_free =
            |&stratum: &StratumId| self.tried_for_order.insert(stratum) && prover.prove(stratum) == Proof::Exact;
        let free: Vec<StratumId> = strata.filter(is_free).collect();
        free.iter().for_each(|&stratum| self.known[stratum] = Some(Proof::Exact));
        free
    }

    /// Whether a stratum is proved although this clause of it has a loss.
    pub fn is_exact_despite(&mut self, stratum: StratumId, clause: u32) -> bool {
        if self.known[stratum].is_none() && (self.rejected.contains(&stratum) || self.prover().rejects(stratum, clause))
        {
            self.rejected.insert(stratum);
            return false;
        }
        self.is_exact(stratum)
    }

    pub fn is_exact(&mut self, stratum: StratumId) -> bool {
        self.by_the_rules(stratum) == Proof::Exact
    }

    pub fn prover(&mut self) -> &mut Prover<'p> {
        self.prover.get_or_insert_with(|| Prover::new(self.plan).with_small_answers(!self.has_large_numbers))
    }

    fn by_the_rules(&mut self, stratum: StratumId) -> Proof {
        let proof = self.known[stratum].unwrap_or_else(|| self.prover().prove(stratum));
        *self.known[stratum].insert(proof)
    }

    pub fn of(&mut self, stratum: StratumId) -> Proof {
        match (self.by_the_rules(stratum), self.weighed[stratum]) {
            (Proof::UpToRounding, Some(Rounding::Harmless)) => Proof::OfAnswers,
            (Proof::UpToRounding, Some(Rounding::Loses)) => Proof::Failed,
            (proof, _) => proof,
        }
    }

    pub fn holds(&mut self, stratum: StratumId) -> bool {
        self.of(stratum) != Proof::Failed
    }

    pub fn all_hold(&mut self, strata: &[StratumId]) -> bool {
        strata.iter().all(|&stratum| self.holds(stratum))
    }

    /// Whether the rules show that no answer is lost, payloads and all.
    pub fn is_beyond_rounding(&mut self, stratum: StratumId) -> bool {
        matches!(self.of(stratum), Proof::Exact | Proof::OfAnswers)
    }

    pub fn obstacle(&mut self, stratum: StratumId) -> Option<Obstacle> {
        if self.is_beyond_rounding(stratum) { None } else { self.prover().obstacle(stratum) }
    }

    /// For a stratum whose verdict would otherwise be `unknown`.
    pub fn ask_z3(&mut self, stratum: StratumId) -> Result<(), CheckError> {
        if self.choice == ProverChoice::Z3 && self.by_the_rules(stratum) == Proof::Failed {
            self.known[stratum] = Some(self.prover().prove_with_z3(stratum).map_err(CheckError::Engine)?);
        }
        Ok(())
    }

    /// Holds a proof up to rounding against greedy's answers and the part of the model that was listed.
    pub fn weigh_rounding(&mut self, session: &mut Session, stratum: StratumId, greedy: &Evaluated, part: &BottomUp) {
        if self.by_the_rules(stratum) != Proof::UpToRounding {
            return;
        }
        let rounding = match () {
            _ if greedy.run.stop.is_some() => Rounding::InDoubt,
            _ if is_outdone(session, stratum, &greedy.evaluation, part) => Rounding::Loses,
            _ if is_rounding_harmless(session, self.prover(), &greedy.evaluation, &part.model, stratum) => {
                Rounding::Harmless
            }
            _ => Rounding::InDoubt,
        };
        self.weighed[stratum] = self.weighed[stratum].max(Some(rounding));
    }
}

fn is_outdone(session: &mut Session, stratum: StratumId, greedy: &BottomUp, part: &BottomUp) -> bool {
    let live =
        |run: &BottomUp| Vec::from_iter(run.aggregates.history().filter(|&(_, live)| live).map(|(atom, _)| atom));
    let (plan, answers) = (session.plan, session.sorted_by_key(live(greedy)));
    live(part).into_iter().any(|atom| {
        let (table, held) =
            (session.table_of(atom).filter(|&it| plan.stratum_of(it) == stratum), session.with_key(&answers, atom));
        table.is_some_and(|table| session.covers(table, held, atom).is_ok_and(|covers| !covers))
    })
}
