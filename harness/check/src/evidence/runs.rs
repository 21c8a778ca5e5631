//! Runs the in-process evaluators on some goals, and settles whose answers are the specification's.

use super::lab::{Haste, Lab};
use super::pumping::pumping;
use crate::CheckError;
use index_vec::IndexVec;
use tabfuzz_condition::prover::Prover;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::slg::{self, Scheduling};
use tabfuzz_eval::{Plan, Run, Session, Stop, StopKind, StopReason};
use tabfuzz_program::{InputError, Term};

/// Shared subterms can make an answer exponentially larger than the work that built it.
const LARGEST_ANSWER: usize = 1 << 23;

pub struct Evaluated {
    /// Boxed, since it is large and is handed on many times.
    pub evaluation: Box<BottomUp>,
    pub run: Run,
}

/// Whose answers are the specification's.
pub enum Specification {
    PostProcessing,
    /// Post-processing stopped, and every stratum is proved.
    Greedy,
    /// Post-processing stopped. This run lists the models of the strata that are not proved, and no others.
    Mixed(Box<Evaluated>),
}

pub struct Runs {
    pub post_processing: Evaluated,
    pub greedy: Evaluated,
    pub directed: Run,
    pub specification: Specification,
}

pub fn scheduling(plan: &Plan) -> Scheduling {
    if plan.dialect.is_batched() { Scheduling::Batch } else { Scheduling::Local }
}

/// Turns a stop for bad input into an error, and an answer that cannot be written into a stop.
pub fn vetted(session: &Session, mut run: Run) -> Result<Run, InputError> {
    if let Some(stop) = run.stop.as_ref().filter(|stop| stop.kind() == StopKind::Input) {
        return Err(session.plan.program.error(stop.span, stop.reason.to_string()));
    }
    let terms = session.terms();
    let is_huge = |&answer: &Term| !terms.is_small(answer) && terms.tree_size_exceeds(answer, LARGEST_ANSWER);
    let has_huge = |&goal: &usize| {
        run.answers[goal]
            .iter()
            .chain(&run.undefined[goal])
            .chain(run.streams.get(goal).into_iter().flatten())
            .any(is_huge)
    };
    if let Some(goal) = (0..run.answers.len()).find(has_huge) {
        run.answers.truncate(goal);
        run.stop = Some(StopReason::AnswerTooLarge.into());
    }
    Ok(run)
}

/// A join that counts stops the bottom-up evaluators by design, so that is no reason to refuse a program.
fn refuse_stop(haste: Haste, run: &Run) -> Result<(), InputError> {
    match &run.stop {
        Some(stop) if haste == Haste::WithoutStops && stop.kind() != StopKind::Counts => {
            Err(InputError::new("an evaluator stops on it"))
        }
        _ => Ok(()),
    }
}

/// A run that is only of use if it answers all its goals.
pub fn finished(session: &Session, run: Run) -> Option<Run> {
    vetted(session, run).ok().filter(|run| run.stop.is_none())
}

/// What a run gave the goal at this position among its own.
pub fn answers_at(run: &Run, position: usize) -> Result<&[Term], &Stop> {
    match (run.answers.get(position), &run.stop) {
        (None, Some(stop)) => Err(stop),
        (answers, _) => Ok(answers.map_or(&[], Vec::as_slice)),
    }
}

fn evaluate(session: &mut Session, evaluation: BottomUp, goals: &[usize], steps: u64) -> Result<Evaluated, InputError> {
    let mut evaluation = Box::new(evaluation);
    let run = evaluation.evaluate(session, goals, steps);
    Ok(Evaluated { evaluation, run: vetted(session, run)? })
}

pub fn greedily(session: &mut Session, goals: &[usize], steps: u64) -> Evaluated {
    let mut evaluation = Box::new(BottomUp::greedy(session));
    Evaluated { run: evaluation.evaluate(session, goals, steps), evaluation }
}

impl Evaluated {
    fn ran_out(&self) -> bool {
        self.run.stop.as_ref().is_some_and(|stop| stop.kind() == StopKind::Budget)
    }
}

