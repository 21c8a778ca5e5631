//! Sets the status and the note of findings.

use crate::lock::Locks;
use crate::{FileError, Listing, Mark, Selection, Stored};

/// What is not given stays as it is.
#[derive(Clone, Debug, Default)]
pub struct Marking {
    pub status: Option<Mark>,
    /// An empty one removes the note.
    pub note: Option<String>,
}

impl Marking {
    pub fn is_empty(&self) -> bool {
        self.status.is_none() && self.note.is_none()
    }

    /// Selects and changes the findings as one step, for other writers. Gives them, and how many changed.
    pub fn apply(&self, selection: &Selection) -> (Listing, u64) {
        let locks = Locks::take(&[], &selection.paths);
        let (mut listing, mut changed) = (Listing::read_all(selection), 0);
        for listed in listing.findings.iter_mut().filter(|listed| listed.is_selected) {
            match self.rewrite(&locks, &mut listed.stored) {
                Ok(is_changed) => changed += u64::from(is_changed),
                Err(error) => listing.errors.push(error),
            }
        }
        (listing.assessed(selection), changed)
    }

    fn rewrite(&self, locks: &Locks, listed: &mut Stored) -> Result<bool, FileError> {
        let (mut stored, bytes) = Stored::load_with_bytes(&listed.path)?;
        let status = self.status.unwrap_or(stored.finding.status);
        let note = match &self.note {
            Some(note) => Some(note.clone()).filter(|note| !note.is_empty()),
            None => stored.finding.note.clone(),
        };
        if (status, &note) == (stored.finding.status, &stored.finding.note) {
            return Ok(false);
        }
        (stored.finding.status, stored.finding.note) = (status, note.clone());
        locks.rewrite(&stored.path, &stored.written_over(&bytes)?)?;
        (listed.finding.status, listed.finding.note) = (status, note);
        Ok(true)
    }
}
