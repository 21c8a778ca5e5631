//! What else could have happened: other firing orders, other clause orders, another reading of the strata.

use super::inquiry::Inquiry;
use super::lab::Lab;
use super::runs::{finished, scheduling};
use crate::classify::Loss;
use tabfuzz_condition::{FiringOrders, TablesPer, explore_schedules};
use tabfuzz_eval::bottom_up::BottomUp;
use tabfuzz_eval::plan::StratumId;
use tabfuzz_eval::{Plan, Run, Session, slg};
use tabfuzz_program::{Functor, Program};

/// A longer program is not worth showing twice.
const MOST_CLAUSES: usize = 100;
const MOST_CHANGES: usize = 24;

/// What firing the rule instances of a stratum in every order gives.
pub fn firing_orders(goal: &Inquiry, stratum: StratumId) -> FiringOrders {
    // With no loss, every order ends at the specification's answers.
    if matches!(goal.loss_within(&[stratum], TablesPer::Predicate), Loss::None | Loss::NoneUpToRounding) {
        return FiringOrders::Safe;
    }
    let (Lab { session, budget, .. }, mut runs) = (&mut *goal.lab(), goal.evidence.runs.borrow_mut());
    match runs.model_of(stratum).0 {
        model if model.run.stop.is_some() => FiringOrders::Unknown,
        model => {
            session.with_fuel(budget.schedules(), |session| explore_schedules(session, &model.evaluation, stratum))
        }
    }
}

/// The goal's answers, as text, when every call is a stratum of its own, if the program can be read that way.
pub fn answers_by_calls(goal: &Inquiry) -> Option<Vec<String>> {
    let steps = goal.lab().budget.by_calls(goal.runs().greedy.run.steps);
    answers_of(goal.plan.program, goal.plan, true, |session| {
        BottomUp::greedy(session).evaluate(session, &[goal.goal()], steps)
    })
}

/// A change that a program's meaning should not notice. Clauses are named by their positions.
#[derive(Clone, Copy)]
pub enum Change {
    Repeat(usize),
    Reverse(Functor),
    Swap(usize, usize),
}

/// A change of clause order, or with `repeats` a repeated clause, that gives other answers: the new program and those.
pub fn telling_change(goal: &Inquiry, repeats: bool) -> Option<(Change, Program, Vec<String>)> {
    let (plan, program) = (goal.plan, goal.plan.program);
    if program.clauses.len() > MOST_CLAUSES || !program.has_only_goals() {
        return None;
    }
    let (steps, goals) =
        (goal.lab().budget.changed_program(goal.runs().directed.steps), Vec::from_iter(0..plan.goals.len()));
    let answers = |program: &Program| {
        answers_of(program, plan, plan.asks_for_calls, |it| slg::evaluate(it, scheduling(plan), &goals, steps))
    };
    let own = answers(program)?;
    let mut predicates: Vec<_> = plan.predicates.iter().filter(|predicate| predicate.reached).collect();
    predicates.sort_by_key(|predicate| predicate.table.is_none_or(|table| !plan.scheme(table).is_delicate));
    let with_more_than = |clauses: usize| predicates.iter().filter(move |predicate| predicate.clauses.len() > clauses);
    let changes: Vec<Change> = if repeats {
        with_more_than(0).flat_map(|it| &it.clauses).map(|&at| Change::Repeat(at as usize)).take(MOST_CHANGES).collect()
    } else {
        let reversals = with_more_than(1).map(|predicate| Change::Reverse(predicate.functor));
        let swaps = with_more_than(2)
            .flat_map(|it| it.clauses.windows(2))
            .map(|pair| Change::Swap(pair[0] as usize, pair[1] as usize));
        reversals.take(MOST_CHANGES).chain(swaps.take(MOST_CHANGES)).collect()
    };
    changes.into_iter().find_map(|change| {
        let mut changed = program.clone();
        match change {
            Change::Repeat(at) => changed.clauses.insert(at, program.clauses[at].clone()),
            Change::Swap(one, other) => changed.clauses.swap(one, other),
            Change::Reverse(functor) => {
                let places = &plan.predicates[plan.predicate(functor)?].clauses;
                for (&to, &from) in places.iter().zip(places.iter().rev()) {
                    changed.clauses[to as usize] = program.clauses[from as usize].clone();
                }
            }
        }
        answers(&changed).filter(|answers| *answers != own).map(|answers| (change, changed, answers))
    })
}

/// The answers to all goals of a run on a plan of its own, as one set in the standard order.
fn answers_of(
    program: &Program,
    like: &Plan,
    by_calls: bool,
    run: impl FnOnce(&mut Session) -> Run,
) -> Option<Vec<String>> {
    let (plan, terms) = Plan::new(program, like.dialect, by_calls).ok()?;
    let mut session = Session::new(&plan, terms);
    let run = run(&mut session);
    let mut answers = finished(&session, run)?.answers.concat();
    session.terms().sort_set(&mut answers);
    let writer = session.writer();
    Some(answers.into_iter().map(|answer| writer.term(answer)).collect())
}
