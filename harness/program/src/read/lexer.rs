//! Splits text into tokens. Names are interned as they are met, and nothing else is allocated.

use super::{Fault, Lacking};
use crate::chars::{self, is_layout, is_symbol, is_word};
use crate::{Sym, Terms};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Name(Sym),
    QuotedName(Sym),
    /// A name with `(` straight after it. The bracket is the next token.
    Functor(Sym),
    Variable(Sym),
    Anonymous,
    /// Without its sign, which only the parser can tell from an operator. `u64::MAX` stands for any larger value.
    Int(u64),
    Float(f64),
    DoubleQuoted(Sym),
    BackQuoted(Sym),
    /// One of `( ) [ ] { } , |`.
    Punct(u8),
    Lacking(Lacking),
    FullStop,
    EndOfText,
}

impl Kind {
    /// Whether no term can begin with this token.
    pub fn ends_term(self) -> bool {
        matches!(self, Kind::Punct(b',' | b'|' | b')' | b']' | b'}') | Kind::FullStop | Kind::EndOfText)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone)]
pub struct Lexer<'a> {
    pub(super) text: &'a str,
    pub(super) at: usize,
    /// Where a quoted token with a line break in it opens: the likely cause of a later error.
    pub(super) multiline_quote: Option<usize>,
    pub(super) comments_nest: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Lexer<'a> {
        Lexer { text, at: 0, multiline_quote: None, comments_nest: true }
    }

    /// Skips the `#!` line of a script.
    pub fn skip_script_line(&mut self) {
        if self.text.starts_with("#!") {
            self.skip_line();
        }
    }

    /// The byte at an offset, or 0 past the end.
    #[inline]
    pub(super) fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[inline]
    pub(super) fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }

    #[inline]
    pub(super) fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        let rest = &self.text[self.at..];
        self.at += rest.find(|c| !wanted(c)).unwrap_or(rest.len());
    }

    fn skip_line(&mut self) {
        self.at = self.text[self.at..].find('\n').map_or(self.text.len(), |length| self.at + length);
    }

    #[inline]
    fn skip_word(&mut self) {
        while matches!(self.byte(self.at), b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_') {
            self.at += 1;
        }
        if !self.byte(self.at).is_ascii() {
            self.skip_while(is_word);
        }
    }

    #[inline]
    pub fn next(&mut self, terms: &mut Terms) -> Result<Token, Fault> {
        loop {
            let start = self.at;
            let kind = match self.byte(start) {
                b' ' | b'\t'..=b'\r' => {
                    self.at += 1;
                    continue;
                }
                b'{' if self.byte(start + 1) == b'|' && self.skip_quasi_quotation() => {
                    Kind::Lacking(Lacking::QuasiQuotation)
                }
                punct @ (b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'|') => {
                    self.at += 1;
                    Kind::Punct(punct)
                }
                b'a'..=b'z' => {
                    self.skip_word();
                    self.name(start, terms)
                }
                b'A'..=b'Z' | b'_' => self.variable(terms),
                b'0'..=b'9' => self.number()?,
                b'.' if self.byte(start + 1) == b'\n' => {
                    self.at += 1;
                    Kind::FullStop
                }
                _ => match self.rarer_token(terms)? {
                    Some(kind) => kind,
                    None => continue,
                },
            };
            return Ok(Token { kind, start, end: self.at });
        }
    }

    /// Gives `None` after skipping a comment or layout.
    fn rarer_token(&mut self, terms: &mut Terms) -> Result<Option<Kind>, Fault> {
        let start = self.at;
        let Some(first) = self.peek() else { return Ok(Some(Kind::EndOfText)) };
        Ok(Some(match first {
            '%' => {
                self.skip_line();
                return Ok(None);
            }
            '/' if self.byte(start + 1) == b'*' => return self.skip_comment().map(|()| None),
            '\'' => {
                let name = terms.sym(&self.quoted()?);
                if self.byte(self.at) == b'(' { Kind::Functor(name) } else { Kind::QuotedName(name) }
            }
            '"' => Kind::DoubleQuoted(terms.sym(&self.quoted()?)),
            '`' => Kind::BackQuoted(terms.sym(&self.quoted()?)),
            _ if chars::starts_variable(first) => self.variable(terms),
            _ if chars::starts_name(first) => {
                self.skip_word();
                self.name(start, terms)
            }
            _ if is_symbol(first) => return self.symbols(terms).map(Some),
            _ if chars::is_solo(first) => {
                self.at += first.len_utf8();
                self.name(start, terms)
            }
            _ if is_layout(first) => {
                self.at += first.len_utf8();
                return Ok(None);
            }
            _ => {
                let message = if chars::is_typographic_quote(first) {
                    format!("`{first}` is a typographic quote; Prolog needs the plain ' or \"")
                } else {
                    format!("the character U+{:04X} is allowed only in quotes and comments", u32::from(first))
                };
                return Err(Fault::new(start, start + first.len_utf8(), message));
            }
        }))
    }

    #[inline]
    fn name(&self, start: usize, terms: &mut Terms) -> Kind {
        let name = terms.sym(&self.text[start..self.at]);
        if self.byte(self.at) == b'(' { Kind::Functor(name) } else { Kind::Name(name) }
    }

    fn variable(&mut self, terms: &mut Terms) -> Kind {
        let start = self.at;
        self.skip_word();
        match &self.text[start..self.at] {
            "_" => Kind::Anonymous,
            name => Kind::Variable(terms.sym(name)),
        }
    }

    fn symbols(&mut self, terms: &mut Terms) -> Result<Kind, Fault> {
        let start = self.at;

        self.skip_while(is_symbol);
        if &self.text[start..self.at] != "." {
            return Ok(self.name(start, terms));
        }
        match self.peek() {
            None | Some('%') => Ok(Kind::FullStop),
            Some(next) if is_layout(next) => Ok(Kind::FullStop),
            Some('(' | ')' | ']' | '}' | ',' | '|') => Ok(self.name(start, terms)),
            Some(_) => Ok(Kind::Lacking(Lacking::DictAccess)),
        }
    }

    #[cold]
    fn skip_quasi_quotation(&mut self) -> bool {
        let rest = &self.text[self.at..];
        let Some(text) = rest.lines().next().and_then(|line| line.find("||")) else { return false };
        rest[text..].find("|}").inspect(|end| self.at += text + end + 2).is_some()
    }

    /// Comments nest in SWI-Prolog and in no other system. Where nesting leaves one open, it is given up.
    fn skip_comment(&mut self) -> Result<(), Fault> {
        let body = self.at + 2;
        let mut level = 1_usize;
        for (offset, pair) in self.text.as_bytes()[body..].windows(2).enumerate() {
            match pair {
                b"/*" if self.comments_nest => level += 1,
                b"*/" => level -= 1,
                _ => {}
            }
            if level == 0 {
                self.at = body + offset + 2;
                return Ok(());
            }
        }
        if std::mem::take(&mut self.comments_nest) {
            return self.skip_comment();
        }
        Err(Fault::new(self.at, body, "this comment is never closed: `*/` is missing"))
    }
}
