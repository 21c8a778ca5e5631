//! Helpers that count a list's items or add up a number of each, which a join may rank its values by.

use super::analysis::Analysis;
use super::code::{Procedure, Rule};
use super::path::{Path, Slot};
use super::types::Type;
use super::value::{Function, Value};
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Form;
use tabfuzz_program::{Term, Terms, sym};

/// What a fold adds for an item that matches this pattern.
struct Step {
    item: Term,
    added: Term,
}

fn are_distinct_variables(terms: &[Term]) -> bool {
    terms.iter().enumerate().all(|(index, term)| term.as_var().is_some() && !terms[..index].contains(term))
}

/// The variables of a pattern that every item of the right shape matches.
fn fields<'t>(terms: &'t Terms, item: &'t Term) -> &'t [Term] {
    if item.is_compound() { terms.args(*item) } else { std::slice::from_ref(item) }
}

impl Analysis<'_> {
    /// The step of `h([X|T],N) :- h(T,M), N is M+E`, or of `h([X|T],M,R) :- N is M+E, h(T,N,R)`.
    fn step_of_fold(&self, rule: Rule) -> Option<Step> {
        let terms = self.terms;
        let is_again = |goal| terms.functor(goal) == terms.functor(rule.head);
        let (cell, rest, sum, [before, after], others) = match (terms.args(rule.head), &terms.conjuncts(rule.body)[..])
        {
            (&[cell, after], &[again, sum]) if is_again(again) => {
                (cell, terms.args(again)[0], sum, [terms.args(again)[1], after], None)
            }
            (&[cell, before, last], &[sum, again]) if is_again(again) && terms.args(again)[2] == last => {
                (cell, terms.args(again)[0], sum, [before, terms.args(again)[1]], Some(last))
            }
            _ => return None,
        };
        let (item, tail) = terms.pair(cell, sym::CONS)?;
        let Form::Is(result, expression) = self.code.form(sum) else { return None };
        let added = match terms.pair(expression, sym::PLUS) {
            Some((own, added)) | Some((added, own)) if own == before => added,
            None if planted(Fault::AnyFoldAdds) => item,
            _ => return None,
        };
        let vars = [fields(terms, &item), &[tail, before, after], others.as_slice()].concat();
        (tail == rest && result == after && are_distinct_variables(&vars)).then_some(Step { item, added })
    }

    /// What a helper gives in its last argument, if it is such a fold of a list of which nothing is written out.
    pub fn folded(&self, path: &Path, helper: Procedure, args: &[Value]) -> Option<Value> {
        let (terms, rules) = (self.terms, self.code.rules(helper).take(3).collect::<Vec<_>>());
        let [first, second] = rules[..] else { return None };
        let (base, rule) = if first.body == Term::TRUE { (first, second) } else { (second, first) };
        let start = match *terms.args(base.head) {
            _ if base.body != Term::TRUE => return None,
            [Term::NIL, start] if start.as_small().is_some() => Value::Constant(start),
            [Term::NIL, last, result] if last == result && last.as_var().is_some() => args[1].clone(),
            _ => return None,
        };
        let Step { item, added } = self.step_of_fold(rule)?;
        let (list, known) = (&args[0], path.type_of(&args[0]).as_list()?.0);
        let is_opaque = matches!(path.leaf(list), Some((_, Slot::Raised(_))));
        let shape = terms.functor(item).filter(|&functor| matches!(known, Type::Compound(own, _) if own == functor));
        if !is_opaque || item.is_compound() && shape.is_none() || !path.type_of(&start).is_int() {
            return None;
        }
        let operate = |name, a, b| path.arithmetic(name, [a, b].into_iter().collect());
        let numbers = match (fields(terms, &item).iter().position(|&field| field == added), shape) {
            (Some(index), Some(functor)) => Value::computed(Function::Column(functor, index), [list]),
            (Some(_), None) => list.clone(),
            (None, _) => {
                let each = Value::Constant(added.as_small().map(|_| added)?);
                return Some(operate(
                    sym::PLUS,
                    start,
                    operate(sym::TIMES, each, Value::computed(Function::Length, [list])),
                ));
            }
        };
        path.type_of(&numbers)
            .item()
            .is_int()
            .then(|| operate(sym::PLUS, start, Value::computed(Function::Sum, [&numbers])))
    }
}
