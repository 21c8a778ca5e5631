//! `check --format github`: workflow commands, which GitHub shows beside the lines that they name.

use crate::checked::{Checked, NO_TABLE};
use crate::exit::{Exit, Policy};
use crate::terminal::{Terminal, safe};
use std::io::Write;
use tabfuzz_check::{Class, NoteKind, Report};
use tabfuzz_program::Location;

pub fn print(terminal: &mut Terminal, file: &str, checked: &Checked, policy: &Policy) {
    match checked {
        Checked::Judged(report) => print_report(terminal, file, report, policy),
        Checked::PassedOver => terminal.line(format_args!("tabfuzz: {}: {NO_TABLE}", safe(file))),
        Checked::Refused(error) => {
            send(terminal, &command("error", file, error.location.as_deref(), "refused", &error.message))
        }
    }
}

fn print_report(terminal: &mut Terminal, file: &str, report: &Report, policy: &Policy) {
    terminal.line(format_args!("tabfuzz: {}: {} (dialect {})", safe(file), report.class, report.dialect));
    let level = match policy.exit_for_class(report.class) {
        Exit::Act => Some("error"),
        Exit::Inconclusive => Some("warning"),
        _ => (report.class != Class::Sound).then_some("notice"),
    };
    if let Some(level) = level {
        let unplaced =
            report.notes.iter().filter(|note| note.location.is_none()).map(|note| {
                format!("\n{}: {}", if note.kind == NoteKind::Help { "help" } else { "note" }, note.message)
            });
        let message = report.summary.clone() + &unplaced.collect::<String>();
        send(terminal, &command(level, file, report.location.as_ref(), report.class.name(), &message));
    }
    for warning in &report.warnings {
        let level = if policy.counts_warning(&warning.kind, true) { "warning" } else { "notice" };
        let location = warning.location.as_ref().or(report.location.as_ref());
        send(terminal, &command(level, file, location, &warning.kind, &warning.message));
    }
    for note in report.notes.iter().filter(|note| note.location.is_some()) {
        send(terminal, &command("notice", file, note.location.as_ref(), report.class.name(), &note.message));
    }
}

/// [`Terminal::line`] would disarm it.
fn send(terminal: &mut Terminal, command: &str) {
    terminal.write(|out| writeln!(out, "{command}"));
}

fn command(level: &str, file: &str, location: Option<&Location>, kind: &str, message: &str) -> String {
    // A query, or the program in a finding, has no lines in any file.
    let place = match location.filter(|at| std::path::Path::new(&at.file).is_file()) {
        Some(at) => {
            let (line, column, end) = (at.line, at.column, at.column + at.width.saturating_sub(1));
            format!("{},line={line},endLine={line},col={column},endColumn={end}", path(&at.file))
        }
        None => path(file),
    };
    format!("::{level} file={place},title={}::{}", property(&format!("tabfuzz {kind}")), data(message))
}

/// GitHub knows files by their paths from the top of the repository.
fn path(file: &str) -> String {
    let workspace = std::env::var_os("GITHUB_WORKSPACE").and_then(|top| std::fs::canonicalize(top).ok());
    let inside = workspace.and_then(|top| Some(std::fs::canonicalize(file).ok()?.strip_prefix(top).ok()?.to_owned()));
    property(&inside.map_or(file.trim_start_matches("./").into(), |path| path.to_string_lossy().into_owned()))
}

fn data(text: &str) -> String {
    text.lines().map(|line| safe(line).replace('%', "%25").replace("##", "# #")).collect::<Vec<_>>().join("%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
