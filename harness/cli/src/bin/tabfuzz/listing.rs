//! The findings that `triage` and `report` work on: read, filtered and put in order.

use crate::diagnostic::JsonError;
use crate::exit::Exit;
use crate::lookup::Lookup;
use crate::options::one_of;
use crate::terminal::{Terminal, counted};
use clap::Args;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use tabfuzz_check::Class;
use tabfuzz_findings::{Counts, Error, FileError, Mark, Stored, finding_paths};
use tabfuzz_program::{Program, Table};

const MODES: [&str; 12] =
    ["min", "max", "lattice", "po", "all", "first", "last", "sum", "nt", "limit", "aggregate", "plain"];

#[derive(Args)]
pub struct Sources {
    /// Folders to search, findings, or the starts of ids
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    lookup: Lookup,
    #[command(flatten)]
    filter: Filter,
}

#[derive(Args)]
#[command(next_help_heading = "Filters (each takes a list, as in --mode min,max)")]
struct Filter {
    /// Only findings of this class
    #[arg(long, value_delimiter = ',', value_parser = one_of(Class::ALL.iter().map(|&it| (it.name().into(), it))))]
    class: Vec<Class>,
    /// Only programs that declare this mode
    #[arg(long, value_delimiter = ',', value_parser = MODES)]
    mode: Vec<String>,
    /// Only findings in which this engine took part, or this evaluator disagrees
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    engine: Vec<String>,
    /// Only findings with this status
    #[arg(long, value_delimiter = ',', value_parser = marks())]
    status: Vec<Mark>,
}

pub fn marks() -> impl clap::builder::TypedValueParser<Value = Mark> {
    one_of(Mark::ALL.iter().map(|&mark| (mark.name().into(), mark)))
}

impl Filter {
    fn admits(&self, Listed { stored: Stored { finding, .. }, modes, .. }: &Listed) -> bool {
        fn any<T>(wanted: &[T], fits: impl FnMut(&T) -> bool) -> bool {
            wanted.is_empty() || wanted.iter().any(fits)
        }
        any(&self.class, |&class| class == finding.class)
            && any(&self.status, |&status| status == finding.status)
            && any(&self.mode, |mode| modes.contains(&mode.as_str()))
            && any(&self.engine, |name| {
                finding.engine_names().contains(&name.as_str()) || finding.disagree.contains(name)
            })
    }
}

pub struct Listed {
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

    fn size(&self) -> (usize, usize) {
        (self.clauses.unwrap_or(usize::MAX), self.stored.finding.program.len())
    }

    /// A finding whose program cannot be read is still listed, beside the error.
    fn read(path: Result<PathBuf, FileError>) -> (Option<Listed>, Option<FileError>) {
        let stored = match path.and_then(|path| Stored::load(&path)) {
            Ok(stored) => stored,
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

/// Reads findings, and names each file that fails once.
pub struct Reader {
    json: bool,
    named: HashSet<PathBuf>,
    pub problems: Vec<String>,
}

impl Reader {
    pub fn new(json: bool) -> Reader {
        Reader { json, named: HashSet::new(), problems: Vec::new() }
    }

    pub fn exit(&self) -> Exit {
        if self.problems.is_empty() { Exit::Fine } else { Exit::BadInput }
    }

    pub fn fail(&mut self, terminal: &mut Terminal, error: Error) {
        if let Error::File(FileError { path, error }) = &error {
            if !self.named.insert(fs::canonicalize(path).unwrap_or(path.clone())) {
                return;
            }
            if self.json {
                terminal.json(&JsonError::new(&path.to_string_lossy(), error));
            }
        }
        terminal.fail(&error);
        self.problems.push(error.to_string());
    }

    pub fn select(&mut self, terminal: &mut Terminal, sources: &Sources) -> Vec<Listed> {
        let mut paths = Vec::new();
        for given in &sources.paths {
            match sources.lookup.resolve(given) {
                Ok(found) => paths.extend(found),
                Err(error) => self.fail(terminal, error),
            }
        }
        let mut listing = self.list(terminal, &paths);
        let is_listed = |folder: &Path| listing.iter().any(|listed| listed.stored.path.starts_with(folder));
        for new in paths.iter().map(|path| path.join("new")).filter(|new| new.is_dir() && !is_listed(new)) {
            if finding_paths(&[&new]).iter().any(Result::is_ok) {
                terminal.remark(&format!("{} is left out unless it is named", new.display()));
            }
        }
        listing.retain(|listed| sources.filter.admits(listed));
        listing
    }

    /// By class, the most serious first, and then by cause. The smallest finding decides where its cause comes.
    pub fn list(&mut self, terminal: &mut Terminal, paths: &[PathBuf]) -> Vec<Listed> {
        let read: Vec<_> = finding_paths(paths).into_par_iter().map(Listed::read).collect();
        let (mut listing, mut counts) = (Vec::new(), HashMap::new());
        for (listed, error) in read {
            error.into_iter().for_each(|error| self.fail(terminal, error.into()));
            let Some(mut listed) = listed else { continue };
            let counts = counts.entry(Counts::folder_of(&listed.stored.path)).or_insert_with_key(|folder| {
                Counts::load(folder).map_err(|error| self.fail(terminal, error.into())).unwrap_or_default()
            });
            listed.count = counts.count(&listed.stored.finding.id);
            listing.push(listed);
        }
        listing.sort_by_cached_key(|listed| (listed.size(), listed.stored.finding.id.clone()));
        let mut ranks = HashMap::new();
        let mut ranked: Vec<_> = (0..)
            .zip(listing)
            .map(|(rank, listed): (usize, Listed)| {
                let (class, cause) = (listed.stored.finding.class, listed.stored.finding.cause.clone());
                ((class, *ranks.entry((class, cause)).or_insert(rank), rank), listed)
            })
            .collect();
        ranked.sort_by_cached_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, listed)| listed).collect()
    }
}

pub fn by_class(listing: &[Listed]) -> impl Iterator<Item = (Class, &[Listed])> {
    let groups = listing.chunk_by(|one, next| one.stored.finding.class == next.stored.finding.class);
    groups.map(|group| (group[0].stored.finding.class, group))
}

/// `3 findings for 1,204 programs`.
pub fn totals(listing: &[Listed]) -> String {
    let findings = counted(listing.len() as u64, "finding");
    match listing.iter().filter_map(|listed| listed.count).reduce(u64::saturating_add) {
        Some(programs) => format!("{findings} for {}", counted(programs, "program")),
        None => findings,
    }
}

pub const HEADINGS: [&str; 6] = ["id", "clauses", "programs", "status", "disagree", "cause"];

/// The cells under [`HEADINGS`]. They are not yet safe.
pub fn cells(listed: &Listed) -> [String; 6] {
    let finding = &listed.stored.finding;
    let number = |number: Option<u64>| number.map_or("-".into(), |it| indicatif::HumanCount(it).to_string());
    [
        finding.id.clone(),
        number(listed.clauses.map(|clauses| clauses as u64)),
        number(listed.count),
        finding.status.to_string(),
        if finding.disagree.is_empty() { "-".into() } else { finding.disagree.join(", ") },
        finding.cause.clone(),
    ]
}
