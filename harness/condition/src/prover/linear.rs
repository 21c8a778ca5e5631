//! Linear inequalities under `and` and `or`, and a search that can show that they have no solution.
//!
//! It splits cases and eliminates variables (Fourier and Motzkin), rounding bounds on integers as it goes. Where it runs
//! out of work or of digits it forgets what it was given, so "no solution" is always right.

use smallvec::SmallVec;
use tabfuzz_eval::fault::{Fault, planted};

/// How many inequalities one search may look at.
const MOST_WORK: usize = 60_000;
const MOST_INEQUALITIES: usize = 160;

/// A sum of multiples of variables, by ascending variable, and a constant.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sum {
    pub terms: Vec<(usize, i128)>,
    pub constant: i128,
}

/// That a sum is at least zero, or with `is_strict` above it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Inequality {
    pub sum: Sum,
    pub is_strict: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Formula {
    Holds(Inequality),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Sum {
    pub fn constant(constant: i128) -> Sum {
        Sum { terms: Vec::new(), constant }
    }

    pub fn variable(index: usize) -> Sum {
        Sum { terms: vec![(index, 1)], constant: 0 }
    }

    pub fn as_constant(&self) -> Option<i128> {
        self.terms.is_empty().then_some(self.constant)
    }

    fn factor_of(&self, index: usize) -> i128 {
        self.terms.iter().find(|term| term.0 == index).map_or(0, |term| term.1)
    }

    /// `self * own + other * others`, unless a number in it grows too large to be multiplied again.
    pub fn combined(&self, own: i128, other: &Sum, others: i128) -> Option<Sum> {
        let mix = |a: i128, b: i128| {
            times(a, own)?.checked_add(times(b, others)?).filter(|sum| sum.unsigned_abs() < 1 << 120)
        };
        let mut sum = Sum::constant(mix(self.constant, other.constant)?);
        let (mut left, mut right) = (&self.terms[..], &other.terms[..]);
        while let Some(index) = left.first().into_iter().chain(right.first()).map(|term| term.0).min() {
            let factor = mix(take_factor(&mut left, index), take_factor(&mut right, index))?;
            if factor != 0 {
                sum.terms.push((index, factor));
            }
        }
        Some(sum)
    }
}

impl Formula {
    pub const TRUE: Formula = Formula::All(Vec::new());
    pub const FALSE: Formula = Formula::Any(Vec::new());

    pub fn negated(self) -> Formula {
        match self {
            Formula::Holds(Inequality { mut sum, is_strict }) => {
                sum.terms.iter_mut().for_each(|term| term.1 = -term.1);
                sum.constant = -sum.constant;
                Formula::Holds(Inequality { sum, is_strict: !is_strict })
            }
            Formula::All(parts) => Formula::Any(parts.into_iter().map(Formula::negated).collect()),
            Formula::Any(parts) => Formula::All(parts.into_iter().map(Formula::negated).collect()),
        }
    }

    pub fn and(self, other: Formula) -> Formula {
        Formula::All(vec![self, other])
    }

    pub fn or(self, other: Formula) -> Formula {
        Formula::Any(vec![self, other])
    }
}

/// The factor of the first of some terms, which is then passed, if that has this variable.
fn take_factor(terms: &mut &[(usize, i128)], index: usize) -> i128 {
    let [(first, factor), rest @ ..] = terms else { return 0 };
    if *first != index {
        return 0;
    }
    *terms = rest;
    *factor
}

/// Nearly all numbers are small, and then need no slow test for overflow.
fn times(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    match (a.abs(), b.abs()) {
        (0, other) | (other, 0) => other,
        (1, _) | (_, 1) => 1,
        (a, b) => gcd(b, a % b),
    }
}

struct Search<'a> {
    is_int: &'a [bool],
    work_left: usize,
}

/// Whether the formulas are shown to have no common solution. `is_int` says which variables are integers.
pub(super) fn is_refuted(formulas: &[Formula], is_int: &[bool]) -> bool {
    Search { is_int, work_left: MOST_WORK }.refutes(Vec::new(), formulas.iter().collect(), Vec::new())
}

