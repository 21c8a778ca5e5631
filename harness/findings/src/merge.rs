//! Brings findings from other folders into one, without duplicates and without losing what people wrote.
//!
//! Findings are written first, then the counts in one file, and only then is anything removed.

mod duplicates;

use crate::counts::shares::Account;
use crate::lock::{Locks, real};
use crate::store::{make_root, place};
use crate::{Counts, FileError, Finding, Mark, Signature, finding_paths};
use duplicates::{Host, Member, hosts};
use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use tabfuzz_check::Class;

/// What a merge or a promotion did.
#[derive(Debug, Default)]
pub struct Merged {
    /// The files that now stand for the findings given.
    pub paths: Vec<PathBuf>,
    /// How many of them are new in the folder.
    pub written: usize,
    /// Those that are marked `fixed`, although a duplicate was not.
    pub recurred: Vec<PathBuf>,
    /// Those that were written although the folder has a duplicate, since they hold a person's work that it lacks.
    pub kept_apart: Vec<PathBuf>,
    /// The files that could not be read or written. The others were handled.
    pub broken: Vec<FileError>,
}

/// What duplicates have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Likeness {
    Id(Class, String),
    Signature(Signature),
}

/// Merges the findings at `paths` into `folder`. Duplicates share an id or a signature, and the lowest case stands for
/// them.
pub fn merge(paths: &[&Path], folder: &Path) -> Result<Merged, FileError> {
    let mut merging = Merging::begin(folder)?;
    let members = merging.read(paths);
    let residents = members.iter().filter(|member| member.is_resident);
    let mut account = Account::new(Counts::load(folder)?, residents.map(|member| &member.finding().id));
    let (mut sources, mut replaced) = (FxHashMap::<PathBuf, Counts>::default(), Vec::new());
    for Host { member: host, guests } in merging.settle(members, true) {
        for member in std::iter::once(&host).chain(&guests) {
            if !member.is_resident {
                let counts = sources.entry(Counts::folder_of(&member.stored.path)).or_insert_with_key(|source| {
                    Counts::load(source).map_err(|error| merging.done.broken.push(error)).unwrap_or_default()
                });
                account.absorb(host.finding(), counts.shares(member.finding()));
            } else if member.finding().id != host.finding().id {
                account.retire(member.finding(), host.finding());
                replaced.push(member.stored.path.clone());
            }
        }
    }
    account.counts.save(folder)?;
    for path in replaced {
        // After a power cut the folder must not lack both a finding and the one that took its place.
        _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
        fs::remove_file(&path).map_err(|error| FileError::io(&path, "remove it", &error))?;
    }
    Ok(merging.done)
}

/// Copies the findings at `paths` into a regression corpus. Only those with one id are duplicates.
pub fn promote(paths: &[&Path], folder: &Path) -> Result<Merged, FileError> {
    let mut merging = Merging::begin(folder)?;
    let members = merging.read(paths);
    merging.settle(members, false);
    Ok(merging.done)
}

struct Merging<'a> {
    folder: &'a Path,
    locks: Locks,
    done: Merged,
}

