//! Quoted text and its escape sequences.

use super::{Fault, Lexer};
use crate::chars::{is_layout, is_visible};
use std::borrow::Cow;

impl<'a> Lexer<'a> {
    /// Reads from an opening quote to its partner. Text without escapes is not copied.
    pub(super) fn quoted(&mut self) -> Result<Cow<'a, str>, Fault> {
        let (text, open) = (self.text, self.at);
        let quote = self.byte(open);
        let mut decoded = String::new();
        self.at += 1;
        loop {
            let from = self.at;
            let special = text.as_bytes()[from..].iter().position(|&byte| [quote, b'\\', b'\n'].contains(&byte));
            let Some(length) = special else {
                return Err(Fault::new(open, open + 1, format!("this {} is never closed", char::from(quote))));
            };
            self.at += length;
            let plain = &text[from..self.at];
            let next = match self.byte(self.at) {
                b'\\' if self.at + 1 < text.len() => self.escape()?,
                b'\\' => {
                    self.at += 1;
                    None
                }
                b'\n' => {
                    self.multiline_quote.get_or_insert(open);
                    self.at += 1;
                    Some('\n')
                }
                _ if self.byte(self.at + 1) == quote => {
                    self.at += 2;
                    Some(char::from(quote))
                }
                _ => {
                    self.at += 1;
                    return Ok(if decoded.is_empty() { plain.into() } else { (decoded + plain).into() });
                }
            };
            decoded.push_str(plain);
            decoded.extend(next);
        }
    }

    /// Reads from a backslash on. A continuation stands for no character.
    pub(super) fn escape(&mut self) -> Result<Option<char>, Fault> {
        let start = self.at;
        self.at += 1;
        let Some(letter) = self.peek() else { return Ok(None) };
        self.at += letter.len_utf8();
        Ok(Some(match letter {
            'a' => '\x07',
            'b' => '\x08',
            'e' => '\x1B',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            's' => ' ',
            't' => '\t',
            'v' => '\x0B',
            '\\' | '\'' | '"' | '`' => letter,
            'c' => {
                self.skip_while(is_layout);
                return Ok(None);
            }
            '\n' => {
                self.skip_while(|c| c != '\n' && is_layout(c));
                return Ok(None);
            }
            'x' => self.code_point(start, 16, None)?,
            'u' => self.code_point(start, 16, Some(4))?,
            'U' => self.code_point(start, 16, Some(8))?,
            '0'..='7' => {
                self.at -= 1;
                self.code_point(start, 8, None)?
            }
            _ => {
                let shown = if is_visible(letter) { letter } else { char::REPLACEMENT_CHARACTER };
                let message = format!("`\\{shown}` is not an escape sequence; write `\\\\` for a backslash");
                return Err(Fault::new(start, self.at, message));
            }
        }))
    }

    /// Reads exactly `width` digits, or else any number of them and an optional closing backslash.
    fn code_point(&mut self, start: usize, radix: u32, width: Option<usize>) -> Result<char, Fault> {
        let rest = &self.text[self.at..];
        let length = rest.chars().take(width.unwrap_or(usize::MAX)).take_while(|c| c.is_digit(radix)).count();
        self.at += length;
        if length == 0 || width.is_some_and(|width| length < width) {
            return Err(Fault::new(start, self.at, "this escape sequence lacks hexadecimal digits"));
        }
        if width.is_none() && self.byte(self.at) == b'\\' {
            self.at += 1;
        }
        let code = u32::from_str_radix(&rest[..length], radix).ok().and_then(char::from_u32);
        code.ok_or_else(|| Fault::new(start, self.at, "this escape sequence is not a Unicode character"))
    }
}
