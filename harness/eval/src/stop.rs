//! Why an evaluator gave up. A stop is a result, not a failure.

use std::ops::{Deref, DerefMut};
use tabfuzz_program::Span;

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
}

/// Boxed, so that the solver's results fit in registers.
#[derive(Clone, Debug)]
pub struct Stop(Box<StopDetail>);

impl Stop {
    #[cold]
    pub fn new(kind: StopKind, reason: impl Into<String>) -> Stop {
        Stop(Box::new(StopDetail { kind, reason: reason.into(), span: Span::default() }))
    }

    #[cold]
    pub fn budget() -> Stop {
        Stop::new(StopKind::Budget, "the budget ran out")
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