impl Search<'_> {
    fn refutes<'f>(
        &mut self,
        mut given: Vec<Inequality>,
        mut new: Vec<&'f Formula>,
        mut open: Vec<&'f [Formula]>,
    ) -> bool {
        let (known, mut added) = (given.len(), Vec::new());
        // A case that adds no inequality must count too, or the search would have no bound.
        self.work_left = self.work_left.saturating_sub(1);
        new.reverse();
        while let Some(formula) = new.pop() {
            match formula {
                Formula::Holds(inequality) => given.push(self.tightened(inequality.clone())),
                Formula::All(parts) => new.extend(parts.iter().rev()),
                Formula::Any(cases) if cases.len() == 1 => new.push(&cases[0]),
                Formula::Any(cases) if cases.is_empty() => return true,
                Formula::Any(cases) => added.push(&cases[..]),
            }
        }
        if given.len() > known && self.is_contradictory(given.clone()) {
            return true;
        }
        // The earliest formula is split first, and what a case brings with it before the rest.
        open.extend(added.into_iter().rev());
        let Some(cases) = open.pop().filter(|_| self.work_left > 0) else { return false };
        cases.iter().all(|case| self.refutes(given.clone(), vec![case], open.clone()))
    }

    /// The same inequality in its least numbers. Among integers, its bound is rounded inwards.
    fn tightened(&self, Inequality { mut sum, mut is_strict }: Inequality) -> Inequality {
        let mut divisor = sum.terms.iter().fold(0, |divisor, term| gcd(divisor, term.1));
        if sum.terms.iter().all(|term| self.is_int[term.0] || planted(Fault::RealsAreIntegers)) {
            sum.constant -= i128::from(std::mem::take(&mut is_strict));
        } else {
            divisor = gcd(divisor, sum.constant);
        }
        if divisor > 1 {
            sum.terms.iter_mut().for_each(|term| term.1 /= divisor);
            sum.constant = sum.constant.div_euclid(divisor);
        }
        Inequality { sum, is_strict }
    }

    fn is_contradictory(&mut self, mut given: Vec<Inequality>) -> bool {
        let mut bounds = Vec::new();
        loop {
            // A constant one is never strict, as it has been tightened.
            if given.iter().any(|it| it.sum.as_constant().is_some_and(|constant| constant < 0)) {
                return true;
            }
            given.retain(|it| !it.sum.terms.is_empty());
            given.sort_unstable_by(|a, b| a.sum.cmp(&b.sum).then(b.is_strict.cmp(&a.is_strict)));
            given.dedup_by(|looser, tighter| looser.sum.terms == tighter.sum.terms);
            self.work_left = self.work_left.saturating_sub(given.len());
            let Some(index) = self.cheapest(&given).filter(|_| self.work_left > 0 && given.len() <= MOST_INEQUALITIES)
            else {
                return false;
            };
            bounds.clear();
            bounds.extend(given.extract_if(.., |it| it.sum.factor_of(index) != 0));
            for lower in bounds.iter().filter(|it| it.sum.factor_of(index) > 0) {
                for upper in bounds.iter().filter(|it| it.sum.factor_of(index) < 0) {
                    let sum = lower.sum.combined(-upper.sum.factor_of(index), &upper.sum, lower.sum.factor_of(index));
                    given.extend(
                        sum.map(|sum| {
                            self.tightened(Inequality { sum, is_strict: lower.is_strict || upper.is_strict })
                        }),
                    );
                }
            }
        }
    }

    /// The variable to eliminate next: one that loses nothing if there is one, and then one that makes few inequalities.
    fn cheapest(&self, given: &[Inequality]) -> Option<usize> {
        // How many lower and upper bounds each has, and whether some of each have a factor other than one.
        let mut uses: SmallVec<[_; 32]> = smallvec::smallvec![([0u32; 2], [false; 2]); self.is_int.len()];
        for &(index, factor) in given.iter().flat_map(|it| &it.sum.terms) {
            uses[index].0[usize::from(factor < 0)] += 1;
            uses[index].1[usize::from(factor < 0)] |= factor.abs() > 1;
        }
        let used = uses.iter().enumerate().filter(|(_, (counts, _))| *counts != [0, 0]);
        let cheapest = used.min_by_key(|(_, (counts, is_scaled))| (*is_scaled == [true; 2], counts[0] * counts[1]));
        cheapest.map(|(index, _)| index)
    }
}
