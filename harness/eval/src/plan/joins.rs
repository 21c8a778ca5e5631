//! What the text of a user's join shows. Each answer errs towards `false`.

use super::Plan;
use crate::form::{Form, has_cut};
use tabfuzz_program::{Functor, Sym, Term, Terms, sym, with_stack};

/// Whether it always returns one of its arguments. A model is closed under such a join for free.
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

/// Whether some clause takes any two values, and no clause before it can cut and then fail.
pub(super) fn always_succeeds(join: Sym, plan: &Plan, terms: &Terms) -> bool {
    let Some(predicate) = plan.predicate(Functor::new(join, 3)) else { return false };
    for clause in plan.clauses_of(predicate) {
        let &[old, new, _] = terms.args(clause.head) else { return false };
        let goals = terms.conjuncts(clause.body);
        let succeeds_from = |first: usize| {
            let mut bound = Vec::new();
            goals[..first].iter().chain([&old, &new]).for_each(|&term| terms.each_var(term, |it| bound.push(it)));
            goals[first..].iter().all(|&goal| succeeds(plan, terms, goal, &mut bound))
        };
        if old != new && old.as_var().and(new.as_var()).is_some() && succeeds_from(0) {
            return true;
        }
        if goals.iter().position(|&goal| has_cut(terms, goal)).is_some_and(|cut| !succeeds_from(cut)) {
            return false;
        }
    }
    false
}

/// Whether `goal` cannot fail, when the variables in `bound` may have values. Its own are added to them.
fn succeeds(plan: &Plan, terms: &Terms, goal: Term, bound: &mut Vec<u32>) -> bool {
    let is_fresh = |term: Term| term.as_var().is_some_and(|it| !bound.contains(&it));
    let succeeds = match plan.form(terms, goal) {
        Form::True | Form::Cut => true,
        Form::Is(result, _) => is_fresh(result),
        Form::Unify(left, right) => is_fresh(left) || is_fresh(right),
        Form::And(first, second) => with_stack(|| [first, second].iter().all(|&it| succeeds(plan, terms, it, bound))),
        Form::If { condition, then, otherwise, .. } => with_stack(|| {
            let mut tested = bound.clone();
            terms.each_var(condition, |it| tested.push(it));
            succeeds(plan, terms, then, &mut tested) && succeeds(plan, terms, otherwise, bound)
        }),
        Form::Predicate(functor) if plan.predicate(functor).is_none() => {
            let is_function = matches!(
                (terms.text(functor.name), functor.arity),
                ("length" | "sort" | "msort" | "sum_list", 2) | ("append" | "ord_union" | "ord_intersection", 3)
            );
            is_function && terms.args(goal).last().is_some_and(|&result| is_fresh(result))
        }
        _ => false,
    };
    terms.each_var(goal, |it| bound.push(it));
    succeeds
}
