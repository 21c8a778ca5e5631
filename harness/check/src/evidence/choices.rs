//! Answers one goal again and again, with its ties broken and its tables read in other ways.

use super::lab::Lab;
use super::laws::LawTests;
use super::runs::{Runs, finished, scheduling};
use crate::classify::{Choice, Tie};
use std::ops::ControlFlow;
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::choices::{Choices, Policy};
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Run, slg};

/// One run under one choice.
pub struct Varied {
    pub run: Run,
    /// `None` where a join counts, so that the dialect's own evaluator ran.
    pub evaluation: Option<BottomUp>,
    /// `None` for the usual choice.
    pub choice: Option<Choice>,
}

/// How a search through the choices ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tried<T> {
    Found(T),
    All,
    /// There are too many, or some could not be listed.
    Sample,
    /// A run stopped.
    Stopped,
}

pub struct Explorer<'a> {
    pub runs: &'a Runs,
    pub laws: &'a LawTests,
    pub goal: usize,
    pub is_counting: bool,
    /// Strata in which any atom of the model may stand for its key.
    pub doubted: Vec<StratumId>,
}

impl Explorer<'_> {
    /// Shows `visit` every choice if they are few, and otherwise a sample that is the same each time.
    pub fn explore<T>(&self, lab: &mut Lab, mut visit: impl FnMut(&mut Lab, Varied) -> ControlFlow<T>) -> Tried<T> {
        let (few, sample_size) = lab.budget.choices();
        let (mut fuel, mut is_listed) = (lab.budget.all_choices(), !lab.session.joins_read_tables());
        let mut attempt = |lab: &mut Lab, policy| {
            // The choices stay in force during the visit, so that it reads the tables as the run did.
            let visited = self.run(lab, policy).map(|varied| {
                fuel = fuel.saturating_sub(varied.run.steps + 1);
                is_listed &= lab.session.choices.as_ref().is_some_and(|it| self.lists_every_option(lab, &varied, it));
                visit(lab, varied)
            });
            let (Some(choices), Some(visited)) = (lab.session.choices.take(), visited) else {
                return ControlFlow::Break(Tried::Stopped);
            };
            visited.map_break(Tried::Found)?;
            ControlFlow::Continue((choices, fuel > 0, is_listed))
        };
        let mut search = || {
            let (mut choices, mut has_fuel, mut is_listed) = attempt(lab, Policy::Planned(Vec::new()))?;
            let widest = choices.decisions.iter().map(|decision| decision.options).max().unwrap_or(0);
            let combinations = choices.decisions.iter().fold(1, |all: u64, it| all.saturating_mul(it.options.into()));
            // Other choices can open further ones, so the first run's count is only a lower bound.
            for _ in 0..if combinations <= few { 2 * few } else { 0 } {
                match choices.successor() {
                    None => return ControlFlow::Continue(if is_listed { Tried::All } else { Tried::Sample }),
                    Some(policy) if has_fuel => (choices, has_fuel, is_listed) = attempt(lab, policy)?,
                    Some(_) => break,
                }
            }
            // Each answer comes first once, since that is all that most reads ask.
            let turns = (1..widest.min(sample_size)).map(Policy::Nth);
            let seeded = (0..u64::from(sample_size)).map(Policy::Seeded);
            attempt(lab, Policy::Backwards)?;
            for policy in seeded.clone().take(2).chain(turns).chain(seeded.skip(2)) {
                let is_needed = policy == Policy::Seeded(0);
                if !attempt(lab, policy)?.1 && !is_needed {
                    break;
                }
            }
            ControlFlow::Continue(Tried::Sample)
        };
        let (ControlFlow::Break(tried) | ControlFlow::Continue(tried)) = search();
        tried
    }

    fn run(&self, lab: &mut Lab, policy: Policy) -> Option<Varied> {
        let (session, specified) = (&mut lab.session, self.runs.specified());
        let is_backwards = policy == Policy::Backwards;
        let spares_goal = session.plan.goals[self.goal].table.is_some();
        session.choices = Some(Box::new(Choices::new(policy, spares_goal, self.doubted.clone())));
        let mut evaluation =
            (!self.is_counting).then(|| BottomUp::new(session, |it| specified.evaluation.keeps_model(it)));
        let run = match &mut evaluation {
            Some(evaluation) => evaluation.evaluate(session, &[self.goal], lab.budget.varied_run(specified.run.steps)),
            None => slg::evaluate(
                session,
                scheduling(session.plan),
                &[self.goal],
                lab.budget.varied_run(self.runs.directed.steps),
            ),
        };
        let choices = session.choices.as_ref()?;
        let tie = choices
            .swapped
            .and_then(|(kept, other)| Some(Choice::Tie(Tie { table: session.table_of(kept)?, kept, other })));
        let is_reordered = is_backwards || choices.decisions.iter().any(|decision| decision.taken > 0);
        let choice = tie.or(is_reordered.then_some(Choice::OrderOfReading));
        Some(Varied { run: finished(session, run)?, evaluation, choice })
    }

    /// A tie's options are the values that the run met. Those are all only where it lists the model.
    fn lists_every_option(&self, lab: &Lab, varied: &Varied, choices: &Choices) -> bool {
        let plan = lab.session.plan;
        let is_listed = |&table| {
            let (stratum, scheme, laws) = (plan.stratum_of(table), plan.scheme(table), self.laws.of(table));
            let has_model = varied.evaluation.as_ref().is_some_and(|it| it.keeps_model(stratum));
            let makes_tied_values = (scheme.computes_values || scheme.may_drop_update) && laws.has_tie;
            laws.counting.is_some() && !laws.has_tie
                || (has_model || !plan.strata[stratum].recursive) && !makes_tied_values
        };
        !choices.is_partial && choices.tied_tables.iter().all(is_listed)
    }
}
