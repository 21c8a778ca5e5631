//! The arguments that select findings, and the parts of a list of them.

use crate::diagnostic::JsonError;
use crate::exit::{Exit, usage};
use crate::options::{count, one_of};
use crate::terminal::{Terminal, counted};
use clap::Args;
use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;
use tabfuzz_check::Class;
use tabfuzz_findings::{
    Action, BudgetLimit, CORPUS, Error, FileError, Filter, Listed, Listing, Lookup, MODES, Mark, Selection,
};

#[derive(Args)]
pub struct Places {
    /// Look for ids in this folder. May be repeated [default: findings and findings/new]
    #[arg(long = "in", value_name = "DIR")]
    folders: Vec<PathBuf>,
}

impl Places {
    pub fn lookup(&self) -> Lookup {
        Lookup::new(&self.folders)
    }
}

#[derive(Args)]
pub struct Trust {
    /// The most steps that a finding's own `budget` is granted
    #[arg(long, value_name = "N", value_parser = count, default_value_t = BudgetLimit::DEFAULT.0)]
    max_budget: u64,
}

impl Trust {
    pub fn limit(&self) -> BudgetLimit {
        BudgetLimit(self.max_budget)
    }
}

#[derive(Args)]
pub struct Sources {
    /// Folders to search, findings, or the starts of ids
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    places: Places,
    /// Findings in this folder count as known. May be repeated [default: findings, if it exists]
    #[arg(long, value_name = "DIR")]
    known: Vec<PathBuf>,
    #[command(flatten)]
    filters: Filters,
}

#[derive(Args)]
#[command(next_help_heading = "Filters (each takes a list, as in --mode min,max)")]
struct Filters {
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

    pub fn select(&mut self, terminal: &mut Terminal, sources: &Sources) -> Selection {
        let (lookup, mut paths) = (sources.places.lookup(), Vec::new());
        for given in &sources.paths {
            match lookup.resolve(given) {
                Ok(found) => paths.extend(found),
                Err(error) => self.fail(terminal, error),
            }
        }
        for missing in sources.known.iter().filter(|folder| !folder.is_dir()) {
            self.fail(terminal, usage(format!("--known {}: there is no such folder", missing.display())));
        }
        let Filters { class, mode, engine, status } = &sources.filters;
        let filter =
            Filter { classes: class.clone(), modes: mode.clone(), engines: engine.clone(), statuses: status.clone() };
        let known = if sources.known.is_empty() { vec![CORPUS.into()] } else { sources.known.clone() };
        Selection { paths, filter, known }
    }

    pub fn receive(&mut self, terminal: &mut Terminal, Listing { findings, errors, left_out }: Listing) -> Vec<Listed> {
        errors.into_iter().for_each(|error| self.fail(terminal, error.into()));
        left_out.iter().for_each(|new| terminal.remark(&format!("{} is left out unless it is named", new.display())));
        findings
    }
}

pub const NOTHING_TO_DO: &str =
    "Nothing needs action: no new engine-bug or contradiction, and nothing fixed came back.";

/// `New engine-bug`.
pub fn call_to_action(action: Action, class: Class) -> String {
    match action {
        Action::New => format!("New {class}"),
        Action::Returned => format!("Returned {class}"),
        Action::Changed => format!("Changed {class}"),
    }
}

/// The findings that need action, the most urgent first.
pub fn urgent(listing: &[Listed]) -> Vec<(Action, &Listed)> {
    let mut urgent: Vec<_> = listing.iter().filter_map(|listed| Some((listed.action?, listed))).collect();
    urgent.sort_by_key(|&(action, _)| action);
    urgent
}

/// Stands over the classes that are no fault.
pub const EXPECTED: &str = "Expected by design, since generated programs are meant to strain the modes";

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
