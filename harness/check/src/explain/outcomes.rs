//! Evaluators' and engines' results, written out.

use super::summary::silence;
use super::words::{directed, stop_reason};
use crate::classify::{Facts, Failure, Ground};
use crate::evidence::runs::answers_at;
use crate::evidence::{Heard, Inquiry};
use crate::examination::Judged;
use crate::{GoalReport, Outcome, Status, Strategy};
use indexmap::{IndexMap, IndexSet};
use tabfuzz_eval::{Run, Session, StopKind, StopReason};
use tabfuzz_program::Term;

fn written(session: &Session, atoms: &[Term]) -> Vec<String> {
    let writer = session.writer();
    atoms.iter().map(|&atom| writer.term(atom)).collect()
}

/// What a run gave the goal at this position among its own.
pub fn of_run(session: &Session, run: &Run, position: usize, has_stream: bool) -> Outcome {
    match answers_at(run, position) {
        Err(stop) if stop.kind() == StopKind::Counts => {
            Outcome::unfinished(Status::Undefined, stop_reason(session, stop))
        }
        Err(stop) => Outcome::unfinished(Status::Stopped, stop_reason(session, stop)),
        Ok(answers) => Outcome {
            undefined: run.undefined.get(position).map_or(Vec::new(), |undefined| written(session, undefined)),
            stream: run.streams.get(position).filter(|_| has_stream).map(|stream| written(session, stream)),
            ..Outcome::complete(written(session, answers))
        },
    }
}

fn of_engine(session: &Session, heard: &Heard, version: &str) -> Outcome {
    let outcome = match heard {
        Heard::Answers { holding, undefined, repeats } => {
            let mut answers = [&holding[..], repeats].concat();
            answers.sort_by(|&a, &b| session.terms().compare(a, b));
            Outcome { undefined: written(session, undefined), ..Outcome::complete(written(session, &answers)) }
        }
        _ => {
            let status = match heard.failure() {
                Some(Failure::Crash) => Status::Crash,
                Some(Failure::Error) => Status::Error,
                Some(Failure::Timeout) => Status::Timeout,
                Some(Failure::NoVerdict) | None => Status::Stopped,
            };
            Outcome::unfinished(status, silence(heard).unwrap_or_default())
        }
    };
    Outcome { version: (!version.is_empty()).then(|| version.to_owned()), ..outcome }
}

/// The keys with no best value, of all goals.
pub fn unbounded(goals: &[Judged]) -> Vec<String> {
    let endless = goals
        .iter()
        .filter(|it| matches!(it.ground, Ground::Unbounded))
        .filter_map(|it| Some((&it.goal, it.goal.endless()?)));
    let keys: IndexSet<String> =
        endless.flat_map(|(goal, it)| written(&goal.lab().session, &it.unbounded.keys)).collect();
    keys.into_iter().collect()
}

/// Where some keys have no best value, those of the others.
pub fn right_answers(goal: &Inquiry) -> Option<Vec<String>> {
    if let Some(endless) = goal.endless() {
        let (own, session) = (&goal.plan.goals[goal.goal()], &goal.lab().session);
        let mut others = endless
            .unbounded
            .others
            .clone()
            .filter(|_| own.table.is_some_and(|it| goal.plan.stratum_of(it) == endless.stratum))?;
        others.retain(|&answer| session.terms().unifies(answer, own.clause.head));
        return Some(written(session, &others));
    }
    let runs = goal.runs();
    let answers = runs.specified().run.answers.get(goal.position).filter(|_| goal.counting().is_none())?;
    Some(written(&goal.lab().session, answers))
}

pub fn right_undefined(goal: &Inquiry) -> Vec<String> {
    let undefined = goal.expected_undefined();
    written(&goal.lab().session, &undefined)
}

/// Post-processing first, then greedy, the goal-directed evaluator and the engines.
pub fn of_goal(goal: &Inquiry) -> IndexMap<String, Outcome> {
    let (counting, runs, plan) = (goal.counting(), goal.runs(), goal.plan);
    let session = &goal.lab().session;
    let least_model = |run| match counting {
        Some((table, _)) => {
            let predicate = session.writer().functor(plan.scheme(table).functor);
            Outcome::unfinished(Status::Undefined, StopReason::Counts { predicate }.to_string())
        }
        None => of_run(session, run, goal.position, false),
    };
    let own = [
        (Strategy::PostProcessing.name(), least_model(&runs.post_processing.run)),
        (Strategy::Greedy.name(), least_model(&runs.greedy.run)),
        (directed(plan).name(), of_run(session, &runs.directed, goal.position, plan.dialect.is_batched())),
    ];
    let engines =
        goal.engines.iter().map(|run| (run.name.as_str(), of_engine(session, &run.goals[goal.goal()].0, &run.version)));
    own.into_iter().chain(engines).map(|(name, outcome)| (name.to_owned(), outcome)).collect()
}

/// Each evaluator's union over all goals.
pub fn of_script(goals: &[Judged], reports: &[GoalReport]) -> IndexMap<String, Outcome> {
    let first = &goals[0].goal;
    let answers_of = |party: usize, goal: &Inquiry| {
        let runs = goal.runs();
        let own = [&runs.post_processing.run, &runs.greedy.run, &runs.directed];
        let answers = match party.checked_sub(own.len()).map(|engine| goal.heard(engine)) {
            Some(Heard::Answers { holding, .. }) => holding.clone(),
            Some(_) => Vec::new(),
            None => own[party].answers.get(goal.position).cloned().unwrap_or_default(),
        };
        if std::ptr::eq(goal.plan, first.plan) {
            return answers;
        }
        // Each state of the program has a store of terms of its own.
        let (mut home, abroad) = (first.lab(), goal.lab());
        answers.into_iter().map(|answer| home.session.terms_mut().import(abroad.session.terms(), answer)).collect()
    };
    let united = |(party, name): (usize, &String)| {
        let answers = || {
            let answers = goals.iter().flat_map(|it| answers_of(party, &it.goal)).collect();
            written_set(&first.lab().session, answers)
        };
        (name.clone(), union(reports.iter().map(|report| &report.results[party]), answers))
    };
    reports[0].results.keys().enumerate().map(united).collect()
}

pub fn written_set(session: &Session, mut answers: Vec<Term>) -> Vec<String> {
    session.terms().sort_set(&mut answers);
    written(session, &answers)
}

/// The gravest of the goals' outcomes. If all are complete, it has the answers of all, which `answers` puts in order.
pub fn union<'a>(
    outcomes: impl DoubleEndedIterator<Item = &'a Outcome> + Clone,
    answers: impl FnOnce() -> Vec<String>,
) -> Outcome {
    let gravest =
        outcomes.clone().rev().max_by_key(|outcome| outcome.status).cloned().unwrap_or(Outcome::complete(Vec::new()));
    if gravest.status != Status::Complete || outcomes.clone().nth(1).is_none() {
        return gravest;
    }
    let undefined: IndexSet<&String> = outcomes.clone().flat_map(|outcome| &outcome.undefined).collect();
    Outcome {
        answers: Some(answers()),
        undefined: undefined.into_iter().cloned().collect(),
        stream: gravest.stream.is_some().then(|| outcomes.flat_map(|it| it.stream.iter().flatten()).cloned().collect()),
        ..gravest
    }
}
