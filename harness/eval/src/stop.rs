//! Why an evaluator gave up. A stop is a result, not a failure.

use crate::modes::Aggregates;
use std::ops::{Deref, DerefMut};
use tabfuzz_program::{Span, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopKind {
    Budget,
    /// A Prolog error, integer overflow or a cyclic term.
    Error,
    /// An instantiation error, or an answer with an unbound variable. A query with inputs may cure it.
    Unbound,
    /// A join counts, so there is no least model.
    Counts,
    /// Not a result after all: the program is bad input.
    Input,
}

#[derive(Clone, Debug)]
pub struct StopDetail {
    pub kind: StopKind,
    pub reason: String,
    /// The goal that was running. The solver fills it in.
    pub span: Span,
    pub growth: Option<Growth>,
}

/// The key that was still changing when an evaluator stopped.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    /// Its latest atom.
    pub atom: Term,
    pub values: u32,
    /// Whether each value replaced the one before, rather than joining a model.
    pub improves: bool,
}

/// A key with fewer values than this is not the reason for a stop.
const NOTABLE_GROWTH: u32 = 16;

/// Boxed, so that the solver's results fit in registers.
#[derive(Clone, Debug)]
pub struct Stop(Box<StopDetail>);

impl Stop {
    #[cold]
    pub fn new(kind: StopKind, reason: impl Into<String>) -> Stop {
        Stop(Box::new(StopDetail { kind, reason: reason.into(), span: Span::default(), growth: None }))
    }

    #[cold]
    pub fn budget() -> Stop {
        Stop::new(StopKind::Budget, "the budget ran out")
    }

    #[cold]
    pub(crate) fn stack() -> Stop {
        Stop::new(StopKind::Budget, "the stack limit was reached")
    }

    #[cold]
    pub fn error(reason: impl Into<String>) -> Stop {
        Stop::new(StopKind::Error, reason)
    }

    #[cold]
    pub fn instantiation() -> Stop {
        Stop::new(StopKind::Unbound, "instantiation error: an argument is not bound")
    }

    #[cold]
    pub fn cyclic() -> Stop {
        Stop::error("a term is cyclic")
    }

    #[cold]
    pub fn counts(predicate: &str) -> Stop {
        Stop::new(
            StopKind::Counts,
            format!("the join of {predicate} counts derivations, which a least model cannot do"),
        )
    }

    pub(crate) fn growing(mut self, atom: Term, values: u32, improves: bool) -> Stop {
        let is_more = self.growth.is_none_or(|known| improves && values >= known.values / 2 && !known.improves);
        if values >= NOTABLE_GROWTH && is_more && self.kind != StopKind::Counts {
            self.growth = Some(Growth { atom, values, improves });
        }
        self
    }

    pub(crate) fn blaming(self, aggregates: &Aggregates) -> Stop {
        match aggregates.busiest() {
            Some((atom, changes)) => self.growing(atom, changes, true),
            None => self,
        }
    }

    /// Gives the stop a place, unless it has one.
    pub fn at(mut self, span: Span) -> Stop {
        if self.span == Span::default() {
            self.span = span;
        }
        self
    }
}

impl Deref for Stop {
    type Target = StopDetail;

    fn deref(&self) -> &StopDetail {
        &self.0
    }
}

impl DerefMut for Stop {
    fn deref_mut(&mut self) -> &mut StopDetail {
        &mut self.0
    }
}
