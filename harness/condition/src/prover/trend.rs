//! Which way a symbolic value moves when the body atom is raised, and whether a guard survives that.

use super::range::Range;
use super::symbolic::{Guard, ListFunction, Measure, Path, Slot, Trend, Value};
use super::types::Type;
use std::cell::Cell;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;
use tabfuzz_program::{Functor, Term, Terms, sym};

impl Trend {
    /// The trend of a sum.
    fn plus(self, other: Trend) -> Trend {
        match (self, other) {
            (Trend::Same, trend) | (trend, Trend::Same) => trend,
            (Trend::Moves { up, strictly }, Trend::Moves { up: also_up, strictly: also }) if up == also_up => {
                Trend::Moves { up, strictly: strictly || also }
            }
            _ => Trend::Unknown,
        }
    }

    fn flipped(self) -> Trend {
        if let Trend::Moves { up, strictly } = self { Trend::Moves { up: !up, strictly } } else { self }
    }

    fn weakened(self) -> Trend {
        if let Trend::Moves { up, .. } = self { Trend::Moves { up, strictly: false } } else { self }
    }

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

    pub fn is_strict(self) -> bool {
        matches!(self, Trend::Moves { strictly: true, .. })
    }

    /// Whether it stays or moves the given way.
    pub fn goes(self, way_up: bool) -> bool {
        self == Trend::Same || matches!(self, Trend::Moves { up, .. } if up == way_up)
    }
}

/// Some operands are looked at twice, so a deep value could take for ever.
const MOST_VISITS: u32 = 20_000;

pub(super) struct Trends<'a> {
    path: &'a Path,
    terms: &'a Terms,
    visits: Cell<u32>,
}

