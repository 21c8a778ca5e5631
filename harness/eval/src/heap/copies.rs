//! Copies of small ground terms that outlast backtracking, without going into the store.

use super::Heap;
use tabfuzz_program::{Functor, Tag, Term};

const MOST_CELLS: usize = 48;

impl Heap {
    /// Appends a [`Tag::Heap`] term to `copies`, and returns it as one that points there. `None` if it is large or
    /// holds a variable.
    pub(crate) fn copy_out(&mut self, term: Term, copies: &mut Vec<Term>) -> Option<Term> {
        let start = copies.len();
        let level = |term: Term| &self.cells[term.payload()..=term.payload() + self.args(term).len()];
        copies.extend_from_slice(level(term));
        let mut header = start;
        while header < copies.len() {
            let end = header + 1 + Functor::from_header(copies[header]).arity as usize;
            for at in header + 1..end {
                let arg = self.deref(copies[at]);
                if arg.is(Tag::Ref) || copies.len() - start > MOST_CELLS {
                    copies.truncate(start);
                    return None;
                }
                copies[at] = arg;
                if arg.is(Tag::Heap) {
                    copies[at] = Term::tagged(Tag::Heap, copies.len());
                    copies.extend_from_slice(level(arg));
                }
            }
            header = end;
        }
        self.fuel = self.fuel.saturating_sub((header - start) as u64 / 4);
        Some(Term::tagged(Tag::Heap, start))
    }

    /// Brings the copies from `start` on back, and makes those among `terms` point to the heap again.
    pub(crate) fn copy_in(&mut self, copies: &[Term], start: usize, terms: &mut [Term]) {
        let mut header = self.cells.len();
        let shift = header.wrapping_sub(start);
        let move_over = |term: &mut Term| {
            if term.is(Tag::Heap) {
                *term = Term::tagged(Tag::Heap, term.payload().wrapping_add(shift));
            }
        };
        self.cells.extend_from_slice(&copies[start..]);
        while header < self.cells.len() {
            let end = header + 1 + Functor::from_header(self.cells[header]).arity as usize;
            self.cells[header + 1..end].iter_mut().for_each(move_over);
            header = end;
        }
        terms.iter_mut().for_each(move_over);
    }
}
