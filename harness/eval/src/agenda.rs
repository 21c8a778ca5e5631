//! Best-first work, for strata whose answers are proved not to depend on the order of work.
//!
//! An evaluator's own order improves a key many times, and each improvement runs all its readers again. If the best
//! value is passed on first, as in Dijkstra's algorithm, most keys are read once. Where values do not get worse from
//! body to head that order can be very slow, so each evaluator gives it up once it has repeated much.

use crate::Session;
use crate::plan::{Plan, Reading, StratumId, TableId};
use crate::scheme::Join;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use tabfuzz_program::{Term, View};

/// Entries that wait to be read, each with the evaluator's own number for its table.
#[derive(Default)]
pub(crate) struct Agenda {
    waiting: BinaryHeap<Reverse<(i64, u32, u32)>>,
    taken: usize,
}

impl Plan<'_> {
    /// Whether a stratum reads itself, and its tables are such that ties cannot show the order of work.
    pub fn may_go_best_first(&self, id: StratumId) -> bool {
        let (stratum, scheme) = (&self.strata[id], |&table: &TableId| self.scheme(table));
        stratum.recursive
            && stratum.reading == Reading::Rounds
            && stratum.tables.iter().map(scheme).any(|it| it.extreme().is_some())
            && self.has_no_ties(id)
    }

    pub(crate) fn has_no_ties(&self, stratum: StratumId) -> bool {
        let mut schemes = self.strata[stratum].tables.iter().map(|&table| self.scheme(table));
        schemes.all(|it| it.is_plain() || it.extreme().is_some() && !it.entails)
    }
}

impl Session<'_> {
    /// A trace shows an evaluator's own order.
    pub(crate) fn goes_best_first(&self, stratum: StratumId) -> bool {
        self.best_first.contains(&stratum) && self.watch.trace.is_none() && !self.open_strata.contains(&stratum)
    }

    /// The lower, the better the atom. It goes by the first number of the value, as in `Cost-Path`.
    fn rank(&self, table: TableId, atom: Term) -> i64 {
        let (Some((position, join)), terms) = (self.plan.scheme(table).extreme(), self.terms()) else {
            return i64::MIN;
        };
        let mut value = terms.args(atom)[position];
        // A deep value is not worth walking for a guess.
        for _ in 0..4 {
            value = terms.args(value).first().copied().unwrap_or(value);
        }
        let number = match terms.view(value) {
            View::Int(number) => number as f64,
            View::Float(number) => number,
            _ => 0.0,
        };
        let bits = (if join == Join::Min { number } else { -number }).to_bits() as i64;
        if bits < 0 { bits ^ i64::MAX } else { bits }
    }
}

impl Agenda {
    #[inline]
    pub fn add(&mut self, session: &Session, table: TableId, atom: Term, entry: u32, owner: u32) {
        self.waiting.push(Reverse((session.rank(table, atom), entry, owner)));
    }

    /// The best entry that `is_live`, and its owner.
    #[inline]
    pub fn take(&mut self, is_live: impl Fn(u32) -> bool) -> Option<(u32, u32)> {
        let mut best = std::iter::from_fn(|| self.waiting.pop());
        let Reverse((_, entry, owner)) = best.find(|&Reverse((_, entry, _))| is_live(entry))?;
        self.taken += 1;
        Some((entry, owner))
    }

    /// Whether this order has failed to read each of `keys` about once.
    pub fn repeats_itself(&self, keys: usize) -> bool {
        self.taken > 2 * keys
    }
}
