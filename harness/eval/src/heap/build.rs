//! From stored terms to runtime terms.

use super::Heap;
use tabfuzz_program::{Functor, Tag, Term};

impl Heap {
    /// The runtime term for a template.
    #[inline]
    pub fn build(&mut self, template: Term, base: usize) -> Term {
        if template.is(Tag::Var) {
            self.deref(self.cells[base + template.payload()])
        } else if template.is_ground() {
            template
        } else {
            self.build_open(template, base)
        }
    }

    /// Copies breadth first: the new cells are their own queue, so depth costs no stack.
    pub(super) fn build_open(&mut self, template: Term, base: usize) -> Term {
        let start = self.cells.len();
        self.copy_level(template);
        let mut header = start;
        while header < self.cells.len() {
            let end = header + 1 + Functor::from_header(self.cells[header]).arity as usize;
            for at in header + 1..end {
                let arg = self.cells[at];
                if arg.is(Tag::Var) {
                    self.cells[at] = self.deref(self.cells[base + arg.payload()]);
                } else if arg.is(Tag::Open) {
                    self.cells[at] = Term::tagged(Tag::Heap, self.cells.len());
                    self.copy_level(arg);
                }
            }
            header = end;
        }
        self.fuel = self.fuel.saturating_sub((header - start) as u64 / 8);
        Term::tagged(Tag::Heap, start)
    }

    #[inline]
    fn copy_level(&mut self, template: Term) {
        self.cells.push(self.terms.cell(template.payload()));
        self.cells.extend(self.terms.args(template).iter().copied());
    }

    /// A runtime copy of a stored term, with new variables.
    pub fn instantiate(&mut self, stored: Term) -> Term {
        if stored.is_ground() {
            return stored;
        }
        let base = self.new_vars(self.count_vars(stored));
        self.build(stored, base)
    }

    /// One more than the highest variable number in a stored term.
    #[inline]
    pub fn count_vars(&self, stored: Term) -> u32 {
        let mut count = stored.as_var().map_or(0, |number| number + 1);
        for &arg in self.terms.args(stored) {
            if let Some(number) = arg.as_var() {
                count = count.max(number + 1);
            } else if !arg.is_ground() {
                self.terms.each_var(arg, |number| count = count.max(number + 1));
            }
        }
        count
    }

    /// Appends cells, with variable n pointing at the cell `base + n`. Returns where they start.
    #[inline]
    pub(crate) fn push_cells(&mut self, cells: &[Term], base: usize) -> usize {
        let start = self.cells.len();
        let placed =
            |&cell: &Term| if cell.is(Tag::Var) { Term::tagged(Tag::Ref, base + cell.payload()) } else { cell };
        self.cells.extend(cells.iter().map(placed));
        start
    }

    /// Appends runtime terms. Returns where they start.
    #[inline]
    pub(crate) fn push_values(&mut self, values: &[Term]) -> usize {
        self.cells.extend_from_slice(values);
        self.cells.len() - values.len()
    }

    /// Builds the arguments of a stored goal in consecutive cells. Returns where they start.
    #[inline(always)]
    pub(crate) fn push_args(&mut self, goal: Term, base: usize) -> usize {
        let start = self.cells.len();
        let mut has_open = false;
        for &arg in self.terms.args(goal) {
            has_open |= arg.is(Tag::Open);
            self.cells.push(if arg.is(Tag::Var) { self.cells[base + arg.payload()] } else { arg });
        }
        if has_open {
            self.build_open_cells(start, base);
        }
        start
    }

    /// Builds the templates that have been copied as they are into the cells from `start` on.
    pub(crate) fn build_open_cells(&mut self, start: usize, base: usize) {
        for at in start..self.cells.len() {
            if self.cells[at].is(Tag::Open) {
                self.cells[at] = self.build_open(self.cells[at], base);
            }
        }
    }
}
