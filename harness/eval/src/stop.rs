//! Why an evaluator gave up. A stop is a result, not a failure.

use crate::form::Seal;
use std::fmt;
use std::ops::{Deref, DerefMut};
use tabfuzz_program::{Dialect, Span, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopKind {
    Budget,
    /// A Prolog error, integer overflow or a cyclic term.
    Error,
    /// An instantiation error, or an answer with an unbound value. A query with inputs may cure it.
    Unbound,
    /// A join counts, so there is no least model.
    Counts,
    /// Not a result after all: the program is bad input.
    Input,
}

/// Terms are given as text, so that a reason can be shown without the session that it came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StopReason {
    OutOfSteps,
    OutOfStack,
    OutOfMemory {
        mebibytes: usize,
    },
    TooLong {
        most: u64,
    },
    IntegerOverflow,
    FloatOverflow,
    CyclicTerm,
    /// A built-in or the program raised an error, with this message.
    Raised(String),
    UnboundJoin,
    StratumUnfinished,
    AnswerTooLarge,
    Instantiation,
    /// `dif/2` or the like would have to wait for its arguments.
    WouldWait(String),
    UnboundAnswer(String),
    Counts {
        predicate: String,
    },
    BindsValue {
        call: String,
        dialect: Dialect,
    },
    NotStratified {
        cycle: Vec<String>,
    },
    ModeOnNegativeCycle {
        predicate: String,
        cycle: Vec<String>,
    },
    /// A sealed call reads an undefined answer, or with [`Seal::Open`] a rule of a stratum with a mode does.
    ReadsUndefined {
        answer: String,
        seal: Seal,
    },
    /// `tnot/1` of a goal that is not ground.
    OpenNegation {
        goal: String,
    },
    /// The program needs what tabfuzz lacks, as this message says.
    Refused(String),
}

impl StopReason {
    pub fn kind(&self) -> StopKind {
        use StopReason::*;
        match self {
            OutOfSteps | OutOfStack | OutOfMemory { .. } | TooLong { .. } => StopKind::Budget,
            IntegerOverflow | FloatOverflow | CyclicTerm | Raised(_) => StopKind::Error,
            UnboundJoin | StratumUnfinished | AnswerTooLarge => StopKind::Error,
            Instantiation | WouldWait(_) | UnboundAnswer(_) => StopKind::Unbound,
            Counts { .. } => StopKind::Counts,
            BindsValue { .. } | NotStratified { .. } | Refused(_) => StopKind::Input,
            ModeOnNegativeCycle { .. } | ReadsUndefined { .. } | OpenNegation { .. } => StopKind::Input,
        }
    }
}

impl fmt::Display for StopReason {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        use StopReason::*;
        match self {
            OutOfSteps => out.write_str("the budget ran out"),
            OutOfStack => out.write_str("the stack limit was reached"),
            OutOfMemory { mebibytes } => write!(out, "the memory ceiling of {mebibytes} MiB was reached"),
            TooLong { most } => write!(out, "a list, term or text would be longer than {most}"),
            IntegerOverflow => out.write_str("integer overflow: a result would have more than 16,777,216 bits"),
            FloatOverflow => out.write_str("evaluation error: float overflow"),
            CyclicTerm => out.write_str("a term is cyclic"),
            Raised(message) | WouldWait(message) | Refused(message) => out.write_str(message),
            UnboundJoin => out.write_str("a join left its result unbound"),
            StratumUnfinished => out.write_str("a table is needed before its stratum is finished"),
            AnswerTooLarge => out.write_str("the answers are too large to write"),
            Instantiation => out.write_str("instantiation error: an argument is not bound"),
            UnboundAnswer(answer) => write!(out, "the answer {answer} has an unbound variable"),
            Counts { predicate } => {
                write!(out, "the join of {predicate} counts derivations, which a least model cannot do")
            }
            BindsValue { call, dialect } => write!(
                out,
                "the call {call} binds a moded argument, which is an error in the {dialect} dialect; \
                 call it with a variable there and test that afterwards"
            ),
            ModeOnNegativeCycle { predicate, cycle } => write!(
                out,
                "the program is not stratified: {predicate} has a mode and is on a cycle through tnot/1, which has \
                 no agreed meaning: {}",
                cycle.join(" -> ")
            ),
            ReadsUndefined { answer, seal } => {
                let reader = match seal {
                    Seal::Open => "a rule of a table with a mode",
                    Seal::Negated => "\\+",
                    Seal::Ordered => "an all-solutions predicate, a condition, a join or a goal before a cut",
                };
                write!(
                    out,
                    "{reader} reads {answer}, which is undefined in the well-founded model; that has no agreed meaning"
                )
            }
            OpenNegation { goal } => write!(out, "tnot/1 needs a ground goal, but is called with {goal}"),
            NotStratified { cycle } => write!(
                out,
                "the program is not stratified: each call must be finished before it is read (recursion through \
                 negation, an all-solutions predicate, a condition or a cut, or --strata calls), but this one \
                 depends on itself: {}",
                cycle.join(" -> ")
            ),
        }
    }
}

#[derive(Clone, Debug)]
pub struct StopDetail {
    pub reason: StopReason,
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

impl From<StopReason> for Stop {
    #[cold]
    fn from(reason: StopReason) -> Stop {
        Stop(Box::new(StopDetail { reason, span: Span::default(), growth: None }))
    }
}

impl Stop {
    #[cold]
    pub fn budget() -> Stop {
        StopReason::OutOfSteps.into()
    }

    #[cold]
    pub(crate) fn stack() -> Stop {
        StopReason::OutOfStack.into()
    }

    #[cold]
    pub fn error(message: impl Into<String>) -> Stop {
        StopReason::Raised(message.into()).into()
    }

    #[cold]
    pub fn refused(message: impl Into<String>) -> Stop {
        StopReason::Refused(message.into()).into()
    }

    #[cold]
    pub fn instantiation() -> Stop {
        StopReason::Instantiation.into()
    }

    #[cold]
    pub fn cyclic() -> Stop {
        StopReason::CyclicTerm.into()
    }

    pub fn kind(&self) -> StopKind {
        self.reason.kind()
    }

    pub(crate) fn growing(mut self, atom: Term, values: u32, improves: bool) -> Stop {
        let is_more = self.growth.is_none_or(|known| improves && values >= known.values / 2 && !known.improves);
        if values >= NOTABLE_GROWTH && is_more && self.kind() != StopKind::Counts {
            self.growth = Some(Growth { atom, values, improves });
        }
        self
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
