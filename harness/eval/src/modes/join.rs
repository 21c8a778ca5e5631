//! Joins and orders on single values.

use crate::arith::{self, Number};
use crate::plan::TableId;
use crate::scheme::{Join, Keep, Order};
use crate::{Session, Stop, StopKind, builtins};
use tabfuzz_program::{Sym, Term, Terms, View};

const ROUNDING: f64 = 1e-9;
/// Beyond this the memo of joins starts afresh, so that it stays small beside the tables.
const MOST_REMEMBERED: usize = 1 << 18;

/// Whether two ground terms are the same but for the rounding of floats.
#[inline]
pub fn close(terms: &Terms, left: Term, right: Term) -> bool {
    left == right || terms.has_floats() && nearly(terms, left, right)
}

fn nearly(terms: &Terms, left: Term, right: Term) -> bool {
    let near = |a: f64, b: f64| a == b || (a - b).is_finite() && (a - b).abs() <= ROUNDING * a.abs().max(b.abs());
    let is_near = |left, right| match (terms.view(left), terms.view(right)) {
        (View::Float(a), View::Float(b)) => near(a, b),
        (View::Float(a), View::Int(b)) | (View::Int(b), View::Float(a)) => near(a, b as f64),
        _ => false,
    };
    match terms.first_difference(left, right) {
        None => return true,
        Some((left, right)) if !is_near(left, right) => return false,
        Some(_) => {}
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let mut pending = vec![(left, right)];
    while let Some((left, right)) = pending.pop() {
        if left.is_compound() && terms.functor(left) == terms.functor(right) {
            let pairs = terms.args(left).iter().copied().zip(terms.args(right).iter().copied());
            pending.extend(pairs.filter(|&(a, b)| a != b && seen.insert((a, b))));
        } else if !is_near(left, right) {
            return false;
        }
    }
    true
}

impl Session<'_> {
    pub fn join(&mut self, join: Join, old: Term, new: Term) -> Result<Term, Stop> {
        let terms = &mut self.solver.heap.terms;
        Ok(match join {
            Join::Min if terms.compare(new, old).is_lt() => new,
            Join::Max if terms.compare(new, old).is_gt() => new,
            Join::Min | Join::Max | Join::First => old,
            Join::Last => new,
            Join::Sum => match (Number::from_term(terms, old), Number::from_term(terms, new)) {
                (Some(old), Some(new)) => arith::add(old, new)?.to_term(terms),
                _ => return Err(Stop::error("type error: the mode `sum` needs numbers")),
            },
            Join::Union => self.union(old, new)?.unwrap_or(old),
            Join::User(name) => self.relation(name, old, new, true)?.unwrap_or(old),
            Join::Choose(name) if old == new || self.relation(name, old, new, false)?.is_some() => old,
            Join::Choose(name) => {
                if self.watch.is_on
                    && self.watch.unrelated.is_none()
                    && self.relation(name, new, old, false).is_ok_and(|it| it.is_none())
                {
                    self.watch.unrelated = Some((name, old, new));
                }
                new
            }
        })
    }

    fn union(&mut self, left: Term, right: Term) -> Result<Option<Term>, Stop> {
        let heap = &mut self.solver.heap;
        let length = |mut list| {
            std::iter::from_fn(|| heap.terms.pair(list, tabfuzz_program::sym::CONS).map(|(_, rest)| list = rest))
                .count()
        };
        heap.spend(1 + (length(left) + length(right)) as u64)?;
        Ok(builtins::ord_union(&mut heap.terms, left, right))
    }

    /// Whether `better` is `worse` or subsumes it.
    pub fn subsumes(&mut self, order: Order, better: Term, worse: Term) -> Result<bool, Stop> {
        Ok(better == worse
            || match order {
                Order::Least => self.terms().compare(better, worse).is_lt(),
                Order::Greatest => self.terms().compare(better, worse).is_gt(),
                Order::Superset => self.union(better, worse)? == Some(better),
                Order::User(name) => self.relation(name, better, worse, false)?.is_some(),
                Order::Unordered => false,
            })
    }

    /// Whether `other` would not improve on `value`: it loses, ties, or differs by rounding.
    pub(super) fn value_covers(&mut self, keep: Keep, value: Term, other: Term) -> Result<bool, Stop> {
        if close(self.terms(), value, other) {
            return Ok(true);
        }
        match keep {
            Keep::Order(order) => self.subsumes(order, value, other),
            Keep::Join(join) => {
                let joined = self.join(join, value, other)?;
                if close(self.terms(), joined, value) {
                    return Ok(true);
                }
                Ok(joined == other && self.join(join, other, value)? == value)
            }
        }
    }

    /// Ciao's test of a bound moded argument against an answer's.
    pub(crate) fn entails(&mut self, keep: Keep, answer: Term, bound: Term) -> Result<bool, Stop> {
        match keep {
            _ if answer == bound => Ok(true),
            Keep::Order(order) => self.subsumes(order, answer, bound),
            Keep::Join(Join::User(name)) => Ok(self.relation(name, answer, bound, true)? == Some(answer)),
            Keep::Join(Join::Union) => self.subsumes(Order::Superset, answer, bound),
            Keep::Join(join) => Ok(self.join(join, answer, bound)? == answer),
        }
    }

    /// Whether joining one of the atom's values with itself changes it.
    pub(crate) fn counts(&mut self, table: TableId, atom: Term) -> Result<bool, Stop> {
        for &(position, keep) in &self.plan.scheme(table).keeps {
            if let (Keep::Join(join), true) = (keep, keep.properties().may_count) {
                let value = self.terms().args(atom)[position];
                match self.join(join, value, value) {
                    Ok(doubled) if !close(self.terms(), doubled, value) => return Ok(true),
                    // No engine joins a value with itself unless it is derived twice, so an error here is not the program's.
                    Err(stop) if stop.kind() == StopKind::Budget => return Err(stop),
                    Err(_) if join == Join::Sum && Number::from_term(self.terms(), value).is_some() => return Ok(true),
                    _ => {}
                }
            }
        }
        Ok(false)
    }

    /// The first solution of a user's join, or for an order any term if it holds.
    fn relation(&mut self, name: Sym, left: Term, right: Term, has_result: bool) -> Result<Option<Term>, Stop> {
        self.spend(1)?;
        let key = (name, has_result, left, right);
        if let Some(&known) = self.relations.get(&key) {
            return Ok(known);
        }
        let result = crate::slg::first_solution(self, name, left, right, has_result)?;
        if self.relations.len() >= MOST_REMEMBERED {
            self.relations.clear();
        }
        self.relations.insert(key, result);
        Ok(result)
    }
}
