//! Bounds on a number, enough to tell its sign.

use tabfuzz_eval::form::Comparison;

/// Beyond this a bound is no longer an exact integer, so it is rounded outwards.
const EXACT: f64 = (1u64 << 50) as f64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub low: f64,
    pub high: f64,
    pub is_int: bool,
    pub is_nonzero: bool,
}

impl Range {
    pub const ANY: Range = Range { low: f64::NEG_INFINITY, high: f64::INFINITY, is_int: false, is_nonzero: false };
    pub const INT: Range = Range { is_int: true, ..Range::ANY };
    pub const NATURAL: Range = Range { low: 0.0, ..Range::INT };

    fn new(low: f64, high: f64, is_int: bool, is_nonzero: bool) -> Range {
        let low = if low.is_nan() || low < -EXACT { f64::NEG_INFINITY } else { low.min(EXACT) };
        let high = if high.is_nan() || high > EXACT { f64::INFINITY } else { high.max(-EXACT) };
        Range { low, high, is_int, is_nonzero: is_nonzero || low > 0.0 || high < 0.0 }
    }

    pub fn exactly(value: f64, is_int: bool) -> Range {
        Range::new(value, value, is_int, false)
    }

    pub fn hull(self, other: Range) -> Range {
        Range::new(
            self.low.min(other.low),
            self.high.max(other.high),
            self.is_int && other.is_int,
            self.is_nonzero && other.is_nonzero,
        )
    }

    pub fn meet(self, other: Range) -> Range {
        let met = Range::new(
            self.low.max(other.low),
            self.high.min(other.high),
            self.is_int || other.is_int,
            self.is_nonzero || other.is_nonzero,
        );
        if met.low <= met.high { met } else { self }
    }

    /// Moves each bound that has moved on to the next of -1, 0, 1 and infinity, so that a fixpoint comes soon.
    pub fn widened(self, before: Range) -> Range {
        let outwards = |bound: f64| [-1.0, 0.0, 1.0].into_iter().find(|&step| bound <= step).unwrap_or(f64::INFINITY);
        let low = if self.low < before.low { -outwards(-self.low) } else { self.low };
        Range { low, high: if self.high > before.high { outwards(self.high) } else { self.high }, ..self }
    }

    /// Forgets all but the sign.
    pub fn sign(self) -> Range {
        let low = if self.low >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        Range { low, high: if self.high <= 0.0 { 0.0 } else { f64::INFINITY }, ..self }
    }

    /// What is left once `self op other` is known.
    pub fn given(self, comparison: Comparison, other: Range) -> Range {
        let gap = if self.is_int && other.is_int { 1.0 } else { 0.0 };
        let within = |low, high, is_nonzero| self.meet(Range::new(low, high, false, is_nonzero));
        match comparison {
            Comparison::Equal => within(other.low, other.high, other.is_nonzero),
            Comparison::NotEqual => within(self.low, self.high, other.low == 0.0 && other.high == 0.0),
            Comparison::Less => within(self.low, other.high - gap, other.high <= 0.0),
            Comparison::AtMost => within(self.low, other.high, false),
            Comparison::Greater => within(other.low + gap, self.high, other.low >= 0.0),
            Comparison::AtLeast => within(other.low, self.high, false),
        }
    }

    fn negated(self) -> Range {
        Range { low: -self.high, high: -self.low, ..self }
    }

    fn plus(self, other: Range) -> Range {
        let same_side = self.low >= 0.0 && other.low >= 0.0 || self.high <= 0.0 && other.high <= 0.0;
        let is_nonzero = same_side && (self.is_nonzero || other.is_nonzero);
        Range::new(self.low + other.low, self.high + other.high, self.is_int && other.is_int, is_nonzero)
    }

    fn times(self, other: Range) -> Range {
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let corners = [self.low, self.high].map(|a| [other.low, other.high].map(|b| product(a, b))).concat();
        let (low, high) =
            corners.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &it| (low.min(it), high.max(it)));
        Range::new(low, high, self.is_int && other.is_int, self.is_nonzero && other.is_nonzero)
    }

    /// Only the sign of a reciprocal is kept, and that it is small if this is large.
    fn reciprocal(self) -> Range {
        let size = |least: f64| if least >= 1.0 { 1.0 } else { f64::INFINITY };
        match (self.low >= 0.0, self.high <= 0.0) {
            (true, _) => Range::new(0.0, size(self.low), false, true),
            (_, true) => Range::new(-size(-self.high), 0.0, false, true),
            _ => Range::ANY,
        }
    }

    fn rounded(self) -> Range {
        Range::new(self.low.floor(), self.high.ceil(), true, false)
    }

    /// The range of an evaluable functor's result.
    pub fn apply(name: &str, operands: &[Range]) -> Range {
        match (name, operands) {
            ("+", &[a]) => a,
            ("-", &[a]) => a.negated(),
            ("+", &[a, b]) => a.plus(b),
            ("-", &[a, b]) => a.plus(b.negated()),
            ("*", &[a, b]) => a.times(b),
            ("/", &[a, b]) => a.times(b.reciprocal()),
            ("//" | "div", &[a, b]) => a.times(b.reciprocal()).rounded(),
            ("min", &[a, b]) => Range { high: a.high.min(b.high), ..a.hull(b) },
            ("max", &[a, b]) => Range { low: a.low.max(b.low), ..a.hull(b) },
            ("abs", &[a]) => Range::new(a.low.max(-a.high).max(0.0), a.high.max(-a.low), a.is_int, a.is_nonzero),
            ("mod", &[_, b]) => Range::new((b.low + 1.0).min(0.0), (b.high - 1.0).max(0.0), true, false),
            ("\\/" | "/\\" | "xor" | ">>" | "<<", &[a, b]) if a.low >= 0.0 && b.low >= 0.0 => Range::NATURAL,
            ("\\/" | "/\\" | "xor" | ">>" | "<<" | "rem" | "gcd", _) => Range::INT,
            ("truncate" | "integer" | "round" | "floor" | "ceiling", &[a]) => a.rounded(),
            ("float", &[a]) => Range { is_int: false, ..a },
            ("sqrt", &[a]) => Range::new(0.0, f64::INFINITY, false, a.is_nonzero),
            ("exp", _) => Range::new(0.0, f64::INFINITY, false, true),
            ("**" | "^", &[a, b]) if a.low >= 0.0 => {
                Range::new(0.0, f64::INFINITY, a.is_int && b.is_int && b.low >= 0.0, a.is_nonzero)
            }
            _ => Range::ANY,
        }
    }
}
