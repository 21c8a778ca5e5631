//! A report as a person reads it.

pub mod explained;

use crate::diagnostic;
use crate::terminal::{BAD, BOLD, DIM, Terminal, class_style, counted, safe};
use annotate_snippets::Level;
use std::collections::HashSet;
use tabfuzz_check::{
    Class, Condition, NoteKind, Outcome, Report, Schedules, Status, Verdict, WitnessKind, WrittenWitness,
};
use tabfuzz_program::listed;

/// How many answers of one evaluator are shown, how many atoms in one line, and how much of one atom.
const MOST_ANSWERS: usize = 20;
const MOST_IN_LINE: usize = 8;
const LONGEST_ATOM: usize = 300;

pub fn print(terminal: &mut Terminal, name: &str, report: &Report) {
    let class = terminal.paint(class_style(report.class), report.class.name());
    let dialect = terminal.paint(DIM, &format!("(dialect {})", report.dialect));
    terminal.line(format_args!("{}: {class} {dialect}", terminal.paint(BOLD, name)));
    terminal.block("  ", &report.summary);
    if let Some(reason) = unsaid_reason(report) {
        terminal.block("  ", &format!("Reason: {reason}"));
    }
    if !report.results.is_empty() {
        terminal.line("");
        if report.goal_at_fault().is_some() {
            goals(terminal, report);
            terminal.line("");
        }
        results(terminal, report);
        terminal.line("");
        condition(terminal, "condition", &report.condition, None);
        condition(terminal, "per-call condition", &report.per_call, report.condition.witness.as_ref());
    }
    schedules(terminal, report);
    if let Some(variation) = &report.variation {
        terminal.line("");
        terminal.block("  ", &format!("Variation: {}", variation.change));
        let lines = variation.program.lines().count();
        if lines <= MOST_ANSWERS {
            terminal.block("      ", &variation.program);
        }
        terminal.block("    ", &format!("{} then answers {}", variation.evaluator, in_line(&variation.answers)));
    }
    let warnings = report
        .warnings
        .iter()
        .map(|warning| (Level::WARNING, format!("{}: {}", warning.kind, warning.message), warning.location.as_ref()));
    let notes = report.notes.iter().map(|note| {
        let level = if note.kind == NoteKind::Help { Level::HELP } else { Level::NOTE };
        (level, note.message.clone(), note.location.as_ref())
    });
    for (level, message, location) in warnings.chain(notes) {
        terminal.line("");
        terminal.line(diagnostic::render(level, &message, location, terminal.has_colour()));
    }
}

/// The reason, unless the sentence gives it.
fn unsaid_reason(report: &Report) -> Option<&String> {
    let summary = report.summary.to_lowercase();
    report.reason.as_ref().filter(|reason| !summary.contains(reason.to_lowercase().trim_end_matches('.')))
}

/// Each goal with its class. Of many, those that are sound are left out first.
fn goals(terminal: &mut Terminal, report: &Report) {
    let mut shown: Vec<_> = report.goals.iter().enumerate().collect();
    shown.sort_by_key(|&(at, goal)| (Some(at) != report.deciding_goal, goal.class == Class::Sound));
    shown.truncate(MOST_ANSWERS);
    shown.sort_by_key(|&(at, _)| at);
    for &(at, goal) in &shown {
        let class = terminal.paint(class_style(goal.class), goal.class.name());
        let mark = match goal.class {
            _ if Some(at) != report.deciding_goal => "",
            Class::Benign | Class::OrderDependent | Class::Counting | Class::Inconclusive => "  <- decides the class",
            _ => "  <- at fault",
        };
        terminal.line(format_args!("  goal {}, {}: {class}{mark}", at + 1, safe(&cut(&goal.goal))));
    }
    if let more @ 1.. = report.goals.len() - shown.len() {
        terminal
            .line(terminal.paint(DIM, &format!("  and {}; --json lists them all", counted(more as u64, "more goal"))));
    }
}

