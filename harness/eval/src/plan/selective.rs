//! Recognises joins that always return one of their arguments. A model is closed under those for free.

use super::Plan;
use crate::form::Form;
use tabfuzz_program::{Functor, Sym, Term, Terms, sym, with_stack};

/// Errs towards `false`.
pub(super) fn is_selective(join: Sym, plan: &Plan, terms: &Terms) -> bool {
    plan.predicate(Functor::new(join, 3)).is_some_and(|predicate| {
        plan.clauses_of(predicate).all(|clause| {
            let &[old, new, result] = terms.args(clause.head) else { return false };
            result == old || result == new || picks(plan, terms, clause.body, [old, new], result)
        })
    })
}

/// Whether every solution of `goal` makes `result` one of `choices`.
fn picks(plan: &Plan, terms: &Terms, goal: Term, choices: [Term; 2], result: Term) -> bool {
    let nested = |goal| with_stack(|| picks(plan, terms, goal, choices, result));
    match plan.form(terms, goal) {
        Form::Fail => true,
        Form::And(first, second) => nested(first) || nested(second),
        Form::Or(left, right) | Form::If { then: left, otherwise: right, .. } => nested(left) && nested(right),
        Form::Unify(left, right) => {
            left == result && choices.contains(&right) || right == result && choices.contains(&left)
        }
        Form::Is(target, expression) => {
            let operands = terms.pair(expression, sym::MIN).or(terms.pair(expression, sym::MAX));
            target == result
                && operands.is_some_and(|(left, right)| choices.contains(&left) && choices.contains(&right))
        }
        _ => false,
    }
}
