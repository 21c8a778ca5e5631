//! Source text, positions in it, and errors that point there.

use std::sync::Arc;

/// One input, decoded. A `--query` is a source too.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: Arc<str>,
}

/// A range of bytes in one of a program's sources. Generated clauses have the empty span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

/// A span as a person finds it. Lines and columns count from 1, and columns count characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// How many characters of the line the span covers.
    pub width: usize,
    pub line_text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<Arc<str>>) -> Source {
        Source { name: name.into(), text: text.into() }
    }

    pub fn locate(&self, span: Span) -> Location {
        let boundary =
            |offset: u32| (0..=offset as usize).rev().find(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        let start = boundary(span.start);
        let before = &self.text[..start];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        Location {
            file: self.name.clone(),
            line: before.bytes().filter(|&byte| byte == b'\n').count() + 1,
            column: before[line_start..].chars().count() + 1,
            width: self.text[start..boundary(span.end).clamp(start, line_end)].chars().count(),
            line_text: self.text[line_start..line_end].trim_end_matches('\r').to_owned(),
        }
    }
}

/// Input that tabfuzz refuses, with the cause and, where there is one, the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", location.as_ref().map_or(String::new(), |at| format!("{}:{}:{}: ", at.file, at.line, at.column)))]
pub struct InputError {
    pub message: String,
    pub location: Option<Box<Location>>,
}

impl InputError {
    pub fn new(message: impl Into<String>) -> InputError {
        InputError::at(message, None)
    }

    pub fn at(message: impl Into<String>, location: Option<Location>) -> InputError {
        InputError { message: message.into(), location: location.map(Box::new) }
    }
}
