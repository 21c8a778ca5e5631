//! A report with its explanation, as `show` prints it.

use super::{condition, cut, goals, in_line, schedules, unsaid_reason};
use crate::answer_table::{AnswerTable, Cell, Row};
use crate::diagnostic;
use crate::terminal::{BAD, BOLD, DIM, DOUBTFUL, Terminal, class_style, counted, safe};
use annotate_snippets::Level;
use tabfuzz_check::{Class, Derivation, NoteKind, Report, Timeline};
use tabfuzz_findings::{Explained, Finding, Today, provenance};
use tabfuzz_program::listed;
use unicode_width::UnicodeWidthStr;

const MOST_LINES: usize = 60;
/// Answers that would make the table wider are written once, at the end of their row.
const WIDEST_TABLE: usize = 110;

pub fn print(terminal: &mut Terminal, name: &str, program: &str, finding: Option<&Finding>, explained: &Explained) {
    let report = &explained.report;
    terminal.line(terminal.paint(BOLD, &report.summary));
    if let Some(today) = &explained.today {
        print_today(terminal, today);
    }
    terminal.line("");
    print_facts(terminal, name, finding, report);
    heading(terminal, "Program");
    print_program(terminal, program);
    if !report.results.is_empty() {
        if report.goal_at_fault().is_some() {
            heading(terminal, "Goals");
            goals(terminal, report);
        }
        let disputed = report.results_in_dispute().0;
        heading(terminal, &disputed.map_or("Answers".into(), |goal| format!("Answers to {}", cut(&goal.goal))));
        print_answers(terminal, explained);
        let scope = if report.goals.len() > 1 { ", for any goal" } else { "" };
        heading(terminal, &format!("Does aggregating early change anything{scope}?"));
        condition(terminal, "condition", &report.condition, None);
        condition(terminal, "per-call condition", &report.per_call, report.condition.witness.as_ref());
        schedules(terminal, report);
    }
    let when = if explained.today.is_some() { ", today" } else { "" };
    if let Some(title) = explained.derivation_title() {
        heading(terminal, &format!("{title}{when}"));
        print_derivation(
            terminal,
            &explained.derivation,
            0,
            ["  ", "  "],
            &mut vec![false; explained.derivation.len()],
        );
    }
    if explained.timelines.iter().flat_map(|timeline| &timeline.steps).any(|step| step.decisive) {
        let what = if report.class == Class::Leak { "Where it leaked" } else { "Where it was thrown away" };
        heading(terminal, &format!("{what}{when}"));
        explained.timelines.iter().for_each(|timeline| print_decisive_steps(terminal, timeline));
    }
    if let Some(variation) = &report.variation {
        heading(terminal, &format!("Variation: {}", variation.change));
        print_program(terminal, &variation.program);
        terminal.block("  ", &format!("{} then answers {}", variation.evaluator, in_line(&variation.answers)));
    }
    for warning in &report.warnings {
        print_message(terminal, Level::WARNING, &format!("{}: {}", warning.kind, warning.message), None);
    }
    for note in &report.notes {
        let level = if note.kind == NoteKind::Help { Level::HELP } else { Level::NOTE };
        print_message(terminal, level, &note.message, note.location.as_ref());
    }
}

fn heading(terminal: &mut Terminal, text: &str) {
    terminal.line(format_args!("\n{}", terminal.paint(BOLD, text)));
}

fn print_message(terminal: &mut Terminal, level: Level, message: &str, at: Option<&tabfuzz_program::Location>) {
    terminal.line(format_args!("\n{}", diagnostic::render(level, message, at, terminal.has_colour())));
}

fn print_today(terminal: &mut Terminal, today: &Today) {
    let verdict = today.class.map_or("cannot be run".into(), |class| format!("is {class}"));
    terminal.line(terminal.paint(DOUBTFUL, &format!("That has changed. Today it {verdict}: {}", today.summary)));
    today.changes.iter().for_each(|change| terminal.line(format_args!("  - {}", safe(change))));
}

fn print_facts(terminal: &mut Terminal, name: &str, finding: Option<&Finding>, report: &Report) {
    let class = terminal.paint(class_style(report.class), report.class.name());
    terminal.line(format_args!("  {} {class}", terminal.paint(DIM, "class ")));
    let facts = [
        ("cause", Some(report.cause.clone())),
        ("reason", unsaid_reason(report).cloned()),
        ("status", finding.map(|finding| finding.status.to_string())),
        ("note", finding.and_then(|finding| finding.note.clone())),
        ("id", finding.map(|finding| finding.id.clone())),
        ("file", Some(name.to_owned())),
        ("from", finding.map(provenance)),
    ];
    for (label, text) in facts {
        for (number, line) in text.iter().flat_map(|text| text.lines()).enumerate() {
            let label = terminal.paint(DIM, &format!("{:6}", if number == 0 { label } else { "" }));
            terminal.line(format_args!("  {label} {}", safe(line)));
        }
    }
}

