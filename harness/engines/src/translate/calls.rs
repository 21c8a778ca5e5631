//! The call graph, for what batched scheduling needs to know.

use rustc_hash::{FxHashMap, FxHashSet};
use tabfuzz_program::Functor;

#[derive(Default)]
pub struct Calls {
    callees: FxHashMap<Functor, Vec<Functor>>,
    sealed: Vec<Functor>,
    /// Calls in an alternative that a later cut discards.
    cut_over: Vec<Functor>,
}

impl Calls {
    pub fn add(&mut self, caller: Functor, callee: Functor, sealed: bool) {
        self.callees.entry(caller).or_default().push(callee);
        self.sealed.extend(sealed.then_some(callee));
    }

    /// Notes a cut that comes after all of the caller's calls so far.
    pub fn add_cut(&mut self, caller: Functor) {
        self.cut_over.extend(self.callees.get(&caller).into_iter().flatten());
    }

    /// The predicates that `roots` reach, themselves included.
    fn reached(&self, roots: &[Functor]) -> FxHashSet<Functor> {
        let (mut reached, mut pending) = (FxHashSet::default(), roots.to_vec());
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(self.callees.get(&next).into_iter().flatten());
            }
        }
        reached
    }

    /// Whether a sealed call reaches one of `tables`. Each comes with whether it has modes.
    pub fn seals_any(&self, tables: &[(Functor, bool)]) -> bool {
        let reached = self.reached(&self.sealed);
        tables.iter().any(|(table, _)| reached.contains(table))
    }

    /// Whether a cut may discard a suspended call of one of `tables`.
    pub fn cuts_over_any(&self, tables: &[(Functor, bool)]) -> bool {
        let reached = self.reached(&self.cut_over);
        tables.iter().any(|(table, _)| reached.contains(table))
    }

    /// Whether a table reads one with modes in a lower stratum.
    pub fn may_leak(&self, tables: &[(Functor, bool)]) -> bool {
        let reached: Vec<_> = tables.iter().map(|&(table, _)| self.reached(&[table])).collect();
        let all = || tables.iter().zip(&reached);
        all().any(|((upper, _), below)| {
            all().any(|((lower, has_modes), further)| *has_modes && below.contains(lower) && !further.contains(upper))
        })
    }
}
