//! Sets the status and the note of a finding.

use crate::{FileError, Mark, Stored};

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

    /// Says whether the file changed.
    pub fn apply(&self, stored: &mut Stored) -> Result<bool, FileError> {
        let mut marked = stored.clone();
        marked.finding.status = self.status.unwrap_or(marked.finding.status);
        marked.finding.note = self.note.clone().or(marked.finding.note).filter(|note| !note.is_empty());
        if marked.finding == stored.finding {
            return Ok(false);
        }
        marked.save()?;
        *stored = marked;
        Ok(true)
    }
}
