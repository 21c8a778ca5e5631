//! The standard order of terms, as SWI-Prolog has it.

use crate::{Sym, Term, Terms, View, sym};
use num_bigint::{BigInt, Sign};
use num_traits::FromPrimitive;
use std::cmp::Ordering;
use std::sync::atomic::Ordering::Relaxed;

/// A comparison that ends above this depth is as good as free.
const FAR: u64 = 16;

/// Compares an integer with a float by value, without rounding the integer. NaN is below every number.
pub fn compare_int_float(int: i64, float: f64) -> Ordering {
    match (int as f64).partial_cmp(&float) {
        Some(Ordering::Equal) => i128::from(int).cmp(&(float as i128)),
        Some(order) => order,
        None => Ordering::Greater,
    }
}

/// As [`compare_int_float`]. A float as large as `big` is whole, so dropping a fraction cannot change the order.
fn compare_big_float(big: &BigInt, float: f64) -> Ordering {
    match BigInt::from_f64(float) {
        Some(whole) => big.cmp(&whole),
        None if float == f64::INFINITY => Ordering::Less,
        None => Ordering::Greater,
    }
}

fn rank(view: View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Int(_) | View::Big(_) | View::Float(_) => 1,
        View::Str(_) => 2,
        View::Atom(sym::NIL) => 3,
        View::Atom(_) => 4,
        View::Compound(..) => 5,
    }
}

impl Terms {
    /// The standard order. Only identical terms are `Equal`.
    #[inline]
    pub fn compare(&self, left: Term, right: Term) -> Ordering {
        match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.compare_unlike(left, right),
        }
    }

    fn compare_unlike(&self, left: Term, right: Term) -> Ordering {
        let Some((left, right)) = self.first_difference(left, right) else { return Ordering::Equal };
        match (self.view(left), self.view(right)) {
            (View::Int(a), View::Int(b)) => a.cmp(&b),
            (View::Float(a), View::Float(b)) => b.is_nan().cmp(&a.is_nan()).then(a.total_cmp(&b)),
            (View::Int(a), View::Float(b)) => compare_int_float(a, b).then(Ordering::Greater),
            (View::Float(a), View::Int(b)) => compare_int_float(b, a).reverse().then(Ordering::Less),
            (View::Big(a), View::Big(b)) => a.cmp(b),
            (View::Big(a), View::Int(_)) => a.sign().cmp(&Sign::NoSign),
            (View::Int(_), View::Big(b)) => Sign::NoSign.cmp(&b.sign()),
            (View::Big(a), View::Float(b)) => compare_big_float(a, b).then(Ordering::Greater),
            (View::Float(a), View::Big(b)) => compare_big_float(b, a).reverse().then(Ordering::Less),
            (View::Var(a), View::Var(b)) => a.cmp(&b),
            (View::Str(a), View::Str(b)) => self.compare_names(a, b),
            (View::Atom(a), View::Atom(b)) if a != sym::NIL && b != sym::NIL => self.compare_names(a, b),
            (View::Compound(f, xs), View::Compound(g, ys)) => {
                xs.len().cmp(&ys.len()).then_with(|| self.compare_names(f, g))
            }
            (a, b) => rank(a).cmp(&rank(b)),
        }
    }

    fn compare_names(&self, left: Sym, right: Sym) -> Ordering {
        self.text(left).cmp(self.text(right)).then(left.0.cmp(&right.0))
    }

    /// The leftmost subterms at which two terms part. Hash-consing makes this one walk down, with no stack.
    pub fn first_difference(&self, mut left: Term, mut right: Term) -> Option<(Term, Term)> {
        if left == right {
            return None;
        }
        let mut levels = 0;
        while left.is_compound() && right.is_compound() && self.cell(left.payload()) == self.cell(right.payload()) {
            let (a, b) = self.args(left).iter().zip(self.args(right)).find(|(a, b)| a != b)?;
            (left, right, levels) = (*a, *b, levels + 1);
        }
        if levels >= FAR {
            self.walked.fetch_add(levels, Relaxed);
        }
        Some((left, right))
    }

    /// How far comparisons have walked since the last call, so that a budget can pay for it.
    #[inline]
    pub fn take_walked(&mut self) -> u64 {
        std::mem::take(self.walked.get_mut())
    }

    /// Sorts into the standard order and drops repeats.
    pub fn sort_set(&self, terms: &mut Vec<Term>) {
        terms.sort_unstable_by(|&a, &b| self.compare(a, b));
        terms.dedup();
    }
}
