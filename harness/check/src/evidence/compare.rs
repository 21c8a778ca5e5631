//! Compares two sets of answers to one goal.

use super::runs::Evaluated;
use crate::classify::{Impossible, Tie};
use std::borrow::Cow;
use tabfuzz_eval::modes::close;
use tabfuzz_eval::plan::{Reading, TableId};
use tabfuzz_eval::scheme::Shape;
use tabfuzz_eval::{Run, Session};
use tabfuzz_program::{Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Agreement {
    Same,
    Tied(Tie),
    Differ { missing: Option<Term>, extra: Option<Term> },
}

/// The true and the undefined answers to one goal, each in the standard order.
#[derive(Clone, Copy)]
pub struct Truths<'a> {
    pub certain: &'a [Term],
    pub undefined: &'a [Term],
}

impl<'a> Truths<'a> {
    /// Of the goal at this position among the run's own.
    pub fn at(run: &'a Run, position: usize) -> Option<Truths<'a>> {
        Some(Truths { certain: run.answers.get(position)?, undefined: run.undefined.get(position)? })
    }

    /// Of a run of one goal that has ended.
    pub fn of(run: &'a Run) -> Truths<'a> {
        Truths { certain: &run.answers[0], undefined: &run.undefined[0] }
    }

    /// The undefined answers that say something: those that are no instance of another answer.
    fn telling(self, terms: &Terms) -> Vec<Term> {
        let open: Vec<Term> = self.certain.iter().copied().filter(|answer| !answer.is_ground()).collect();
        let is_true = |answer| open.iter().any(|&general| terms.subsumes(general, answer));
        most_general(terms, self.undefined).iter().copied().filter(|&answer| !is_true(answer)).collect()
    }
}

/// How the answers to one goal are compared.
#[derive(Clone, Copy)]
pub struct Yardstick {
    /// The goal's table, if the goal is one call with free moded arguments. Only then can its answers tie.
    pub table: Option<TableId>,
    /// A join in the goal's reach computes floats.
    pub allows_rounding: bool,
    pub steps: u64,
}

impl Yardstick {
    /// The undefined answers are looked at once the true ones agree.
    pub fn compare_truths(self, session: &mut Session, right: Truths, answers: Truths) -> Agreement {
        let agreement = self.compare(session, right.certain, answers.certain);
        if matches!(agreement, Agreement::Differ { .. }) || right.undefined == answers.undefined {
            return agreement;
        }
        let [right, answers] = [right, answers].map(|truths| truths.telling(session.terms()));
        match (Yardstick { table: None, ..self }).compare(session, &right, &answers) {
            Agreement::Same => agreement,
            differing => differing,
        }
    }

    /// Both sets are in the standard order.
    pub fn compare(self, session: &mut Session, right: &[Term], answers: &[Term]) -> Agreement {
        if right == answers {
            return Agreement::Same;
        }
        let terms = session.terms();
        let (right, answers) = (most_general(terms, right), most_general(terms, answers));
        let is_near = |(&a, &b): (&Term, &Term)| a == b || self.allows_rounding && close(terms, a, b);
        if right.len() == answers.len() && right.iter().zip(&*answers).all(is_near) {
            return Agreement::Same;
        }
        let absent = |these: &[Term], those: &[Term]| these.iter().copied().find(|&atom| !holds(terms, those, atom));
        let (missing, extra) = (absent(&right, &answers), absent(&answers, &right));
        let Some(table) = self.table.filter(|&table| are_atoms_of(session, table, &answers)) else {
            return Agreement::Differ { missing, extra };
        };
        let (right, answers) = (session.sorted_by_key(right.to_vec()), session.sorted_by_key(answers.to_vec()));
        let (lost, gained) = session.with_fuel(self.steps, |session| {
            (first_uncovered(session, table, &answers, &right), first_uncovered(session, table, &right, &answers))
        });
        match (lost, gained, missing, extra) {
            (None, None, Some(kept), Some(other)) if right.len() == answers.len() => {
                Agreement::Tied(Tie { table, kept, other })
            }
            _ => Agreement::Differ { missing: lost.or(missing), extra: gained.or(extra) },
        }
    }

    /// Part of a model shows a disagreement if it holds an answer to the goal that is not covered.
    pub fn compare_with_part(self, session: &mut Session, part: &Evaluated, call: Term, answers: &[Term]) -> Agreement {
        let plan = session.plan;
        let is_comparable = |&table: &TableId| {
            plan.reading(table) == Reading::Rounds
                && !part.evaluation.is_apart(plan.stratum_of(table))
                && part.evaluation.keeps_model(plan.stratum_of(table))
                && are_atoms_of(session, table, answers)
        };
        let Some(table) = self.table.filter(is_comparable) else { return Agreement::Same };
        let best = part.evaluation.aggregates.history().filter(|&(_, live)| live).map(|(atom, _)| atom);
        let best: Vec<Term> = best.filter(|&atom| session.terms().subsumes(call, atom)).collect();
        let answers = session.sorted_by_key(answers.to_vec());
        let missing = session.with_fuel(self.steps, |session| {
            best.into_iter().find(|&atom| {
                let held = session.with_key(&answers, atom);
                session.covers(table, held, atom).is_ok_and(|covered| !covered)
            })
        });
        missing.map_or(Agreement::Same, |missing| Agreement::Differ { missing: Some(missing), extra: None })
    }

    /// Of answers that tie with the right ones, the first that is not made of the values in `met`.
    pub fn first_unmet(self, session: &mut Session, right: &[Term], answers: &[Term], met: &[Term]) -> Option<Term> {
        let table = self.table?;
        let (right, met) = (session.sorted_by_key(right.to_vec()), session.sorted_by_key(met.to_vec()));
        session.with_fuel(self.steps, |session| {
            answers.iter().copied().find(|&answer| {
                let (held, rivals) = (session.with_key(&right, answer), session.with_key(&met, answer));
                let mut stands_for = |&atom: &Term| session.is_tied_among(table, atom, answer, rivals).unwrap_or(true);
                !held.contains(&answer) && !held.iter().any(&mut stands_for)
            })
        })
    }

    /// Two answers that a table cannot hold together.
    pub fn two_values(self, session: &Session, answers: &[Term]) -> Option<Impossible> {
        let table = self.table.filter(|&table| are_atoms_of(session, table, answers))?;
        let scheme = session.plan.scheme(table);
        let keeps_one = match &scheme.shape {
            Shape::Joined(_) => true,
            Shape::Ranked { pareto, all, limit, .. } => !pareto && all.is_empty() && *limit == 1,
            Shape::Plain | Shape::Product { .. } => false,
        };
        let sorted = session.sorted_by_key(answers.to_vec());
        let pair = sorted.windows(2).find(|pair| keeps_one && scheme.same_key(session.terms(), pair[0], pair[1]))?;
        Some(Impossible::TwoValues(pair[0], pair[1]))
    }
}

fn holds(terms: &Terms, sorted: &[Term], atom: Term) -> bool {
    sorted.binary_search_by(|&other| terms.compare(other, atom)).is_ok()
}

/// Leaves out the answers that are instances of others, as an engine may.
fn most_general<'a>(terms: &Terms, answers: &'a [Term]) -> Cow<'a, [Term]> {
    let open: Vec<Term> = answers.iter().copied().filter(|answer| !answer.is_ground()).collect();
    let is_needed = |&answer: &Term| !open.iter().any(|&general| general != answer && terms.subsumes(general, answer));
    if open.is_empty() { answers.into() } else { answers.iter().copied().filter(is_needed).collect() }
}

/// Whether each answer belongs to the table and has ground values.
pub fn are_atoms_of(session: &Session, table: TableId, answers: &[Term]) -> bool {
    let has_values =
        |answer| session.plan.scheme(table).moded.iter().all(|&at| session.terms().args(answer)[at].is_ground());
    answers.iter().all(|&answer| session.table_of(answer) == Some(table) && has_values(answer))
}

/// The first of `atoms` that the aggregated `answers`, sorted by key, do not cover.
fn first_uncovered(session: &mut Session, table: TableId, answers: &[Term], atoms: &[Term]) -> Option<Term> {
    atoms.iter().copied().find(|&atom| {
        let held = session.with_key(answers, atom);
        !session.covers(table, held, atom).unwrap_or(false)
    })
}
