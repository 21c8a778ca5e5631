//! Which way a symbolic value moves when the body atom is raised, and whether a guard survives that.
//!
//! These rules look at each operand once. What needs more, such as a value that is used twice, is left to [`super::encode`].

use super::movement::Movement;
use super::path::{Numbers, Path, Slot};
use super::range::{Kinds, Range};
use super::types::Type;
use super::value::{Choice, Function, Guard, Measure, Trend, Value};
use std::cell::Cell;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Functor, Term, sym};

/// Some operands are looked at twice, so a deep value could take for ever.
const MOST_VISITS: u32 = 20_000;
/// Sums of round numbers up to this size are exact.
const LARGEST_ROUND: f64 = (1u64 << 44) as f64;

impl Trend {
    /// The trend after multiplying by a number in `factor`.
    fn scaled(self, factor: Range) -> Trend {
        let trend = if factor.is_nonzero { self } else { self.weakened() };
        match self {
            Trend::Same => Trend::Same,
            _ if factor.low >= 0.0 => trend,
            _ if factor.high <= 0.0 => trend.flipped(),
            _ => Trend::Unknown,
        }
    }

    /// The trend of a pair that is compared by `self` first.
    fn then(self, later: impl FnOnce() -> Trend) -> Trend {
        match self {
            Trend::Moves { strictly: true, .. } | Trend::Unknown => self,
            Trend::Same | Trend::Moves { .. } => self.plus(later()),
        }
    }
}

pub(super) struct Trends<'a> {
    path: &'a Path<'a>,
    visits: Cell<u32>,
}

