//! What goals may call, directly or not.

use super::{Goal, Plan, PredicateId, StratumId};
use smallvec::SmallVec;
use std::rc::Rc;

/// For this many goals a search from each is quicker than a table for the whole program.
const FEW_GOALS: usize = 16;

/// Strata, the lowest first.
pub type Reach = SmallVec<[StratumId; 4]>;

impl Plan<'_> {
    pub fn predicates_reached(&self, goal: &Goal) -> SmallVec<[PredicateId; 16]> {
        self.reached_from(std::iter::once(goal))
    }

    fn reached_from<'g>(&self, goals: impl Iterator<Item = &'g Goal>) -> SmallVec<[PredicateId; 16]> {
        let mut seen: SmallVec<[bool; 32]> = smallvec::smallvec![false; self.predicates.len()];
        let mut is_new = |id: &PredicateId| !std::mem::replace(&mut seen[id.index()], true);
        let callees = goals.flat_map(|goal| &goal.callees).map(|&(callee, _)| callee);
        let mut reached: SmallVec<_> = callees.filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&caller) = reached.get(next) {
            reached.extend(self.callees(caller).filter(&mut is_new));
            next += 1;
        }
        reached
    }

    /// The strata that a goal may demand.
    pub fn strata_reached(&self, goal: &Goal) -> Reach {
        self.strata_of(self.predicates_reached(goal))
    }

    /// Those that the goals with these numbers may demand between them.
    pub fn strata_reached_by_any(&self, goals: &[usize]) -> Reach {
        self.strata_of(self.reached_from(goals.iter().map(|&goal| &self.goals[goal])))
    }

    /// The predicates that some goal reaches, by component, with callees before their callers.
    pub(crate) fn reached_from_below(&self) -> Vec<PredicateId> {
        let mut ids: Vec<PredicateId> = self.predicates.indices().filter(|&id| self.predicates[id].reached).collect();
        ids.sort_by_key(|&id| self.predicates[id].component);
        ids
    }

    fn strata_of(&self, predicates: impl IntoIterator<Item = PredicateId>) -> Reach {
        let tables = predicates.into_iter().filter_map(|id| self.predicates[id].table);
        let mut strata: Reach = tables.map(|table| self.stratum_of(table)).collect();
        strata.sort_unstable();
        strata.dedup();
        strata
    }

    /// For each of the goals with these numbers, the strata that it may demand and that are `wanted`. Goals share
    /// their lists, so this is about linear where few are wanted.
    pub fn strata_reached_by_each(&self, goals: &[usize], wanted: impl Fn(StratumId) -> bool) -> Vec<Rc<[StratumId]>> {
        let goals = goals.iter().map(|&goal| &self.goals[goal]);
        if goals.len() <= FEW_GOALS {
            let of_goal = |goal| {
                let mut strata = self.strata_reached(goal);
                strata.retain(|&mut stratum| wanted(stratum));
                strata[..].into()
            };
            return goals.map(of_goal).collect();
        }
        let component = |id: PredicateId| self.predicates[id].component;
        let ids = self.reached_from_below();
        let mut lists: Vec<Rc<[StratumId]>> = vec![Rc::default(); self.predicates.len()];
        for members in ids.chunk_by(|&a, &b| component(a) == component(b)) {
            let own = self.strata_of(members.iter().copied()).into_iter().find(|&stratum| wanted(stratum));
            let list = united(&lists, members.iter().flat_map(|&member| self.callees(member)), own);
            members.iter().for_each(|member| lists[member.index()] = list.clone());
        }
        goals.map(|goal| united(&lists, goal.callees.iter().map(|&(callee, _)| callee), None)).collect()
    }
}

fn united(
    lists: &[Rc<[StratumId]>],
    callees: impl Iterator<Item = PredicateId>,
    own: Option<StratumId>,
) -> Rc<[StratumId]> {
    let mut parts: Vec<_> = callees.map(|callee| &lists[callee.index()]).filter(|list| !list.is_empty()).collect();
    parts.dedup_by(|a, b| Rc::ptr_eq(a, b));
    if let (&[only], None) = (&parts[..], own) {
        return only.clone();
    }
    let mut all: Vec<StratumId> = parts.into_iter().flat_map(|list| list.iter().copied()).chain(own).collect();
    all.sort();
    all.dedup();
    all.into()
}
