//! The page of `tabfuzz report`.
//!
//! Findings reach it only as JSON, which its script puts into text nodes, so no text of theirs is ever parsed as HTML.
//! Each finding's details are an element of their own, read when that finding is opened.

use crate::answer_table::AnswerTable;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use tabfuzz_findings::{Action, BudgetLimit, Error, Listed, Ticket, provenance, safe_json, shown_steps};
use tabfuzz_program::Location;

const TEMPLATE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = concat!(
    include_str!("elements.js"),
    include_str!("prolog.js"),
    include_str!("derivation.js"),
    include_str!("steps.js"),
    include_str!("ticket.js"),
    include_str!("finding.js"),
    include_str!("overview.js"),
    include_str!("address.js"),
    include_str!("rows.js"),
    include_str!("list.js"),
    include_str!("controls.js"),
);

/// How many characters of a program the page has, and of a text that is there to be copied.
const LONGEST_PROGRAM: usize = 20_000;
const LONGEST_COPY: usize = 50_000;
/// What a finding's other texts and lists are cut to: the first bounds under which it has at most [`MOST_BYTES`].
const BOUNDS: [Bounds; 2] = [Bounds { letters: 600, items: 260 }, Bounds { letters: 120, items: 60 }];
const MOST_BYTES: usize = 250_000;

#[derive(Clone, Copy)]
struct Bounds {
    letters: usize,
    items: usize,
}

/// One finding, as JSON.
pub struct Entry {
    action: Option<Action>,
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
        let action = listed.action_after(&explained);
        row["action"] = json!(action);
        row["is_fault"] = json!(finding.class.is_fault());
        row["versions"] =
            finding.engine_names().into_iter().map(|name| titled(name, finding.engines.get(name))).collect();
        row["today"] = json!(explained.today);
        let notes = report.notes.iter().map(|note| {
            let at = note.location.as_ref();
            json!({"kind": note.kind, "message": note.message, "line": at.map(|at| at.line), "part": at.and_then(part)})
        });
        let details = json!({
            "ticket": Ticket::new(&listed.stored.path.to_string_lossy(), &finding, report, limit).map(copyable),
            "steps": finding.read_program("").map_or(Vec::new(), |program| shown_steps(&program, report)),
            "copies": listed.copies.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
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
        (Entry { action, row: embedded(row), details: embedded(details) }, error)
    }
}

fn titled(engine: &str, version: Option<&String>) -> String {
    version.map_or(engine.to_owned(), |version| format!("{engine} {version}"))
}

/// A report that is cut short is worse than none.
fn copyable(mut ticket: Ticket) -> Ticket {
    if ticket.markdown.len() > LONGEST_COPY {
        (ticket.markdown, ticket.standalone) = Default::default();
        ticket.obstacle = Some("The report is too long for this page. `tabfuzz show --bug-report` prints it.".into());
    }
    ticket
}

/// What a note points at, unless that starts its line.
fn part(at: &Location) -> Option<String> {
    (at.column > 1).then(|| at.line_text.chars().skip(at.column - 1).take(at.width).collect())
}

pub fn write(mut entries: Vec<Entry>, problems: &[String]) -> String {
    entries.sort_by_key(|entry| (entry.action.is_none(), entry.action));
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
                for entry in &entries {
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
    let mut json = String::new();
    for bounds in BOUNDS {
        bound(&mut value, bounds, bounds.letters);
        json = value.to_string();
        if json.len() <= MOST_BYTES {
            break;
        }
    }
    safe_json(&json).replace('<', "\\u003c")
}

fn bound(value: &mut Value, bounds: Bounds, longest: usize) {
    match value {
        Value::String(text) => {
            if let Some((end, _)) = text.char_indices().nth(longest) {
                text.replace_range(end.., "…");
            }
        }
        Value::Array(items) => {
            if items.len() > bounds.items {
                let more = items[0].is_string().then(|| json!("and more"));
                items.splice(bounds.items.., more);
            }
            items.iter_mut().for_each(|item| bound(item, bounds, longest));
        }
        Value::Object(fields) => {
            for (name, field) in fields {
                match name.as_str() {
                    "program" => bound(field, bounds, LONGEST_PROGRAM),
                    "standalone" | "markdown" => {}
                    _ => bound(field, bounds, bounds.letters),
                }
            }
        }
        _ => {}
    }
}
