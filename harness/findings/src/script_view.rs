//! A script's steps, each with its verdict if it is judged.

use serde::Serialize;
use tabfuzz_check::{Class, GoalReport, Outcome, Report, Status};
use tabfuzz_program::{Program, Writer};

#[derive(Serialize)]
pub struct ShownStep<'a> {
    text: String,
    verdict: Option<StepVerdict<'a>>,
    /// It gives the script its class, and someone's answers to it are wrong.
    is_at_fault: bool,
}

#[derive(Serialize)]
struct StepVerdict<'a> {
    class: Class,
    answers: Option<Vec<String>>,
    /// Those that disagree.
    others: Vec<Dissent<'a>>,
}

#[derive(Serialize)]
struct Dissent<'a> {
    name: &'a str,
    status: Status,
    answers: Option<Vec<String>>,
}

pub fn shown_steps<'a>(program: &Program, report: &'a Report) -> Vec<ShownStep<'a>> {
    let writer = Writer::new(&program.terms, &program.operators);
    let verdict = |goal: &'a GoalReport| {
        let dissent = |name: &'a String| {
            goal.results.get(name).map(|outcome| Dissent {
                name,
                status: outcome.status,
                answers: given_answers(outcome),
            })
        };
        StepVerdict {
            class: goal.class,
            answers: right_answers(goal),
            others: goal.disagree.iter().filter_map(dissent).collect(),
        }
    };
    let at_fault = deciding_goal(report).filter(|goal| !goal.disagree.is_empty()).map(|goal| goal.step);
    let step = |(at, query)| ShownStep {
        text: writer.query(query),
        verdict: report.goals.iter().find(|goal| goal.step == at).map(verdict),
        is_at_fault: at_fault == Some(at),
    };
    program.queries.iter().enumerate().map(step).collect()
}

pub(crate) fn deciding_goal(report: &Report) -> Option<&GoalReport> {
    report.goals.get(report.deciding_goal?)
}

pub(crate) fn right_answers(goal: &GoalReport) -> Option<Vec<String>> {
    Some(with_undefined(goal.answers.as_ref()?, goal.undefined.as_deref().unwrap_or_default()))
}

pub(crate) fn given_answers(outcome: &Outcome) -> Option<Vec<String>> {
    let answers = outcome.answers.as_ref().filter(|_| outcome.status == Status::Complete)?;
    Some(with_undefined(answers, &outcome.undefined))
}

fn with_undefined(holding: &[String], undefined: &[String]) -> Vec<String> {
    holding.iter().cloned().chain(undefined.iter().map(|answer| format!("{answer} (undefined)"))).collect()
}
