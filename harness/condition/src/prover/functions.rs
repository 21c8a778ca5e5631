//! The ranges of what the evaluable functions give.
//!
//! Bounds are computed in floats. Rounding is monotone, so it moves a bound just as it moves the number that attains it.
//! A result that would be infinite or undefined is an error, so only a few functions let infinities and NaN through.

use super::range::{Kinds, Range};
use std::f64::consts;
use tabfuzz_eval::fault::{Fault, planted};

const FLOAT: Range = Range { kinds: Kinds::FLOAT.union(Kinds::NEGATIVE_ZERO), largest_int: 0.0, ..Range::ANY };
const FINITE: Range = Range { kinds: Kinds::FINITE.union(Kinds::NEGATIVE_ZERO), ..Range::ANY };

/// An integer comes of two integers, and a float of anything else.
fn kinds_of_both(a: Range, b: Range) -> Kinds {
    let is_defined = a.may_be(Kinds::FINITE) && b.may_be(Kinds::FINITE);
    let kinds = a.kinds & b.kinds & Kinds::INT | (a.kinds | b.kinds) & Kinds::FLOAT;
    if is_defined { kinds } else { Kinds::empty() }
}

/// The least and the greatest that a function gives at the corners.
fn corners(a: Range, b: Range, function: impl Fn(f64, f64) -> f64) -> (f64, f64) {
    let each = [a.low, a.high].into_iter().flat_map(|x| [b.low, b.high].map(|y| function(x, y)));
    each.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), it| (low.min(it), high.max(it)))
}

