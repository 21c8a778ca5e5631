//! The findings that `triage` and `report` work on: read, filtered and put in order.

use crate::lock::real;
use crate::merge::joined_notes;
use crate::{
    Action, BudgetLimit, Counts, Error, Explained, FileError, Finding, Mark, Precedents, Stored, finding_paths,
    load_findings,
};
use indexmap::IndexMap;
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

#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub paths: Vec<PathBuf>,
    pub filter: Filter,
    /// Folders whose findings count as known, unless they are listed themselves.
    pub known: Vec<PathBuf>,
}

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
    fn admits(&self, Listed { stored: Stored { finding, .. }, modes, .. }: &Listed) -> bool {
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
    /// As far as marks tell, without running it.
    pub action: Option<Action>,
    /// For an unmarked finding, a duplicate that is marked or is in a folder of known ones.
    pub precedent: Option<PathBuf>,
    /// Other files of the same finding, after [`without_copies`].
    pub copies: Vec<PathBuf>,
    pub(crate) is_selected: bool,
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
    action: Option<Action>,
    precedent: Option<String>,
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
            action: self.action,
            precedent: self.precedent.as_ref().map(|path| path.to_string_lossy().into_owned()),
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

    /// What it calls for, given what running it again showed.
    pub fn action_after(&self, explained: &Explained) -> Option<Action> {
        let (finding, today) = (&self.stored.finding, explained.today.as_ref().map(|today| today.class));
        match (finding.status, today) {
            // A recorded result says nothing of whether it still happens.
            (Mark::Fixed, _) if !explained.not_run.is_empty() => self.action,
            (Mark::Fixed, None) => Some(Action::Returned),
            (Mark::Fixed, Some(class)) => {
                class.filter(|&it| it == finding.class || it.is_fault()).map(|_| Action::Returned)
            }
            (_, Some(Some(class))) if !finding.is_refined_to(class) => self.action.or(Some(Action::Changed)),
            _ => self.action,
        }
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
        let (count, action, precedent, copies) = Default::default();
        (Some(Listed { stored, count, modes, clauses, action, precedent, copies, is_selected: true }), error)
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
    pub fn read(selection: &Selection) -> Listing {
        Listing::read_all(selection).assessed(selection)
    }

    /// With the findings that the filter does not select, since their marks bear on the others.
    pub(crate) fn read_all(Selection { paths, filter, .. }: &Selection) -> Listing {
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
            listed.is_selected = filter.admits(&listed);
            findings.push(listed);
        }
        let is_listed = |folder: &Path| findings.iter().any(|listed| listed.stored.path.starts_with(folder));
        let is_left_out =
            |new: &PathBuf| new.is_dir() && !is_listed(new) && finding_paths(&[new]).iter().any(Result::is_ok);
        let left_out = paths.iter().map(|path| path.join("new")).filter(is_left_out).collect();
        Listing { findings: in_order(findings), errors, left_out }
    }

    pub(crate) fn assessed(mut self, Selection { known, .. }: &Selection) -> Listing {
        let mut precedents = Precedents::default();
        let all = || self.findings.iter().map(|listed| &listed.stored);
        all().filter(|it| it.finding.status != Mark::New).for_each(|it| precedents.add(it.path.clone(), &it.finding));
        let listed: FxHashSet<PathBuf> = all().filter(|_| !known.is_empty()).map(|it| real(&it.path)).collect();
        for Stored { path, finding } in load_findings(known).flatten().filter(|it| !listed.contains(&real(&it.path))) {
            precedents.add(path, &finding.without_results());
        }
        self.findings.retain(|listed| listed.is_selected);
        for listed in self.findings.iter_mut().filter(|listed| listed.stored.finding.status == Mark::New) {
            let (id, signature) = (&listed.stored.finding.id, listed.stored.finding.signature());
            listed.action = precedents.action(id, &signature);
            listed.precedent = precedents.of(id, &signature).map(|entry| entry.path.clone());
        }
        self
    }
}

/// One for each id and program: the copy with the furthest status, with the notes of all.
pub fn without_copies(findings: Vec<Listed>) -> Vec<Listed> {
    let mut alike: IndexMap<_, Vec<Listed>> = IndexMap::new();
    for listed in findings {
        let Finding { class, id, program, .. } = &listed.stored.finding;
        alike.entry((*class, id.clone(), program.clone())).or_default().push(listed);
    }
    let as_one = |mut copies: Vec<Listed>| {
        copies.sort_by_key(|copy| std::cmp::Reverse(copy.stored.finding.status));
        let note = joined_notes(copies.iter().map(|copy| &copy.stored.finding));
        // A copy of a folder, or a merge of it, has counted the same programs.
        let count = copies.iter().filter_map(|copy| copy.count).max();
        let action = copies.iter().filter_map(|copy| copy.action).min();
        let mut first = copies.remove(0);
        first.stored.finding.note = note;
        Listed { count, action, copies: copies.into_iter().map(|copy| copy.stored.path).collect(), ..first }
    };
    alike.into_values().map(as_one).collect()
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

/// The faults come first.
pub fn by_class(findings: &[Listed]) -> impl Iterator<Item = (Class, &[Listed])> {
    let groups = findings.chunk_by(|one, next| one.stored.finding.class == next.stored.finding.class);
    let mut groups: Vec<_> = groups.map(|group| (group[0].stored.finding.class, group)).collect();
    groups.sort_by_key(|(class, _)| !class.is_fault());
    groups.into_iter()
}
