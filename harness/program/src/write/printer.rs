//! Writes one term, with the brackets and spaces that reading it back needs.

use super::Writer;
use super::constants::{float_text, push_quoted};
use super::variables::{Names, letter_name};
use crate::chars::{is_bare, is_symbol, is_word, starts_variable};
use crate::operators::{ARGUMENT_PRIORITY, Fixities, Fixity, MAX_PRIORITY};
use crate::{Sym, Term, View, sym, with_stack};
use std::fmt::Write;

/// In source text, operators from this priority up have spaces round them: `X is Y+1`.
const SPACED_PRIORITY: u16 = 700;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Writeq,
    /// As `write/1`: nothing is quoted.
    Unquoted,
    /// Spaced for people, and always read back as the same term, which `writeq`'s text is not.
    Source,
    Canonical,
}

pub struct Printer<'a> {
    writer: &'a Writer<'a>,
    style: Style,
    names: &'a Names<'a>,
    out: String,
    /// Writing stops once the text has more bytes than this.
    limit: usize,
    /// Operators whose left operand is being written. Each will add text, so they count towards the limit.
    owed: usize,
    /// The prefix operator that was just written.
    after_prefix: Option<Sym>,
}

impl<'a> Printer<'a> {
    pub fn new(writer: &'a Writer<'a>, style: Style, names: &'a Names<'a>) -> Printer<'a> {
        Printer { writer, style, names, out: String::new(), limit: usize::MAX, owed: 0, after_prefix: None }
    }

    pub fn up_to(self, limit: usize) -> Printer<'a> {
        Printer { limit, ..self }
    }

    pub fn whole(mut self, term: Term, priority: u16) -> String {
        self.term(term, priority);
        self.out
    }

    /// As [`whole`](Self::whole), for text that will stand beside an operator.
    pub fn whole_operand(mut self, term: Term, priority: u16) -> String {
        self.operand(term, priority);
        self.out
    }

    fn is_full(&self) -> bool {
        self.out.len() > self.limit
    }

    fn fixities(&self, name: Sym) -> Fixities {
        if self.style == Style::Canonical {
            Fixities::default()
        } else {
            self.writer.operators.get(self.writer.terms, name)
        }
    }

    /// Adds a space if a token that starts with `first` would join the last one, and says whether it did.
    fn separate(&mut self, first: char) -> bool {
        let after_prefix = self.after_prefix.take();
        let Some(last) = self.out.chars().next_back() else { return false };
        let joins = (is_word(last) && is_word(first))
            || (is_symbol(last) && is_symbol(first))
            || (first == '\'' && (last == '\'' || last.is_ascii_digit()))
            || (after_prefix.is_some() && matches!(first, '(' | '{'))
            || (after_prefix == Some(sym::MINUS) && first.is_ascii_digit());
        if joins {
            self.out.push(' ');
        }
        joins
    }

    fn token(&mut self, text: &str) -> bool {
        let spaced = text.chars().next().is_some_and(|first| self.separate(first));
        self.out.push_str(text);
        spaced
    }

    /// No more of `text` than the limit could show.
    fn shortened<'t>(&self, text: &'t str) -> &'t str {
        if text.len() <= self.limit {
            return text;
        }
        text.char_indices().nth(self.limit).map_or(text, |(cut, _)| &text[..cut])
    }

    fn name(&mut self, name: Sym) -> bool {
        let text = self.shortened(self.writer.terms.text(name));
        if name == sym::NIL
            || self.style == Style::Unquoted
            || (is_bare(text) && (self.style != Style::Canonical || text.is_ascii()))
        {
            return self.token(text);
        }
        let spaced = self.separate('\'');
        push_quoted(&mut self.out, text, '\'');
        spaced
    }

    fn term(&mut self, term: Term, priority: u16) {
        if self.is_full() {
            return;
        }
        match self.writer.terms.view(term) {
            View::Var(number) if self.style == Style::Canonical => _ = write!(self.out, "_{number}"),
            View::Var(number) => _ = self.token(self.names.get(number)),
            View::Int(value) => {
                self.separate(if value < 0 { '-' } else { '0' });
                _ = write!(self.out, "{value}");
            }
            View::Big(value) => _ = self.token(&value.to_string()),
            View::Float(value) => _ = self.token(&float_text(value)),
            View::Atom(name) => _ = self.name(name),
            View::Str(text) if self.style == Style::Unquoted => _ = self.token(self.writer.terms.text(text)),
            View::Str(text) => {
                self.separate('"');
                let text = self.shortened(self.writer.terms.text(text));
                push_quoted(&mut self.out, text, '"');
            }
            View::Compound(name, args) => with_stack(|| self.compound(term, name, args, priority)),
        }
    }

    fn operand(&mut self, term: Term, priority: u16) {
        let is_operator = term.as_atom().is_some_and(|name| self.fixities(name).any());
        self.bracketed(is_operator, |printer| printer.term(term, priority));
    }

    fn left_operand(&mut self, term: Term, fixity: Fixity) {
        self.owed += 1;
        if self.owed > self.limit {
            self.out.push('…');
        } else {
            self.operand(term, fixity.left());
        }
        self.owed -= 1;
    }

    /// In `a xfy b yfx c` at one priority the reader gives `b` to the left, so the other grouping needs brackets.
    fn right_operand(&mut self, term: Term, fixity: Fixity) {
        let would_regroup = self.style == Style::Source
            && self.writer.terms.functor(term).is_some_and(|functor| {
                let inner = self.fixities(functor.name);
                let inner = if functor.arity == 1 { inner.postfix } else { inner.infix };
                inner.is_some_and(|inner| inner.left() == fixity.priority)
            });
        self.operand(term, if would_regroup { fixity.priority - 1 } else { fixity.right() });
    }

    fn bracketed(&mut self, needed: bool, inside: impl FnOnce(&mut Self)) {
        if needed {
            self.token("(");
        }
        inside(self);
        if needed {
            self.out.push(')');
        }
    }

    fn compound(&mut self, term: Term, name: Sym, args: &[Term], priority: u16) {
        let fixities = if args.len() <= 2 { self.fixities(name) } else { Fixities::default() };
        let is_source = self.style == Style::Source;
        match (name, args, fixities) {
            (sym::CONS, [_, _], _) => self.list(term),
            (sym::CURLY, &[inner], _) => {
                self.token("{");
                self.term(inner, MAX_PRIORITY);
                self.out.push('}');
            }
            (_, &[label], _) if self.numbered_variable(name, label) => {}
            (_, &[left, right], Fixities { infix: Some(fixity), .. }) => {
                self.bracketed(fixity.priority > priority, |printer| printer.infix(name, fixity, left, right));
            }
            (_, &[inner], Fixities { prefix: Some(fixity), .. }) => {
                self.bracketed(fixity.priority > priority, |printer| {
                    printer.name(name);
                    if is_source && fixity.priority >= SPACED_PRIORITY {
                        printer.out.push(' ');
                    } else {
                        printer.after_prefix = Some(name);
                    }
                    printer.right_operand(inner, fixity);
                });
            }
            // A postfix operator that is also infix could take what follows as its operand.
            (_, &[inner], Fixities { postfix: Some(fixity), infix, .. }) if !is_source || infix.is_none() => {
                self.bracketed(fixity.priority > priority, |printer| {
                    printer.left_operand(inner, fixity);
                    printer.name(name);
                });
            }
            _ => {
                self.name(name);
                for (position, &arg) in args.iter().enumerate() {
                    self.out.push(if position == 0 { '(' } else { ',' });
                    self.term(arg, ARGUMENT_PRIORITY);
                    if self.is_full() {
                        return;
                    }
                }
                self.out.push(')');
            }
        }
    }

    /// Writes `'$VAR'(1)` as `B` where `writeq` does, and says whether it did.
    fn numbered_variable(&mut self, name: Sym, label: Term) -> bool {
        let terms = self.writer.terms;
        if !matches!(self.style, Style::Writeq | Style::Unquoted) || terms.text(name) != "$VAR" {
            return false;
        }
        let is_variable_name = |text: &str| text.starts_with(starts_variable) && text.chars().all(is_word);
        match terms.view(label) {
            View::Int(number @ ..0) => self.token(&format!("S_{}", number.unsigned_abs())),
            View::Int(number) => self.token(&letter_name(number.unsigned_abs())),
            View::Atom(text) if is_variable_name(self.shortened(terms.text(text))) => {
                self.token(self.shortened(terms.text(text)))
            }
            _ => return false,
        };
        true
    }

    fn infix(&mut self, name: Sym, fixity: Fixity, left: Term, right: Term) {
        self.left_operand(left, fixity);
        if self.is_full() {
            return;
        }
        let is_spaced = self.style == Style::Source && fixity.priority >= SPACED_PRIORITY;
        if is_spaced && name != sym::COMMA {
            self.out.push(' ');
        }
        let has_space_before = match name {
            sym::COMMA | sym::BAR => self.token(self.writer.terms.text(name)),
            _ => self.name(name),
        };
        if is_spaced || has_space_before {
            self.out.push(' ');
        }
        self.right_operand(right, fixity);
    }

    fn list(&mut self, mut list: Term) {
        self.separate('[');
        let mut before = '[';
        while let Some((item, rest)) = self.writer.terms.pair(list, sym::CONS) {
            if self.is_full() {
                return;
            }
            self.out.push(before);
            self.term(item, ARGUMENT_PRIORITY);
            (before, list) = (',', rest);
        }
        if list != Term::NIL {
            self.out.push('|');
            self.term(list, ARGUMENT_PRIORITY);
        }
        self.out.push(']');
    }
}
