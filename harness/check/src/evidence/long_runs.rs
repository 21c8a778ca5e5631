//! How an evaluator gets to the end of a large program: in a quicker order where that is proved to change no answer,
//! and with more steps while its tables look as if they may settle.

use super::lab::Lab;
use super::runs::Evaluated;
use tabfuzz_eval::plan::{Reading, Stratum, StratumId};
use tabfuzz_eval::{Plan, Run, Session, StopReason};

/// With fewer goals each gets tables of its own in any case.
const MANY_GOALS: usize = 16;

fn ran_out(run: &Run) -> bool {
    run.stop.as_ref().is_some_and(|stop| stop.reason == StopReason::OutOfSteps)
}

impl Lab<'_> {
    /// The last of some `attempt`s, each on so many steps, of goals that reach `strata`.
    pub fn persevere<T>(
        &mut self,
        strata: &[StratumId],
        mut attempt: impl FnMut(&mut Session, u64) -> T,
        run_of: impl Fn(&T) -> &Run,
    ) -> T {
        let plan = self.session.plan;
        let undecided = || strata.iter().copied().filter(|&it| plan.may_go_best_first(it));
        let is_open = self.budget.own_order() < self.budget.steps && undecided().any(|it| !self.proofs.knows_order(it));
        if is_open {
            let short = attempt(&mut self.session, self.budget.own_order());
            if !ran_out(run_of(&short)) {
                return short;
            }
            self.session.best_first.extend(self.proofs.free_of_order(undecided()));
        }
        self.session.reserve = self.budget.reserve();
        let long = attempt(&mut self.session, self.budget.steps);
        self.session.reserve = 0;
        if run_of(&long).stop.is_none() && run_of(&long).steps > self.budget.steps {
            self.budget.extend();
        }
        long
    }

    /// For each of many goals, whether its answers on the SLG machine are the same whichever complete tables it finds.
    pub fn may_share_tables(&mut self, goals: &[usize], strata: &[StratumId], model: &Evaluated) -> Vec<bool> {
        let plan = self.session.plan;
        if goals.len() <= MANY_GOALS {
            return Vec::new();
        }
        let mut depends_on_order = may_leak(plan, model);
        for &stratum in strata {
            let own = &plan.strata[stratum];
            let is_simple = |&table| plan.scheme(table).is_plain() || plan.scheme(table).extreme().is_some();
            depends_on_order[stratum.index()] |=
                own.reading != Reading::Rounds || !own.tables.iter().all(is_simple) || !self.proofs.is_exact(stratum);
        }
        let doubtful = plan.strata_reached_by_each(goals, |stratum| depends_on_order[stratum.index()]);
        doubtful.iter().map(|strata| strata.is_empty()).collect()
    }
}

/// For each stratum, whether batched scheduling could hand a rule above it a value that is replaced later.
fn may_leak(plan: &Plan, model: &Evaluated) -> Vec<bool> {
    let mut is_read = vec![false; plan.predicates.len()];
    for caller in plan.predicates.indices().filter(|_| plan.dialect.is_batched()) {
        let components = plan.callees(caller).map(|callee| plan.predicates[callee].component);
        components.filter(|&it| it != plan.predicates[caller].component).for_each(|it| is_read[it as usize] = true);
    }
    let mut has_rivals = vec![model.run.stop.is_some(); plan.strata.len()];
    let model = &model.evaluation.model;
    for atom in model.atoms().iter().filter(|atom| model.count_of_key(atom.key) > 1) {
        has_rivals[plan.stratum_of(atom.table).index()] = true;
    }
    let leaks = |(stratum, has_rivals): (&Stratum, bool)| {
        let component = plan.predicates[plan.tables[stratum.tables[0]].predicate].component;
        has_rivals && is_read[component as usize] && stratum.tables.iter().any(|&table| !plan.scheme(table).is_plain())
    };
    plan.strata.iter().zip(has_rivals).map(leaks).collect()
}
