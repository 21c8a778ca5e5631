//! Evaluators that tabfuzz judges from outside: real engines, and those that a library user adds.

use crate::Crash;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use tabfuzz_program::{Dialect, Program};

/// What an engine made of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// One for each judged goal.
    Complete(Vec<Answers>),
    /// No evidence either way: the engine ran out of memory, or the program cannot be put to it.
    Stopped(String),
    Error(String),
    Crash(Crash),
    Timeout(String),
}

/// A goal's instances, repeats included, as Prolog text that reads back under the standard operators.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answers {
    pub holding: Vec<String>,
    /// Neither true nor false in the well-founded model.
    pub undefined: Vec<String>,
}

impl FromIterator<String> for Answers {
    fn from_iter<I: IntoIterator<Item = String>>(holding: I) -> Answers {
        Answers { holding: holding.into_iter().collect(), undefined: Vec::new() }
    }
}

impl Reply {
    /// A crash of which only the reason is known.
    pub fn crash(reason: String) -> Reply {
        Reply::Crash(Crash::because(reason))
    }

    /// Why there are no answers, if there are none.
    pub fn reason(&self) -> Option<&str> {
        match self {
            Reply::Complete(_) => None,
            Reply::Stopped(why) | Reply::Error(why) | Reply::Timeout(why) => Some(why),
            Reply::Crash(crash) => Some(&crash.reason),
        }
    }

    /// Answers that are all true, goal by goal.
    pub fn holding(goals: Vec<Vec<String>>) -> Reply {
        Reply::Complete(goals.into_iter().map(Answers::from_iter).collect())
    }
}

/// The engine could not be run at all. This ends a command; it never becomes a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unavailable(pub String);

pub trait Engine: Send {
    /// The name that its results stand under, such as `swipl`.
    fn name(&self) -> &str;

    fn version(&self) -> &str;

    /// Runs the steps of `program`, of which at least one is judged.
    ///
    /// The program holds only what its queries reach, and calls only its own predicates and those that
    /// tabfuzz implements.
    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable>;

    /// Why the engine's manual excludes a program, if it does. Only a crash on such a program is a fault.
    fn exclusion(&self, _program: &Program) -> Option<String> {
        None
    }

    /// Like [`answer`](Self::answer), with nothing left over from earlier programs. Only this can convict.
    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.answer(program, dialect)
    }

    /// How many goals it had answered when its latest reply became a failure, if it can tell.
    fn goals_before_failure(&self) -> Option<usize> {
        None
    }

    /// From now on [`answer`](Self::answer) only looks for suspects, and may load programs in a quicker way.
    fn allow_shortcuts(&mut self) {}

    /// Once the flag is set, it gives up on the program in hand and on all later ones, with no verdict.
    fn cancel_when(&mut self, _flag: Arc<AtomicBool>) {}
}