impl<'a> Trends<'a> {
    pub fn new(path: &'a Path, terms: &'a Terms) -> Trends<'a> {
        Trends { path, terms, visits: Cell::new(0) }
    }

    pub fn of(&self, value: &Value, measure: Measure) -> Trend {
        if !self.path.changes(value) {
            return Trend::Same;
        }
        if self.visits.replace(self.visits.get() + 1) > MOST_VISITS {
            return Trend::Unknown;
        }
        let of = |value, measure| self.of(value, measure);
        match (self.path.resolve(value), measure) {
            (Value::Var(var), _) => match (self.path.slot(*var), measure) {
                (Slot::Raised(_, own, trend), _) if *own == measure => *trend,
                (Slot::Raised(_, Measure::Inclusion, trend), Measure::Length) => *trend,
                (Slot::Raised(_, Measure::Items, _), Measure::Length) => Trend::Same,
                (Slot::Raised(Type::Number(range), Measure::Bits, trend), Measure::Term) if range.low >= 0.0 => *trend,
                _ => Trend::Unknown,
            },
            (Value::Compound(_, parts), Measure::Term) => {
                parts.iter().fold(Trend::Same, |earlier, part| earlier.then(|| of(part, measure)))
            }
            (Value::Compound(Functor::CONS, parts), Measure::Length) => of(&parts[1], measure),
            (Value::Compound(Functor::CONS, parts), Measure::Inclusion) if !self.path.changes(&parts[0]) => {
                of(&parts[1], measure)
            }
            (Value::Arithmetic(name, parts), Measure::Term) => self.arithmetic(self.terms.text(*name), parts),
            (Value::Arithmetic(sym::BIT_AND | sym::BIT_OR, parts), Measure::Bits) if parts.len() == 2 => {
                of(&parts[0], measure).plus(of(&parts[1], measure)).weakened()
            }
            (Value::Arithmetic(name, parts), Measure::Bits) => match (self.terms.text(*name), &parts[..]) {
                ("<<" | ">>", [bits, shift]) if !self.path.changes(shift) => of(bits, measure).weakened(),
                _ => Trend::Unknown,
            },
            (Value::Library(function, parts), _) => self.library(*function, parts, measure),
            (Value::Choice(choice), Measure::Term) => self.choice(&choice.0, &choice.1, &choice.2),
            _ => Trend::Unknown,
        }
    }

    fn library(&self, function: ListFunction, parts: &[Value], measure: Measure) -> Trend {
        use ListFunction::*;
        let all = |measure| parts.iter().fold(Trend::Same, |sum, part| sum.plus(self.of(part, measure)));
        match (function, measure) {
            (Length, Measure::Term) | (Append | Reverse, Measure::Length) => all(Measure::Length),
            (Append, Measure::Term) if !self.path.changes(&parts[0]) => all(measure),
            (Append | Reverse | Merge, Measure::Inclusion) => all(measure).weakened(),
            (Union | Intersection | Filter, Measure::Inclusion | Measure::Length) => all(Measure::Inclusion).weakened(),
            _ => Trend::Unknown,
        }
    }

    /// The trend of a value that is evaluated. Only for a number is that its trend in the standard order.
    fn numeric(&self, value: &Value) -> Trend {
        match self.path.type_of(self.terms, value) {
            Type::Number(_) => self.of(value, Measure::Term),
            _ if self.path.changes(value) => Trend::Unknown,
            _ => Trend::Same,
        }
    }

    fn arithmetic(&self, name: &str, parts: &[Value]) -> Trend {
        let range = |value| self.path.range(self.terms, value);
        let trend = |value| self.numeric(value);
        match (name, parts) {
            ("+" | "float" | "sqrt" | "exp" | "log", [a]) => trend(a),
            ("-", [a]) => trend(a).flipped(),
            ("abs", [a]) => trend(a).scaled(Range { is_nonzero: true, ..range(a) }),
            ("truncate" | "integer" | "round" | "floor" | "ceiling" | "sign", [a]) => trend(a).weakened(),
            ("+", [a, b]) => trend(a).plus(trend(b)),
            ("-", [a, b]) if planted(Fault::SubtractionSign) => trend(a).plus(trend(b)),
            ("-", [a, b]) => trend(a).plus(trend(b).flipped()),
            ("*", [a, b]) => trend(a).scaled(range(b)).plus(trend(b).scaled(range(a))),
            ("/" | "//" | "div", [a, b]) => {
                let has_sign = range(b).is_nonzero && (range(b).low >= 0.0 || range(b).high <= 0.0);
                let by_divisor = if has_sign || trend(b) == Trend::Same {
                    trend(b).flipped().scaled(range(a))
                } else {
                    Trend::Unknown
                };
                let quotient = trend(a).scaled(range(b)).plus(by_divisor);
                if name == "/" { quotient } else { quotient.weakened() }
            }
            ("min" | "max", [a, b]) => extreme(trend(a), trend(b)),
            ("<<" | ">>", [a, b]) if trend(b) == Trend::Same => trend(a).weakened(),
            ("**" | "^", [a, b]) if trend(b) == Trend::Same && range(a).low >= 0.0 && range(b).low >= 0.0 => {
                trend(a).scaled(range(b))
            }
            _ => Trend::Unknown,
        }
    }

    /// An if-then-else that picks one of the two values it compares is `min` or `max`.
    fn choice(&self, guard: &Guard, then: &Value, otherwise: &Value) -> Trend {
        let same = |a, b| self.path.identical(a, b);
        let picks = |a, b| same(a, then) && same(b, otherwise) || same(b, then) && same(a, otherwise);
        match guard {
            Guard::Numbers(Comparison::Equal | Comparison::NotEqual, ..)
            | Guard::Terms(Comparison::Equal | Comparison::NotEqual, ..) => Trend::Unknown,
            Guard::Numbers(_, a, b)
                if picks(a, b)
                    && [a, b].iter().all(|it| matches!(self.path.type_of(self.terms, it), Type::Number(_))) =>
            {
                extreme(self.numeric(a), self.numeric(b))
            }
            Guard::Terms(_, a, b) if picks(a, b) => extreme(self.of(a, Measure::Term), self.of(b, Measure::Term)),
            _ => self.step(guard, then, otherwise),
        }
    }

    /// An if-then-else that can only change from one branch to the other, where one is never below the other.
    fn step(&self, guard: &Guard, then: &Value, otherwise: &Value) -> Trend {
        let (from, to) = match (self.survives(guard), self.survives(&guard.negated())) {
            (true, _) => (otherwise, then),
            (_, true) => (then, otherwise),
            _ => return Trend::Unknown,
        };
        match [from, to].map(|value| self.path.type_of(self.terms, value)) {
            [Type::Number(old), Type::Number(new)] if old.high <= new.low || new.high <= old.low => {
                let jump = Trend::Moves { up: old.high <= new.low, strictly: false };
                jump.plus(self.numeric(from)).plus(self.numeric(to)).weakened()
            }
            _ => Trend::Unknown,
        }
    }

    /// Whether a guard that held before the raise holds after it.
    pub fn survives(&self, guard: &Guard) -> bool {
        let ordered = |comparison, left: Trend, right: Trend| {
            let difference = left.plus(right.flipped());
            match comparison {
                Comparison::Equal | Comparison::NotEqual => difference == Trend::Same,
                _ if planted(Fault::GuardDirection) => difference != Trend::Unknown,
                Comparison::Less | Comparison::AtMost => difference.goes(false),
                Comparison::Greater | Comparison::AtLeast => difference.goes(true),
            }
        };
        match guard {
            Guard::Numbers(comparison, a, b) => {
                ordered(*comparison, self.numeric(a), self.numeric(b)) || self.keeps_bits(*comparison, a, b)
            }
            Guard::Terms(comparison, a, b) => {
                ordered(*comparison, self.of(a, Measure::Term), self.of(b, Measure::Term))
            }
            Guard::Subset { part, whole, holds } => {
                self.of(part, Measure::Inclusion).goes(!holds) && self.of(whole, Measure::Inclusion).goes(*holds)
            }
            Guard::All(guards) | Guard::Any(guards) => guards.iter().all(|guard| self.survives(guard)),
        }
    }

    /// `V /\ M =:= M` and `V /\ M =\= 0` survive more bits; their opposites survive fewer.
    fn keeps_bits(&self, comparison: Comparison, masked: &Value, other: &Value) -> bool {
        let Value::Arithmetic(sym::BIT_AND, parts) = self.path.resolve(masked) else { return false };
        let is_zero = *self.path.resolve(other) == Value::Constant(Term::small(0));
        let is_mask = !self.path.changes(other) && parts.iter().any(|part| self.path.identical(part, other));
        let trend = self.of(masked, Measure::Bits);
        match comparison {
            Comparison::Equal => is_mask && trend.goes(true) || is_zero && trend.goes(false),
            Comparison::NotEqual => is_mask && trend.goes(false) || is_zero && trend.goes(true),
            _ => false,
        }
    }
}

fn extreme(left: Trend, right: Trend) -> Trend {
    if left.is_strict() && right.is_strict() { left.plus(right) } else { left.plus(right).weakened() }
}
