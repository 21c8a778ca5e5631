//! From runtime terms to stored terms.

use super::Heap;
use crate::Stop;
use smallvec::SmallVec;
use std::ops::Range;
use tabfuzz_program::{Functor, Tag, Term, with_stack};

impl Heap {
    /// Stores a runtime term, with its variables numbered in order of first occurrence. Variants store the same.
    #[inline]
    pub fn freeze(&mut self, term: Term) -> Result<Term, Stop> {
        let term = self.deref(term);
        if term.is_ground() {
            return Ok(term);
        }
        let frozen = self.store(term);
        self.end_storing();
        frozen
    }

    /// Like [`Heap::freeze`], but several terms share one numbering until [`Heap::end_storing`].
    /// In between, their variables are bound to their numbers.
    #[inline]
    pub fn store(&mut self, term: Term) -> Result<Term, Stop> {
        self.store_at(term, 0)
    }

    #[inline]
    fn store_at(&mut self, term: Term, depth: usize) -> Result<Term, Stop> {
        let term = self.deref(term);
        if term.is(Tag::Heap) {
            return self.store_compound(term, depth);
        }
        Ok(if term.is(Tag::Ref) { self.number_variable(term) } else { term })
    }

    /// [`Heap::store`] for an unbound variable.
    #[inline]
    pub(crate) fn number_variable(&mut self, variable: Term) -> Term {
        let number = Term::var(self.numbered.len() as u32);
        self.cells[variable.payload()] = number;
        self.numbered.push(variable.payload() as u32);
        number
    }

    /// Loops over last arguments, so a long list needs no deep recursion.
    fn store_compound(&mut self, mut term: Term, mut depth: usize) -> Result<Term, Stop> {
        let mut spine: SmallVec<[Term; 12]> = SmallVec::new();
        while term.is(Tag::Heap) {
            let header = self.cells[term.payload()];
            let last = Functor::from_header(header).arity as usize - 1;
            self.spend(1 + last as u64 / 4)?;
            depth += 1;
            if depth > self.cells.len() {
                return Err(Stop::cyclic());
            }
            for index in 0..last {
                let arg = self.arg(term, index);
                let nested = arg.is(Tag::Heap);
                spine.push(if nested {
                    with_stack(|| self.store_compound(arg, depth))?
                } else {
                    self.store_at(arg, depth)?
                });
            }
            spine.push(header);
            term = self.arg(term, last);
        }
        let mut stored = self.store_at(term, depth)?;
        while let Some(header) = spine.pop() {
            let functor = Functor::from_header(header);
            spine.push(stored);
            let first = spine.len() - functor.arity as usize;
            stored = self.terms.compound(functor.name, &spine[first..]);
            spine.truncate(first);
        }
        Ok(stored)
    }

    /// [`Heap::store`] for a run of cells. Says whether one of them became a compound with a variable in it.
    #[inline(always)]
    pub(crate) fn store_cells(&mut self, cells: Range<usize>, into: &mut Vec<Term>) -> Result<bool, Stop> {
        let mut has_open = false;
        for at in cells {
            let mut term = self.deref(self.cells[at]);
            if term.is(Tag::Ref) {
                term = self.number_variable(term);
            } else if term.is(Tag::Heap) {
                term = self.store_compound(term, 0)?;
                has_open |= term.is(Tag::Open);
            }
            into.push(term);
        }
        Ok(has_open)
    }

    /// The cells of the variables numbered since the last [`Heap::end_storing`], by number.
    pub fn numbered(&self) -> &[u32] {
        &self.numbered
    }

    /// Unbinds the numbered variables, and says how many there were.
    #[inline]
    pub fn end_storing(&mut self) -> u32 {
        let count = self.numbered.len() as u32;
        while let Some(at) = self.numbered.pop() {
            self.cells[at as usize] = Term::tagged(Tag::Ref, at as usize);
        }
        count
    }
}
