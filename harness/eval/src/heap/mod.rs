//! Variables, bindings and the terms built from them while a goal runs, with the step budget.
//!
//! A *runtime* term is a ground stored term, a [`Tag::Ref`] or a [`Tag::Heap`]. A *template* is a stored term
//! whose variable n stands for the heap cell `base + n`.

mod build;
mod copies;
mod memory;
mod store;
mod unify;

use crate::Stop;
pub(crate) use memory::ATOM_BYTES;
use memory::Memory;
use smallvec::SmallVec;
use std::ops::Range;
use tabfuzz_program::{Functor, Sym, Tag, Term, Terms};

pub(crate) type Args = SmallVec<[Term; 6]>;

/// A state of the heap to return to.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    cells: u32,
    trail: u32,
}

pub struct Heap {
    pub terms: Terms,
    cells: Vec<Term>,
    trail: Vec<u32>,
    /// Steps left.
    fuel: u64,
    memory: Memory,
    /// The variables that [`Heap::store`] has numbered so far, by their cells.
    numbered: Vec<u32>,
}

impl Heap {
    pub fn new(terms: Terms, fuel: u64) -> Heap {
        Heap {
            memory: Memory::new(&terms),
            terms,
            cells: Vec::with_capacity(256),
            trail: Vec::with_capacity(64),
            fuel,
            numbered: Vec::new(),
        }
    }

    /// Takes steps from the budget. Work that grows with its input must be paid for before it is done.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        match self.fuel.checked_sub(steps) {
            Some(left) => {
                self.fuel = left;
                Ok(())
            }
            None => self.spend_reserve(steps),
        }
    }

    /// [`Heap::spend`], and also what comparisons of deep terms have cost since the last time.
    #[inline]
    pub(crate) fn spend_with_comparisons(&mut self, steps: u64) -> Result<(), Stop> {
        let walked = self.terms.take_walked();
        self.spend(steps.saturating_add(walked / 4))
    }

    pub fn fuel(&self) -> u64 {
        self.fuel
    }

    pub fn set_fuel(&mut self, steps: u64) {
        self.terms.take_walked();
        self.fuel = steps;
    }

    /// How many cells are in use.
    #[inline]
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn mark(&self) -> Checkpoint {
        Checkpoint { cells: self.cells.len() as u32, trail: self.trail.len() as u32 }
    }

    #[inline]
    pub fn undo(&mut self, mark: Checkpoint) {
        while self.trail.len() > mark.trail as usize {
            let Some(at) = self.trail.pop() else { break };
            self.cells[at as usize] = Term::tagged(Tag::Ref, at as usize);
        }
        self.cells.truncate(mark.cells as usize);
    }

    /// Makes `count` unbound variables and returns the first one's cell.
    #[inline]
    pub fn new_vars(&mut self, count: u32) -> usize {
        let base = self.cells.len();
        // A plain loop: the counts are too small for a vectorised one to pay off.
        for at in base..base + count as usize {
            self.cells.push(Term::tagged(Tag::Ref, at));
        }
        base
    }

    pub fn new_var(&mut self) -> Term {
        Term::tagged(Tag::Ref, self.new_vars(1))
    }

    #[inline]
    pub fn cell(&self, at: usize) -> Term {
        self.cells[at]
    }

    /// Overwrites a cell that no earlier state can see, so without trailing.
    #[inline]
    pub fn set_cell(&mut self, at: usize, value: Term) {
        self.cells[at] = value;
    }

    /// Follows bindings. The result is a [`Tag::Ref`] only if it is unbound.
    #[inline]
    pub fn deref(&self, mut term: Term) -> Term {
        while term.is(Tag::Ref) {
            let next = self.cells[term.payload()];
            if next == term {
                break;
            }
            term = next;
        }
        term
    }

    /// Binds an unbound variable.
    #[inline]
    pub fn bind(&mut self, var: Term, value: Term) {
        self.cells[var.payload()] = value;
        self.trail.push(var.payload() as u32);
    }

    /// A compound of runtime terms, or the atom when there are none.
    pub fn compound(&mut self, name: Sym, args: &[Term]) -> Term {
        if args.is_empty() {
            return Term::atom(name);
        }
        let at = self.cells.len();
        self.cells.push(Functor::new(name, args.len()).header());
        self.cells.extend_from_slice(args);
        Term::tagged(Tag::Heap, at)
    }

    pub fn list_with_tail(&mut self, items: &[Term], tail: Term) -> Term {
        self.cells.reserve(3 * items.len());
        items.iter().rev().fold(tail, |rest, &item| {
            self.cells.extend_from_slice(&[Functor::CONS.header(), item, rest]);
            Term::tagged(Tag::Heap, self.cells.len() - 3)
        })
    }

    pub fn list(&mut self, items: &[Term]) -> Term {
        self.list_with_tail(items, Term::NIL)
    }

    /// The functor of a dereferenced atom or compound.
    #[inline]
    pub fn functor(&self, term: Term) -> Option<Functor> {
        if term.is(Tag::Heap) {
            Some(Functor::from_header(self.cells[term.payload()]))
        } else {
            self.terms.functor(term)
        }
    }

    /// The arguments of a dereferenced term, not themselves dereferenced.
    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        if !term.is(Tag::Heap) {
            return self.terms.args(term);
        }
        let at = term.payload();
        &self.cells[at + 1..][..Functor::from_header(self.cells[at]).arity as usize]
    }

    /// An argument of a dereferenced compound, dereferenced. Counts from 0.
    #[inline]
    pub fn arg(&self, term: Term, index: usize) -> Term {
        let at = term.payload() + 1 + index;
        if term.is(Tag::Heap) { self.deref(self.cells[at]) } else { self.terms.cell(at) }
    }

    /// The dereferenced items of a list, and what ends it: `[]` for a proper list.
    pub fn unlist(&mut self, list: Term) -> Result<(Vec<Term>, Term), Stop> {
        let mut items = Vec::with_capacity(16);
        let mut rest = self.deref(list);
        while self.functor(rest) == Some(Functor::CONS) {
            self.spend(1)?;
            if rest.is(Tag::Heap) && items.len() > self.cells.len() {
                return Err(Stop::cyclic());
            }
            items.push(self.arg(rest, 0));
            rest = self.arg(rest, 1);
        }
        Ok((items, rest))
    }

    /// What some cells are bound to.
    #[inline(always)]
    pub(crate) fn dereferenced(&self, cells: Range<usize>) -> Args {
        let mut values = Args::new();
        self.dereference(cells, &mut values);
        values
    }

    /// The same, in place. Moving values that have only just been written stalls the processor.
    #[inline(always)]
    pub(crate) fn dereference<'v>(&self, cells: Range<usize>, values: &'v mut Args) -> &'v mut [Term] {
        let (cells, inline) = (&self.cells[cells], [Term::NIL; 6]);
        match cells.len() {
            count if count <= inline.len() => *values = Args::from_buf_and_len(inline, count),
            count => values.resize(count, Term::NIL),
        }
        let values = &mut values[..];
        values.iter_mut().zip(cells).for_each(|(value, &cell)| *value = self.deref(cell));
        values
    }
}
