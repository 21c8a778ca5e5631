//! Cuts a very long body into stages with variables of their own.

use crate::form::has_cut;
use rustc_hash::FxHashMap;
use tabfuzz_program::{Clause, Term, Terms, sym};

/// A body with no more goals or no more variables than this stays whole.
const LONG: usize = 64;
const GOALS_PER_STAGE: usize = 32;

pub(super) struct Stage {
    /// A compound of the variables of the frame before that become this one's first.
    pub passed: Term,
    pub body: Term,
    /// The number that each variable has in the clause.
    pub written: Vec<u32>,
}

pub(super) fn renamed(terms: &mut Terms, term: Term, mut number: impl FnMut(u32) -> u32) -> Term {
    terms.rewrite(term, &mut |_, part| {
        if part.is_ground() { Some(part) } else { part.as_var().map(|old| Term::var(number(old))) }
    })
}

/// `None` for a body that is short, or that a cut holds together.
pub(super) fn of(terms: &mut Terms, clause: &Clause) -> Option<Vec<Stage>> {
    let goals = (clause.vars as usize > LONG).then(|| terms.conjuncts(clause.body))?;
    if goals.len() <= LONG || has_cut(terms, clause.body) {
        return None;
    }
    let mut last_stage = vec![None; clause.vars as usize];
    for (position, &goal) in goals.iter().enumerate() {
        terms.each_var(goal, |number| last_stage[number as usize] = Some(position / GOALS_PER_STAGE));
    }
    // The variables of the frame before: their numbers in the clause, and in that frame.
    let mut before: Vec<(u32, u32)> = Vec::new();
    terms.each_var(clause.head, |number| before.push((number, number)));
    before.sort_unstable();
    before.dedup();
    let stage = |(stage, goals): (usize, &[Term])| {
        before.retain(|&(number, _)| last_stage[number as usize] >= Some(stage));
        let passed: Vec<Term> = before.iter().map(|&(_, place)| Term::var(place)).collect();
        let mut written: Vec<u32> = before.iter().map(|&(number, _)| number).collect();
        let mut places: FxHashMap<u32, u32> = written.iter().copied().zip(0..).collect();
        let body = terms.conjunction(goals);
        let body = renamed(terms, body, |number| {
            *places.entry(number).or_insert_with(|| {
                written.push(number);
                written.len() as u32 - 1
            })
        });
        before = written.iter().copied().zip(0..).collect();
        Stage { passed: terms.compound(sym::CALL, &passed), body, written }
    };
    Some(goals.chunks(GOALS_PER_STAGE).enumerate().map(stage).collect())
}
