//! What is known of a number: its kinds, its bounds, and whether arithmetic on it is exact.

use bitflags::bitflags;
use tabfuzz_eval::fault::{Fault, planted};
use tabfuzz_eval::form::Comparison;

/// Up to here a float holds every integer, with room to spare. A bound beyond it is rounded outwards.
pub(super) const EXACT: f64 = (1u64 << 50) as f64;
/// The largest number that a sum may start from and still count as [`Range::is_summed`].
const LARGEST_TERM: f64 = (1u64 << 32) as f64;
/// Sums of multiples of this are not rounded, as long as they stay small.
const GRAIN: f64 = 1.0 / 256.0;

bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(super) struct Kinds: u8 {
        const INT = 1;
        /// A finite one.
        const FLOAT = 2;
        const NEGATIVE_ZERO = 4;
        const INFINITY = 8;
        const NEGATIVE_INFINITY = 16;
        const NAN = 32;
        const FINITE = Self::INT.bits() | Self::FLOAT.bits();
        const INFINITE = Self::INFINITY.bits() | Self::NEGATIVE_INFINITY.bits();
    }
}

/// A range with no kinds holds no number: what computes it always raises an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Range {
    pub kinds: Kinds,
    /// Bounds on the finite numbers.
    pub low: f64,
    pub high: f64,
    pub is_nonzero: bool,
    /// A bound on the magnitude of the integers.
    pub largest_int: f64,
    /// It grows only by adding modest numbers, so it is huge only where some answer is large.
    pub is_summed: bool,
    /// A multiple of [`GRAIN`].
    pub is_round: bool,
}

impl Range {
    pub const ANY: Range = Range {
        kinds: Kinds::all(),
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
        is_nonzero: false,
        largest_int: f64::INFINITY,
        is_summed: false,
        is_round: false,
    };
    pub const EMPTY: Range = Range {
        kinds: Kinds::empty(),
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
        is_nonzero: true,
        largest_int: 0.0,
        is_summed: true,
        is_round: true,
    };
    pub const INT: Range = Range { kinds: Kinds::INT, is_round: true, ..Range::ANY };
    pub const NATURAL: Range = Range { low: 0.0, ..Range::INT };
    /// How many there are of something that is stored.
    pub const COUNT: Range = Range { is_summed: true, ..Range::NATURAL };
    pub const BIT: Range = Range { high: 1.0, largest_int: 1.0, ..Range::COUNT };

    pub fn int(value: i64) -> Range {
        let (value, size) = (value as f64, value.unsigned_abs() as f64);
        let range = Range { low: value, high: value, ..Range::INT };
        match size <= LARGEST_TERM {
            true => Range { is_nonzero: size > 0.0, largest_int: size, is_summed: true, ..range },
            false => range.tidied(),
        }
    }

    pub fn float(value: f64) -> Range {
        let kinds = match value {
            _ if value.is_nan() && planted(Fault::NanIsOrdered) => Kinds::NEGATIVE_INFINITY,
            _ if value.is_nan() => Kinds::NAN,
            f64::INFINITY => Kinds::INFINITY,
            f64::NEG_INFINITY => Kinds::NEGATIVE_INFINITY,
            _ if value.is_sign_negative() => Kinds::FLOAT | Kinds::NEGATIVE_ZERO,
            _ => Kinds::FLOAT,
        };
        Range { kinds, low: value, high: value, is_round: (value / GRAIN).fract() == 0.0, ..Range::ANY }.tidied()
    }

    /// Draws the conclusions that the fields allow of each other.
    pub fn tidied(mut self) -> Range {
        self.low = if self.low.is_nan() || self.low < -EXACT { f64::NEG_INFINITY } else { self.low.min(EXACT) };
        self.high = if self.high.is_nan() || self.high > EXACT { f64::INFINITY } else { self.high.max(-EXACT) };
        if !self.may_be(Kinds::FLOAT) {
            (self.low, self.high, self.is_round) = (self.low.ceil(), self.high.floor(), true);
        }
        if !self.may_be(Kinds::FINITE) || self.low > self.high {
            return Range { kinds: self.kinds & (Kinds::INFINITE | Kinds::NAN), ..Range::EMPTY };
        }
        self.is_nonzero |= self.low > 0.0 || self.high < 0.0;
        if self.is_nonzero || !self.may_be(Kinds::FLOAT) {
            self.kinds -= Kinds::NEGATIVE_ZERO;
        }
        self.largest_int = match self.largest_int.min(self.magnitude()) {
            _ if !self.may_be(Kinds::INT) => 0.0,
            largest if largest > EXACT => f64::INFINITY,
            largest => largest,
        };
        self.is_summed |= self.magnitude() <= LARGEST_TERM;
        self
    }

