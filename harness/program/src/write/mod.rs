//! From terms to text. Whatever is written is safe on a terminal: invisible characters are always escaped.

mod constants;
mod printer;
mod program;
mod variables;

pub(crate) use constants::excerpt;

use crate::operators::{MAX_PRIORITY, OperatorTable};
use crate::{Functor, Operator, Term, Terms, View, sym};
use printer::{Printer, Style};
use variables::Names;

/// How many characters [`Writer::brief`] keeps.
const BRIEF: usize = 200;

/// Writes the terms of one store, with a program's operators.
#[derive(Clone, Debug)]
pub struct Writer<'a> {
    terms: &'a Terms,
    operators: OperatorTable,
}

impl<'a> Writer<'a> {
    pub fn new(terms: &'a Terms, operators: &[Operator]) -> Writer<'a> {
        Writer { terms, operators: OperatorTable::new(terms, operators) }
    }

    /// As SWI-Prolog's `writeq`. A variable is `_` if it occurs once, and `A`, `B`, ... otherwise.
    ///
    /// Shared subterms are written out each time: ask [`Terms::tree_size_exceeds`] first about a computed term.
    pub fn term(&self, term: Term) -> String {
        let names = Names::new(self.terms, &[term], &[], usize::MAX);
        Printer::new(self, Style::Writeq, &names).whole(term, MAX_PRIORITY)
    }

    /// As SWI-Prolog's `write`. Nothing is escaped, so this text is for programs, not for a terminal.
    pub fn unquoted(&self, term: Term) -> String {
        let names = Names::new(self.terms, &[term], &[], usize::MAX);
        Printer::new(self, Style::Unquoted, &names).whole(term, MAX_PRIORITY)
    }

    /// As [`term`](Self::term), cut at 200 characters with `…`. The work is bounded too.
    pub fn brief(&self, term: Term) -> String {
        let names = Names::new(self.terms, &[term], &[], 64 * BRIEF);
        let mut text = Printer::new(self, Style::Writeq, &names).up_to(4 * BRIEF).whole(term, MAX_PRIORITY);
        if let Some((cut, _)) = text.char_indices().nth(BRIEF) {
            text.truncate(cut);
            text.push('…');
        }
        text
    }

    /// Text that any Prolog reads as `term`: no operators, and variable `n` is `_n` in every call.
    pub fn canonical(&self, term: Term) -> String {
        Printer::new(self, Style::Canonical, &Names::default()).whole(term, MAX_PRIORITY)
    }

    /// `name/arity`.
    pub fn functor(&self, functor: Functor) -> String {
        let name = self.term(Term::atom(functor.name));
        let needs_brackets =
            self.operators.get(self.terms, functor.name).any() || name.ends_with(crate::chars::is_symbol);
        if needs_brackets { format!("({name})/{}", functor.arity) } else { format!("{name}/{}", functor.arity) }
    }
}

impl Terms {
    /// About how many characters `term` takes when written out. It stops counting once that is over `limit`.
    pub fn written_length(&self, term: Term, limit: usize) -> usize {
        let mut length = 0_usize;
        self.walk(term, |part| {
            length += match self.view(part) {
                View::Compound(sym::CONS, _) => 2,
                View::Compound(name, args) => self.text(name).len() + args.len() + 1,
                View::Atom(text) | View::Str(text) => self.text(text).len() + 1,
                View::Big(value) => value.bits() as usize / 3,
                _ => 2,
            };
            length <= limit
        });
        length
    }

    /// Whether `term`, written out, has more than `limit` subterms. It looks at no more than that.
    pub fn tree_size_exceeds(&self, term: Term, limit: usize) -> bool {
        let mut size = 1_usize;
        self.walk(term, |part| {
            size = size.saturating_add(self.args(part).len());
            size <= limit
        });
        size > limit
    }
}
