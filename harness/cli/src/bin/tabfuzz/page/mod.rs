//! The page of `tabfuzz report`.
//!
//! Findings reach it only as JSON, which its script puts into text nodes, so no text of theirs is ever parsed as HTML.
//! Each finding's details are an element of their own, read when that finding is opened.

use crate::answer_table::AnswerTable;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tabfuzz_findings::{BudgetLimit, Error, Listed, provenance, safe_json};
use tabfuzz_program::Location;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = concat!(
    include_str!("elements.js"),
    include_str!("prolog.js"),
    include_str!("derivation.js"),
    include_str!("steps.js"),
    include_str!("finding.js"),
    include_str!("overview.js"),
    include_str!("list.js"),
);

/// What one finding may add to the page: characters of a program and of other text, and items of a list.
const LONGEST_PROGRAM: usize = 20_000;
const LONGEST_TEXT: usize = 600;
const MOST_ITEMS: usize = 260;

/// One finding, as JSON.
pub struct Entry {
    row: String,
    details: String,
}

impl Entry {
    /// After an error the entry has what the finding records.
    pub fn new(listed: &Listed, limit: BudgetLimit) -> (Entry, Option<Error>) {
        let (finding, explained, error) = listed.explain(limit);
        let report = &explained.report;
        let mut row = json!(listed.row());
        row["summary"] = json!(report.summary);
        row["program"] = json!(finding.program);
        row["is_cut"] = json!(finding.program.chars().nth(LONGEST_PROGRAM).is_some());
        row["today"] = json!(explained.today);
        let notes = report.notes.iter().map(|note| {
            let at = note.location.as_ref();
            json!({"kind": note.kind, "message": note.message, "line": at.map(|at| at.line), "part": at.and_then(part)})
        });
        let details = json!({
            "provenance": provenance(&finding),
            "answers": AnswerTable::new(report),
            "not_run": explained.not_run,
            "condition": report.condition,
            "per_call": report.per_call,
            "schedules": report.schedules,
            "firing_order": report.firing_order,
            "variation": report.variation,
            "warnings": report.warnings,
            "notes": notes.collect::<Vec<_>>(),
            "derivation_title": explained.derivation_title(),
            "derivation": explained.derivation,
            "timelines": explained.timelines,
        });
        (Entry { row: embedded(row), details: embedded(details) }, error)
    }
}

/// What a note points at, unless that starts its line.
fn part(at: &Location) -> Option<String> {
    (at.column > 1).then(|| at.line_text.chars().skip(at.column - 1).take(at.width).collect())
}

pub fn write(entries: &[Entry], problems: &[String]) -> String {
    // A browser hashes the text after it has made its line ends alike, whatever a checkout did to them.
    let [style, script] = [STYLE, SCRIPT].map(|text| text.replace("\r\n", "\n"));
    let hash = |text: &str| BASE64_STANDARD.encode(Sha256::digest(text));
    let mut page = String::new();
    for (at, part) in TEMPLATE.split("@@").enumerate() {
        match part {
            _ if at % 2 == 0 => page += part,
            "style" => page += &style,
            "script" => page += &script,
            "style-hash" => page += &hash(&style),
            "script-hash" => page += &hash(&script),
            "problems" => page += &embedded(json!(problems)),
            "rows" => page += &entries.iter().map(|entry| entry.row.as_str()).collect::<Vec<_>>().join(",\n"),
            "details" => {
                for entry in entries {
                    page.extend(["<script type=\"application/json\">", &entry.details, "</script>\n"]);
                }
            }
            unknown => unreachable!("the template has no slot `{unknown}`"),
        }
    }
    page
}

/// JSON that cannot end its element, or open a comment in it.
fn embedded(mut value: Value) -> String {
    bound(&mut value, LONGEST_TEXT);
    safe_json(&value.to_string()).replace('<', "\\u003c")
}

fn bound(value: &mut Value, longest: usize) {
    match value {
        Value::String(text) => {
            if let Some((end, _)) = text.char_indices().nth(longest) {
                text.replace_range(end.., "…");
            }
        }
        Value::Array(items) => {
            if items.len() > MOST_ITEMS {
                let more = items[0].is_string().then(|| json!(format!("and {} more", items.len() - MOST_ITEMS)));
                items.splice(MOST_ITEMS.., more);
            }
            items.iter_mut().for_each(|item| bound(item, longest));
        }
        Value::Object(fields) => {
            for (name, field) in fields {
                bound(field, if name == "program" { LONGEST_PROGRAM } else { LONGEST_TEXT });
            }
        }
        _ => {}
    }
}
