//! Messages about a place in a file: for people with the source line, and for programs as JSON.

use crate::terminal::{is_unsafe, safe};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::Serialize;
use std::ops::Range;
use tabfuzz_program::{InputError, Location};

/// How many characters of a long line are shown before the place, and in all.
const BEFORE: usize = 40;
const WINDOW: usize = 120;

pub fn render(level: Level, message: &str, location: Option<&Location>, colour: bool) -> String {
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() }.term_width(4 * WINDOW);
    let message = message.lines().map(safe).collect::<Vec<_>>().join("\n");
    let title = level.primary_title(message);
    let Some(at) = location else { return renderer.render(&[Group::with_title(title)]) };
    let (line, span) = window(at);
    let is_shifted = line[..span.start].chars().count() + 1 != at.column;
    let snippet = Snippet::source(line).line_start(at.line).annotation(AnnotationKind::Primary.span(span));
    // The renderer counts the column in what it is shown, so where that would be wrong it is told the position.
    let group = if is_shifted {
        title.element(Origin::path(safe(&at.file)).line(at.line).char_column(at.column)).element(snippet)
    } else {
        title.element(snippet.path(safe(&at.file)))
    };
    renderer.render(&[group])
}

/// The part of the line around the place, and the place's bytes in it.
fn window(at: &Location) -> (String, Range<usize>) {
    let first = at.column.saturating_sub(1);
    let is_long = at.line_text.chars().nth(WINDOW).is_some();
    let skipped = if is_long { first.saturating_sub(BEFORE) } else { 0 };
    let mut line = String::from(if skipped > 0 { "..." } else { "" });
    let mut letters = at.line_text.chars().enumerate().skip(skipped);
    let (mut start, mut end) = (None, 0);
    for (column, letter) in letters.by_ref().take(WINDOW) {
        if column == first {
            start = Some(line.len());
        }
        line.push(if is_unsafe(letter) && letter != '\t' { char::REPLACEMENT_CHARACTER } else { letter });
        if column < first + at.width.max(1) {
            end = line.len();
        }
    }
    let span = start.unwrap_or(end)..end;
    line.extend(letters.next().map(|_| "..."));
    (line, span)
}

/// The line of `--json` for a file that cannot be read.
#[derive(Serialize)]
pub struct JsonError<'a> {
    file: &'a str,
    error: Detail<'a>,
}

#[derive(Serialize)]
struct Detail<'a> {
    message: &'a str,
    line: Option<usize>,
    column: Option<usize>,
    /// What the line is a line of: the file, a file of facts or a query.
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<&'a str>,
}

impl<'a> JsonError<'a> {
    pub fn new(file: &'a str, error: &'a InputError) -> JsonError<'a> {
        let at = error.location.as_deref();
        let (line, column, source) = (at.map(|at| at.line), at.map(|at| at.column), at.map(|at| at.file.as_str()));
        JsonError { file, error: Detail { message: &error.message, line, column, source } }
    }
}
