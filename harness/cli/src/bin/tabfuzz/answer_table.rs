//! The evaluators' answers side by side, with the differences first.

use crate::report_text::unfinished;
use serde::Serialize;
use std::collections::HashSet;
use tabfuzz_check::{Report, Status};

const MOST_ROWS: usize = 24;

#[derive(Serialize)]
pub struct AnswerTable<'a> {
    pub columns: Vec<Column<'a>>,
    pub rows: Vec<Row<'a>>,
    pub left_out: usize,
}

#[derive(Serialize)]
pub struct Column<'a> {
    pub name: &'a str,
    pub version: Option<&'a str>,
    /// Its status and the reason, if it did not complete.
    pub unfinished: Option<String>,
}

#[derive(Serialize)]
pub struct Row<'a> {
    pub answer: &'a str,
    pub cells: Vec<Cell>,
}

/// An evaluator's part in one answer, beside that of the first evaluator that completed.
#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Cell {
    Same,
    Missing,
    Extra,
    Blank,
}

impl<'a> AnswerTable<'a> {
    pub fn new(report: &'a Report) -> AnswerTable<'a> {
        let (_, results) = report.results_in_dispute();
        let lists = results.values().map(|it| it.answers.as_ref().filter(|_| it.status == Status::Complete));
        let sets: Vec<Option<HashSet<&String>>> = lists.clone().map(|list| Some(list?.iter().collect())).collect();
        let mut seen = HashSet::new();
        let row = |answer: &'a String| {
            let is_wanted = sets.iter().flatten().next().is_some_and(|first| first.contains(answer));
            let cell = |set: &Option<HashSet<&String>>| match (set.as_ref().map(|set| set.contains(answer)), is_wanted)
            {
                (Some(true), true) => Cell::Same,
                (Some(true), false) => Cell::Extra,
                (Some(false), true) => Cell::Missing,
                _ => Cell::Blank,
            };
            Row { answer, cells: sets.iter().map(cell).collect() }
        };
        let mut rows: Vec<Row> = lists.flatten().flatten().filter(|&answer| seen.insert(answer)).map(row).collect();
        rows.sort_by_key(|row| !row.cells.iter().any(|cell| matches!(cell, Cell::Missing | Cell::Extra)));
        let left_out = rows.len().saturating_sub(MOST_ROWS);
        rows.truncate(MOST_ROWS);
        let columns = results.iter().map(|(name, outcome)| Column {
            name,
            version: outcome.version.as_deref(),
            unfinished: (outcome.status != Status::Complete).then(|| unfinished(outcome)),
        });
        AnswerTable { columns: columns.collect(), rows, left_out }
    }
}
