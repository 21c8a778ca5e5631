//! Passes over the goals of rule bodies and queries.

use super::edit::{self, Slot};
use super::search::Search;
use indexmap::IndexSet;
use tabfuzz_eval::arith::{self, Number};
use tabfuzz_eval::heap::Heap;
use tabfuzz_program::{Clause, Program, Term, Terms, View, sym, with_stack};

/// Removes goals at any depth, and replaces control constructs by one of their branches.
pub fn remove(search: &mut Search) -> bool {
    let mut changed = false;
    for slot in Slot::all(search.program()) {
        changed |= remove_runs(search, slot);
        while remove_one(search, slot) {
            changed = true;
        }
    }
    changed
}

/// Shortens a long body in a few steps.
fn remove_runs(search: &mut Search, slot: Slot) -> bool {
    let goals_of = |program: &Program| program.terms.conjuncts(slot.get(program).body);
    let mut changed = false;
    for size in edit::chunk_sizes(goals_of(search.program()).len()) {
        let mut end = goals_of(search.program()).len();
        while end > 0 {
            let start = end.saturating_sub(size);
            changed |= search.attempt(|program| {
                let mut goals = goals_of(program);
                goals.drain(start..end);
                let (head, body) = (slot.get(program).head, program.terms.conjunction(&goals));
                set_unless_empty(program, slot, head, body);
            });
            end = start;
        }
    }
    changed
}

pub fn remove_one(search: &mut Search, slot: Slot) -> bool {
    let Clause { head, body, .. } = *slot.get(search.program());
    let bodies = smaller_bodies(search.terms(), body);
    bodies.into_iter().any(|body| search.attempt(|program| set_unless_empty(program, slot, head, body)))
}

/// A query with no goals is not worth keeping, and removing it is another pass's job.
fn set_unless_empty(program: &mut Program, slot: Slot, head: Term, body: Term) {
    if body != Term::TRUE || !slot.is_query(program) {
        slot.set(program, head, body);
    }
}

/// Each body that has one goal fewer, or one branch in place of a construct.
fn smaller_bodies(terms: &mut Terms, body: Term) -> Vec<Term> {
    let goals = terms.conjuncts(body);
    let mut bodies = Vec::new();
    for (at, &goal) in goals.iter().enumerate().rev() {
        for replacement in [Term::TRUE].into_iter().chain(with_stack(|| smaller_goals(terms, goal))) {
            let spliced = [&goals[..at], &terms.conjuncts(replacement), &goals[at + 1..]].concat();
            bodies.push(terms.conjunction(&spliced));
        }
    }
    bodies
}

fn smaller_goals(terms: &mut Terms, goal: Term) -> Vec<Term> {
    let mut goals = Vec::new();
    if let Some((condition, then)) = terms.pair(goal, sym::ARROW).or(terms.pair(goal, sym::SOFT_ARROW)) {
        let plain = [terms.conjuncts(condition), terms.conjuncts(then)].concat();
        goals.push(terms.conjunction(&plain));
    }
    for (position, _) in edit::called_arguments(terms, goal).into_iter().filter(|&(_, extra)| extra == 0) {
        let inner = terms.args(goal)[position];
        if inner.as_var().is_none() {
            goals.push(inner);
            for smaller in smaller_bodies(terms, inner) {
                goals.push(edit::with_argument(terms, goal, position, smaller));
            }
        }
    }
    goals
}

/// Removes a goal that binds variables, and puts a likely value in their place.
pub fn replace_by_values(search: &mut Search) -> bool {
    let mut changed = false;
    for slot in (0..search.program().clauses.len()).map(Slot) {
        let count = search.program().terms.conjuncts(slot.get(search.program()).body).len();
        for at in (0..count).rev() {
            changed |= replace_goal(search, slot, at);
        }
    }
    changed
}

fn replace_goal(search: &mut Search, slot: Slot, at: usize) -> bool {
    let Clause { head, body, .. } = *slot.get(search.program());
    let largest = edit::integers(search.program()).into_iter().max().unwrap_or(0);
    let terms = search.terms();
    let mut goals = terms.conjuncts(body);
    let goal = goals.remove(at);
    let rest = terms.conjunction(&goals);
    let (bound, needed) = (edit::variables(terms, &goals[..at]), edit::variables(terms, &[head, rest]));
    let mut outputs = edit::variables(terms, &[goal]);
    outputs.retain(|number| needed.contains(number) && !bound.contains(number));
    if outputs.is_empty() {
        return false;
    }
    let mut values = likely_values(terms, goal, &outputs);
    values.extend([Term::small(0), Term::small(1), terms.int(largest.saturating_add(1))]);
    values.into_iter().any(|value| {
        search.attempt(|program| {
            let [head, body] = [head, rest]
                .map(|part| edit::substitute(&mut program.terms, part, |number| outputs.get(&number).map(|_| value)));
            slot.set(program, head, body);
        })
    })
}

/// What `goal` may bind its outputs to: the other side of `=`, the value of an expression, or one of its leaves.
fn likely_values(terms: &mut Terms, goal: Term, outputs: &IndexSet<u32>) -> IndexSet<Term> {
    const MOST: usize = 6;
    let mut values = IndexSet::new();
    if let Some((left, right)) = terms.pair(goal, sym::UNIFY) {
        values.extend([left, right].into_iter().filter(|side| side.is_compound()));
    }
    values.extend(terms.pair(goal, sym::IS).and_then(|(_, expression)| value_of(terms, expression)));
    terms.walk(goal, |part| {
        let is_output = part.as_var().is_some_and(|number| outputs.contains(&number));
        if part != goal && !part.is_compound() && !is_output {
            values.insert(part);
        }
        values.len() < MOST
    });
    values.truncate(MOST);
    values
}

/// The value of a ground arithmetic expression.
pub fn value_of(terms: &mut Terms, expression: Term) -> Option<Term> {
    if !expression.is_ground() || !matches!(terms.view(expression), View::Compound(name, _) if name != sym::CONS) {
        return None;
    }
    let mut own = Terms::default();
    let expression = own.import(terms, expression);
    match arith::evaluate(&mut Heap::new(own, 10_000), expression, 0).ok()? {
        Number::Int(value) => Some(terms.int(value)),
        Number::Big(..) => None,
        Number::Float(value) => Some(terms.float(value)),
    }
}
