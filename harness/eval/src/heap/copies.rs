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

    #[inline]
    pub(crate) fn cells_from(&self, start: usize) -> &[Term] {
        &self.cells[start..]
    }

    /// Appends cells that point only at each other, and that began at `from`.
    #[inline]
    pub(crate) fn push_moved(&mut self, cells: &[Term], from: usize) {
        let distance = self.cells.len().wrapping_sub(from);
        self.cells.extend(cells.iter().map(|cell| cell.moved(distance)));
    }

    /// Brings the copies from `start` on back, and makes those among `terms` point to the heap again.
    pub(crate) fn copy_in(&mut self, copies: &[Term], start: usize, terms: &mut [Term]) {
        let distance = self.cells.len().wrapping_sub(start);
        self.push_moved(&copies[start..], start);
        terms.iter_mut().for_each(|term| *term = term.moved(distance));
    }
}
