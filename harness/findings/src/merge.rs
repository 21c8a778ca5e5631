//! Brings findings from other folders into one, without duplicates and without losing what people wrote.

use crate::counts::shares::{Account, Shares};
use crate::{Counts, FileError, Finding, Index, Mark, Store, Stored, write_whole};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fs;
use std::path::{Path, PathBuf};

/// What a merge or a promotion did.
#[derive(Debug, Default)]
pub struct Merged {
    /// The files that now stand for the findings given.
    pub paths: Vec<PathBuf>,
    /// How many of them are new in the folder.
    pub written: usize,
    /// Those that are marked `fixed`, although a duplicate was not.
    pub recurred: Vec<PathBuf>,
    /// The files that could not be read. The others were handled.
    pub broken: Vec<FileError>,
}

/// Duplicates of each other.
#[derive(Default)]
struct Group<'a> {
    /// The one that the folder has already.
    resident: Option<Stored>,
    /// Lowest case first.
    arrivals: Vec<&'a Stored>,
}

/// Merges `findings` into `folder`. Duplicates share an id or a signature, and the lowest case stands for them.
pub fn merge(findings: &[&Stored], folder: &Path) -> Result<Merged, FileError> {
    Store::open(folder)?.locked(|store| {
        let mut merged = Merged { broken: store.broken().to_vec(), ..Merged::default() };
        let mut account = Account::load(folder)?;
        let mut sources: FxHashMap<PathBuf, Account> = FxHashMap::default();
        let mut replaced = Vec::new();
        for group in groups(store.index().clone(), findings)? {
            let mut shares = group.resident.as_ref().map_or_else(Shares::default, |it| account.shares(&it.finding));
            for arrival in &group.arrivals {
                let source = sources.entry(Counts::folder_of(&arrival.path)).or_insert_with_key(|source| {
                    Account::load(source).map_err(|error| merged.broken.push(error)).unwrap_or_default()
                });
                shares.absorb(source.shares(&arrival.finding));
            }
            let standing = settle(store, &group, group.gives_way()?, &mut merged)?;
            if let Some(resident) = group.resident.filter(|resident| resident.path != standing.path) {
                replaced.push(resident.path);
                account.forget(&resident.finding.id);
            }
            account.set(&standing.finding, shares);
        }
        account.save(folder)?;
        // Last, so that a merge that is cut short leaves a duplicate and loses nothing.
        for path in replaced {
            fs::remove_file(&path).map_err(|error| FileError::io(&path, "remove it", &error))?;
        }
        Ok(merged)
    })
}

/// Copies `findings` into a regression corpus. One whose id is there already only brings its mark and its note.
pub fn promote(findings: &[&Stored], folder: &Path) -> Result<Merged, FileError> {
    Store::open(folder)?.locked(|store| {
        let mut merged = Merged { broken: store.broken().to_vec(), ..Merged::default() };
        for &stored in findings {
            let entry = store.index().with_id(stored.finding.class, &stored.finding.id);
            let resident = entry.map(|entry| Stored::load(&entry.path)).transpose()?;
            settle(store, &Group { resident, arrivals: vec![stored] }, false, &mut merged)?;
        }
        let mut seen = FxHashSet::default();
        merged.paths.retain(|path| seen.insert(path.clone()));
        Ok(merged)
    })
}

/// Takes the findings in the order in which one run would have met them.
fn groups<'a>(mut index: Index, findings: &[&'a Stored]) -> Result<Vec<Group<'a>>, FileError> {
    let mut findings = findings.to_vec();
    findings.sort_by_key(|stored| (case(&stored.finding), stored.finding.origin.seed, &stored.finding.id));
    let (mut groups, mut places) = (Vec::<Group>::new(), FxHashMap::<PathBuf, usize>::default());
    for stored in findings {
        let standing = index.standing_for(&stored.finding.id, &stored.finding.signature()).map(|it| it.path.clone());
        let place = match standing.as_ref().and_then(|path| places.get(path)) {
            Some(&place) => place,
            None => {
                groups
                    .push(Group { resident: standing.as_deref().map(Stored::load).transpose()?, arrivals: Vec::new() });
                let path = standing.unwrap_or_else(|| index.insert(stored.path.clone(), &stored.finding).path.clone());
                places.insert(path, groups.len() - 1);
                groups.len() - 1
            }
        };
        groups[place].arrivals.push(stored);
    }
    Ok(groups)
}

fn case(finding: &Finding) -> u64 {
    finding.origin.case.unwrap_or(u64::MAX)
}

impl Group<'_> {
    /// Whether the resident is a later case of the same campaign. Otherwise its id stays, since people refer to it,
    /// and so does a file with fields of their own.
    fn gives_way(&self) -> Result<bool, FileError> {
        let Some(resident) = &self.resident else { return Ok(false) };
        let (old, new) = (&resident.finding, &self.arrivals[0].finding);
        let campaign = |it: &Finding| (it.origin.seed, it.origin.exhaustive, it.origin.profile.clone(), it.dialect);
        let is_later = old.origin.case.is_some() && case(new) < case(old) && campaign(new) == campaign(old);
        Ok(is_later && old.to_yaml().ok() == Some(resident.to_yaml()?))
    }
}

/// Writes the finding that stands for a group, with the marks and notes of all.
fn settle(store: &mut Store, group: &Group, replace: bool, merged: &mut Merged) -> Result<Stored, FileError> {
    let kept = group.resident.as_ref().filter(|_| !replace);
    let mut standing = kept.unwrap_or(group.arrivals[0]).clone();
    let members = || group.resident.iter().chain(group.arrivals.iter().copied()).map(|stored| &stored.finding);
    standing.finding.status = members().map(|finding| finding.status).max().unwrap_or_default();
    standing.finding.note = joined_notes(members());
    match kept {
        Some(kept) if kept.finding == standing.finding => {}
        Some(_) => standing.save()?,
        None => {
            let added = store.copy(&standing)?;
            if !added.written {
                write_whole(&added.entry.path, standing.to_yaml()?.as_bytes())?;
            }
            merged.written += usize::from(group.resident.is_none());
            standing.path = added.entry.path;
        }
    }
    if standing.finding.status == Mark::Fixed && group.arrivals.iter().any(|it| it.finding.status != Mark::Fixed) {
        merged.recurred.push(standing.path.clone());
    }
    merged.paths.push(standing.path.clone());
    Ok(standing)
}

fn joined_notes<'a>(findings: impl Iterator<Item = &'a Finding>) -> Option<String> {
    let holds = |whole: &str, part: &str| format!("\n{whole}\n").contains(&format!("\n{part}\n"));
    findings.filter_map(|finding| finding.note.clone()).reduce(|notes, note| match () {
        _ if holds(&notes, &note) => notes,
        _ if holds(&note, &notes) => note,
        _ => format!("{notes}\n{note}"),
    })
}
