//! Unification and subsumption of stored terms. The two terms share no variable, whatever their numbers.

use crate::{Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

/// A term, and whether its variables are the right-hand term's.
type Sided = (Term, bool);

impl Terms {
    /// Whether the terms unify, as in Prolog: without the occurs check.
    pub fn unifies(&self, left: Term, right: Term) -> bool {
        self.unifies_in(left, right, &mut 0)
    }

    /// The same, adding the pairs of parts that it compares to `steps`.
    pub fn unifies_in(&self, left: Term, right: Term, steps: &mut u64) -> bool {
        if left.is_ground() && right.is_ground() {
            return left == right;
        }
        let mut bindings: FxHashMap<Sided, Sided> = FxHashMap::default();
        let mut seen: FxHashSet<[Sided; 2]> = FxHashSet::default();
        let mut pending = vec![[(left, false), (right, true)]];
        while let Some(pair) = pending.pop() {
            *steps += 1;
            let [a, b] = pair.map(|start| {
                std::iter::successors(Some(start), |at| bindings.get(at).copied()).last().unwrap_or(start)
            });
            if a == b || a.0 == b.0 && a.0.is_ground() {
                continue;
            }
            if a.0.as_var().is_some() {
                bindings.insert(a, b);
            } else if b.0.as_var().is_some() {
                bindings.insert(b, a);
            } else if a.0.is_ground() && b.0.is_ground() || self.functor(a.0) != self.functor(b.0) {
                return false;
            } else if seen.insert([a, b]) {
                pending.extend(self.args(a.0).iter().zip(self.args(b.0)).map(|(&x, &y)| [(x, a.1), (y, b.1)]));
            }
        }
        true
    }

    /// Whether binding variables of `general` can make it `instance`.
    pub fn subsumes(&self, general: Term, instance: Term) -> bool {
        let mut bindings: FxHashMap<Term, Term> = FxHashMap::default();
        let mut pending = vec![(general, instance)];
        while let Some((general, instance)) = pending.pop() {
            if general.is_ground() {
                if general != instance {
                    return false;
                }
            } else if let Some(earlier) = bindings.insert(general, instance) {
                if earlier != instance {
                    return false;
                }
            } else if general.is_compound() {
                if self.functor(general) != self.functor(instance) {
                    return false;
                }
                pending.extend(self.args(general).iter().copied().zip(self.args(instance).iter().copied()));
            }
        }
        true
    }
}
