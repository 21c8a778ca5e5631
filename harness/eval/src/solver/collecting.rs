//! The bag of solutions behind `findall/3` and `aggregate_all/3`.

use super::Solver;
use crate::form::Seal;
use crate::{Stop, arith};
use tabfuzz_program::{Tag, Term, Terms};

/// Fewer solutions than this are soon used and forgotten, so they are kept out of the store, which only grows.
const SHORT: usize = 32;

/// What `aggregate_all/3` can work out without a list.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Total {
    Count,
    Sum,
    Max,
    Min,
}

fn operation(terms: &Terms, template: Term) -> Option<(&str, u32)> {
    terms.functor(template).map(|functor| (terms.text(functor.name), functor.arity))
}

/// Whether a template of `aggregate_all/3` is good whatever its variables are bound to.
pub(super) fn is_operation(terms: &Terms, template: Term) -> bool {
    Total::of(terms, template).is_some()
        || matches!(operation(terms, template), Some(("max" | "min", 2) | ("bag" | "set", 1)))
}

impl Total {
    pub fn of(terms: &Terms, template: Term) -> Option<Total> {
        match operation(terms, template)? {
            ("count", 0) => Some(Total::Count),
            ("sum", 1) => Some(Total::Sum),
            ("max", 1) => Some(Total::Max),
            ("min", 1) => Some(Total::Min),
            _ => None,
        }
    }

    /// `None` unless it is a matter of small integers.
    fn over(self, rows: &[Term]) -> Option<i64> {
        let mut values = rows.iter().map(|row| row.as_small());
        match self {
            Total::Count => Some(rows.len() as i64),
            Total::Sum => values.try_fold(0i64, |sum, value| sum.checked_add(value?)),
            Total::Max => values.reduce(|best, value| Some(best?.max(value?)))?,
            Total::Min => values.reduce(|best, value| Some(best?.min(value?)))?,
        }
    }
}

impl Solver<'_> {
    pub(super) fn collect(&mut self, template: Term, base: usize) -> Result<(), Stop> {
        let solution = self.heap.build(template, base);
        if self.bag.is_empty() {
            self.copies.clear();
        }
        let copy =
            (solution.is(Tag::Heap) && self.bag.len() < SHORT).then(|| self.heap.copy_out(solution, &mut self.copies));
        let solution = match copy.flatten() {
            Some(copy) => copy,
            None => self.heap.freeze(solution)?,
        };
        self.add_to_bag(solution)
    }

    pub(super) fn collect_number(&mut self, template: Term, base: usize) -> Result<(), Stop> {
        let value = arith::small(&self.heap, self.heap.terms.args(template)[0], base);
        match value.map(|value| self.heap.terms.int(value)).filter(|value| value.as_small().is_some()) {
            Some(value) => self.add_to_bag(value),
            None => self.collect(template, base),
        }
    }

    #[inline]
    fn add_to_bag(&mut self, solution: Term) -> Result<(), Stop> {
        self.heap.spend(1)?;
        self.bag.push(solution);
        // Each becomes three words of a list.
        self.heap.have_room(4 * size_of_val(&self.bag[..]))
    }

    /// Takes the solutions from `first` on out of the bag. A long list is stored, so that each call which suspends
    /// with it need not do that.
    fn take_list(&mut self, first: usize) -> Result<Term, Stop> {
        let (heap, solutions) = (&mut self.heap, &mut self.bag[first..]);
        if let Some(start) = solutions.iter().find(|it| it.is(Tag::Heap)).map(|it| it.payload()) {
            heap.copy_in(&self.copies, start, solutions);
            self.copies.truncate(start);
        }
        let is_long = solutions.len() >= SHORT;
        for solution in solutions.iter_mut() {
            *solution = match solution.is(Tag::Heap) {
                true if is_long => heap.freeze(*solution)?,
                true => *solution,
                false => heap.instantiate(*solution),
            };
        }
        let is_stored = is_long && solutions.iter().all(|solution| solution.is_ground());
        let list = if is_stored { heap.terms.list(solutions) } else { heap.list(solutions) };
        self.bag.truncate(first);
        Ok(list)
    }

    pub(super) fn gather(&mut self, first: usize, result: Term, base: usize) -> Result<bool, Stop> {
        let list = self.take_list(first)?;
        self.heap.unify_template(result, base, list)
    }

    pub(super) fn reduce(
        &mut self,
        first: usize,
        goal: Term,
        total: Option<Total>,
        procedure: u32,
        base: usize,
    ) -> Result<bool, Stop> {
        let [template, result] = [0, 2].map(|position| self.heap.terms.args(goal)[position]);
        if let Some(value) = total.and_then(|total| total.over(&self.bag[first..])) {
            self.bag.truncate(first);
            let value = self.heap.terms.int(value);
            return self.heap.unify_template(result, base, value);
        }
        if let Some(functor) = self.heap.terms.functor(template) {
            for row in self.bag[first..].iter_mut().filter(|row| row.as_small().is_some()) {
                *row = self.heap.terms.compound(functor.name, &[*row]);
            }
        }
        let values = [self.heap.build(template, base), self.take_list(first)?, self.heap.build(result, base)];
        let args = self.heap.push_values(&values);
        self.call(procedure, args, Seal::Ordered)
    }
}
