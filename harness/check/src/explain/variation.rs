//! The same program with other answers, in words.

use super::words::directed;
use crate::evidence::Inquiry;
use crate::evidence::alternatives::{Change, telling_change};
use crate::{Class, Variation};
use tabfuzz_program::Writer;

pub fn variation(goal: &Inquiry, class: Class) -> Option<Variation> {
    let is_telling = matches!(class, Class::OrderDependent | Class::Counting | Class::BadLattice);
    let (change, changed, answers) = is_telling.then(|| telling_change(goal, class == Class::Counting))??;
    let program = goal.plan.program;
    let writer = Writer::new(&program.terms, &program.operators);
    let quoted = |at: usize| writer.clause(&program.clauses[at]).split_whitespace().collect::<Vec<_>>().join(" ");
    let change = match change {
        Change::Repeat(at) => format!("the clause `{}` is repeated", quoted(at)),
        Change::Reverse(functor) => format!("the clauses of {} are in reverse order", writer.functor(functor)),
        Change::Swap(first, second) => format!("`{}` comes before `{}`", quoted(second), quoted(first)),
    };
    Some(Variation { change, program: changed.to_text(), evaluator: directed(goal.plan).name().into(), answers })
}
