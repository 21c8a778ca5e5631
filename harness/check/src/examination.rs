//! Gathers the evidence for every goal of one script, so that no goal's trouble is held against another.

use crate::classify::{Facts, Failure, Ground, Party, classify};
use crate::evidence::runs::scheduling;
use crate::evidence::{EngineRun, Evidence, Haste, Heard, Inquiry, Lab, Sender, Stale, stale_goals};
use crate::regrouping::regrouped;
use crate::states::States;
use crate::{CheckError, Options};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use tabfuzz_engines::Engine;
use tabfuzz_eval::{Plan, StopKind, slg};
use tabfuzz_program::{Leaving, Step, Terms};

/// Where the evidence for a judged goal is.
#[derive(Clone, Copy)]
struct Place {
    state: usize,
    evidence: usize,
    position: usize,
}

pub struct Examination<'p> {
    /// One for each state of the program.
    labs: Vec<RefCell<Lab<'p>>>,
    evidence: Vec<Evidence>,
    /// By the goals' numbers. An abandoned goal has none.
    places: Vec<Option<Place>>,
    stale: Vec<Option<Stale>>,
    engines: Vec<EngineRun>,
}

/// One goal, and why it has its class.
pub struct Judged<'a, 'p> {
    pub goal: Inquiry<'a, 'p>,
    pub ground: Ground,
}