impl Merging<'_> {
    fn begin(folder: &Path) -> Result<Merging<'_>, FileError> {
        make_root(folder)?;
        let locks = Locks::take(&[folder], &[folder]);
        locks.hold(folder)?;
        Ok(Merging { folder, locks, done: Merged::default() })
    }

    /// The folder's findings, and then the others at `paths`, lowest case first.
    fn read(&mut self, paths: &[&Path]) -> Vec<Member> {
        let mut given: IndexMap<PathBuf, &Path> = paths.iter().map(|&path| (real(path), path)).collect();
        let residents = finding_paths(&[self.folder]).into_par_iter().map(|path| Member::load(&path?, true));
        let mut members = self.readable(residents.collect());
        members.iter_mut().for_each(|it| it.is_given = given.swap_remove(&real(&it.stored.path)).is_some());
        let others: Vec<&Path> = given.into_values().collect();
        let mut others = self.readable(others.into_par_iter().map(|path| Member::load(path, false)).collect());
        others.sort_by(|a, b| (a.rank(), &a.stored.path).cmp(&(b.rank(), &b.stored.path)));
        members.extend(others);
        members
    }

    fn readable(&mut self, read: Vec<Result<Member, FileError>>) -> Vec<Member> {
        read.into_iter().filter_map(|member| member.map_err(|error| self.done.broken.push(error)).ok()).collect()
    }

    /// Writes the findings that stand for those given, and returns the ones that it could.
    fn settle(&mut self, members: Vec<Member>, is_merge: bool) -> Vec<Host> {
        let mut settled = Vec::new();
        for group in groups(members, is_merge).filter(|group| group.iter().any(|member| member.is_given)) {
            let hosts = hosts(group, is_merge).map_err(|error| self.done.broken.push(error)).unwrap_or_default();
            let has_several = hosts.len() > 1;
            for host in hosts.into_iter().filter(Host::is_wanted) {
                match self.write(&host, has_several) {
                    Ok(()) => settled.push(host),
                    Err(error) => self.done.broken.push(error),
                }
            }
        }
        settled
    }

    /// Gives the host the marks and the notes of all.
    fn write(&mut self, host: &Host, has_duplicate: bool) -> Result<(), FileError> {
        let mut members: Vec<&Member> = host.members().collect();
        members.sort_by_key(|member| (!member.is_resident, member.rank()));
        let mut standing = host.member.whole()?;
        standing.finding.status = members.iter().map(|member| member.finding().status).max().unwrap_or_default();
        standing.finding.note = joined_notes(members.iter().map(|member| member.finding()));
        let bytes = standing.written_over(&host.member.bytes)?;
        let path = match members.iter().find(|it| it.is_resident && it.finding().id == standing.finding.id) {
            Some(resident) if resident.bytes == bytes => resident.stored.path.clone(),
            Some(resident) => {
                self.locks.rewrite(&resident.stored.path, &bytes).map(|()| resident.stored.path.clone())?
            }
            None => {
                let path = place(self.folder, &standing.finding, &bytes)?;
                let is_new = members.iter().all(|member| !member.is_resident);
                self.done.written += usize::from(is_new);
                self.done.kept_apart.extend((is_new && has_duplicate).then(|| path.clone()));
                path
            }
        };
        let is_unfixed = |member: &&Member| member.is_given && member.finding().status != Mark::Fixed;
        if standing.finding.status == Mark::Fixed && members.iter().any(is_unfixed) {
            self.done.recurred.push(path.clone());
        }
        self.done.paths.push(path);
        Ok(())
    }
}

/// A finding joins the first one with its id, whatever their causes. Without a cause, only the id tells duplicates.
fn groups(members: Vec<Member>, is_merge: bool) -> impl Iterator<Item = Vec<Member>> {
    let (mut groups, mut by_id) = (IndexMap::<Likeness, Vec<Member>>::new(), FxHashMap::default());
    for member in members {
        let finding = member.finding();
        let likeness = by_id.entry((finding.class, finding.id.clone())).or_insert_with(|| {
            match is_merge && !finding.cause.is_empty() {
                true => Likeness::Signature(finding.signature()),
                false => Likeness::Id(finding.class, finding.id.clone()),
            }
        });
        groups.entry(likeness.clone()).or_default().push(member);
    }
    groups.into_values()
}

pub(crate) fn joined_notes<'a>(findings: impl Iterator<Item = &'a Finding>) -> Option<String> {
    let holds = |whole: &str, part: &str| format!("\n{whole}\n").contains(&format!("\n{part}\n"));
    findings.filter_map(|finding| finding.note.clone()).reduce(|notes, note| match () {
        _ if holds(&notes, &note) => notes,
        _ if holds(&note, &notes) => note,
        _ => format!("{notes}\n{note}"),
    })
}
