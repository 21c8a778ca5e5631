//! The values of a head: for each shape, its constants and its monotone functions.

use super::Rule;
use super::numbers::Amount;
use crate::draft::{Args, Name};
use crate::features::Feature;
use crate::kind::{Column, Lean, Shape};
use tabfuzz_program::{Term, sym};

impl Rule<'_> {
    pub(super) fn push_head_values(&mut self, args: &mut Args) {
        let kind = self.owner.kind;
        for (component, column) in kind.columns().enumerate() {
            let value = match column.shape {
                Shape::Number => self.head_number(column.lean, component, kind.strict && component == 0),
                Shape::Bits => self.head_bits(column),
                Shape::Set => self.head_set(column),
                Shape::Path => self.head_path(column),
                Shape::Costed(_) => self.head_costed(column),
                Shape::Interval => self.head_interval(column),
                Shape::Symbol => self.head_symbol(column),
            };
            args.push(value);
        }
    }

    pub(super) fn constant(&mut self, column: Column) -> Term {
        let draft = self.draft;
        match column.shape {
            Shape::Number => self.number(),
            Shape::Bits => Term::small(self.slot.between(0, self.bits_mask())),
            Shape::Set => {
                let members = self.slot.pick(&[1, 2, 4, 1, 2, 3, 6, 0]);
                let nodes = (0..self.blueprint.nodes.min(3)).filter(|index| members >> index & 1 == 1);
                draft.list(&nodes.map(|index| self.blueprint.node(draft, index)).collect::<Args>())
            }
            Shape::Path => draft.list(&(0..self.slot.below(3)).map(|_| self.node()).collect::<Args>()),
            Shape::Costed(_) => {
                let cost = self.number();
                self.wrap(column.shape, cost, Term::NIL)
            }
            Shape::Interval => {
                let low = self.slot.between(0, self.blueprint.top);
                let high = (low + self.slot.between(0, 1)).min(self.blueprint.top);
                draft.op(Term::small(low), sym::MINUS, Term::small(high))
            }
            Shape::Symbol => self.symbol(),
        }
    }

    pub(super) fn symbol(&mut self) -> Term {
        self.draft.atom(self.slot.pick(&[Name::X, Name::Y, Name::Z, Name::X, Name::Y, Name::Z, Name::Top]))
    }

    pub(super) fn bits_mask(&self) -> i32 {
        if self.blueprint.has(Feature::Tall) { 31 } else { 7 }
    }

    /// The first value from position `from` on that can flow into this column as it is.
    fn source(&self, column: Column, from: usize) -> Option<usize> {
        (from..self.values.len()).find(|&index| {
            let value = &self.values[index];
            value.shape == column.shape && (value.lean == column.lean || value.lean == Lean::Level)
        })
    }

    /// A number from data, from a run or from a final value.
    fn fixed_number(&self) -> Option<Term> {
        let fixed = self.values.iter().find(|value| value.shape == Shape::Number && value.lean == Lean::Level);
        fixed.map(|value| value.term).or(self.weight)
    }

    fn head_bits(&mut self, column: Column) -> Term {
        let (draft, mask) = (self.draft, Term::small(self.bits_mask()));
        let Some(first) = self.source(column, 0).filter(|_| !self.slot.chance(14)) else {
            return match self.fixed_number() {
                Some(number) => draft.evaluated(draft.op(number, sym::BIT_AND, mask)),
                None => self.constant(column),
            };
        };
        let bits = self.values[first].term;
        let operator = self.slot.pick(&[sym::BIT_OR, sym::BIT_AND]);
        draft.evaluated(match (self.source(column, first + 1), self.slot.below(100)) {
            (Some(second), _) => draft.op(bits, operator, self.values[second].term),
            (None, ..25) => bits,
            (None, 70..) if self.blueprint.has(Feature::Subtle) => {
                draft.op(draft.op(bits, draft.sym(Name::ShiftLeft), Term::small(1)), sym::BIT_AND, mask)
            }
            (None, _) => draft.op(bits, operator, self.weight.unwrap_or_else(|| self.constant(column))),
        })
    }

    fn head_set(&mut self, column: Column) -> Term {
        let draft = self.draft;
        let Some(first) = self.source(column, 0).filter(|_| !self.slot.chance(14)) else {
            return match self.fixed_number().filter(|_| self.blueprint.has(Feature::Tall)) {
                Some(number) => draft.list(&[draft.evaluated(number)]),
                None if self.keys.is_empty() => self.constant(column),
                None => draft.list(&[self.bound_key()]),
            };
        };
        let set = self.values[first].term;
        let operation = if self.uses(Feature::Subtle, 30) { draft.sym(Name::OrdIntersection) } else { sym::ORD_UNION };
        match (self.source(column, first + 1), self.slot.below(100)) {
            (Some(second), _) => draft.result_of(operation, &[set, self.values[second].term]),
            (None, ..35) => set,
            (None, 35..75) => draft.result_of(draft.sym(Name::OrdAddElement), &[set, self.bound_key()]),
            (None, _) => draft.result_of(operation, &[set, self.constant(column)]),
        }
    }

    fn head_path(&mut self, column: Column) -> Term {
        let Some(first) = self.source(column, 0) else {
            return if self.keys.is_empty() { self.constant(column) } else { self.draft.list(&[self.bound_key()]) };
        };
        let path = self.values[first].term;
        if self.slot.chance(25) && !self.owner.kind.strict {
            return path;
        }
        if !self.blueprint.has(Feature::Unbounded) {
            let length = self.length(path);
            self.draft.test(length, sym::LESS, Term::small(self.blueprint.top.min(3)));
        }
        self.draft.op(self.bound_key(), sym::CONS, path)
    }

    fn head_costed(&mut self, column: Column) -> Term {
        let draft = self.draft;
        let (cost, payload) = match self.source(column, 0) {
            Some(first) if self.slot.chance(15) => return self.values[first].term,
            // The payload may grow only while the cost gets strictly worse.
            Some(first) if !self.slot.chance(25) => {
                let (cost, payload) = self.halves(first);
                let cost = self.with_later_costs(Amount::new(cost, true), first + 1, column.lean);
                let grown = match self.slot.below(8) {
                    ..4 => draft.op(self.bound_key(), sym::CONS, payload),
                    4 | 5 => draft.op(draft.op(self.bound_key(), sym::MINUS, self.bound_key()), sym::CONS, payload),
                    6 => draft.op(self.bound_key(), draft.sym(Name::Via), payload),
                    _ => payload,
                };
                (self.worsened(cost, column.lean), grown)
            }
            _ => {
                let cost = self.head_number(column.lean, 0, false);
                (cost, self.payload(cost))
            }
        };
        let value = self.wrap(column.shape, cost, payload);
        if draft.goal_count() > 0 && self.slot.chance(30) {
            let result = draft.var();
            draft.test(result, sym::UNIFY, value);
            return result;
        }
        value
    }

    /// What travels with a cost, in the shapes that an engine stores in different ways.
    fn payload(&mut self, cost: Term) -> Term {
        let draft = self.draft;
        match self.slot.below(16) {
            ..6 => Term::NIL,
            6..10 => draft.list(&[self.bound_key()]),
            10 | 11 => draft.list(&(0..self.slot.between(2, 6)).map(|_| self.bound_key()).collect::<Args>()),
            12 if !self.calls_own_level => draft.op(self.bound_key(), draft.sym(Name::Via), draft.list(&[cost])),
            13 if self.blueprint.has(Feature::BoxedNumbers) => draft.list(&[draft.constant(|terms| terms.float(0.5))]),
            14 if self.blueprint.has(Feature::BoxedNumbers) => {
                draft.list(&[draft.constant(|terms| terms.int(1 << 58))])
            }
            _ => self.bound_key(),
        }
    }

    fn head_interval(&mut self, column: Column) -> Term {
        let Some(first) = self.source(column, 0) else {
            return match self.fixed_number().map(|number| self.draft.evaluated(number)) {
                Some(point) => self.draft.op(point, sym::MINUS, point),
                None => self.constant(column),
            };
        };
        let value = self.values[first];
        if self.slot.chance(25) {
            return value.term;
        }
        let (low, high) = self.halves(first);
        let low = self.stepped(Amount::new(low, value.testable), Lean::Down);
        let high = self.stepped(Amount::new(high, value.testable), Lean::Up);
        self.draft.op(low, sym::MINUS, high)
    }

    fn head_symbol(&mut self, column: Column) -> Term {
        let draft = self.draft;
        let Some(first) = self.source(column, 0).filter(|_| !self.slot.chance(25)) else { return self.symbol() };
        let symbol = self.values[first].term;
        if self.slot.chance(45) {
            let top = draft.atom(Name::Top);
            return draft.chosen(draft.op(symbol, sym::IDENTICAL, top), top, self.symbol());
        }
        symbol
    }
}