    pub fn magnitude(self) -> f64 {
        self.high.max(-self.low).max(0.0)
    }

    pub fn may_be(self, kinds: Kinds) -> bool {
        self.kinds.intersects(kinds)
    }

    pub fn is_int(self) -> bool {
        Kinds::INT.contains(self.kinds)
    }

    /// Whether two of its numbers are identical once they are equal, so that `<` and `@<` agree on them.
    pub fn is_tie_free(self) -> bool {
        let is_mixed = self.kinds.contains(Kinds::FINITE) && !planted(Fault::KindsNeverTie);
        !is_mixed && !self.may_be(Kinds::NEGATIVE_ZERO | Kinds::NAN)
    }

    /// The bounds with the infinities taken in.
    pub fn extent(self) -> (f64, f64) {
        let low = if self.may_be(Kinds::NEGATIVE_INFINITY) { f64::NEG_INFINITY } else { self.low };
        (low, if self.may_be(Kinds::INFINITY) { f64::INFINITY } else { self.high })
    }

    /// Whether each of its numbers is less than each of the other's.
    pub fn is_below(self, other: Range) -> bool {
        let is_apart = self.extent().1 < other.extent().0
            || other.kinds == Kinds::INFINITY && !self.may_be(Kinds::INFINITY)
            || self.kinds == Kinds::NEGATIVE_INFINITY && !other.may_be(Kinds::NEGATIVE_INFINITY);
        is_apart && !self.may_be(Kinds::NAN) && !other.may_be(Kinds::NAN)
    }

    pub fn hull(self, other: Range) -> Range {
        Range {
            kinds: self.kinds | other.kinds,
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            is_nonzero: self.is_nonzero && other.is_nonzero,
            largest_int: self.largest_int.max(other.largest_int),
            is_summed: self.is_summed && other.is_summed,
            is_round: self.is_round && other.is_round,
        }
    }

    pub fn meet(self, other: Range) -> Range {
        let met = Range {
            kinds: self.kinds & other.kinds,
            low: self.low.max(other.low),
            high: self.high.min(other.high),
            is_nonzero: self.is_nonzero || other.is_nonzero,
            largest_int: self.largest_int.min(other.largest_int),
            is_summed: self.is_summed || other.is_summed,
            is_round: self.is_round || other.is_round,
        };
        met.tidied()
    }

    /// Moves each bound that has moved on to the next of -1, 0, 1 and infinity, so that a fixpoint comes soon.
    pub fn widened(self, before: Range) -> Range {
        let outwards = |bound: f64| [-1.0, 0.0, 1.0].into_iter().find(|&step| bound <= step).unwrap_or(f64::INFINITY);
        let grown = |now: f64, before| if now > before { outwards(now) } else { now };
        let (low, high) = (-grown(-self.low, -before.low), grown(self.high, before.high));
        Range { low, high, largest_int: grown(self.largest_int, before.largest_int), ..self }
    }

    /// Widens every bound at once.
    pub fn loosened(self) -> Range {
        self.widened(Range::EMPTY)
    }

    /// What is left once `self op other` is known.
    pub fn given(self, comparison: Comparison, other: Range) -> Range {
        use Comparison::*;
        if comparison == NotEqual {
            let is_zero = other.extent() == (0.0, 0.0) && !other.may_be(Kinds::NAN);
            return Range { is_nonzero: self.is_nonzero || is_zero, ..self }.tidied();
        }
        let (low, high) = other.extent();
        let gap = if matches!(comparison, Less | Greater) && self.is_int() && other.is_int() { 1.0 } else { 0.0 };
        let mut allowed = Range { kinds: Kinds::all() - Kinds::NAN, ..Range::ANY };
        if matches!(comparison, Less | AtMost | Equal) {
            allowed.high = high - gap;
            allowed.kinds.set(Kinds::INFINITY, comparison != Less && other.may_be(Kinds::INFINITY));
        }
        if matches!(comparison, Greater | AtLeast | Equal) {
            allowed.low = low + gap;
            let is_possible = comparison != Greater && other.may_be(Kinds::NEGATIVE_INFINITY);
            allowed.kinds.set(Kinds::NEGATIVE_INFINITY, is_possible);
        }
        allowed.is_nonzero = comparison == Less && high <= 0.0 || comparison == Greater && low >= 0.0;
        self.meet(allowed)
    }
}

/// `b op a` for `a op b`.
pub(super) fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::Greater => Comparison::Less,
        Comparison::AtMost => Comparison::AtLeast,
        Comparison::AtLeast => Comparison::AtMost,
        Comparison::Equal | Comparison::NotEqual => comparison,
    }
}
