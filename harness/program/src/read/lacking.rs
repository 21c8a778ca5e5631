//! SWI-Prolog's syntax for terms that tabfuzz does not have. It is read far enough to find the end of the clause,
//! so that the clause is refused only if a goal reaches it.

use super::Fault;
use super::lexer::Kind;
use super::parser::{Operand, Parser};
use crate::{Span, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lacking {
    Dict,
    /// The dot of `Dict.key`.
    DictAccess,
    Rational,
    EmptyCompound,
    QuasiQuotation,
}

impl Lacking {
    pub fn message(self) -> &'static str {
        match self {
            Lacking::Dict => "dicts are not supported where a table reaches them; give the table plain terms",
            Lacking::DictAccess => "a full stop needs a space or a new line after it (dicts are not supported)",
            Lacking::Rational => "rational numbers are not supported; scale the values to integers",
            Lacking::EmptyCompound => "a compound needs an argument: leave out the `()`",
            Lacking::QuasiQuotation => "quasi quotations are not supported",
        }
    }

    pub(super) fn fault(self, span: Span) -> Fault {
        Fault::new(span.start as usize, span.end as usize, self.message())
    }
}

impl Parser<'_> {
    /// Notes what the sentence lacks, and gives an operand in its place.
    #[cold]
    pub(super) fn lacks(&mut self, what: Lacking, term: Term, start: usize, end: usize) -> Operand {
        let span = self.span(start, end);
        self.lacking.get_or_insert((what, span));
        Operand { term, start, end, priority: 0, depth: 0 }
    }

    /// Reads on where an operator was expected, if `before` is the tag of a dict or a dict that is accessed.
    #[cold]
    pub(super) fn dict_part(&mut self, before: Operand) -> Result<Operand, Fault> {
        let is_variable = before.term.as_var().is_some();
        let (start, end) = (self.token.start, self.token.end);
        match self.token.kind {
            Kind::Punct(b'{') if start == before.end && (is_variable || before.term.as_atom().is_some()) => {
                self.lacks(Lacking::Dict, before.term, start, end);
            }
            Kind::Lacking(Lacking::DictAccess) if start == before.end && (is_variable || self.lacking.is_some()) => {
                self.lacks(Lacking::DictAccess, before.term, start, end);
                self.advance()?;
            }
            Kind::Lacking(what @ Lacking::DictAccess) => return Err(what.fault(self.span(start, end))),
            _ => return Err(self.missing_operator(before)),
        }
        Ok(Operand { end: self.primary()?.end, ..before })
    }
}
