//! Standard output and standard error, and keeping other people's text harmless on them.

use crate::diagnostic;
use crate::exit::Exit;
use annotate_snippets::Level;
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use serde::Serialize;
use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Stdout, Write};
use tabfuzz_check::Class;
use tabfuzz_findings::{Error, FileError, safe_json, safe_lines};
pub use tabfuzz_findings::{is_unsafe, safe, safe_path};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();

pub fn class_style(class: Class) -> Style {
    match class {
        Class::Sound | Class::Benign => GOOD,
        Class::OrderDependent | Class::Counting | Class::Inconclusive => DOUBTFUL,
        _ => BAD,
    }
}

/// `1,234 programs`, or `1 program`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}

/// When the reader of standard output goes away, the command runs on in silence, so its exit status stays true.
pub struct Terminal {
    out: BufWriter<Stdout>,
    is_watched: bool,
    colour: bool,
    failure: Option<io::Error>,
}

impl Terminal {
    pub fn new() -> Terminal {
        let stdout = io::stdout();
        let (is_watched, colour) = (stdout.is_terminal(), AutoStream::choice(&stdout) != ColorChoice::Never);
        Terminal { out: BufWriter::with_capacity(1 << 16, stdout), is_watched, colour, failure: None }
    }

    pub fn has_colour(&self) -> bool {
        self.colour
    }

    /// `text` made [`safe`], in a style if standard output takes colour.
    pub fn paint(&self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{}{style:#}", safe(text)) } else { safe(text).into_owned() }
    }

    /// Prints a line, in which no CI system sees a command. Text from outside must have been through [`safe`] or [`paint`](Self::paint).
    pub fn line(&mut self, line: impl Display) {
        self.write(|out| writeln!(out, "{}", safe_lines(&line.to_string())));
    }

    /// Prints any text of several lines, each indented and made safe.
    pub fn block(&mut self, indent: &str, text: &str) {
        text.lines().for_each(|line| self.line(format_args!("{indent}{}", safe(&line.replace('\t', "    ")))));
    }

    pub fn json(&mut self, value: &impl Serialize) {
        self.write(|out| writeln!(out, "{}", safe_json(&serde_json::to_string(value)?)));
    }

    /// Prints a Prolog file. A comment before `::` keeps both its meaning and a CI system from obeying it.
    pub fn prolog(&mut self, text: &str) {
        for line in text.trim_end().lines() {
            self.write(|out| writeln!(out, "{}{line}", if line.trim_start().starts_with("::") { "/**/ " } else { "" }));
        }
    }

    pub fn write(&mut self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) {
        if self.failure.is_none() {
            self.failure = write(&mut self.out).err();
        }
    }

    /// Call after each result: a person sees it at once, and a pipe gets full buffers.
    pub fn end_result(&mut self) {
        if self.is_watched {
            self.write(Write::flush);
        }
    }

    /// A line on standard error, made safe.
    pub fn remark(&mut self, text: &str) {
        self.print_error(&safe(text));
    }

    pub fn error(&mut self, message: &str) {
        self.print_error(&diagnostic::render(Level::ERROR, message, None, stderr_has_colour()));
    }

    pub fn warn(&mut self, file: &FileError) {
        self.file_message(Level::WARNING, file);
    }

    /// Prints the error with its source line, and gives the status that it calls for.
    pub fn fail(&mut self, error: &Error) -> Exit {
        match error {
            Error::Input(error) => {
                let at = error.location.as_deref();
                self.print_error(&diagnostic::render(Level::ERROR, &error.message, at, stderr_has_colour()));
            }
            Error::File(file) => self.file_message(Level::ERROR, file),
            Error::Unavailable(message) => self.error(message),
        }
        Exit::BadInput
    }

    fn file_message(&mut self, level: Level, FileError { path, error }: &FileError) {
        let (name, at) = (path.to_string_lossy(), error.location.as_deref());
        let is_named = at.map_or(error.message.contains(&format!("{name}:")), |at| at.file.starts_with(&*name));
        let message = if is_named { error.message.clone() } else { format!("{name}: {}", error.message) };
        self.print_error(&diagnostic::render(level, &message, at, stderr_has_colour()));
    }

    fn print_error(&mut self, text: &str) {
        self.write(Write::flush);
        // There is nowhere left to report a failure to.
        _ = io::stderr().write_all(format!("{}\n", safe_lines(text)).as_bytes());
    }

    /// Flushes standard output. A closed pipe is no error.
    pub fn finish(&mut self) -> io::Result<()> {
        self.write(Write::flush);
        match &self.failure {
            Some(error) if error.kind() != ErrorKind::BrokenPipe => Err(io::Error::other(error.to_string())),
            _ => Ok(()),
        }
    }
}

fn stderr_has_colour() -> bool {
    AutoStream::choice(&io::stderr()) != ColorChoice::Never
}
