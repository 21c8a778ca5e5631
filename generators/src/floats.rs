//! Turns some of a finished program's values into floats that are equal or close to them, as measurements are.

use crate::bytes::Slot;
use tabfuzz_program::{Functor, Program, Term, Terms, sym};

/// In how many cases of a hundred, among those that may have floats.
const ODDS: u8 = 15;
/// Far below the tolerance for sums, and far above the last digit.
const HAIR: f64 = 1e-11;

pub fn blur_values(program: &mut Program, mut slot: Slot) {
    if !slot.chance(ODDS) || needs_integers(program) {
        return;
    }
    for at in 0..program.clauses.len() {
        let (head, terms) = (program.clauses[at].head, &mut program.terms);
        let Some(table) = program.tables.iter().find(|table| terms.functor(head) == Some(table.functor())) else {
            continue;
        };
        let mut args = terms.args(head).to_vec();
        for (position, _) in table.moded() {
            args[position] = blurred(terms, args[position], &mut slot);
        }
        program.clauses[at].head = terms.compound(table.name, &args);
    }
}

/// A number, or the cost in `Cost-Payload`. Zero stays exact, since hairs that add up would fill the range.
fn blurred(terms: &mut Terms, value: Term, slot: &mut Slot) -> Term {
    if let Some((cost, payload)) = terms.pair(value, sym::MINUS) {
        let cost = blurred(terms, cost, slot);
        return terms.compound(sym::MINUS, &[cost, payload]);
    }
    match (value.as_small(), slot.pick(&[None, Some(0.0), Some(0.0), Some(HAIR), Some(-HAIR)])) {
        (Some(number), Some(offset)) => terms.float(number as f64 * (1.0 + offset)),
        _ => value,
    }
}

/// Whether a float could meet an operation that raises an error on it.
fn needs_integers(program: &Program) -> bool {
    let terms = &program.terms;
    let is_for_integers = |functor: Functor| {
        matches!(functor.name, sym::MOD | sym::INT_DIVIDE | sym::BIT_AND | sym::BIT_OR)
            || terms.text(functor.name) == "<<"
    };
    let mut found = false;
    for clause in program.clauses.iter().chain(&program.queries) {
        terms.walk(clause.body, |part| {
            found |= terms.functor(part).is_some_and(is_for_integers);
            !found
        });
    }
    found
}
