//! Which of the goals that were run together must be run again, so that none is judged by another's trouble.

use crate::Class;
use crate::classify::{Facts, Known, classify};
use crate::evidence::{Evidence, Inquiry, Lab};
use std::cell::RefCell;
use tabfuzz_eval::plan::Reading;
use tabfuzz_eval::{Plan, Run, StopKind};

/// The groups in which they are run again.
pub fn regrouped(lab: &RefCell<Lab>, evidence: &Evidence) -> Vec<Vec<usize>> {
    let plan = lab.borrow().session.plan;
    let has_stopped = evidence.runs.borrow().needed().iter().any(|run| run.stop.is_some());
    match evidence.goals.len() {
        1 => Vec::new(),
        _ if has_stopped && !plan.has_default_goals() && evidence.counts(plan).any(|counts| counts) => {
            apart_from_totals(plan, evidence)
        }
        _ if has_stopped => after_a_stop(plan, evidence),
        _ if shares_strata(plan) => Vec::new(),
        _ => unsound_queries(lab, evidence),
    }
}

/// Default goals demand whole strata, so what is known of a stratum holds for each goal that reaches it.
fn shares_strata(plan: &Plan) -> bool {
    plan.has_default_goals() && plan.strata.iter().all(|stratum| stratum.reading == Reading::Rounds)
}

/// Each by itself, since what is wrong may lie in what another query demands.
fn unsound_queries(lab: &RefCell<Lab>, evidence: &Evidence) -> Vec<Vec<usize>> {
    let is_touched = |&position: &usize| {
        let goal = Inquiry::new(lab, evidence, (evidence.goals[position], position), &[], None);
        // Where a rule depends on its call, an earlier query's calls also decide what a later one's read.
        let follows_other_calls = position > 0 && goal.call_dependence() != Known::No;
        follows_other_calls || goal.has_loss() || classify(&goal).class() != Class::Sound
    };
    (0..evidence.goals.len()).filter(is_touched).map(|position| vec![evidence.goals[position]]).collect()
}

/// Each query that may reach a total by itself, and the others together. Only the dialect's own evaluator goes on past
/// a total, so taking one query away at a time would make it answer the others again and again.
fn apart_from_totals(plan: &Plan, evidence: &Evidence) -> Vec<Vec<usize>> {
    let mut groups = vec![Vec::new()];
    for (&goal, counts) in evidence.goals.iter().zip(evidence.counts(plan)) {
        if counts { groups.push(vec![goal]) } else { groups[0].push(goal) }
    }
    groups
}

/// The goals that the first stop concerns, and the others.
fn after_a_stop(plan: &Plan, evidence: &Evidence) -> Vec<Vec<usize>> {
    let (runs, goals) = (evidence.runs.borrow(), &evidence.goals);
    let mut stops = runs.needed().into_iter().filter(|run| run.stop.is_some()).map(|run| run.answers.len());
    let culprit = stops.clone().min().unwrap_or(0);
    let top = evidence.reach(plan, culprit).last().copied().filter(|_| shares_strata(plan));
    let reached_tops = plan.strata_reached_by_each(goals, |stratum| Some(stratum) == top);
    let is_affected = |position: usize| position == culprit || !reached_tops[position].is_empty();
    let those =
        |affected: bool| Vec::from_iter((0..goals.len()).filter(|&it| is_affected(it) == affected).map(|it| goals[it]));
    let ran_out_at_once =
        |run: &&Run| run.answers.is_empty() && run.stop.as_ref().is_some_and(|it| it.kind() == StopKind::Budget);
    let is_as_if_alone =
        runs.needed().iter().all(ran_out_at_once) || shares_strata(plan) && is_affected(0) && stops.all(is_affected);
    let others = those(false);
    if is_as_if_alone || others.is_empty() { vec![others] } else { vec![others, those(true)] }
}