impl<'a> Trends<'a> {
    pub fn new(path: &'a Path<'a>) -> Trends<'a> {
        Trends { path, visits: Cell::new(0) }
    }

    pub fn of(&self, value: &Value, measure: Measure) -> Trend {
        if !self.path.changes(value) {
            return Trend::Same;
        }
        if self.visits.replace(self.visits.get() + 1) > MOST_VISITS {
            return Trend::Unknown;
        }
        let value = self.path.resolve(value);
        self.given(value, measure).or_else(|| match (measure, self.path.type_of(value)) {
            (Measure::Number, Type::Number(range)) if !range.may_be(Kinds::NAN) => self.number(value, range),
            (Measure::Term, Type::Number(range)) if range.is_tie_free() => {
                self.of(value, Measure::Number).or_else(|| self.term(value))
            }
            (Measure::Term, _) => self.term(value),
            (Measure::Inclusion, _) => self.inclusion(value),
            (Measure::Bits, known) if known.is_int() => self.bits(value),
            _ => Trend::Unknown,
        })
    }

    fn given(&self, value: &Value, measure: Measure) -> Trend {
        let found = self.path.moves.iter().find(|it| it.measure == measure && self.path.identical(&it.value, value));
        found.map_or(Trend::Unknown, |it| it.trend)
    }

    /// The trend of a number's value.
    fn number(&self, value: &Value, range: Range) -> Trend {
        let as_term = self.given(value, Measure::Term);
        let as_bits = || if range.is_int() && range.low >= 0.0 { self.bits(value) } else { Trend::Unknown };
        let derived = || match value {
            Value::Computed(Function::Arithmetic(name), parts) => {
                self.arithmetic(self.path.terms.text(*name), parts, range)
            }
            Value::Computed(function, parts) => self.of_list(*function, &parts[0]),
            Value::Choice(choice) => self.choice(choice, Measure::Number),
            _ => Trend::Unknown,
        };
        (if range.is_tie_free() { as_term } else { as_term.weakened() }).or_else(derived).or_else(as_bits)
    }

    /// Whether a number that is an integer in one run is no finite float in the other.
    pub fn keeps_kind(&self, value: &Value) -> bool {
        match self.path.resolve(value) {
            _ if !self.path.changes(value) || !self.path.range(value).kinds.contains(Kinds::FINITE) => true,
            Value::Computed(Function::Arithmetic(sym::PLUS | sym::MINUS | sym::TIMES), parts) => {
                parts.iter().all(|part| self.keeps_kind(part))
            }
            Value::Choice(it) => {
                !self.path.guard_changes(&it.test) && self.keeps_kind(&it.then) && self.keeps_kind(&it.otherwise)
            }
            _ => false,
        }
    }

    /// Whether the same operation is done in both runs: on integers in both, or on floats in both.
    fn is_uniform(&self, parts: &[Value]) -> bool {
        parts.iter().all(|part| self.keeps_kind(part))
            || parts.iter().any(|part| !self.path.range(part).may_be(Kinds::INT))
    }

    /// Whether doing it on integers in one run and on floats in the other comes to rounding one function.
    fn mixes_well(&self, parts: &[Value], result: Range) -> bool {
        let is_doubled = result.largest_int.is_infinite() && parts.iter().all(|part| self.path.changes(part));
        let is_trusted = self.path.numbers == Numbers::Unrounded || !is_doubled;
        is_trusted
            && parts.iter().map(|part| self.path.range(part)).chain([result]).all(|it| self.path.fits_a_float(it))
    }

    fn arithmetic(&self, name: &str, parts: &[Value], result: Range) -> Trend {
        let range = |value| self.path.range(value);
        let trend = |value| self.of(value, Measure::Number);
        let is_exact = parts.iter().all(|part| range(part).is_int()) && result.is_int();
        let is_sound = || self.is_uniform(parts) || self.mixes_well(parts, result);
        let in_reals = match (name, parts) {
            ("+", [a]) => trend(a),
            ("-", [a]) => trend(a).flipped(),
            ("abs", [a]) => {
                let (low, high) = range(a).extent();
                trend(a).scaled(Range { low, high, is_nonzero: true, ..range(a) })
            }
            ("succ", [a]) => trend(a),
            ("float" | "sqrt" | "truncate" | "integer" | "round" | "floor" | "ceiling" | "sign", [a]) => {
                trend(a).weakened()
            }
            ("+" | "plus", [a, b]) if is_sound() => trend(a).plus(trend(b)),
            ("-", [a, b]) if planted(Fault::SubtractionSign) => trend(a).plus(trend(b)),
            ("-", [a, b]) if is_sound() => trend(a).plus(trend(b).flipped()),
            ("*", [a, b]) if is_sound() => trend(a).scaled(range(b)).plus(trend(b).scaled(range(a))),
            ("//" | "div", [a, b]) => self.quotient(a, b).weakened(),
            // Whether a quotient of integers is one depends on their values.
            ("/", [a, b]) if !result.may_be(Kinds::INT) || self.mixes_well(parts, result) => self.quotient(a, b),
            ("min" | "max", [a, b]) if self.path.compares_exactly(range(a), range(b)) => trend(a).or(trend(b)),
            ("<<" | ">>", [a, b]) if trend(b) == Trend::Same => trend(a).weakened(),
            ("**" | "^", [a, b]) if is_exact && range(b).low >= 0.0 => match (trend(a), trend(b)) {
                (base, Trend::Same) if range(a).low >= 0.0 => base.scaled(range(b)),
                (Trend::Same, exponent) if range(a).low >= 1.0 => exponent.weakened(),
                _ => Trend::Unknown,
            },
            _ => Trend::Unknown,
        };
        if is_exact || planted(Fault::RoundingIsStrict) { in_reals } else { in_reals.weakened() }
    }

    fn quotient(&self, a: &Value, b: &Value) -> Trend {
        let (dividend, divisor) = (self.path.range(a), self.path.range(b));
        let by_divisor = match self.of(b, Measure::Number) {
            _ if divisor.may_be(Kinds::INFINITE) => Trend::Unknown,
            trend if trend == Trend::Same || divisor.low >= 0.0 || divisor.high <= 0.0 => {
                trend.flipped().scaled(dividend)
            }
            _ => Trend::Unknown,
        };
        self.of(a, Measure::Number).scaled(divisor).plus(by_divisor)
    }

    /// The trend of a number that is worked out from a list.
    fn of_list(&self, function: Function, list: &Value) -> Trend {
        use Function::*;
        let known = self.path.type_of(list);
        let item = known.item().number();
        let is_orderly = self.path.has_orderly_items(list);
        let is_summable =
            item.is_some_and(|it| !it.kinds.contains(Kinds::FINITE) || self.path.fits_a_float(it.total()));
        let by_items = match (self.path.leaf(list), function) {
            (Some((_, Slot::Listed(..))), Length | HasItems) => Trend::Same,
            (Some((_, Slot::Listed(_, movement))), Sum | Least | Greatest) => match **movement {
                Movement::Moves(Measure::Term | Measure::Number, trend) if is_orderly && is_summable => {
                    trend.weakened()
                }
                _ => Trend::Unknown,
            },
            _ => Trend::Unknown,
        };
        by_items.or_else(|| match function {
            HasItems => {
                let length = || self.of(&Value::computed(Length, [list]), Measure::Number);
                self.of(list, Measure::Inclusion).or_else(length).weakened()
            }
            Length if known.is_set() => self.of(list, Measure::Inclusion).weakened(),
            Sum if known.is_set() && item.is_some_and(Range::is_int) => {
                self.of(list, Measure::Inclusion).weakened().scaled(item.unwrap_or(Range::ANY))
            }
            Greatest if is_orderly => self.of(list, Measure::Inclusion).weakened(),
            Least if is_orderly => self.of(list, Measure::Inclusion).weakened().flipped(),
            _ => Trend::Unknown,
        })
    }

    /// The trend in the standard order, where equal numbers may differ.
    fn term(&self, value: &Value) -> Trend {
        let of = |value| self.of(value, Measure::Term);
        match value {
            Value::Compound(_, parts) => parts.iter().fold(Trend::Same, |earlier, part| earlier.then(|| of(part))),
            Value::Computed(Function::Append, parts) if !self.path.changes(&parts[0]) => of(&parts[1]),
            Value::Computed(Function::Append, parts) => self.given(&parts[0], Measure::Branching),
            Value::Computed(Function::Arithmetic(name), parts) => self.mixed(value, self.path.terms.text(*name), parts),
            Value::Computed(Function::Sum, parts) => match self.path.leaf(&parts[0]) {
                Some((_, Slot::Listed(known, movement))) if self.path.is_ordered(value) => match **movement {
                    Movement::Moves(Measure::Term, trend) if self.is_unrounded(self.path.range(value)) => {
                        trend.weakened()
                    }
                    // The sum of floats is an integer only for the empty list, which stays empty.
                    _ if known.item().number().is_some_and(Range::is_tie_free) => self.of(value, Measure::Number),
                    _ => Trend::Unknown,
                },
                _ => Trend::Unknown,
            },
            Value::Choice(choice) => self.choice(choice, Measure::Term),
            _ => Trend::Unknown,
        }
    }

    fn is_unrounded(&self, range: Range) -> bool {
        let is_small = range.magnitude() <= LARGEST_ROUND || range.is_summed && self.path.numbers != Numbers::AsTheyAre;
        (range.is_round && is_small || planted(Fault::SumsAreExact)) && !range.may_be(Kinds::NEGATIVE_ZERO | Kinds::NAN)
    }

    /// Arithmetic whose result may be an integer or a float. Of two that are equal, the float comes first.
    fn mixed(&self, value: &Value, name: &str, parts: &[Value]) -> Trend {
        let of = |value| self.of(value, Measure::Term);
        let range = |value| self.path.range(value);
        let (result, is_ordered) = (range(value), parts.iter().all(|part| self.path.is_ordered(part)));
        let is_exact =
            || self.mixes_well(parts, result) && parts.iter().chain([value]).all(|it| self.is_unrounded(range(it)));
        // A float wins a tie in `max/2` too, which is against the order if it is the float that moves.
        let keeps_order = |a: &Value, b: &Value| {
            !(self.path.changes(a) && self.path.range(a).may_be(Kinds::FLOAT) && self.path.range(b).may_be(Kinds::INT))
        };
        match (name, parts) {
            ("+" | "-" | "*", _)
                if self.is_uniform(parts) && !result.may_be(Kinds::NEGATIVE_ZERO) && parts.len() == 2 =>
            {
                self.of(value, Measure::Number)
            }
            _ if !is_ordered => Trend::Unknown,
            ("+", [a]) => of(a),
            ("+", [a, b]) if is_exact() => of(a).plus(of(b)).weakened(),
            ("-", [a, b]) if is_exact() && !self.path.changes(b) => of(a).weakened(),
            ("min" | "max", [a, b]) if self.path.compares_exactly(range(a), range(b)) => {
                if name == "min" || keeps_order(a, b) && keeps_order(b, a) {
                    of(a).or(of(b)).weakened()
                } else {
                    Trend::Unknown
                }
            }
            _ => Trend::Unknown,
        }
    }

    fn inclusion(&self, value: &Value) -> Trend {
        use Function::*;
        let of = |value| self.of(value, Measure::Inclusion);
        let trend = match value {
            Value::Compound(Functor::CONS, parts) if !self.path.changes(&parts[0]) => of(&parts[1]),
            Value::Computed(Append | Reverse | Shuffle(_) | Merge | Union | Intersection, parts) => {
                parts.iter().fold(Trend::Same, |sum, part| sum.plus(of(part)))
            }
            Value::Computed(Difference, parts) => of(&parts[0]).plus(of(&parts[1]).flipped()),
            Value::Computed(Filter(_), parts) if !self.path.changes(&parts[1]) => of(&parts[0]),
            Value::Choice(choice) => self.choice(choice, Measure::Inclusion),
            _ => Trend::Unknown,
        };
        trend.weakened()
    }

    fn bits(&self, value: &Value) -> Trend {
        let of = |value| self.of(value, Measure::Bits);
        let trend = match value {
            Value::Computed(Function::Arithmetic(name), parts) => match (self.path.terms.text(*name), &parts[..]) {
                ("/\\" | "\\/", [a, b]) => of(a).plus(of(b)),
                ("\\", [a]) => of(a).flipped(),
                ("<<" | ">>", [bits, shift]) if !self.path.changes(shift) => of(bits),
                _ => Trend::Unknown,
            },
            Value::Choice(choice) => self.choice(choice, Measure::Bits),
            _ => self.given(value, Measure::Bits),
        };
        trend.weakened()
    }

    fn choice(&self, Choice { test, then, otherwise }: &Choice, measure: Measure) -> Trend {
        let both = || self.of(then, measure).or(self.of(otherwise, measure));
        if !self.path.guard_changes(test) || self.picks(test, then, otherwise, measure) {
            return both();
        }
        // It can only change from one branch to the other, and one is never below the other.
        let (from, to) = match (self.survives(test), self.survives(&test.negated())) {
            (true, _) => (otherwise, then),
            (_, true) => (then, otherwise),
            _ => return Trend::Unknown,
        };
        let jump = [true, false].into_iter().find(|&up| {
            let (low, high) = if up { (from, to) } else { (to, from) };
            self.is_within(low, high, measure)
        });
        jump.map_or(Trend::Unknown, |up| Trend::weakly(up).plus(both()).weakened())
    }

    /// An if-then-else that picks one of the two values that it compares is `min` or `max`.
    fn picks(&self, test: &Guard, then: &Value, otherwise: &Value, measure: Measure) -> bool {
        let same = |a, b| self.path.identical(a, b);
        let (a, b) = match (test, measure) {
            (Guard::Numbers(Comparison::Equal | Comparison::NotEqual, ..), _)
            | (Guard::Terms(Comparison::Equal | Comparison::NotEqual, ..), _) => return false,
            (Guard::Not(inner), _) => return self.picks(inner, then, otherwise, measure),
            (Guard::Numbers(_, a, b), Measure::Number)
                if self.path.compares_exactly(self.path.range(a), self.path.range(b)) =>
            {
                (a, b)
            }
            (Guard::Terms(_, a, b), Measure::Term) => (a, b),
            _ => return false,
        };
        same(a, then) && same(b, otherwise) || same(b, then) && same(a, otherwise)
    }

    /// Whether `low` is at most `high`, in each run.
    fn is_within(&self, low: &Value, high: &Value, measure: Measure) -> bool {
        let path = self.path;
        match (measure, path.resolve(low), path.resolve(high)) {
            (Measure::Number, ..) => {
                let (low, high) = (path.range(low), path.range(high));
                low.extent().1 <= high.extent().0 || low.is_below(high)
            }
            (Measure::Term, ..) => {
                let are_apart =
                    path.type_of(low).number().zip(path.type_of(high).number()).is_some_and(|(a, b)| a.is_below(b));
                are_apart || path.type_of(low).is_ground() && path.ordered(Comparison::AtMost, low, high) == Guard::TRUE
            }
            (_, low, high) if path.identical(low, high) => true,
            (Measure::Inclusion, low, _) if *low == Value::NIL => true,
            (Measure::Inclusion, _, Value::Computed(Function::Union | Function::Merge | Function::Append, parts))
            | (Measure::Bits, _, Value::Computed(Function::Arithmetic(sym::BIT_OR), parts)) => {
                parts.iter().any(|part| self.is_within(low, part, measure))
            }
            (Measure::Inclusion, _, Value::Compound(Functor::CONS, parts)) => self.is_within(low, &parts[1], measure),
            (
                Measure::Inclusion,
                Value::Computed(Function::Difference | Function::Intersection | Function::Filter(_), parts),
                _,
            ) => self.is_within(&parts[0], high, measure),
            _ => false,
        }
    }

    /// The trend of `a - b` as a comparison of numbers sees it.
    pub fn of_difference(&self, a: &Value, b: &Value) -> Trend {
        let (first, second) = (self.path.range(a), self.path.range(b));
        // Comparing with NaN comes out alike, and so does rounding an integer that is one in both runs.
        let without_nan = |range: Range| Range { kinds: range.kinds - Kinds::NAN, ..range };
        if !self.is_uniform(&[a.clone(), b.clone()])
            && !self.path.compares_exactly(without_nan(first), without_nan(second))
        {
            return Trend::Unknown;
        }
        self.of(a, Measure::Number).plus(self.of(b, Measure::Number).flipped()).weakened()
    }

    /// Whether a guard that held before the raise holds after it.
    pub fn survives(&self, guard: &Guard) -> bool {
        self.keeps_outcome(guard, true)
    }

    fn keeps_outcome(&self, guard: &Guard, holds: bool) -> bool {
        let as_tested = |comparison: Comparison| if holds { comparison } else { comparison.negated() };
        let ordered = |comparison, difference: Trend| match as_tested(comparison) {
            Comparison::Equal | Comparison::NotEqual => difference == Trend::Same,
            _ if planted(Fault::GuardDirection) => difference != Trend::Unknown,
            Comparison::Less | Comparison::AtMost => difference.goes(false),
            Comparison::Greater | Comparison::AtLeast => difference.goes(true),
        };
        match guard {
            _ if !self.path.guard_changes(guard) => true,
            Guard::Numbers(comparison, a, b) => {
                ordered(*comparison, self.of_difference(a, b)) || self.keeps_bits(as_tested(*comparison), a, b)
            }
            Guard::Terms(Comparison::Equal | Comparison::NotEqual, list, Value::Constant(Term::NIL))
                if self.path.type_of(list).as_list().is_some() =>
            {
                let is_empty = matches!(guard, Guard::Terms(Comparison::Equal, ..)) == holds;
                self.of(&Value::computed(Function::HasItems, [list]), Measure::Number).goes(!is_empty)
            }
            Guard::Terms(comparison, a, b) => {
                ordered(*comparison, self.of(a, Measure::Term).plus(self.of(b, Measure::Term).flipped()))
            }
            Guard::Subset(part, whole) => {
                self.of(part, Measure::Inclusion).goes(!holds) && self.of(whole, Measure::Inclusion).goes(holds)
            }
            Guard::Not(inner) => self.keeps_outcome(inner, !holds),
            Guard::All(guards) | Guard::Any(guards) => guards.iter().all(|guard| self.keeps_outcome(guard, holds)),
        }
    }

    /// `V /\ M =:= M` and `V /\ M =\= 0` survive more bits; their opposites survive fewer.
    fn keeps_bits(&self, comparison: Comparison, masked: &Value, other: &Value) -> bool {
        let Value::Computed(Function::Arithmetic(sym::BIT_AND), parts) = self.path.resolve(masked) else {
            return false;
        };
        let is_zero = *self.path.resolve(other) == Value::int(0);
        let is_mask = !self.path.changes(other) && parts.iter().any(|part| self.path.identical(part, other));
        let trend = self.of(masked, Measure::Bits);
        match comparison {
            Comparison::Equal => is_mask && trend.goes(true) || is_zero && trend.goes(false),
            Comparison::NotEqual => is_mask && trend.goes(false) || is_zero && trend.goes(true),
            _ => false,
        }
    }
}
