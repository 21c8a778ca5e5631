//! Native code for the usual calls of the commonest library predicates. Any other call goes to their clauses.

use super::{Retry, Solver};
use crate::Stop;
use crate::builtins::{self, Partial, uncons};
use crate::form::Seal;
use tabfuzz_program::{Tag, Term};

#[derive(Clone, Copy)]
pub(super) enum Shortcut {
    Between,
    Member,
    Deterministic(Partial),
}

impl Shortcut {
    pub fn of(name: &str, arity: usize) -> Option<Shortcut> {
        match (name, arity) {
            ("between", 3) => Some(Shortcut::Between),
            ("member", 2) => Some(Shortcut::Member),
            _ => builtins::partial(name, arity).map(Shortcut::Deterministic),
        }
    }
}

impl Solver<'_> {
    /// `None`, with nothing bound, if the clauses must run.
    #[inline(never)]
    pub(super) fn take_shortcut(&mut self, kind: Shortcut, procedure: u32, args: usize) -> Result<Option<bool>, Stop> {
        let arg = |position| self.heap.deref(self.heap.cell(args + position));
        match kind {
            Shortcut::Between => match (arg(0).as_small(), arg(1).as_small(), arg(2)) {
                (Some(low), Some(high), value) if value.is(Tag::Ref) => {
                    Ok(Some(low <= high && self.count_on(args, low, false)?))
                }
                (Some(low), Some(high), value) => Ok(value.as_small().map(|value| (low..=high).contains(&value))),
                _ => Ok(None),
            },
            Shortcut::Member if uncons(&self.heap, arg(1)).is_none() => Ok(None),
            Shortcut::Member => self.next_member(procedure, args, arg(1)).map(Some),
            Shortcut::Deterministic(run) => {
                let arity = self.code.procedures[procedure as usize].functor.arity as usize;
                let args = self.heap.dereferenced(args..args + arity);
                self.heap.spend_with_comparisons(1)?;
                run(&mut self.heap, &args)
            }
        }
    }

    #[inline(never)]
    pub(super) fn count_on(&mut self, args: usize, value: i64, has_choice: bool) -> Result<bool, Stop> {
        self.heap.spend(1)?;
        let [high, variable] = [1, 2].map(|position| self.heap.deref(self.heap.cell(args + position)));
        let (is_last, retry) = (high.as_small() == Some(value), Retry::Between { args: args as u32, value: value + 1 });
        match self.choices.last_mut().filter(|_| has_choice) {
            Some(_) if is_last => drop(self.choices.pop()),
            Some(choice) => choice.retry = retry,
            None if is_last => {}
            None => self.push_choice(retry, self.next),
        }
        let value = self.heap.terms.int(value);
        self.heap.bind(variable, value);
        Ok(true)
    }

    pub(super) fn next_member(&mut self, procedure: u32, args: usize, mut list: Term) -> Result<bool, Stop> {
        let wanted = self.heap.deref(self.heap.cell(args));
        while let Some((item, rest)) = uncons(&self.heap, list) {
            self.heap.spend(1)?;
            list = rest;
            if item != wanted && item.is_ground() && wanted.is_ground() {
                continue;
            }
            if rest != Term::NIL {
                self.push_choice(Retry::Member { args: args as u32, procedure, rest }, self.next);
            }
            return self.heap.unify(wanted, item);
        }
        if !list.is(Tag::Ref) {
            return Ok(false);
        }
        let args = self.heap.push_values(&[wanted, list]);
        self.call(procedure, args, Seal::Open)
    }
}