fn product(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

/// A product or a quotient of floats can be -0.0 where its operands' signs differ.
fn zero_of_product(a: Range, b: Range) -> Kinds {
    let is_negative = |it: Range| it.extent().0 < 0.0 || it.may_be(Kinds::NEGATIVE_ZERO);
    if is_negative(a) || is_negative(b) { Kinds::NEGATIVE_ZERO } else { Kinds::empty() }
}

impl Range {
    /// What an atom evaluates to. Most are errors.
    fn of_constant(name: &str) -> Range {
        match name {
            "inf" | "infinite" => Range::float(f64::INFINITY),
            "nan" => Range::float(f64::NAN),
            "pi" => Range::float(consts::PI),
            "e" => Range::float(consts::E),
            "epsilon" => Range::float(f64::EPSILON),
            "max_integer" | "max_tagged_integer" => Range::int(i64::MAX),
            "min_integer" | "min_tagged_integer" => Range::int(i64::MIN),
            "random" | "random_float" | "cputime" | "realtime" => Range::ANY,
            _ => Range::EMPTY,
        }
    }

    fn negated(self) -> Range {
        let mut kinds = (self.kinds - Kinds::INFINITE) | Kinds::NEGATIVE_ZERO;
        kinds.set(Kinds::INFINITY, self.may_be(Kinds::NEGATIVE_INFINITY));
        kinds.set(Kinds::NEGATIVE_INFINITY, self.may_be(Kinds::INFINITY));
        Range { kinds, low: -self.high, high: -self.low, ..self }
    }

    fn plus(self, other: Range) -> Range {
        let same_side = self.low >= 0.0 && other.low >= 0.0 || self.high <= 0.0 && other.high <= 0.0;
        // Two huge numbers could cancel, and leave their rounding in a small answer.
        let may_cancel = !same_side && self.magnitude().is_infinite() && other.magnitude().is_infinite();
        Range {
            kinds: kinds_of_both(self, other) | self.kinds & other.kinds & Kinds::NEGATIVE_ZERO,
            low: self.low + other.low,
            high: self.high + other.high,
            is_nonzero: same_side && (self.is_nonzero || other.is_nonzero),
            largest_int: self.largest_int + other.largest_int,
            is_summed: self.is_summed && other.is_summed && !may_cancel,
            is_round: self.is_round && other.is_round,
        }
    }

    fn times(self, other: Range) -> Range {
        let (low, high) = corners(self, other, product);
        let shrinks = |a: Range, b: Range| a.is_summed && b.magnitude() <= 1.0;
        Range {
            kinds: kinds_of_both(self, other) | zero_of_product(self, other),
            low,
            high,
            // A product of floats can underflow.
            is_nonzero: self.is_nonzero && other.is_nonzero && self.is_int() && other.is_int(),
            largest_int: product(self.largest_int, other.largest_int),
            is_summed: shrinks(self, other) || shrinks(other, self),
            is_round: self.is_round && other.is_int() || self.is_int() && other.is_round,
        }
    }

    fn over(self, divisor: Range) -> Range {
        if divisor.may_be(Kinds::INFINITE) {
            return FINITE;
        }
        let (is_positive, is_negative) = (divisor.low >= 0.0, divisor.high <= 0.0);
        let least = divisor.low.max(-divisor.high).max(if divisor.is_int() { 1.0 } else { 0.0 }).abs();
        let (low, high) = match (is_positive, is_negative) {
            (true, _) => corners(self, Range { low: least, ..divisor }, quotient),
            (_, true) => corners(self, Range { high: -least, ..divisor }, quotient),
            _ => (-quotient(self.magnitude(), least), quotient(self.magnitude(), least)),
        };
        Range {
            kinds: kinds_of_both(self, divisor) | Kinds::FLOAT | zero_of_product(self, divisor),
            low,
            high,
            is_nonzero: false,
            largest_int: self.largest_int / least.max(1.0),
            is_summed: self.is_summed && least >= 1.0,
            is_round: false,
        }
    }

    /// The integers next to its finite numbers.
    fn rounded(self) -> Range {
        Range { low: self.low.floor(), high: self.high.ceil(), is_summed: self.is_summed, ..Range::INT }
    }

    fn least(self, other: Range) -> Range {
        let high = self.extent().1.min(other.extent().1);
        let both = self.hull(other);
        // Two equal infinities overflow.
        Range { kinds: both.kinds - Kinds::INFINITY, high: high.min(both.high), ..both }
    }

    fn greatest(self, other: Range) -> Range {
        let low = self.extent().0.max(other.extent().0);
        let both = self.hull(other);
        Range { kinds: both.kinds - Kinds::NEGATIVE_INFINITY, low: low.max(both.low), ..both }
    }

    /// The range of the sum of any number of its numbers.
    pub fn total(self) -> Range {
        let low = if self.low >= 0.0 { 0.0 } else { f64::NEG_INFINITY };
        let high = if self.high <= 0.0 { 0.0 } else { f64::INFINITY };
        let largest_int = if self.largest_int > 0.0 { f64::INFINITY } else { 0.0 };
        let kinds = self.kinds & Kinds::FLOAT | Kinds::INT;
        let is_summed = self.plus(self).is_summed;
        Range { kinds, low, high, is_nonzero: false, largest_int, is_summed, is_round: self.is_round }.tidied()
    }

    /// The range of an evaluable functor's result.
    pub fn apply(name: &str, operands: &[Range]) -> Range {
        let unsigned = |range| Range { kinds: Kinds::FLOAT, low: 0.0, ..range };
        let result = match (name, operands) {
            (_, []) => Range::of_constant(name),
            ("+", &[a]) => a,
            ("-", &[a]) => a.negated(),
            ("+" | "plus", &[a, b]) => a.plus(b),
            ("-", &[a, b]) => a.plus(b.negated()),
            ("succ", &[a]) => a.meet(Range::INT).plus(Range::int(1)),
            ("*", &[a, b]) => a.times(b),
            ("/", &[a, b]) => a.over(b),
            ("//" | "div", &[a, b]) => a.meet(Range::INT).over(b.meet(Range::INT)).rounded(),
            ("min", &[a, b]) => a.least(b),
            ("max", &[a, b]) => a.greatest(b),
            ("abs", &[a]) => {
                let both = a.hull(a.negated());
                let kinds = both.kinds - Kinds::NEGATIVE_INFINITY - Kinds::NEGATIVE_ZERO;
                Range { kinds, low: a.low.max(-a.high).max(0.0), ..both }
            }
            ("sign", &[a]) if a.is_int() => Range { low: -1.0, high: 1.0, ..Range::INT },
            ("mod", &[_, b]) => Range { low: (b.low + 1.0).min(0.0), high: (b.high - 1.0).max(0.0), ..Range::INT },
            ("/\\", &[a, b]) if a.low >= 0.0 && b.low >= 0.0 => Range { high: a.high.min(b.high), ..Range::NATURAL },
            ("\\/" | "xor" | "rem", &[a, b]) if a.low >= 0.0 && b.low >= 0.0 => Range::NATURAL,
            (">>" | "<<", &[a, _]) if a.low >= 0.0 => Range::NATURAL,
            ("\\/" | "/\\" | "xor" | ">>" | "<<" | "rem", [_, _]) | ("\\", [_]) => Range::INT,
            ("gcd" | "lcm" | "getbit", [_, _]) | ("msb" | "lsb" | "popcount", [_]) => Range::NATURAL,
            ("truncate" | "integer" | "round" | "floor" | "ceiling", &[a]) => {
                let kept =
                    if planted(Fault::InfinityIsInteger) { Kinds::empty() } else { Kinds::INFINITE | Kinds::NAN };
                a.rounded().tidied().hull(Range { kinds: a.kinds & kept, ..Range::EMPTY })
            }
            ("float", &[a]) => Range { kinds: a.kinds & Kinds::NEGATIVE_ZERO | Kinds::FLOAT, ..a },
            ("sqrt", &[a]) => Range { kinds: a.kinds & Kinds::NEGATIVE_ZERO | Kinds::FLOAT, ..unsigned(FLOAT) },
            ("exp", [_]) => unsigned(FLOAT),
            ("log" | "log2" | "log10" | "sin" | "cos" | "tan" | "atan" | "asin" | "acos", [_]) => FLOAT,
            ("**" | "^", &[a, b]) if a.is_int() && b.is_int() && b.low >= 0.0 => {
                let is_even = b.low == b.high && b.low % 2.0 == 0.0;
                if a.low >= 0.0 || is_even { Range::NATURAL } else { Range::INT }
            }
            ("**" | "^", &[a, _]) if a.low >= 0.0 && !a.may_be(Kinds::NEGATIVE_ZERO) => {
                Range { kinds: Kinds::FINITE, low: 0.0, ..FINITE }
            }
            _ => Range::ANY,
        };
        result.tidied()
    }
}

/// A corner of a quotient, where a bound of zero or infinity is only approached.
fn quotient(a: f64, b: f64) -> f64 {
    if a == 0.0 || a.is_finite() && b.is_infinite() {
        0.0
    } else if b.is_infinite() {
        a * b.signum()
    } else {
        a / b
    }
}
