//! Monotone arithmetic that stays within `0..=top`, so that models are finite.

use super::Rule;
use crate::definitions::CAPPED;
use crate::features::Feature;
use crate::kind::Lean;
use tabfuzz_program::{Sym, Term, sym};

/// An expression that improves when the values in it do.
#[derive(Clone, Copy)]
pub struct Amount {
    term: Term,
    /// It may be more than `top`.
    over: bool,
    /// It may be negative.
    under: bool,
    testable: bool,
}

impl Amount {
    pub fn new(term: Term, testable: bool) -> Amount {
        Amount { term, over: false, under: false, testable }
    }
}

impl Rule<'_> {
    fn apply(&self, amount: Amount, operator: Sym, operand: Term) -> Amount {
        Amount {
            term: self.draft.op(amount.term, operator, operand),
            over: amount.over || operator == sym::PLUS || operator == sym::TIMES,
            under: amount.under || operator == sym::MINUS,
            ..amount
        }
    }

    /// A weight from an edge, from the input, or from a choice that no table's value has a say in.
    fn positive(&mut self) -> Term {
        let (draft, light, heavy) = (self.draft, Term::small(1), Term::small(2));
        if let Some(weight) = self.weight.or(self.input.filter(|_| self.blueprint.has(Feature::Context))) {
            return weight;
        }
        if !self.keys.is_empty() && self.uses(Feature::IfThenElse, 60) {
            return draft.chosen(draft.op(self.bound_key(), sym::IDENTICAL, self.node()), light, heavy);
        }
        if self.uses(Feature::Runs, 20) {
            let weight = draft.var();
            draft.test(weight, sym::MEMBER, draft.list(&[heavy, light]));
            return weight;
        }
        self.slot.pick(&[light, light, heavy])
    }

    fn apply_weight(&mut self, amount: Amount, operator: Sym) -> Amount {
        let weight = self.positive();
        self.apply(amount, operator, weight)
    }

    /// Combines the values from position `from` on that may flow into a number with this lean.
    pub(super) fn gather(&mut self, from: usize, lean: Lean, component: usize, strict: bool) -> Option<Amount> {
        let mut gathered: Option<Amount> = None;
        for index in from..self.values.len() {
            let value = self.values[index];
            let fits = value.lean == Lean::Level || lean != Lean::Level;
            if !fits || value.component != component || !Self::is_measurable(&value) {
                continue;
            }
            if strict && lean == Lean::Up && gathered.is_some() {
                break;
            }
            let mut term = self.measure(index);
            if value.lean != Lean::Level && value.lean != lean {
                term = self.draft.op(Term::small(self.blueprint.top), sym::MINUS, term);
            }
            gathered = Some(match gathered {
                None => Amount::new(term, value.testable),
                Some(before) => {
                    let operator = if strict { sym::PLUS } else { self.slot.pick(&[sym::PLUS, sym::MIN, sym::MAX]) };
                    Amount { testable: before.testable && value.testable, ..self.apply(before, operator, term) }
                }
            });
        }
        gathered
    }

    /// A number for the head.
    pub(super) fn head_number(&mut self, lean: Lean, component: usize, strict: bool) -> Term {
        // A head that ignores what was read is monotone too, and lets a test alone decide.
        let ignores = !strict && self.calls_own_level && self.slot.chance(14);
        match (!ignores).then(|| self.gather(0, lean, component, strict)).flatten() {
            Some(amount) if strict && self.calls_own_level => self.worsened(amount, lean),
            Some(amount) => self.stepped(amount, lean),
            None => self.weight.unwrap_or_else(|| self.number()),
        }
    }

    /// Makes the amount worse by a positive weight, and fails when that leaves the range.
    pub(super) fn worsened(&mut self, amount: Amount, lean: Lean) -> Term {
        let weight = self.positive();
        let (operator, comparison, bound) = match lean {
            Lean::Up => (sym::MINUS, sym::AT_LEAST, 0),
            _ => (sym::PLUS, sym::AT_MOST, self.blueprint.top),
        };
        let result = self.draft.evaluated(self.draft.op(amount.term, operator, weight));
        if !self.blueprint.has(Feature::Unbounded) || lean == Lean::Level {
            self.draft.test(result, comparison, Term::small(bound));
        }
        result
    }

    /// The sum of a cost and of whatever else the body read, for [`worsened`](Self::worsened).
    pub(super) fn with_later_costs(&mut self, cost: Amount, from: usize, lean: Lean) -> Amount {
        let later = (lean == Lean::Down).then(|| self.gather(from, lean, 0, true)).flatten();
        later.map_or(cost, |later| self.apply(cost, sym::PLUS, later.term))
    }

    /// Applies one monotone step, for better or for worse.
    pub(super) fn stepped(&mut self, amount: Amount, lean: Lean) -> Term {
        let (worse, better) = if lean == Lean::Up { (sym::MINUS, sym::PLUS) } else { (sym::PLUS, sym::MINUS) };
        let stepped = match self.slot.below(100) {
            ..20 => amount,
            _ if !self.calls_own_level && self.weight.is_none() => amount,
            20..45 if self.blueprint.has(Feature::Scaling) => {
                let operator = self.slot.pick(&[sym::TIMES, sym::INT_DIVIDE]);
                let scaled = self.apply(amount, operator, Term::small(2));
                if self.slot.chance(50) { self.apply_weight(scaled, sym::PLUS) } else { scaled }
            }
            20..58 => self.apply_weight(amount, worse),
            58..88 => self.apply_weight(amount, better),
            88..94 => self.apply_weight(amount, sym::MIN),
            _ => self.apply_weight(amount, sym::MAX),
        };
        self.bounded(stepped, lean)
    }

    /// On its good side a value is clamped. On its bad side it may fail a test instead, or go on for ever.
    fn bounded(&mut self, amount: Amount, lean: Lean) -> Term {
        let (draft, top, zero) = (self.draft, Term::small(self.blueprint.top), Term::small(0));
        let Amount { mut term, mut over, mut under, testable } = amount;
        if !over && !under {
            return draft.evaluated(term);
        }
        if lean == Lean::Level && self.slot.chance(30) {
            return draft.evaluated(draft.op(term, sym::MOD, Term::small(self.blueprint.top + 1)));
        }
        let bad_side = if lean == Lean::Up { &mut under } else { &mut over };
        let endless = self.blueprint.has(Feature::Unbounded) && lean != Lean::Level;
        let tested = *bad_side && !endless && testable && self.slot.chance(55);
        *bad_side &= !tested && !endless;
        if under {
            term = draft.op(term, sym::MAX, zero);
        }
        if over && self.blueprint.has(Feature::Subtle) && self.blueprint.has(Feature::Cuts) {
            term = draft.result_of(draft.define(&CAPPED), &[draft.evaluated(term), top]);
        } else if over && self.blueprint.has(Feature::Subtle) && self.blueprint.has(Feature::IfThenElse) {
            let open = draft.evaluated(term);
            term = draft.chosen(draft.op(open, sym::GREATER, top), top, open);
        } else if over {
            term = draft.op(term, sym::MIN, top);
        }
        let result = draft.evaluated(term);
        match lean {
            _ if !tested => {}
            Lean::Up => draft.test(result, sym::AT_LEAST, zero),
            _ => draft.test(result, sym::AT_MOST, top),
        }
        result
    }
}
