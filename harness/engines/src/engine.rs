//! Evaluators that tabfuzz judges from outside: real engines, and those that a library user adds.

use tabfuzz_program::{Dialect, Program};

/// What an engine made of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reply {
    /// For each query, its instances, repeats included, as Prolog text that reads back under the standard operators.
    Complete(Vec<Vec<String>>),
    /// No evidence either way: the engine ran out of memory, or the program cannot be put to it.
    Stopped(String),
    Error(String),
    Crash(String),
    Timeout(String),
}

/// The engine could not be run at all. This ends a command; it never becomes a finding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unavailable(pub String);

pub trait Engine: Send {
    /// The name that its results stand under, such as `swipl`.
    fn name(&self) -> &str;

    fn version(&self) -> &str;

    /// Answers the queries of `program`, which has at least one.
    ///
    /// The program holds only what its queries reach, and calls only its own predicates and those that
    /// tabfuzz implements.
    fn answer(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable>;

    /// Like [`answer`](Self::answer), with nothing left over from earlier programs. Only this can convict.
    fn answer_afresh(&mut self, program: &Program, dialect: Dialect) -> Result<Reply, Unavailable> {
        self.answer(program, dialect)
    }
}