/// Evaluators that came to the same are listed together.
fn results(terminal: &mut Terminal, report: &Report) {
    let mut groups: Vec<(Vec<String>, &Outcome)> = Vec::new();
    let (goal, results) = report.results_in_dispute();
    if let Some(goal) = goal {
        terminal.line(format_args!("  Answers to {}", safe(&cut(&goal.goal))));
    }
    for (name, outcome) in results {
        let name = outcome.version.as_ref().map_or(name.clone(), |version| format!("{name} {version}"));
        let same = |other: &Outcome| {
            (other.status, &other.reason, &other.answers, &other.undefined)
                == (outcome.status, &outcome.reason, &outcome.answers, &outcome.undefined)
        };
        match groups.iter_mut().find(|(_, other)| same(other)) {
            Some((names, _)) => names.push(name),
            None => groups.push((vec![name], outcome)),
        }
    }
    let complete = || groups.iter().filter(|(_, outcome)| outcome.status == Status::Complete);
    let sets: Vec<HashSet<&String>> = match complete().count() {
        0 | 1 => Vec::new(),
        _ => complete().map(|(_, outcome)| outcome.answers.iter().flatten().collect()).collect(),
    };
    for (names, outcome) in &groups {
        let names = terminal.paint(BOLD, &listed(names));
        match outcome.answers.as_ref().filter(|_| outcome.status == Status::Complete) {
            Some(answers) => {
                terminal.line(format_args!("  {names}: {}", counted(answers.len() as u64, "answer")));
                list_answers(terminal, answers, |answer| sets.iter().any(|set| !set.contains(answer)));
                if !outcome.undefined.is_empty() {
                    terminal.line(format_args!("      undefined: {}", safe(&in_line(&outcome.undefined))));
                }
            }
            None => terminal.line(format_args!("  {names}: {}", safe(&unfinished(outcome)))),
        }
    }
    if report.class == Class::Leak {
        for (name, stream) in results.iter().filter_map(|(name, outcome)| Some((name, outcome.stream.as_ref()?))) {
            terminal.block("  ", &format!("{name} handed out, in order: {}", in_line(stream)));
        }
    }
}

/// The answers that some evaluator lacks come first, and are marked.
fn list_answers(terminal: &mut Terminal, answers: &[String], differs: impl Fn(&String) -> bool) {
    let (differing, shared): (Vec<&String>, Vec<&String>) = answers.iter().partition(|answer| differs(answer));
    for (at, answer) in differing.iter().chain(&shared).take(MOST_ANSWERS).enumerate() {
        match at < differing.len() {
            true => terminal.line(format_args!("    {}", terminal.paint(BAD, &format!("* {}", cut(answer))))),
            false => terminal.line(format_args!("      {}", safe(&cut(answer)))),
        }
    }
    if answers.len() > MOST_ANSWERS {
        let more =
            format!("and {} more; --json lists them all", indicatif::HumanCount((answers.len() - MOST_ANSWERS) as u64));
        terminal.line(format_args!("      {}", terminal.paint(DIM, &more)));
    }
}

/// The status of an evaluator that did not complete, and why.
pub fn unfinished(outcome: &Outcome) -> String {
    let status = match outcome.status {
        Status::Complete => "complete",
        Status::Stopped => "stopped",
        Status::Undefined => "undefined",
        Status::Error => "error",
        Status::Crash => "crash",
        Status::Timeout => "timeout",
    };
    outcome.reason.as_ref().map_or(status.to_owned(), |reason| format!("{status}: {reason}"))
}

/// A witness with the atoms of one that is already `shown` is not spelled out again.
fn condition(terminal: &mut Terminal, title: &str, condition: &Condition, shown: Option<&WrittenWitness>) {
    let verdict = match condition.verdict {
        Verdict::Proved => "proved",
        Verdict::Holds => "holds",
        Verdict::Unknown => "unknown",
        Verdict::Violated => "violated",
    };
    let Some(witness) = &condition.witness else { return terminal.line(format_args!("  {title}: {verdict}")) };
    let kind = if witness.kind == WitnessKind::Loss { "loss" } else { "gain" };
    let call = witness.call.as_ref().map_or(String::new(), |call| format!(" in the call {}", cut(call)));
    if shown.is_some_and(|shown| WrittenWitness { call: witness.call.clone(), ..shown.clone() } == *witness) {
        return terminal.block("  ", &format!("{title}: {verdict}, by the same {kind}{call}"));
    }
    terminal.block("  ", &format!("{title}: {verdict}, by a {kind}{call}"));
    for (label, atoms) in [
        ("from the answers", &witness.atoms),
        ("the rules derive", &witness.direct),
        ("but after aggregating", &witness.aggregated),
    ] {
        terminal.line(format_args!("      {label:<22} {}", safe(&in_line(atoms))));
    }
}

fn schedules(terminal: &mut Terminal, report: &Report) {
    let Some(schedules) = report.schedules else { return };
    terminal.line(match schedules {
        Schedules::Safe => "  schedules: safe, whatever order the rules fire in",
        Schedules::Fragile => "  schedules: fragile; this firing order loses an answer:",
        Schedules::Unknown => "  schedules: unknown",
    });
    for (number, step) in (1..).zip(&report.firing_order).take(MOST_ANSWERS) {
        terminal.line(format_args!("    {number:>3}. {}", safe(&cut(step))));
    }
    if report.firing_order.len() > MOST_ANSWERS {
        terminal.line(format_args!("         and {} more", report.firing_order.len() - MOST_ANSWERS));
    }
}

fn in_line(atoms: &[String]) -> String {
    let shown: Vec<String> = atoms.iter().take(MOST_IN_LINE).map(|atom| cut(atom)).collect();
    match atoms.len() - shown.len() {
        _ if atoms.is_empty() => "nothing".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

fn cut(atom: &str) -> String {
    atom.char_indices().nth(LONGEST_ATOM).map_or(atom.to_owned(), |(end, _)| format!("{}...", &atom[..end]))
}
