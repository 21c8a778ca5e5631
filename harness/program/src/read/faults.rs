//! What the parser says when it cannot go on.

use super::Fault;
use super::lexer::{Kind, Token};
use super::parser::{Operand, Parser, Waiting};
use crate::sym;
use crate::write::excerpt;

impl Parser<'_> {
    /// A quote that was left open swallows text up to the next one, and the error shows only after that.
    #[cold]
    pub(super) fn blame_open_quote(&self, fault: Fault) -> Fault {
        let Some(open) = self.lexer.multiline_quote.filter(|&open| open < fault.start()) else { return fault };
        let quote = char::from(self.lexer.byte(open));
        Fault::new(open, open + 1, format!("this {quote} is not closed on its line, and the clause cannot be read"))
    }

    #[cold]
    pub(super) fn unclosed(&self, open: usize, partner: u8) -> Fault {
        let before = &self.lexer.text[..open];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        let (bracket, partner) = (char::from(self.lexer.byte(open)), char::from(partner));
        self.at_token(format!(
            "expected `{partner}` to close the `{bracket}` at line {line}, column {column}, but found {}",
            self.shown_token()
        ))
    }

    pub(super) fn at_token(&self, message: impl Into<String>) -> Fault {
        let Token { kind, start, end } = self.token;
        if kind == Kind::EndOfText {
            let end = self.lexer.text.trim_end().len();
            return Fault::new(end, end, message);
        }
        Fault::new(start, end, message)
    }

    pub(super) fn shown_token(&self) -> String {
        match self.token.kind {
            Kind::FullStop => "the full stop".into(),
            Kind::EndOfText => "the end of the text".into(),
            _ => format!("`{}`", excerpt(&self.lexer.text[self.token.start..self.token.end])),
        }
    }

    #[cold]
    pub(super) fn priority_clash(&self, Waiting { name, start, end, .. }: Waiting) -> Fault {
        let hint = match name {
            sym::NECK | sym::GRAMMAR => "does the clause before it end in a comma instead of a full stop?",
            _ => "an operand needs brackets",
        };
        let shown = excerpt(&self.lexer.text[start..end]);
        Fault::new(start, end, format!("operator priority clash at `{shown}`: {hint}"))
    }

    #[cold]
    pub(super) fn missing_term(&self, base: usize) -> Fault {
        let after = self.waiting[base..].last().map(|last| excerpt(&self.lexer.text[last.start..last.end]));
        let after = after.map_or(String::new(), |operator| format!(" after `{operator}`"));
        self.at_token(format!("expected a term{after}, but found {}", self.shown_token()))
    }

    #[cold]
    pub(super) fn missing_operator(&self, before: Operand) -> Fault {
        let gap = &self.lexer.text[before.end..self.token.start];
        let hint = match self.token.kind {
            Kind::Punct(b'(') if before.term.as_var().is_some() => "a variable cannot be a functor; use call/N",
            _ if gap.contains('\n') && self.open_brackets == 0 => "is a comma or a full stop missing before it?",
            Kind::Punct(b'(') if before.term.as_atom().is_some() => "no space may stand between a name and its `(`",
            _ => "is a comma missing, or an op/3 declaration?",
        };
        self.at_token(format!("expected an operator, but found {}: {hint}", self.shown_token()))
    }
}
