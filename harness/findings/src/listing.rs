//! The findings that `triage` and `report` work on: read, filtered and put in order.

use crate::{BudgetLimit, Counts, Error, Explained, FileError, Finding, Mark, Stored, finding_paths};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use tabfuzz_check::Class;
use tabfuzz_program::{Program, Table};

/// What [`Filter::modes`] can ask for.
pub const MODES: [&str; 12] =
    ["min", "max", "lattice", "po", "all", "first", "last", "sum", "nt", "limit", "aggregate", "plain"];

/// A finding must fit one item of each list that is not empty.
#[derive(Clone, Debug, Default)]
pub struct Filter {
    pub classes: Vec<Class>,
    pub modes: Vec<String>,
    /// Engines that took part, or evaluators that disagree.
    pub engines: Vec<String>,
    pub statuses: Vec<Mark>,
}

impl Filter {
    pub fn admits(&self, Listed { stored: Stored { finding, .. }, modes, .. }: &Listed) -> bool {
        fn any<T>(wanted: &[T], fits: impl FnMut(&T) -> bool) -> bool {
            wanted.is_empty() || wanted.iter().any(fits)
        }
        any(&self.classes, |&class| class == finding.class)
            && any(&self.statuses, |&status| status == finding.status)
            && any(&self.modes, |mode| modes.contains(&mode.as_str()))
            && any(&self.engines, |name| {
                finding.engine_names().contains(&name.as_str()) || finding.disagree.contains(name)
            })
    }
}

pub struct Listed {
    /// Without its results, so that a listing takes no more memory than its files have bytes.
    pub stored: Stored,
    /// How many programs of campaigns it stands for.
    pub count: Option<u64>,
    pub modes: Vec<&'static str>,
    /// Unknown if the program cannot be read.
    pub clauses: Option<usize>,
}

/// A line of `triage --json`, and an item of the report's list.
#[derive(Serialize)]
pub struct Row<'a> {
    file: String,
    id: &'a str,
    class: Class,
    disagree: &'a [String],
    cause: &'a str,
    status: Mark,
    note: Option<&'a str>,
    dialect: &'a str,
    engines: Vec<&'a str>,
    modes: &'a [&'a str],
    clauses: Option<usize>,
    count: Option<u64>,
}

impl Listed {
    pub fn row(&self) -> Row<'_> {
        let Stored { path, finding } = &self.stored;
        Row {
            file: path.to_string_lossy().into_owned(),
            id: &finding.id,
            class: finding.class,
            disagree: &finding.disagree,
            cause: &finding.cause,
            status: finding.status,
            note: finding.note.as_deref(),
            dialect: finding.dialect.name(),
            engines: finding.engine_names(),
            modes: &self.modes,
            clauses: self.clauses,
            count: self.count,
        }
    }

    /// Reads the finding again, whole, and runs it. After an error there is still the record to show.
    pub fn explain(&self, limit: BudgetLimit) -> (Finding, Explained, Option<Error>) {
        let Stored { path, finding } = &self.stored;
        let (finding, (explained, error)) = match Stored::load(path) {
            Ok(Stored { finding, .. }) => {
                let explained = limit.explain(&path.to_string_lossy(), &finding, &[]);
                (finding, explained)
            }
            Err(error) => (finding.clone(), Explained::not_run(finding, error.into())),
        };
        (finding, explained, error)
    }

    fn size(&self) -> (usize, usize) {
        (self.clauses.unwrap_or(usize::MAX), self.stored.finding.program.len())
    }

    /// A finding whose program cannot be read is still listed, beside the error.
    fn read(path: Result<PathBuf, FileError>) -> (Option<Listed>, Option<FileError>) {
        let stored = match path.and_then(|path| Stored::load(&path)) {
            Ok(Stored { path, finding }) => Stored { path, finding: finding.without_results() },
            Err(error) => return (None, Some(error)),
        };
        let (modes, clauses, error) = match stored.finding.read_program(&stored.path.to_string_lossy()) {
            Ok(program) => (modes(&program), Some(program.clauses.len()), None),
            Err(error) => (Vec::new(), None, Some(FileError::new(&stored.path, error))),
        };
        (Some(Listed { stored, count: None, modes, clauses }), error)
    }
}

fn modes(program: &Program) -> Vec<&'static str> {
    let of_table = |table: &Table| -> Vec<&str> {
        let extras = [table.limit.map(|_| "limit"), table.aggregate.then_some("aggregate")];
        table.modes.iter().map(|mode| mode.name()).chain(extras.into_iter().flatten()).collect()
    };
    let used: BTreeSet<&str> = program.tables.iter().flat_map(of_table).collect();
    let modes: Vec<&str> = MODES.into_iter().filter(|mode| used.contains(mode)).collect();
    if modes.is_empty() { vec!["plain"] } else { modes }
}

pub struct Listing {
    /// By class, the most serious first, and then by cause. The smallest finding decides where its cause comes.
    pub findings: Vec<Listed>,
    pub errors: Vec<FileError>,
    /// Folders called `new` that hold findings, and were passed over because they were not named.
    pub left_out: Vec<PathBuf>,
}

impl Listing {
    pub fn read(paths: &[PathBuf], filter: &Filter) -> Listing {
        let read: Vec<_> = finding_paths(paths).into_par_iter().map(Listed::read).collect();
        let (mut findings, mut errors, mut counts) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut counted = FxHashSet::default();
        for (listed, error) in read {
            errors.extend(error);
            let Some(mut listed) = listed else { continue };
            let counts = counts
                .entry(Counts::folder_of(&listed.stored.path))
                .or_insert_with_key(|folder| Counts::load(folder).map_err(|it| errors.push(it)).unwrap_or_default());
            let id = &listed.stored.finding.id;
            // Edited copies of a finding share one count.
            listed.count =
                counts.count(id).filter(|_| counted.insert((Counts::folder_of(&listed.stored.path), id.clone())));
            findings.push(listed);
        }
        let is_listed = |folder: &Path| findings.iter().any(|listed| listed.stored.path.starts_with(folder));
        let is_left_out =
            |new: &PathBuf| new.is_dir() && !is_listed(new) && finding_paths(&[new]).iter().any(Result::is_ok);
        let left_out = paths.iter().map(|path| path.join("new")).filter(is_left_out).collect();
        let mut findings = in_order(findings);
        findings.retain(|listed| filter.admits(listed));
        Listing { findings, errors, left_out }
    }
}

fn in_order(mut findings: Vec<Listed>) -> Vec<Listed> {
    findings.sort_by_cached_key(|listed| (listed.size(), listed.stored.finding.id.clone()));
    let mut ranks = FxHashMap::default();
    let mut ranked: Vec<_> = (0..)
        .zip(findings)
        .map(|(rank, listed): (usize, Listed)| {
            let (class, cause) = (listed.stored.finding.class, listed.stored.finding.cause.clone());
            ((class, *ranks.entry((class, cause)).or_insert(rank), rank), listed)
        })
        .collect();
    ranked.sort_by_cached_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, listed)| listed).collect()
}

pub fn by_class(findings: &[Listed]) -> impl Iterator<Item = (Class, &[Listed])> {
    let groups = findings.chunk_by(|one, next| one.stored.finding.class == next.stored.finding.class);
    groups.map(|group| (group[0].stored.finding.class, group))
}
