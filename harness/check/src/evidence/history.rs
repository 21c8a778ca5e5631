//! What an evaluator's own steps did with each atom, and where they left the derivation of a right answer.

use super::lab::Lab;
use super::runs::{Runs, scheduling};
use crate::classify::Party;
use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_eval::bottom_up::{BottomUp, Instance};
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::watch::{Event, Trace};
use tabfuzz_eval::{NONE, Session, slg};
use tabfuzz_program::Term;

pub fn traced<T>(session: &mut Session, work: impl FnOnce(&mut Session) -> T) -> (T, Trace) {
    session.watch.trace = Some(Trace::default());
    let result = work(session);
    (result, session.watch.trace.take().unwrap_or_default())
}

/// One evaluator's run of some goals.
pub struct History {
    pub trace: Trace,
    /// Every atom that was derived or joined.
    met: FxHashSet<Term>,
    /// For each atom that was dropped or replaced, what first took its place.
    gave_way: FxHashMap<Term, Term>,
    /// The calls that got tables; `None` for rounds, which answer whole strata.
    calls: Option<Vec<Term>>,
    /// The stratum of the first goal, if that is one call with free moded arguments.
    own: Option<StratumId>,
}

/// The place where a run left a derivation: a rule needed an atom that the run threw away.
#[derive(Clone, Copy, Debug)]
pub struct Rupture {
    /// The right answer, of the goal or of a table below it, that the run never derived.
    pub lost: Term,
    /// The rule instance that did not fire. `None` if it was a join that did not happen.
    pub instance: Option<Instance>,
    pub needed: Term,
    pub replacement: Term,
}

impl History {
    /// `None` for an engine, whose steps cannot be seen.
    pub fn of(lab: &mut Lab, runs: &Runs, party: Party, goals: &[usize]) -> Option<History> {
        let (session, budget) = (&mut lab.session, lab.budget);
        let (_, trace) = traced(session, |session| match party {
            Party::Greedy => {
                Some(BottomUp::greedy(session).evaluate(session, goals, budget.traced_run(runs.greedy.run.steps)))
            }
            Party::Directed => {
                Some(slg::evaluate(session, scheduling(session.plan), goals, budget.traced_run(runs.directed.steps)))
            }
            Party::Engine(_) => None,
        });
        let (mut met, mut gave_way, mut calls) = (FxHashSet::default(), FxHashMap::default(), Vec::new());
        for event in &trace.events {
            match event {
                Event::Generator(call) => calls.push(*call),
                Event::Offer { head, added, removed, held, .. } => {
                    met.extend(added.iter().chain([head]).copied());
                    let coverer = || {
                        let table = session.table_of(*head)?;
                        let covers = |session: &mut Session, &atom: &Term| {
                            session.covers(table, &[atom], *head).unwrap_or(false)
                        };
                        session.with_fuel(budget.steps, |session| held.iter().copied().find(|it| covers(session, it)))
                    };
                    let Some(winner) = added.first().copied().or_else(coverer).or(held.last().copied()) else {
                        continue;
                    };
                    for &loser in removed.iter().chain([head].into_iter().filter(|head| !held.contains(head))) {
                        gave_way.entry(loser).or_insert(winner);
                    }
                }
                _ => {}
            }
        }
        let plan = session.plan;
        let own = goals.first().and_then(|&goal| plan.goals[goal].table).map(|table| plan.stratum_of(table));
        let calls = (party == Party::Directed).then_some(calls);
        (!matches!(party, Party::Engine(_))).then_some(History { trace, met, gave_way, calls, own })
    }

    pub fn replacement(&self, atom: Term) -> Option<Term> {
        self.gave_way.get(&atom).copied()
    }

    /// Follows the model's derivation of `missing`, or else of any right answer below it that the run was asked for.
    pub fn rupture(&self, session: &Session, specified: &BottomUp, missing: Option<Term>) -> Option<Rupture> {
        if self.trace.is_truncated {
            return None;
        }
        let is_asked = |&atom: &Term| match &self.calls {
            Some(calls) => calls.iter().any(|&call| session.terms().subsumes(call, atom)),
            None => true,
        };
        // Within the goal's own stratum, one lost answer is not the cause of another.
        let stratum = |atom| session.table_of(atom).map(|table| session.plan.stratum_of(table));
        let is_below = |atom: &Term| self.own.is_none() || stratum(*atom) != self.own;
        let finals = specified.aggregates.history().filter(|&(atom, live)| live && !self.met.contains(&atom));
        let subjects = missing.into_iter().chain(finals.map(|(atom, _)| atom).filter(is_below).filter(is_asked));
        let mut seen = FxHashSet::default();
        subjects.filter(|lost| !self.met.contains(lost)).find_map(|lost| self.rupture_below(specified, lost, &mut seen))
    }

    fn rupture_below(&self, specified: &BottomUp, lost: Term, seen: &mut FxHashSet<Term>) -> Option<Rupture> {
        let model = &specified.model;
        let mut pending = vec![lost];
        while let Some(atom) = pending.pop() {
            let Some(id) = model.id_of(atom).filter(|_| seen.insert(atom)) else { continue };
            let (instance, premises): (_, Vec<Term>) = match model.atoms()[id as usize].origin {
                Ok(instance) => {
                    let instance = model.instances()[instance as usize];
                    (
                        Some(instance),
                        model.premises(&instance).iter().filter(|it| it.reader != NONE).map(|it| it.atom).collect(),
                    )
                }
                Err(pair) => (None, pair.map(|id| model.atoms()[id as usize].atom).into()),
            };
            let before = pending.len();
            pending.extend(premises.iter().rev().filter(|premise| !self.met.contains(premise)));
            let thrown = premises.iter().find_map(|&needed| Some((needed, self.replacement(needed)?)));
            if let (true, Some((needed, replacement))) = (pending.len() == before, thrown) {
                return Some(Rupture { lost, instance, needed, replacement });
            }
        }
        None
    }
}
