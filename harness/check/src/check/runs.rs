//! Runs the in-process evaluators on one program, and settles whose answers are the specification's.

use super::budget::Budget;
use crate::{CheckError, ProverChoice};
use index_vec::IndexVec;
use tabfuzz_condition::prover::{Proof, Prover};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::{Plan, Run, Session, StopKind, StopReason};
use tabfuzz_program::InputError;

/// Shared subterms can make an answer exponentially larger than the work that built it.
const LARGEST_ANSWER: usize = 1 << 23;

pub(super) struct Evaluated {
    pub evaluation: BottomUp,
    pub run: Run,
}

/// The prover's verdicts, each worked out when it is first needed.
pub(super) struct Proofs<'p> {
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

    fn all_hold(&mut self) -> bool {
        self.plan.strata.indices().all(|stratum| self.holds(stratum))
    }

    /// For a stratum whose verdict would otherwise be `unknown`.
    pub fn ask_z3(&mut self, stratum: StratumId) -> Result<(), CheckError> {
        if let (ProverChoice::Z3, false, Some(prover)) = (self.choice, self.holds(stratum), &mut self.prover) {
            self.known[stratum] = Some(prover.prove_with_z3(stratum).map_err(CheckError::Engine)?);
        }
        Ok(())
    }
}

/// Whose answers are the specification's.
pub(super) enum Specification {
    PostProcessing,
    /// Post-processing stopped, and every stratum is proved.
    Greedy,
    /// Post-processing stopped. This run lists the models of the strata that are not proved, and no others.
    Mixed(Box<Evaluated>),
}

pub(super) struct Runs<'p> {
    pub post_processing: Evaluated,
    pub greedy: Evaluated,
    pub directed: Run,
    pub specification: Specification,
    pub proofs: Proofs<'p>,
}

pub(super) fn scheduling(plan: &Plan) -> Scheduling {
    if plan.dialect.is_batched() { Scheduling::Batch } else { Scheduling::Local }
}

/// Turns a stop for bad input into an error, and an answer that cannot be written into a stop.
pub(super) fn vetted(session: &Session, mut run: Run) -> Result<Run, InputError> {
    if let Some(stop) = run.stop.as_ref().filter(|stop| stop.kind() == StopKind::Input) {
        return Err(session.plan.program.error(stop.span, stop.reason.to_string()));
    }
    let terms = session.terms();
    let is_huge = |&answer| {
        terms.args(answer).iter().any(|arg| arg.is_compound()) && terms.tree_size_exceeds(answer, LARGEST_ANSWER)
    };
    if run.answers.iter().flatten().chain(&run.stream).any(is_huge) {
        run.answers.clear();
        run.stop.get_or_insert_with(|| StopReason::AnswerTooLarge.into());
    }
    Ok(run)
}

pub(super) fn evaluate(session: &mut Session, mut evaluation: BottomUp, steps: u64) -> Result<Evaluated, InputError> {
    let run = evaluation.evaluate(session, steps);
    Ok(Evaluated { evaluation, run: vetted(session, run)? })
}

impl<'p> Runs<'p> {
    pub fn new(session: &mut Session<'p>, budget: Budget, prover: ProverChoice) -> Result<Runs<'p>, CheckError> {
        let plan = session.plan;
        let greedy = evaluate(session, BottomUp::greedy(session), budget.steps)?;
        let directed = slg::evaluate(session, scheduling(plan), budget.steps);
        let directed = vetted(session, directed)?;
        let mut proofs = Proofs::new(plan, prover);

        let first = budget.first_model(greedy.run.steps);
        let mut post_processing = evaluate(session, BottomUp::post_processing(session), first)?;
        let mut long = first;
        if post_processing.run.stop.as_ref().is_some_and(|stop| stop.kind() == StopKind::Budget) {
            long =
                first.max(budget.second_model(plan, &post_processing.evaluation, greedy.run.steps, proofs.all_hold()));
            // A second attempt starts from nothing, so it must get well beyond the first.
            if long > first.saturating_add(first / 2) || long > first && long == budget.steps {
                post_processing = evaluate(session, BottomUp::post_processing(session), long)?;
            }
        }
        let mut runs = Runs { post_processing, greedy, directed, specification: Specification::PostProcessing, proofs };
        if runs.post_processing.run.stop.as_ref().is_some_and(|stop| stop.kind() != StopKind::Counts) {
            runs.specification = runs.substitute(session, budget, long)?;
        }
        Ok(runs)
    }

    /// What stands in for a post-processing that stopped.
    fn substitute(&mut self, session: &mut Session, budget: Budget, steps: u64) -> Result<Specification, CheckError> {
        let plan = session.plan;
        let strata = plan.strata.indices();
        strata.clone().try_for_each(|stratum| self.proofs.ask_z3(stratum))?;
        if self.proofs.all_hold() {
            return Ok(Specification::Greedy);
        }
        let is_listed: IndexVec<StratumId, bool> =
            strata.clone().map(|it| Prover::is_trivial(plan, it) || !self.proofs.holds(it)).collect();
        let has_stopped_in = |stratum| self.post_processing.evaluation.is_cut_short(stratum);
        let stopped_unproved = strata.clone().find(|&it| has_stopped_in(it)).is_some_and(|it| is_listed[it]);
        if is_listed.iter().all(|&listed| listed)
            || stopped_unproved && strata.clone().all(|it| is_listed[it] || !self.has_begun(it, plan))
        {
            return Ok(Specification::PostProcessing);
        }
        let mixed = |session: &Session| BottomUp::new(session, |stratum| is_listed[stratum]);
        let mut evaluated = evaluate(session, mixed(session), steps)?;
        if evaluated.run.stop.as_ref().is_some_and(|stop| stop.kind() == StopKind::Budget) {
            let longer = budget.second_model(plan, &evaluated.evaluation, self.greedy.run.steps, false);
            if longer > steps {
                evaluated = evaluate(session, mixed(session), longer)?;
            }
        }
        Ok(Specification::Mixed(Box::new(evaluated)))
    }

    fn has_begun(&self, stratum: StratumId, plan: &Plan) -> bool {
        self.post_processing.evaluation.sites().iter().any(|site| plan.stratum_of(site.table) == stratum)
    }

    pub fn specified(&self) -> &Evaluated {
        match &self.specification {
            Specification::PostProcessing => &self.post_processing,
            Specification::Greedy => &self.greedy,
            Specification::Mixed(mixed) => mixed,
        }
    }

    pub fn specified_mut(&mut self) -> &mut Evaluated {
        match &mut self.specification {
            Specification::PostProcessing => &mut self.post_processing,
            Specification::Greedy => &mut self.greedy,
            Specification::Mixed(mixed) => mixed,
        }
    }

    /// The evaluation with the most of a stratum's model, and beside it greedy's.
    pub fn model_of(&mut self, stratum: StratumId) -> (&mut Evaluated, &Evaluated) {
        match &mut self.specification {
            Specification::Mixed(mixed) if mixed.evaluation.keeps_model(stratum) => (mixed, &self.greedy),
            _ => (&mut self.post_processing, &self.greedy),
        }
    }
}
