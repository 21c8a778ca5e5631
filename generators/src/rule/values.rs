//! The values that a body has read, the tests that keep a rule monotone, and the twists that do not.

use super::Rule;
use crate::definitions::SIZE;
use crate::draft::Name;
use crate::features::Feature;
use crate::kind::{Lean, Shape, Wrapper};
use tabfuzz_program::{Term, sym};

#[derive(Clone, Copy)]
pub struct Value {
    /// A variable; for a number, any expression.
    pub term: Term,
    pub shape: Shape,
    pub lean: Lean,
    /// Which of its predicate's values it is.
    pub component: usize,
    /// Whether a test on it is welcome. On a value that a join made, a test can gain.
    pub testable: bool,
    /// Its two halves, once a goal has taken it apart.
    pub halves: Option<(Term, Term)>,
}

impl Value {
    pub fn new(term: Term, shape: Shape, lean: Lean) -> Value {
        Value { term, shape, lean, component: 0, testable: true, halves: None }
    }

    /// A number that no table of the rule's stratum can change.
    pub fn fixed(term: Term) -> Value {
        Value::new(term, Shape::Number, Lean::Level)
    }
}

impl Rule<'_> {
    pub(super) fn number(&mut self) -> Term {
        Term::small(self.slot.between(0, self.blueprint.top))
    }

    pub(super) fn wrap(&self, shape: Shape, first: Term, second: Term) -> Term {
        let name = match shape {
            Shape::Costed(Wrapper::Named) => self.draft.sym(Name::Cost),
            Shape::Costed(Wrapper::Cons) => sym::CONS,
            _ => sym::MINUS,
        };
        self.draft.op(first, name, second)
    }

    /// Takes a pair apart after the call, since a pattern in the call would bind a moded argument.
    pub(super) fn halves(&mut self, index: usize) -> (Term, Term) {
        let value = self.values[index];
        value.halves.unwrap_or_else(|| {
            let halves = (self.draft.var(), self.draft.var());
            self.draft.test(value.term, sym::UNIFY, self.wrap(value.shape, halves.0, halves.1));
            self.values[index].halves = Some(halves);
            halves
        })
    }

    pub(super) fn length(&mut self, list: Term) -> Term {
        let by_helper = self.blueprint.has(Feature::Cuts) && self.blueprint.has(Feature::Subtle);
        self.draft.result_of(if by_helper { self.draft.define(&SIZE) } else { sym::LENGTH }, &[list])
    }

    /// Whether [`measure`](Self::measure) suits this value.
    pub(super) fn is_measurable(value: &Value) -> bool {
        value.shape == Shape::Number || (value.testable && value.shape != Shape::Symbol)
    }

    /// A number that moves the way the value leans.
    pub(super) fn measure(&mut self, index: usize) -> Term {
        let value = self.values[index];
        match value.shape {
            Shape::Number | Shape::Bits => value.term,
            Shape::Set | Shape::Path => self.length(value.term),
            Shape::Costed(_) => self.halves(index).0,
            Shape::Interval => self.halves(index).1,
            Shape::Symbol => {
                let is_top = self.draft.op(value.term, sym::IDENTICAL, self.draft.atom(Name::Top));
                self.draft.chosen(is_top, Term::small(1), Term::small(0))
            }
        }
    }

    /// Adds a test that every better value passes too.
    pub(super) fn guard(&mut self) {
        let draft = self.draft;
        let index = self.slot.below(self.values.len());
        let Some(&value) = self.values.get(index).filter(|value| value.testable) else { return };
        let test = match value.shape {
            Shape::Bits => {
                let mask = Term::small(self.slot.pick(&[1, 2, 3, 5, 6]));
                let masked = draft.op(value.term, sym::BIT_AND, mask);
                draft.op(masked, sym::EQUAL, value.lean.choose(Term::small(0), mask))
            }
            Shape::Set => draft.op(self.bound_key(), draft.sym(Name::Memberchk), value.term),
            Shape::Symbol => draft.op(value.term, sym::IDENTICAL, draft.atom(Name::Top)),
            _ => {
                // The bound is on the lenient side, so that the rule still fires.
                let (measure, top) = (self.measure(index), self.blueprint.top);
                let lean = if value.lean == Lean::Level { self.slot.pick(&[Lean::Down, Lean::Up]) } else { value.lean };
                let (low, high) = lean.choose((top / 2, top), (0, top / 2));
                let comparisons = lean.choose([sym::AT_MOST, sym::LESS], [sym::AT_LEAST, sym::GREATER]);
                draft.op(measure, self.slot.pick(&comparisons), Term::small(self.slot.between(low, high)))
            }
        };
        if !self.keys.is_empty() && self.uses(Feature::Disjunction, 40) {
            draft.test(test, sym::SEMICOLON, draft.op(self.bound_key(), sym::UNIFY, self.node()));
        } else {
            draft.goal(test);
        }
    }

    /// Tests or changes the first value read, so that a better one can do worse.
    pub(super) fn twist(&mut self) {
        let draft = self.draft;
        let Some(&value) = self.values.first() else { return };
        let changes = self.slot.chance(45);
        let twisted = match value.shape {
            Shape::Number if changes => self.bent(value.term),
            Shape::Bits if changes => draft.evaluated(draft.op(Term::small(self.bits_mask()), sym::MINUS, value.term)),
            Shape::Set if changes => {
                let all = draft.list(&[self.blueprint.node(draft, 0), self.blueprint.node(draft, 1)]);
                draft.result_of(draft.sym(Name::OrdSubtract), &[all, value.term])
            }
            Shape::Symbol if changes => {
                draft.chosen(draft.op(value.term, sym::IDENTICAL, self.symbol()), self.symbol(), self.symbol())
            }
            Shape::Symbol => {
                return draft.test(value.term, self.slot.pick(&[sym::UNIFY, sym::NOT_UNIFY]), self.symbol());
            }
            // The trap of a path that must not visit a node twice.
            Shape::Set | Shape::Path if changes || value.shape == Shape::Set => {
                return draft.goal(draft.term(sym::NOT, &[draft.op(self.bound_key(), sym::MEMBER, value.term)]));
            }
            _ => return self.test_the_wrong_way(value.lean),
        };
        self.values[0].term = twisted;
    }

    fn test_the_wrong_way(&mut self, lean: Lean) {
        let (draft, measure, bound) = (self.draft, self.measure(0), self.number());
        let inner = Term::small(self.slot.between(1, self.blueprint.top - 1));
        match self.slot.below(7) {
            0 => draft.test(measure, sym::UNIFY, bound),
            1 => draft.test(measure, sym::EQUAL, inner),
            2 => draft.test(measure, sym::NOT_EQUAL, bound),
            3 => draft.test(
                draft.op(measure, sym::MOD, Term::small(2)),
                sym::EQUAL,
                Term::small(self.slot.between(0, 1)),
            ),
            4 => draft.test(measure, lean.choose(sym::GREATER, sym::LESS), inner),
            _ => draft.test(measure, lean.choose(sym::AT_LEAST, sym::AT_MOST), inner),
        }
    }

    /// A function of `number` that is not monotone, and stays in range.
    fn bent(&mut self, number: Term) -> Term {
        let (draft, top) = (self.draft, self.blueprint.top);
        let pivot = Term::small(self.slot.between(1, top));
        let expression = match self.slot.below(4) {
            0 => draft.term(sym::ABS, &[draft.op(number, sym::MINUS, pivot)]),
            1 => draft.op(Term::small(top), sym::MINUS, number),
            2 => draft.op(draft.op(number, sym::PLUS, pivot), sym::MOD, Term::small(top + 1)),
            _ => return draft.chosen(draft.op(number, sym::LESS, pivot), self.number(), self.number()),
        };
        draft.evaluated(expression)
    }
}
