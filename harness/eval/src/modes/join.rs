//! Joins and orders on single values.

use super::rounding::{close, computes_floats};
use crate::arith::{self, Number};
use crate::plan::TableId;
use crate::scheme::{Join, Keep, Order};
use crate::{Session, Stop, StopKind, builtins};
use tabfuzz_program::{Sym, Term, sym};

/// Beyond this the memo of joins starts afresh, so that it stays small beside the tables.
const MOST_REMEMBERED: usize = 1 << 18;
/// Room for those of a generated program.
const FIRST_REMEMBERED: usize = 112;

impl Session<'_> {
    pub fn join(&mut self, join: Join, old: Term, new: Term) -> Result<Term, Stop> {
        let terms = &mut self.solver.heap.terms;
        Ok(match join {
            Join::Min if terms.compare(new, old).is_lt() => new,
            Join::Max if terms.compare(new, old).is_gt() => new,
            Join::Min | Join::Max | Join::First => old,
            Join::Last => new,
            Join::Sum => match (Number::from_term(terms, old), Number::from_term(terms, new)) {
                (Some(old), Some(new)) => {
                    let heap = &mut self.solver.heap;
                    arith::apply(heap, sym::PLUS, old, new)?.to_term(&mut heap.terms)
                }
                _ => return Err(Stop::error("type error: the mode `sum` needs numbers")),
            },
            Join::Union => self.union(old, new)?.unwrap_or(old),
            Join::User(name) => self.relation(name, old, new, true)?.unwrap_or(old),
            Join::Choose(name) if old == new || self.relation(name, old, new, false)?.is_some() => old,
            Join::Choose(name) => {
                if self.watch.is_on
                    && self.watch.observed.unrelated.is_none()
                    && self.relation(name, new, old, false).is_ok_and(|it| it.is_none())
                {
                    self.watch.observed.unrelated = Some((name, old, new));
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

    /// Whether `other` would not improve on `value`: it loses or ties.
    pub(super) fn value_covers(&mut self, keep: Keep, value: Term, other: Term) -> Result<bool, Stop> {
        if value == other {
            return Ok(true);
        }
        match keep {
            Keep::Order(order) => self.subsumes(order, value, other),
            Keep::Join(Join::Min) => self.subsumes(Order::Least, value, other),
            Keep::Join(Join::Max) => self.subsumes(Order::Greatest, value, other),
            Keep::Join(join) => {
                let joined = self.join(join, value, other)?;
                if self.is_left_as_it_was(value, other, joined) {
                    return Ok(true);
                }
                Ok(joined == other && self.join(join, other, value)? == value)
            }
        }
    }

    /// Whether joining `other` into `value` gave `value` again. Only a float that the join computed may be a little off.
    pub(super) fn is_left_as_it_was(&self, value: Term, other: Term, joined: Term) -> bool {
        joined == value || close(self.terms(), joined, value) && computes_floats(self.terms(), joined, [value, other])
    }

    /// Whether two values are the same or tie.
    pub(crate) fn ties(&mut self, keep: Keep, one: Term, other: Term) -> Result<bool, Stop> {
        Ok(self.value_covers(keep, one, other)? && self.value_covers(keep, other, one)?)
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
                    Ok(doubled) if !self.is_left_as_it_was(value, value, doubled) => return Ok(true),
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
    #[inline]
    pub(super) fn relation(
        &mut self,
        name: Sym,
        left: Term,
        right: Term,
        has_result: bool,
    ) -> Result<Option<Term>, Stop> {
        self.spend(1)?;
        let key = (name, has_result, left, right);
        self.relations.get(&key).copied().map_or_else(|| self.solve_relation(key), Ok)
    }

    #[inline(never)]
    fn solve_relation(&mut self, key: (Sym, bool, Term, Term)) -> Result<Option<Term>, Stop> {
        let (name, has_result, left, right) = key;
        let result = crate::slg::relation_results(self, name, left, right, has_result, 1)?.first().copied();
        if self.relations.len() >= MOST_REMEMBERED {
            self.relations.clear();
        }
        if self.relations.is_empty() {
            self.relations.reserve(FIRST_REMEMBERED);
        }
        self.relations.insert(key, result);
        Ok(result)
    }
}