impl<'p> Examination<'p> {
    pub fn new(
        states: &States,
        plans: &'p [Plan<'p>],
        terms: Vec<Terms>,
        options: Options,
        haste: Haste,
    ) -> Result<Self, CheckError> {
        let first = &plans[0];
        let lab = |(plan, terms)| Lab { haste, ..Lab::new(plan, terms, options) }.into();
        let mut examination = Examination {
            labs: plans.iter().zip(terms).map(lab).collect(),
            evidence: Vec::new(),
            places: vec![None; first.goals.len()],
            stale: if plans.len() > 1 { stale_goals(first, |step| states.changes(step)) } else { Vec::new() },
            engines: Vec::new(),
        };
        for state in 0..plans.len() {
            examination
                .gather(state, states.goals_in(state, first).filter(|&goal| first.goals[goal].is_judged).collect())?;
        }
        Ok(examination)
    }

    /// A goal that comes again in one state shares the evidence for the first.
    fn gather(&mut self, state: usize, mut goals: Vec<usize>) -> Result<(), CheckError> {
        let plan = self.labs[state].borrow().session.plan;
        let (mut firsts, mut repeats) = (FxHashMap::default(), Vec::new());
        goals.retain(|&goal| {
            let first = *firsts.entry(plan.goals[goal].clause.head).or_insert(goal);
            repeats.extend((first != goal).then_some((goal, first)));
            first == goal
        });
        self.gather_distinct(state, goals)?;
        repeats.into_iter().for_each(|(goal, first)| self.places[goal] = self.places[first]);
        Ok(())
    }

    /// Goals are run together, since they share most of their work. Those that a stop or another query's demands may
    /// have touched are then run apart, as far as the budget allows.
    fn gather_distinct(&mut self, state: usize, goals: Vec<usize>) -> Result<(), CheckError> {
        let mut fuel = self.labs[state].borrow().budget.goals_apart();
        let mut groups = vec![goals];
        while let Some(goals) = groups.pop() {
            let has_evidence = goals.first().map(|&goal| self.places[goal].is_some());
            if has_evidence.is_none_or(|has_evidence| has_evidence && fuel == 0) {
                continue;
            }
            let evidence = Evidence::gather(self.labs[state].get_mut(), goals)?;
            fuel = fuel.saturating_sub(evidence.runs.borrow().all().map(|run| run.steps + 1).sum());
            for (position, &goal) in evidence.goals.iter().enumerate() {
                self.places[goal] = Some(Place { state, evidence: self.evidence.len(), position });
            }
            groups.extend(regrouped(&self.labs[state], &evidence).into_iter().rev());
            self.evidence.push(evidence);
        }
        Ok(())
    }

    fn inquiries(&self) -> impl Iterator<Item = Inquiry<'_, 'p>> {
        self.places.iter().enumerate().filter_map(|(goal, place)| {
            let Place { state, evidence, position } = (*place)?;
            let stale = self.stale.get(goal).copied().flatten();
            Some(Inquiry::new(&self.labs[state], &self.evidence[evidence], (goal, position), &self.engines, stale))
        })
    }

    /// Each judged goal, in order.
    pub fn judged(&self) -> Vec<Judged<'_, 'p>> {
        self.inquiries().map(|goal| Judged { ground: classify(&goal), goal }).collect()
    }

    pub fn sender(&self, options: Options) -> Sender<'p> {
        let labs = || self.labs.iter().map(RefCell::borrow);
        // What the runs computed tells whether an engine's numbers are wide enough.
        let terms = labs().max_by_key(|lab| lab.session.terms().size()).map(|lab| lab.session.terms().clone());
        Sender::new(self.labs[0].borrow().session.plan, terms.unwrap_or_default(), options)
    }

    /// The goals on which the dialect's own evaluator ends. An engine is given no others.
    pub fn goals_to_send(&self, states: &States) -> Vec<usize> {
        let mut goals = Vec::new();
        for (state, lab) in self.labs.iter().enumerate() {
            let Lab { session, budget, .. } = &mut *lab.borrow_mut();
            let plan = session.plan;
            goals.extend(states.goals_in(state, plan).filter(|&goal| match self.places[goal] {
                Some(Place { evidence, position, .. }) => {
                    position < self.evidence[evidence].runs.borrow().directed.answers.len()
                }
                None => {
                    let step = plan.program.step(plan.program.queries[plan.goals[goal].step].body);
                    let catches = matches!(step, Step::Abandoned(Leaving::ByException { .. }, _));
                    let stop = slg::evaluate(session, scheduling(plan), &[goal], budget.steps).stop;
                    stop.is_none_or(|stop| catches && stop.kind() == StopKind::Error)
                }
            }));
        }
        goals
    }

    /// Records what the engine with this index made of `sent`, in the place of anything that it said before.
    pub fn hear(
        &mut self,
        index: usize,
        engine: &mut dyn Engine,
        sender: &Sender,
        sent: &[usize],
        manner: Manner,
    ) -> Result<(), CheckError> {
        let mut goals = vec![(Heard::NotAsked, None); self.places.len()];
        for (goal, reply) in sender.ask(engine, sent, manner.afresh, manner.places_crashes)? {
            let Some(place) = self.places[goal] else { continue };
            let session = &mut self.labs[place.state].get_mut().session;
            // An untabled goal in a table's stratum is a table here, but not on the engine.
            let plan = session.plan;
            let may_repeat =
                plan.goals[goal].table.is_none_or(|it| plan.program.table(plan.scheme(it).functor).is_none());
            goals[goal].0 = reply.map_or_else(Heard::Failed, |it| Heard::read(session.terms_mut(), &it, may_repeat));
        }
        let run =
            EngineRun { name: engine.name().into(), version: engine.version().into(), goals, is_fresh: manner.afresh };
        match self.engines.get_mut(index) {
            Some(earlier) => *earlier = run,
            None => self.engines.push(run),
        }
        let is_suspect = |goal: &Inquiry| {
            matches!(goal.heard(index).failure(), Some(Failure::Error | Failure::Timeout))
                || goal.disputes().iter().any(|dispute| dispute.party == Party::Engine(index))
        };
        for goal in self.inquiries().filter(is_suspect).map(|goal| goal.goal()).collect::<Vec<_>>() {
            self.engines[index].goals[goal].1 = sender.exclusion(engine, sent, goal);
        }
        Ok(())
    }

    pub fn is_fresh(&self, engine: usize) -> bool {
        self.engines[engine].is_fresh
    }
}

/// How an engine is asked.
#[derive(Clone, Copy)]
pub struct Manner {
    /// In a process that has run nothing else.
    pub afresh: bool,
    /// A crash is traced to its goal. The program's class does not need that.
    pub places_crashes: bool,
}
