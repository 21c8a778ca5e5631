//! Variables, bindings and the terms built from them while a goal runs, with the step budget.
//!
//! A *runtime* term is a ground stored term, a [`Tag::Ref`] or a [`Tag::Heap`]. A *template* is a stored term
//! whose variable n stands for the heap cell `base + n`.

use crate::Stop;
use smallvec::SmallVec;
use std::cmp::Ordering;
use std::ops::Range;
use tabfuzz_program::{Functor, Sym, Tag, Term, Terms, sym, with_stack};

/// How deep a template is followed between two looks at the room left on the stack.
const UNCHECKED_DEPTH: u32 = 32;

pub(crate) type Args = SmallVec<[Term; 6]>;

/// A state of the heap to return to.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    cells: u32,
    trail: u32,
}

pub struct Heap {
    pub terms: Terms,
    cells: Vec<Term>,
    trail: Vec<u32>,
    /// Steps left.
    fuel: u64,
    /// The variables that [`Heap::store`] has numbered so far, by their cells.
    numbered: Vec<u32>,
}

impl Heap {
    pub fn new(terms: Terms, fuel: u64) -> Heap {
        Heap { terms, cells: Vec::with_capacity(256), trail: Vec::with_capacity(64), fuel, numbered: Vec::new() }
    }

    /// Takes steps from the budget. Work that grows with its input must be paid for before it is done.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        match self.fuel.checked_sub(steps) {
            Some(left) => {
                self.fuel = left;
                Ok(())
            }
            None => {
                self.fuel = 0;
                Err(Stop::budget())
            }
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
    pub fn mark(&self) -> Mark {
        Mark { cells: self.cells.len() as u32, trail: self.trail.len() as u32 }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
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
        items.iter().rev().fold(tail, |rest, &item| self.compound(sym::CONS, &[item, rest]))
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
        let mut items = Vec::new();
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

    /// Unifies two runtime terms, without the occurs check. After `false`, undo to an earlier mark.
    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> Result<bool, Stop> {
        let (left, right) = (self.deref(left), self.deref(right));
        match self.unify_leaves(left, right) {
            Some(unified) => Ok(unified),
            None => self
                .pairwise(left, right, |heap, a, b| {
                    heap.unify_leaves(a, b).map(|unified| if unified { Ordering::Equal } else { Ordering::Less })
                })
                .map(Ordering::is_eq),
        }
    }

    /// `None` if both are compounds that must be taken apart.
    #[inline]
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
    fn build_open(&mut self, template: Term, base: usize) -> Term {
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

    /// Whether a ground stored term is an instance of a stored pattern. It costs no steps.
    pub fn is_instance(&mut self, ground: Term, pattern: Term) -> bool {
        let (mark, fuel) = (self.mark(), std::mem::replace(&mut self.fuel, u64::MAX));
        let base = self.new_vars(self.count_vars(pattern));
        let matches = self.unify_template(pattern, base, ground).unwrap_or(false);
        self.undo(mark);
        self.fuel = fuel;
        matches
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
        self.cells.reserve(cells.len());
        for &cell in cells {
            self.cells.push(if cell.is(Tag::Var) { Term::tagged(Tag::Ref, base + cell.payload()) } else { cell });
        }
        start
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

    /// What some cells are bound to.
    #[inline(always)]
    pub(crate) fn dereferenced(&self, cells: Range<usize>) -> Args {
        let (cells, mut inline) = (&self.cells[cells], [Term::NIL; 6]);
        if cells.len() > inline.len() {
            return cells.iter().map(|&cell| self.deref(cell)).collect();
        }
        inline.iter_mut().zip(cells).for_each(|(value, &cell)| *value = self.deref(cell));
        Args::from_buf_and_len(inline, cells.len())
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
        if !term.is(Tag::Ref) {
            return Ok(term);
        }
        let number = Term::var(self.numbered.len() as u32);
        self.cells[term.payload()] = number;
        self.numbered.push(term.payload() as u32);
        Ok(number)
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
            if term.is(Tag::Ref) || term.is(Tag::Heap) {
                term = self.store_at(term, 0)?;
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
