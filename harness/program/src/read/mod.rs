//! From text to terms, with SWI-Prolog's syntax.

mod faults;
mod lacking;
mod lexer;
mod number;
mod parser;
mod primary;
mod quoted;

pub(crate) use lacking::Lacking;
pub(crate) use lexer::{Kind, Lexer};
pub(crate) use parser::{Parser, Sentence, Syntax, TextAs};

use crate::operators::OperatorTable;
use crate::{InputError, Operator, Source, Span, Term, Terms};

/// How deep the arguments of a clause may be nested. The items of a list are all one level down.
pub const MAX_NESTING: usize = 10_000;

/// A syntax error, before it is placed in a file. Boxed to keep results small.
#[derive(Debug)]
pub(crate) struct Fault(Box<(String, Span)>);

impl Fault {
    #[cold]
    pub fn new(start: usize, end: usize, message: impl Into<String>) -> Fault {
        Fault(Box::new((message.into(), Span { source: 0, start: start as u32, end: end as u32 })))
    }

    #[cold]
    pub fn too_deep(start: usize, end: usize) -> Fault {
        let message = "this term is nested more than 10,000 deep, which is the limit \
                       (each operator of a chain counts; the items of a list do not)";
        Fault::new(start, end, message)
    }

    pub fn start(&self) -> usize {
        self.0.1.start as usize
    }

    pub fn in_source(self, source: &Source) -> InputError {
        let (message, span) = *self.0;
        InputError::at(message, Some(source.locate(span)))
    }
}

/// Reads one term; the final dot is optional. Variables are numbered from 0 in order of first occurrence.
pub fn read_term(terms: &mut Terms, operators: &[Operator], text: &str) -> Result<Term, InputError> {
    crate::decode::check_size("<term>", text.len())?;
    let mut syntax = Syntax { operators: OperatorTable::new(terms, operators), ..Syntax::default() };
    match Parser::new(text, 0, terms, &mut syntax).only_sentence() {
        Ok(sentence) => Ok(sentence.term),
        Err(fault) => Err(fault.in_source(&Source::new("<term>", text))),
    }
}
