//! Replays a finding's file, and accepts what has changed if asked to.

use crate::{Error, FileError, Finding, Replayed, Replayer, Stored};
use serde::Serialize;
use std::fs;
use std::path::{Path, PathBuf};

/// How one file fared, in the order of a summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Fate {
    Same,
    Fixed,
    Skipped,
    Changed,
    Updated,
    Broken,
}

impl Replayer {
    /// Gives the fate with its details, a sentence each. With `update`, a changed finding is rewritten.
    pub fn replay_file(&mut self, stored: &Stored, update: bool) -> Result<(Fate, Vec<String>), Error> {
        let Stored { path, finding } = stored;
        Ok(match self.replay(&path.to_string_lossy(), finding).map_err(|error| error.in_file(path))? {
            Replayed::Same => (Fate::Same, Vec::new()),
            Replayed::Fixed => (Fate::Fixed, Vec::new()),
            Replayed::Skipped(why) => (Fate::Skipped, vec![why]),
            Replayed::Changed { mut changes, now } if update => {
                changes.extend(accept(path, finding, *now)?.map(|moved| format!("it is now {}", moved.display())));
                (Fate::Updated, changes)
            }
            Replayed::Changed { changes, .. } => (Fate::Changed, changes),
        })
    }
}

/// Rewrites a finding. If it was in the folder of its class and that has changed, it moves, and this says where to.
fn accept(path: &Path, before: &Finding, now: Finding) -> Result<Option<PathBuf>, FileError> {
    let class = now.class;
    Stored { path: path.to_owned(), finding: now }.save()?;
    let Some(folder) = path.parent().filter(|folder| folder.ends_with(before.class.name())) else { return Ok(None) };
    let new_folder = folder.with_file_name(class.name());
    let target = new_folder.join(path.file_name().unwrap_or_default());
    if target.symlink_metadata().is_ok() {
        return Ok(None);
    }
    let moved = fs::create_dir_all(&new_folder).and_then(|()| fs::rename(path, &target));
    moved.map(|()| Some(target)).map_err(|error| FileError::io(path, "move it to the folder of its new class", &error))
}
