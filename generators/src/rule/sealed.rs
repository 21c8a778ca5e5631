//! Goals that need a complete table: negation, `findall/3` and conditions.

use super::Rule;
use super::values::Value;
use crate::blueprint::Predicate;
use crate::draft::Args;
use crate::features::Feature;
use crate::kind::{Lean, Shape};
use tabfuzz_program::{Term, sym};

impl<'a> Rule<'a> {
    /// May seal a call to a lower level, or to the rule's own where the counter rules out a cycle.
    pub(super) fn maybe_seal(&mut self) {
        let level = self.blueprint.level(self.owner.level);
        let end = if self.blueprint.has(Feature::Acyclic) { level.end } else { level.start };
        if end == 0 {
            return;
        }
        let index = self.slot.below(end);
        let callee = self.callable(index);
        if self.uses(Feature::Negation, 40) {
            let (goal, _) = self.sealed_goal(callee, 75, true);
            self.draft.goal(self.draft.term(sym::NOT, &[goal]));
        } else if self.uses(Feature::Findall, 50) {
            self.collect(callee);
        } else if self.uses(Feature::IfThenElse, 50) {
            let (goal, number) = self.sealed_goal(callee, 85, false);
            let chosen = self.draft.chosen(goal, number.unwrap_or_else(|| self.number()), self.number());
            self.values.push(Value::fixed(chosen));
        }
    }

    /// A call whose keys are bound by now or its own, perhaps with a test. Also gives its value, if that is a number.
    fn sealed_goal(&mut self, callee: &'a Predicate, percent_bound: u8, tests: bool) -> (Term, Option<Term>) {
        let draft = self.draft;
        let mut args: Args = self.input_for(callee).into_iter().collect();
        for _ in 0..callee.keys {
            args.push(if self.slot.chance(percent_bound) { self.bound_key() } else { draft.var() });
        }
        let outer_values = std::mem::take(&mut self.values);
        for column in callee.kind.columns() {
            let value = Value::new(draft.var(), column.shape, Lean::Level);
            args.push(value.term);
            self.values.push(value);
        }
        let start = draft.goal_count();
        draft.goal(draft.term(draft.sym(callee.name), &args));
        if self.slot.chance(if tests { 80 } else { 25 }) {
            self.guard();
        }
        let number = self.values.first().filter(|value| value.shape == Shape::Number).map(|value| value.term);
        self.values = outer_values;
        (draft.take_goals(start), number)
    }

    fn collect(&mut self, callee: &'a Predicate) {
        let draft = self.draft;
        let (goal, number) = self.sealed_goal(callee, 35, false);
        let list = draft.result_of(sym::FINDALL, &[number.unwrap_or(Term::small(1)), goal]);
        let result = match self.slot.below(3) {
            0 => draft.result_of(sym::LENGTH, &[list]),
            1 => draft.result_of(sym::SUM_LIST, &[list]),
            _ => {
                let item = draft.var();
                draft.test(item, sym::MEMBER, list);
                item
            }
        };
        if self.owner.kind.columns().next().is_none() {
            draft.test(result, self.slot.pick(&[sym::GREATER, sym::AT_MOST]), Term::small(self.slot.between(0, 2)));
        }
        self.values.push(Value::fixed(draft.op(result, sym::MIN, Term::small(self.blueprint.top))));
    }
}
