//! Findings as GitHub's Markdown, for the summary of a CI job.

use crate::listing::{EXPECTED, HEADINGS, NOTHING_TO_DO, call_to_action, cells, totals, urgent};
use crate::terminal::{counted, safe};
use tabfuzz_findings::{Listed, Stored, by_class, fenced};

/// GitHub drops a summary of more than 1 MiB, so the tables and the programs each get a share.
const MOST_BYTES: usize = 400 << 10;
const MOST_PROBLEMS: usize = 50;
const LONGEST_TEXT: usize = 300;
const MOST_LINES: usize = 40;

pub fn summary(listing: &[Listed], problems: &[String]) -> String {
    let mut page = format!("## tabfuzz: {}\n", totals(listing));
    let urgent = urgent(listing);
    if urgent.is_empty() && problems.is_empty() {
        page += &format!("\n{NOTHING_TO_DO}\n");
    } else if !urgent.is_empty() {
        page += &format!("\n**To act on: {}**\n\n", counted(urgent.len() as u64, "finding"));
        for (action, Listed { stored: Stored { finding, .. }, .. }) in urgent.into_iter().take(MOST_PROBLEMS) {
            let title = call_to_action(action, finding.class);
            page += &format!("- {title} {}: {}\n", text(&finding.id), text(&finding.cause));
        }
    }
    if !problems.is_empty() {
        page += &format!("\n**{}:**\n\n", counted(problems.len() as u64, "error"));
        page.extend(problems.iter().take(MOST_PROBLEMS).map(|problem| format!("- {}\n", text(problem))));
    }
    let (mut row_bytes, mut program_bytes, mut is_expected) = (0, 0, false);
    for (class, group) in by_class(listing) {
        if !class.is_fault() && !std::mem::replace(&mut is_expected, true) {
            page += &format!("\n{EXPECTED}:\n");
        }
        page += &format!("\n### {class}: {}\n\n", totals(group));
        page += &format!("| {} | note |\n|---|--:|--:|---|---|---|---|\n", HEADINGS.join(" | "));
        page += &within(&mut row_bytes, group, row);
        page += "\n<details><summary>Programs</summary>\n";
        page += &within(&mut program_bytes, group, program);
        page += "\n</details>\n";
    }
    page
}

/// As many of `group` as there is room for.
fn within(used: &mut usize, group: &[Listed], write: fn(&Listed) -> String) -> String {
    let mut part = String::new();
    for (done, listed) in group.iter().enumerate() {
        if *used + part.len() > MOST_BYTES {
            part += &format!("\nThere is no room for {} more.\n", group.len() - done);
            break;
        }
        part += &write(listed);
    }
    *used += part.len();
    part
}

fn row(listed: &Listed) -> String {
    let note = text(listed.stored.finding.note.as_deref().unwrap_or_default());
    format!("| {} | {note} |\n", cells(listed).map(|cell| text(&cell)).join(" | "))
}

fn program(listed: &Listed) -> String {
    let finding = &listed.stored.finding;
    let mut lines: Vec<String> = finding.program.lines().take(MOST_LINES).map(one_line).collect();
    lines.extend(finding.program.lines().nth(MOST_LINES).map(|_| "% ...".into()));
    format!("\nFinding {}:\n\n{}", text(&finding.id), fenced("prolog", &lines.join("\n")))
}

fn one_line(text: &str) -> String {
    let end = text.char_indices().nth(LONGEST_TEXT).map_or(text.len(), |(end, _)| end);
    safe(&text[..end].replace('\t', "    ")).into_owned() + if end < text.len() { "..." } else { "" }
}

/// Character references are never markup, also in a table, where renderers disagree about backslashes.
fn text(text: &str) -> String {
    let escape = |letter: char| match letter {
        ',' | '-' | '/' | '(' | ')' | '\'' | '"' => letter.to_string(),
        _ if letter.is_ascii_punctuation() => format!("&#{};", u32::from(letter)),
        _ => letter.to_string(),
    };
    one_line(text).chars().map(escape).collect()
}
