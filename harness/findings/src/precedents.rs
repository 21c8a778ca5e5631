//! What people have already decided about findings like a given one, and what that leaves to do.

use crate::{Entry, FileError, Finding, Index, Mark, Signature, Stored, load_findings};
use serde::Serialize;
use std::path::{Path, PathBuf};

/// Why a finding needs a person, the most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Action {
    /// An `engine-bug` or a `contradiction` that nobody has accepted.
    New,
    /// It was marked `fixed`, and has happened again.
    Returned,
    /// It no longer gives what it records.
    Changed,
}

#[derive(Clone, Debug, Default)]
pub struct Precedents {
    fixed: Index,
    accepted: Index,
}

impl Precedents {
    /// Takes every finding in `folders` as accepted, unless it is marked `fixed`. Gives the unreadable files too.
    pub fn read(folders: &[impl AsRef<Path>]) -> (Precedents, Vec<FileError>) {
        let (mut precedents, mut broken) = (Precedents::default(), Vec::new());
        for stored in load_findings(folders) {
            match stored {
                Ok(Stored { path, finding }) => precedents.add(path, &finding.without_results()),
                Err(error) => broken.push(error),
            }
        }
        (precedents, broken)
    }

    pub(crate) fn add(&mut self, path: PathBuf, finding: &Finding) {
        if finding.status == Mark::Fixed { &mut self.fixed } else { &mut self.accepted }.insert(path, finding);
    }

    /// The finding that stands for one with this id and signature. One that is marked `fixed` comes first.
    pub fn of(&self, id: &str, signature: &Signature) -> Option<&Entry> {
        let fits = |entry: &&Entry| entry.id == id || !signature.cause.is_empty();
        [&self.fixed, &self.accepted].into_iter().find_map(|index| index.standing_for(id, signature).filter(fits))
    }

    /// What a finding calls for that has just been found, or that nobody has marked.
    pub fn action(&self, id: &str, signature: &Signature) -> Option<Action> {
        match self.of(id, signature) {
            Some(earlier) => (earlier.status == Mark::Fixed).then_some(Action::Returned),
            None => signature.class.is_fault().then_some(Action::New),
        }
    }
}
