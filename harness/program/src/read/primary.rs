//! Terms that need no operator: constants, variables, compounds, lists and bracketed terms.

use super::lexer::{Kind, Token};
use super::number::big_integer;
use super::parser::{Operand, Parser, Place, TextAs};
use super::{Fault, Lacking, MAX_NESTING};
use crate::{Sym, Term, Terms, sym, with_stack};

impl Parser<'_> {
    pub(super) fn at_negative_number(&self) -> bool {
        self.token.kind == Kind::Name(sym::MINUS) && self.lexer.byte(self.token.end).is_ascii_digit()
    }

    pub(super) fn primary(&mut self) -> Result<Operand, Fault> {
        let start = self.token.start;
        let negative = self.at_negative_number();
        if negative {
            self.advance()?;
        }
        let end = self.token.end;
        let term = match self.token.kind {
            Kind::Name(name) | Kind::QuotedName(name) => Term::atom(name),
            Kind::Int(size) => {
                let value = if negative { 0_i64.checked_sub_unsigned(size) } else { i64::try_from(size).ok() };
                match value {
                    Some(value) => self.terms.int(value),
                    None => {
                        let size = big_integer(self.lexer.text, self.token.start, end)?;
                        self.terms.big(if negative { -size } else { size })
                    }
                }
            }
            Kind::Float(size) => self.terms.float(if negative && !size.is_nan() { -size } else { size }),
            Kind::DoubleQuoted(text) => text_term(self.terms, text, self.syntax.double_quotes),
            Kind::BackQuoted(text) => text_term(self.terms, text, self.syntax.back_quotes),
            Kind::Variable(name) => return self.variable(Some(name)),
            Kind::Anonymous => return self.variable(None),
            Kind::Functor(name) => {
                self.advance()?;
                return self.nested(|parser| parser.compound(name, start));
            }
            Kind::Punct(b'(') => return self.nested(Self::bracketed),
            Kind::Punct(b'[') => return self.nested(Self::list),
            Kind::Punct(b'{') => return self.nested(Self::curly),
            Kind::Lacking(what @ Lacking::DictAccess) => return Err(what.fault(self.span(start, end))),
            Kind::Lacking(what) => self.lacks(what, Term::TRUE, start, end).term,
            Kind::Punct(_) | Kind::FullStop | Kind::EndOfText => {
                return Err(self.at_token(format!("expected a term, but found {}", self.shown_token())));
            }
        };
        self.advance()?;
        self.operand(term, start, end, term.is_compound().into())
    }

    fn variable(&mut self, name: Option<Sym>) -> Result<Operand, Fault> {
        let mut number = self.var_names.len() as u32;
        if let Some(Sym(index)) = name {
            let index = index as usize;
            if self.var_numbers.len() <= index {
                self.var_numbers.resize(index + 64, 0);
            }
            if self.var_names.get(self.var_numbers[index] as usize) == Some(&name) {
                number = self.var_numbers[index];
            }
            self.var_numbers[index] = number;
        }
        if number as usize == self.var_names.len() {
            self.var_names.push(name);
        }
        let Token { start, end, .. } = self.token;
        self.advance()?;
        Ok(Operand { term: Term::var(number), start, end, priority: 0, depth: 0 })
    }

    #[inline]
    fn nested(&mut self, read: impl FnOnce(&mut Self) -> Result<Operand, Fault>) -> Result<Operand, Fault> {
        // One for the clause's own functor, and one for brackets round an atom at the bottom.
        if self.open_brackets >= MAX_NESTING + 2 {
            return Err(Fault::too_deep(self.token.start, self.token.end));
        }
        self.open_brackets += 1;
        let operand = with_stack(|| read(self));
        self.open_brackets -= 1;
        operand
    }

    /// Steps over the partner of the bracket at `open`, and gives its end.
    #[inline]
    fn close(&mut self, open: usize, partner: u8) -> Result<usize, Fault> {
        if self.token.kind != Kind::Punct(partner) {
            return Err(self.unclosed(open, partner));
        }
        let end = self.token.end;
        self.advance()?;
        Ok(end)
    }

    /// Reads terms between commas onto `arguments`, and gives the depth of the deepest.
    #[inline]
    fn sequence(&mut self, place: Place) -> Result<u16, Fault> {
        let mut depth = 0;
        loop {
            let item = self.term(place)?;
            self.arguments.push(item.term);
            depth = depth.max(item.depth);
            if self.token.kind != Kind::Punct(b',') {
                return Ok(depth);
            }
            self.advance()?;
        }
    }

    fn compound(&mut self, name: Sym, start: usize) -> Result<Operand, Fault> {
        let (open, base) = (self.token.start, self.arguments.len());
        self.advance()?;
        if self.token.kind == Kind::Punct(b')') {
            let end = self.close(open, b')')?;
            return Ok(self.lacks(Lacking::EmptyCompound, Term::atom(name), start, end));
        }
        let depth = self.sequence(Place::Argument)?;
        let end = self.close(open, b')')?;
        let term = self.terms.compound(name, &self.arguments[base..]);
        self.arguments.truncate(base);
        self.operand(term, start, end, depth + 1)
    }

    fn bracketed(&mut self) -> Result<Operand, Fault> {
        let start = self.token.start;
        self.advance()?;
        let inner = self.term(Place::Free)?;
        let end = self.close(start, b')')?;
        Ok(Operand { start, end, priority: 0, ..inner })
    }

    /// `[]` or `{}`, at its closing bracket. Either can be a functor.
    fn empty_pair(&mut self, name: Sym, start: usize) -> Result<Operand, Fault> {
        let end = self.token.end;
        self.advance()?;
        if self.lexer.byte(end) == b'(' {
            return self.compound(name, start);
        }
        self.operand(Term::atom(name), start, end, 0)
    }

    fn list(&mut self) -> Result<Operand, Fault> {
        let (start, base) = (self.token.start, self.arguments.len());
        self.advance()?;
        if self.token.kind == Kind::Punct(b']') {
            return self.empty_pair(sym::NIL, start);
        }
        let mut depth = self.sequence(Place::Item)?;
        let mut tail = Term::NIL;
        if self.token.kind == Kind::Punct(b'|') {
            self.advance()?;
            let rest = self.term(Place::Item)?;
            (tail, depth) = (rest.term, depth.max(rest.depth));
        }
        let end = self.close(start, b']')?;
        let term = self.terms.list_with_tail(&self.arguments[base..], tail);
        self.arguments.truncate(base);
        self.operand(term, start, end, depth + 1)
    }

    fn curly(&mut self) -> Result<Operand, Fault> {
        let start = self.token.start;
        self.advance()?;
        if self.token.kind == Kind::Punct(b'}') {
            return self.empty_pair(sym::CURLY, start);
        }
        let inner = self.term(Place::Free)?;
        let end = self.close(start, b'}')?;
        let term = self.terms.compound(sym::CURLY, &[inner.term]);
        self.operand(term, start, end, inner.depth + 1)
    }
}

fn text_term(terms: &mut Terms, text: Sym, reading: TextAs) -> Term {
    let items: Vec<Term> = match reading {
        TextAs::String => return Term::string(text),
        TextAs::Atom => return Term::atom(text),
        TextAs::Codes => terms.text(text).chars().map(|c| Term::small(c as i32)).collect(),
        TextAs::Chars => {
            let text = terms.text(text).to_owned();
            text.chars().map(|c| terms.atom(c.encode_utf8(&mut [0; 4]))).collect()
        }
    };
    terms.list(&items)
}