fn print_program(terminal: &mut Terminal, program: &str) {
    for line in program.lines().take(MOST_LINES) {
        if line.is_empty() { terminal.line("") } else { terminal.block("  ", &cut(line)) }
    }
    if let more @ 1.. = program.lines().count().saturating_sub(MOST_LINES) {
        terminal.line(terminal.paint(DIM, &format!("  and {}", counted(more as u64, "more line"))));
    }
}

fn print_answers(terminal: &mut Terminal, explained: &Explained) {
    let table = AnswerTable::new(&explained.report);
    let widest = table.rows.iter().map(|row| safe(row.answer).width()).max().unwrap_or(0);
    let is_wide = (widest + 5) * table.columns.len() > WIDEST_TABLE;
    let text = |row: &Row, cell: Cell| match cell {
        Cell::Same => format!("  {}", if is_wide { "yes" } else { row.answer }),
        Cell::Extra => format!("+ {}", if is_wide { "extra" } else { row.answer }),
        Cell::Missing => "- missing".into(),
        Cell::Blank => String::new(),
    };
    let columns = table.columns.iter().enumerate().map(|(at, column)| {
        let name = [Some(column.name), column.version].into_iter().flatten().collect::<Vec<_>>().join(" ");
        let mut cells = vec![(BOLD, format!("  {name}"))];
        for row in &table.rows {
            let style = if matches!(row.cells[at], Cell::Extra | Cell::Missing) { BAD } else { Default::default() };
            cells.push((style, text(row, row.cells[at])));
        }
        if table.rows.is_empty() || column.unfinished.is_some() {
            let word = column.unfinished.as_deref().map_or("no answers", |why| why.split(':').next().unwrap_or(why));
            cells.resize(cells.len().max(2), Default::default());
            cells[1] = (DOUBTFUL, format!("  ({word})"));
        }
        (cells.iter().map(|(_, text)| safe(text).width()).max().unwrap_or(0) + 3, cells)
    });
    let columns: Vec<_> = columns.collect();
    for line in 0..=table.rows.len().max(1) {
        let cell = |(width, cells): &(usize, Vec<(anstyle::Style, String)>)| {
            let (style, text) = &cells[line];
            terminal.paint(*style, text) + &" ".repeat(width - safe(text).width())
        };
        let row = line.checked_sub(1).and_then(|at| table.rows.get(at)).filter(|_| is_wide);
        let text = columns.iter().map(cell).collect::<String>() + &safe(&cut(row.map_or("", |row| row.answer)));
        terminal.line(text.trim_end());
    }
    let mut remarks = Vec::new();
    if table.left_out > 0 {
        remarks.push(format!("and {}; --json lists them all", counted(table.left_out as u64, "more answer")));
    }
    for (name, outcome) in explained.report.results_in_dispute().1 {
        if !outcome.undefined.is_empty() {
            remarks.push(format!("{name} leaves undefined: {}", in_line(&outcome.undefined)));
        }
        if let Some(reason) = &outcome.reason {
            remarks.push(format!("{name}: {reason}"));
        }
        if let Some(stream) = outcome.stream.as_ref().filter(|_| explained.report.class == Class::Leak) {
            remarks.push(format!("{name} handed out, in order: {}", in_line(stream)));
        }
    }
    if !explained.not_run.is_empty() {
        remarks.push(format!("{}: as recorded, not run again", listed(&explained.not_run)));
    }
    remarks.iter().for_each(|remark| terminal.line(terminal.paint(DIM, &format!("  {remark}"))));
}

/// `indents` stand before this atom's line and before the lines under it.
fn print_derivation(terminal: &mut Terminal, atoms: &[Derivation], at: usize, indents: [&str; 2], shown: &mut [bool]) {
    let Derivation { atom, rule, premises, replaced_by } = &atoms[at];
    let is_repeat = std::mem::replace(&mut shown[at], true);
    let label = match replaced_by {
        Some(better) => terminal.paint(BAD, &format!("{atom}  [thrown away for {better}]")),
        None => terminal.paint(BOLD, atom),
    };
    let how = match rule.as_deref().map(|rule| rule.split('\n').map(str::trim).collect::<Vec<_>>().join(" ")) {
        _ if is_repeat => "as above".into(),
        Some(rule) if rule.strip_suffix('.') == Some(atom) => "a fact".into(),
        Some(rule) => format!("by {}", cut(&rule)),
        None if premises.is_empty() => String::new(),
        None => "by the join".into(),
    };
    terminal.line(format!("{}{label}  {}", indents[0], terminal.paint(DIM, &how)).trim_end());
    for (number, &premise) in (1..).zip(premises).filter(|_| !is_repeat) {
        let lines = if number == premises.len() { ["└─ ", "   "] } else { ["├─ ", "│  "] };
        let [first, rest] = lines.map(|line| [indents[1], line].concat());
        print_derivation(terminal, atoms, premise, [&first, &rest], shown);
    }
}

fn print_decisive_steps(terminal: &mut Terminal, timeline: &Timeline) {
    for step in timeline.steps.iter().filter(|step| step.decisive) {
        let place = format!("{}, step {}:", timeline.evaluator, step.number);
        terminal.line(format_args!("  {} {}", terminal.paint(BOLD, &format!("{place:17}")), safe(&step.text)));
    }
}
