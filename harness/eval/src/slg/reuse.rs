//! Many sealed calls into one recursion would each solve it from empty tables. Once they have thrown many tables away,
//! later runs read the tables of earlier ones, wherever a run of their own would give the same.

use super::Machine;
use crate::plan::{PredicateId, Reading, StratumId};
use crate::{Session, Stop};
use rustc_hash::FxHashMap;
use tabfuzz_program::Term;

pub(crate) const DISCARDS_BEFORE_REUSE: usize = 2_000;

#[derive(Default)]
pub(super) struct Reusable {
    lists: FxHashMap<Term, (u32, u32)>,
    discarded: usize,
    /// For each component of the call graph, whether no order of work can show in it or below it.
    is_fit: Vec<bool>,
}

impl Reusable {
    pub fn get(&self, variant: Term) -> Option<(u32, u32)> {
        self.lists.get(&variant).copied()
    }
}

impl Session<'_> {
    fn is_free_of_order(&self, id: StratumId) -> bool {
        let (plan, stratum) = (self.plan, &self.plan.strata[id]);
        let is_plain = stratum.tables.iter().all(|&table| plan.scheme(table).is_plain());
        let is_settled_at_once = !stratum.recursive && plan.has_no_ties(id);
        stratum.reading == Reading::Rounds && (is_plain || is_settled_at_once || self.goes_best_first(id))
    }

    /// Under batched scheduling a moded table may leak into a component above it, and a finished list would hide that.
    fn fit_components(&self, is_local: bool) -> Vec<bool> {
        let plan = self.plan;
        let component = |id: PredicateId| plan.predicates[id].component as usize;
        let (mut is_fit, mut has_modes) = (vec![true; plan.predicates.len()], vec![false; plan.predicates.len()]);
        for id in plan.reached_from_below() {
            let (own, table) = (component(id), plan.predicates[id].table);
            is_fit[own] &= table.is_none_or(|table| self.is_free_of_order(plan.stratum_of(table)));
            has_modes[own] |= table.is_some_and(|table| !plan.scheme(table).is_plain());
            for lower in plan.callees(id).map(component).filter(|&it| it != own) {
                is_fit[own] &= is_fit[lower] && (is_local || !has_modes[lower]);
                has_modes[own] |= has_modes[lower];
            }
        }
        is_fit
    }
}

impl Machine<'_> {
    /// A sealed run has no goal, and its own table is the first.
    fn is_fit_for_reuse(&self, session: &Session) -> bool {
        let (plan, is_fit) = (session.plan, &self.shared.sealed.reusable.is_fit);
        let component = || plan.predicates[plan.tables[self.tables[0].table].predicate].component as usize;
        self.goal.is_none() && !is_fit.is_empty() && is_fit[component()]
    }

    /// `own` is the finished list of the run's own table.
    pub(super) fn keep_for_later_runs(&mut self, session: &mut Session, own: (u32, u32)) -> Result<(), Stop> {
        let (is_local, reusable) = (self.is_local(), &mut self.shared.sealed.reusable);
        reusable.discarded += self.tables.len() - 1;
        let is_watched = session.watch.trace.is_some() || session.watch.looks_closely || session.choices.is_some();
        if reusable.discarded < session.discards_before_reuse || is_watched {
            return Ok(());
        }
        if reusable.is_fit.is_empty() {
            reusable.is_fit = session.fit_components(is_local);
        }
        // What was noticed in a table counts for each run that reads it, so each must notice it.
        if self.is_fit_for_reuse(session) && self.shared.incidents.is_empty() {
            self.shared.sealed.reusable.lists.insert(self.tables[0].variant, own);
            for id in 1..self.tables.len() {
                let list = self.finished_list(session, id as u32)?;
                self.shared.sealed.reusable.lists.insert(self.tables[id].variant, list);
            }
        }
        Ok(())
    }

    /// The answers that an earlier sealed run found for a call which this one has not made yet.
    pub(super) fn left_by_earlier_run(&self, session: &Session, variant: Term) -> Option<(u32, u32)> {
        self.is_fit_for_reuse(session).then(|| self.shared.sealed.reusable.get(variant)).flatten()
    }
}
