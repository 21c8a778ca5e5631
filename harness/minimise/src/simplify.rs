//! Passes that keep the program's outline and simplify its modes, and its constants wherever they occur.

use super::edit;
use super::search::Search;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use tabfuzz_program::{Functor, Mode, Program, Term, Terms, View};

pub fn modes(search: &mut Search) -> bool {
    let mut changed = false;
    for at in 0..search.program().tables.len() {
        changed |= search.attempt(|program| program.tables[at].aggregate = false);
        if let Some(limit) = search.program().tables[at].limit {
            let limits = [None, Some(1), Some(2), Some(limit.div_ceil(2))];
            changed |= limits.into_iter().any(|limit| search.attempt(|program| program.tables[at].limit = limit));
        }
        for position in 0..search.program().tables[at].modes.len() {
            changed |= [Mode::Index, Mode::Max, Mode::Min].into_iter().any(|mode| {
                search.attempt(|program| {
                    let table = &mut program.tables[at];
                    table.modes[position] = mode;
                    // Ciao's declarations spell neither `min` nor `max` as a mode.
                    table.aggregate &= mode == Mode::Index && !table.is_plain();
                })
            });
        }
    }
    changed
}

/// Replaces all integers by the smallest that are in the same order.
pub fn renumber(search: &mut Search) -> bool {
    let mut values: Vec<i64> = edit::integers(search.program()).into_iter().collect();
    values.sort_unstable();
    let keeping_signs = -(values.partition_point(|&value| value < 0) as i64);
    [0, 1, keeping_signs].into_iter().any(|first| {
        search.attempt(|program| {
            edit::map_program(program, |terms, term| match terms.view(term) {
                View::Int(value) => terms.int(first + values.partition_point(|&other| other < value) as i64),
                _ => term,
            });
        })
    })
}

/// Replaces every compound of one kind by one of its arguments, as `Cost-Path` by `Cost`.
pub fn functors(search: &mut Search) -> bool {
    let program = search.program();
    let goals = goal_functors(program);
    let data = |term| program.terms.functor(term).filter(|functor| !goals.contains(functor));
    let mut changed = false;
    for functor in edit::collect(program, data) {
        changed |= (0..functor.arity as usize).any(|position| {
            search.attempt(|program| {
                edit::map_program(program, |terms, term| {
                    if terms.functor(term) == Some(functor) { terms.args(term)[position] } else { term }
                });
            })
        });
    }
    changed
}

/// Replaces every occurrence of a constant at once: a number by a smaller one, a name by an earlier one.
pub fn constants(search: &mut Search) -> bool {
    /// A program that needs many names is not helped by trying each against all the others.
    const EARLIER_NAMES: usize = 2;
    let program = search.program();
    let goals = goal_functors(program);
    let is_data = |term: Term| term != Term::NIL && program.terms.functor(term).is_none_or(|f| !goals.contains(&f));
    let leaves =
        edit::collect(program, |term| (term.is_ground() && !term.is_compound() && is_data(term)).then_some(term));
    let (mut names, mut changed) = (Vec::new(), false);
    for old in leaves {
        let is_name = matches!(search.program().terms.view(old), View::Atom(_) | View::Str(_));
        let simpler = if is_name { names.clone() } else { smaller_numbers(search.terms(), old) };
        let replaced = simpler.into_iter().any(|new| {
            search.attempt(|program| edit::map_program(program, |_, term| if term == old { new } else { term }))
        });
        if is_name && !replaced && names.len() < EARLIER_NAMES {
            names.push(old);
        }
        changed |= replaced;
    }
    changed
}

/// Each step takes off at least an eighth, so two large numbers cannot inch down in turns.
pub fn smaller_numbers(terms: &mut Terms, number: Term) -> Vec<Term> {
    let values = match terms.view(number) {
        View::Int(value) => [0, 1, value.saturating_abs(), value / 2, value - value / 8 - value.signum()],
        View::Big(_) => [0, 1, 2, i64::MAX, i64::MIN],
        View::Float(value) => [0, 1, value.floor() as i64, value.ceil() as i64, 2],
        _ => return Vec::new(),
    };
    IndexSet::from(values).into_iter().map(|value| terms.int(value)).collect()
}

/// The functors of heads, goals and closures, which are not data.
pub fn goal_functors(program: &Program) -> FxHashSet<Functor> {
    let mut functors: FxHashSet<Functor> = edit::predicates(program).into_iter().collect();
    for clause in program.clauses.iter().chain(&program.queries) {
        edit::each_goal(&program.terms, clause.body, |goal, _| functors.extend(program.terms.functor(goal)));
    }
    functors
}