impl Runs {
    /// `strata` are those that the goals reach.
    pub fn new(lab: &mut Lab, goals: &[usize], strata: &[StratumId]) -> Result<Runs, CheckError> {
        let Evaluated { evaluation, run } = lab.persevere(strata, |it, steps| greedily(it, goals, steps), |it| &it.run);
        let (haste, Lab { session, proofs, budget, .. }) = (lab.haste, &mut *lab);
        let (plan, greedy) = (session.plan, Evaluated { evaluation, run: vetted(session, run)? });
        refuse_stop(haste, &greedy.run)?;
        proofs.note_greedy(session, &greedy.evaluation);

        let is_needless = || {
            let is_larger_than_greedy = greedy.run.observed.subsumed && greedy.run.stop.is_none();
            let is_at_risk = |&stratum: &StratumId| !Prover::is_trivial(plan, stratum);
            is_larger_than_greedy && strata.iter().any(is_at_risk) && strata.iter().all(|&it| proofs.is_exact(it))
        };
        let first = match haste {
            // The prover would take longer to say whether a second attempt is needed.
            Haste::WithoutStops => budget.steps,
            _ => budget.first_model(greedy.run.steps, is_needless),
        };
        let mut post_processing = evaluate(session, BottomUp::post_processing(session), goals, first)?;
        refuse_stop(haste, &post_processing.run)?;
        let mut long = first;
        if post_processing.ran_out() {
            let pumping = || pumping(plan, &post_processing.evaluation);
            long = first.max(budget.second_model(greedy.run.steps, proofs.all_hold(strata), pumping));
            // A second attempt starts from nothing, so it must get well beyond the first.
            if long > first.saturating_add(first / 2) || long > first && long == budget.steps {
                post_processing = evaluate(session, BottomUp::post_processing(session), goals, long)?;
            }
        }
        let may_share = lab.may_share_tables(goals, strata, &post_processing);
        let directed =
            |session: &mut Session, steps| slg::evaluate_sharing(session, scheduling(plan), goals, steps, &may_share);
        let directed = match greedy.run.stop {
            None => lab.persevere(strata, directed, |run| run),
            Some(_) => directed(&mut lab.session, lab.budget.steps),
        };
        let directed = vetted(&lab.session, directed)?;
        let mut runs = Runs { post_processing, greedy, directed, specification: Specification::PostProcessing };
        let is_hopeless = lab.is_hasty() && runs.greedy.run.answers.is_empty();
        if !is_hopeless && runs.post_processing.run.stop.as_ref().is_some_and(|stop| stop.kind() != StopKind::Counts) {
            runs.specification = runs.substitute(lab, goals, strata, long)?;
        }
        Ok(runs)
    }

    /// What stands in for a post-processing that stopped.
    fn substitute(
        &self,
        lab: &mut Lab,
        goals: &[usize],
        strata: &[StratumId],
        steps: u64,
    ) -> Result<Specification, CheckError> {
        let Lab { session, proofs, budget, .. } = lab;
        let plan = session.plan;
        strata.iter().try_for_each(|&stratum| proofs.ask_z3(stratum))?;
        for &stratum in strata {
            let part = &self.post_processing.evaluation;
            session.with_fuel(budget.steps, |session| proofs.weigh_rounding(session, stratum, &self.greedy, part));
        }
        if proofs.all_hold(strata) {
            return Ok(Specification::Greedy);
        }
        let mut is_listed: IndexVec<StratumId, bool> = plan.strata.iter().map(|_| true).collect();
        strata.iter().for_each(|&it| is_listed[it] = Prover::is_trivial(plan, it) || !proofs.holds(it));
        let stopped = &self.post_processing.evaluation;
        let stopped_unproved = strata.iter().find(|&&it| stopped.is_cut_short(it)).is_some_and(|&it| is_listed[it]);
        let has_begun_proved = || stopped.sites().iter().any(|site| !is_listed[plan.stratum_of(site.table)]);
        if is_listed.iter().all(|&listed| listed) || stopped_unproved && !has_begun_proved() {
            return Ok(Specification::PostProcessing);
        }
        let mixed = |session: &Session| BottomUp::new(session, |stratum| is_listed[stratum]);
        let mut evaluated = evaluate(session, mixed(session), goals, steps)?;
        if evaluated.ran_out() {
            let longer = budget.second_model(self.greedy.run.steps, false, || pumping(plan, &evaluated.evaluation));
            if longer > steps {
                evaluated = evaluate(session, mixed(session), goals, longer)?;
            }
        }
        Ok(Specification::Mixed(Box::new(evaluated)))
    }

    pub fn all(&self) -> impl Iterator<Item = &Run> + Clone {
        let mixed = if let Specification::Mixed(mixed) = &self.specification { Some(&mixed.run) } else { None };
        [&self.greedy.run, &self.directed, &self.post_processing.run].into_iter().chain(mixed)
    }

    /// The runs that a verdict needs to have ended.
    pub fn needed(&self) -> [&Run; 3] {
        [&self.specified().run, &self.greedy.run, &self.directed]
    }

    /// The atoms of delicate and product tables that some run met, each once.
    pub fn met(&self) -> Vec<Term> {
        let mut met = Vec::new();
        for (place, run) in self.all().enumerate() {
            let is_new =
                |&&atom: &&Term| self.all().take(place).all(|earlier| earlier.observed.is_derived(atom).is_none());
            met.extend(run.observed.met().iter().filter(is_new));
        }
        met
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
