//! Unification and the standard order, on runtime terms and templates.

use super::Heap;
use crate::Stop;
use smallvec::SmallVec;
use std::cmp::Ordering;
use tabfuzz_program::{Functor, Tag, Term};

/// How deep a template is followed between two looks at the room left on the stack.
const UNCHECKED_DEPTH: u32 = 32;
/// How deep two runtime terms are unified by recursion.
const SHALLOW: u32 = 8;

impl Heap {
    /// Unifies two runtime terms, without the occurs check. After `false`, undo to an earlier mark.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> Result<bool, Stop> {
        let (left, right) = (self.deref(left), self.deref(right));
        match self.unify_leaves(left, right) {
            Some(unified) => Ok(unified),
            None => self.unify_compounds(left, right, 0),
        }
    }

    /// The top levels need no list of pending pairs, nor a test for cycles.
    fn unify_compounds(&mut self, left: Term, right: Term, depth: u32) -> Result<bool, Stop> {
        if depth == SHALLOW {
            let decide = |heap: &mut Heap, a, b| {
                heap.unify_leaves(a, b).map(|unified| if unified { Ordering::Equal } else { Ordering::Less })
            };
            return self.pairwise(left, right, decide).map(Ordering::is_eq);
        }
        let arity = self.args(left).len();
        self.spend(1 + arity as u64 / 4)?;
        for index in 0..arity {
            let (a, b) = (self.arg(left, index), self.arg(right, index));
            if !self.unify_leaves(a, b).map_or_else(|| self.unify_compounds(a, b, depth + 1), Ok)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// `None` if both are compounds that must be taken apart.
    #[inline(always)]
    fn unify_leaves(&mut self, left: Term, right: Term) -> Option<bool> {
        if left == right {
            return Some(true);
        }
        // The younger variable is the one bound, which keeps chains short.
        if left.is(Tag::Ref) && !(right.is(Tag::Ref) && right.payload() > left.payload()) {
            self.bind(left, right);
        } else if right.is(Tag::Ref) {
            self.bind(right, left);
        } else if left.is_ground() && right.is_ground() || self.functor(left) != self.functor(right) {
            return Some(false);
        } else {
            return None;
        }
        Some(true)
    }

    /// The standard order of two runtime terms.
    pub fn compare(&mut self, left: Term, right: Term) -> Result<Ordering, Stop> {
        self.pairwise(left, right, |heap, a, b| {
            let compound = |term: Term| term.is(Tag::Heap) || term.is(Tag::Ground);
            if a == b || !(a.is(Tag::Heap) || b.is(Tag::Heap)) {
                return Some(heap.terms.compare(a, b));
            }
            let (Some(f), Some(g), true) = (heap.functor(a), heap.functor(b), compound(a) && compound(b)) else {
                return Some(compound(a).cmp(&compound(b)));
            };
            (f != g)
                .then(|| f.arity.cmp(&g.arity).then_with(|| heap.terms.compare(Term::atom(f.name), Term::atom(g.name))))
        })
    }

    /// Walks two terms in step until `decide` gives anything but `Equal`. It gives `None` to look inside.
    fn pairwise(
        &mut self,
        left: Term,
        right: Term,
        mut decide: impl FnMut(&mut Heap, Term, Term) -> Option<Ordering>,
    ) -> Result<Ordering, Stop> {
        let mut pending: SmallVec<[(Term, Term, usize); 8]> = SmallVec::new();
        pending.push((left, right, 0));
        while let Some((a, b, depth)) = pending.pop() {
            let (a, b) = (self.deref(a), self.deref(b));
            match decide(self, a, b) {
                Some(Ordering::Equal) => {}
                Some(order) => return Ok(order),
                // Below this depth a path has met some heap cell twice.
                None if depth > self.cells.len() => return Err(Stop::cyclic()),
                None => {
                    self.spend(1 + self.args(a).len() as u64 / 4)?;
                    pending.extend(self.args(a).iter().zip(self.args(b)).rev().map(|(&a, &b)| (a, b, depth + 1)));
                }
            }
        }
        Ok(Ordering::Equal)
    }

    /// Unifies a clause's head with the arguments in the cells from `args` on.
    #[inline(always)]
    pub(crate) fn unify_head(&mut self, head: Term, base: usize, args: usize) -> Result<bool, Stop> {
        for position in 0..self.terms.args(head).len() {
            let pattern = self.terms.cell(head.payload() + 1 + position);
            let value = self.deref(self.cells[args + position]);
            let own = base.wrapping_add(pattern.payload());
            let unified = if pattern.is_ground() {
                self.unify_ground(value, pattern)?
            } else if pattern.is(Tag::Var) && self.cells[own] == Term::tagged(Tag::Ref, own) {
                // The clause's variables are too new to need trailing.
                self.cells[own] = value;
                true
            } else {
                self.unify_template(pattern, base, value)?
            };
            if !unified {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Unifies the cells from `args` on with the arguments of a ground atom.
    #[inline(always)]
    pub(crate) fn unify_atom(&mut self, args: usize, atom: Term) -> Result<bool, Stop> {
        for position in 0..self.terms.args(atom).len() {
            if !self
                .unify_ground(self.deref(self.cells[args + position]), self.terms.cell(atom.payload() + 1 + position))?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Unifies a dereferenced term with a ground one.
    #[inline(always)]
    pub(crate) fn unify_ground(&mut self, value: Term, ground: Term) -> Result<bool, Stop> {
        if value.is(Tag::Ref) {
            self.bind(value, ground);
            return Ok(true);
        }
        if value.is_ground() { Ok(value == ground) } else { self.unify(value, ground) }
    }

    /// Unifies a template with a runtime term, building only what a variable must be bound to.
    #[inline]
    pub fn unify_template(&mut self, template: Term, base: usize, value: Term) -> Result<bool, Stop> {
        self.unify_template_at(template, base, value, 0)
    }

    #[inline]
    fn unify_template_at(&mut self, template: Term, base: usize, value: Term, depth: u32) -> Result<bool, Stop> {
        if template.is(Tag::Open) {
            return self.unify_open(template, base, self.deref(value), depth);
        }
        let own = if template.is(Tag::Var) { self.cells[base + template.payload()] } else { template };
        self.unify(own, value)
    }

    fn unify_open(&mut self, template: Term, base: usize, value: Term, depth: u32) -> Result<bool, Stop> {
        if value.is(Tag::Ref) || depth > UNCHECKED_DEPTH {
            let built = self.build_open(template, base);
            return self.unify(built, value);
        }
        let functor = Functor::from_header(self.terms.cell(template.payload()));
        if self.functor(value) != Some(functor) {
            return Ok(false);
        }
        for index in 0..functor.arity as usize {
            let part = self.terms.cell(template.payload() + 1 + index);
            if !self.unify_template_at(part, base, self.arg(value, index), depth + 1)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
