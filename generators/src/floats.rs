//! Turns some of a finished program's values into floats that are equal or close to them, as measurements are.
//! Or into those on which arithmetic and the standard order disagree.

use crate::bytes::Slot;
use tabfuzz_program::{Functor, Program, Term, Terms, sym};

/// In how many cases of a hundred, among those that may have floats.
const ODDS: u8 = 15;
/// Far below the tolerance for sums, and far above the last digit.
const HAIR: f64 = 1e-11;
/// In how many of those [`ODDS`] the floats are [`EXTREMES`].
const EXTREME_ODDS: u8 = 10;
const EXTREMES: [f64; 4] = [f64::INFINITY, f64::NEG_INFINITY, f64::NAN, -0.0];

pub fn blur_values(program: &mut Program, mut slot: Slot, allows_extremes: bool) {
    // A copy of the slot reads the same byte.
    let is_extreme = allows_extremes && { slot }.chance(EXTREME_ODDS);
    if !slot.chance(ODDS) || needs_integers(program) {
        return;
    }
    let is_extreme = is_extreme && !has_sums(program);
    for at in 0..program.clauses.len() {
        let (head, terms) = (program.clauses[at].head, &mut program.terms);
        let Some(table) = program.tables.iter().find(|table| terms.functor(head) == Some(table.functor())) else {
            continue;
        };
        let mut args = terms.args(head).to_vec();
        for (position, _) in table.moded() {
            args[position] = blurred(terms, args[position], is_extreme, &mut slot);
        }
        program.clauses[at].head = terms.compound(table.name, &args);
    }
}

/// A number, or the cost in `Cost-Payload`. Zero stays exact, since hairs that add up would fill the range.
fn blurred(terms: &mut Terms, value: Term, is_extreme: bool, slot: &mut Slot) -> Term {
    if let Some((cost, payload)) = terms.pair(value, sym::MINUS) {
        let cost = blurred(terms, cost, is_extreme, slot);
        return terms.compound(sym::MINUS, &[cost, payload]);
    }
    if is_extreme {
        let extreme = EXTREMES.get(slot.below(2 * EXTREMES.len())).filter(|_| value.as_small().is_some());
        return extreme.map_or(value, |&float| terms.float(float));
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
    has_in_a_body(program, |part| terms.functor(part).is_some_and(is_for_integers))
}

/// Adding to an infinity or to NaN raises an error too.
fn has_sums(program: &Program) -> bool {
    let terms = &program.terms;
    let is_sum = |term: Term| {
        let is_operation = |it: Functor| it.arity == 2 && matches!(terms.text(it.name), "+" | "-" | "*");
        terms.functor(term).is_some_and(is_operation)
    };
    has_in_a_body(program, |goal| terms.pair(goal, sym::IS).is_some_and(|(_, value)| terms.has_part(value, is_sum)))
}

fn has_in_a_body(program: &Program, is_wanted: impl Fn(Term) -> bool) -> bool {
    program.clauses.iter().chain(&program.queries).any(|clause| program.terms.has_part(clause.body, &is_wanted))
}
