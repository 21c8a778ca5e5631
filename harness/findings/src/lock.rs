//! The lock of a folder of findings. Whoever writes there holds it, and reads what to change only once they do.

use crate::{FileError, finding_paths, plain};
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use tabfuzz_check::Class;

pub const LOCK_FILE: &str = ".lock";

/// Held until it is dropped, or the process ends.
pub struct Lock(#[expect(dead_code, reason = "it is only kept open")] File);

impl Lock {
    pub fn take(folder: &Path) -> Result<Lock, FileError> {
        let path = folder.join(LOCK_FILE);
        let file = plain::open(&path, File::options().create(true).append(true)).map_err(|error| {
            FileError::io(if path.symlink_metadata().is_ok() { &path } else { folder }, "write there", &error)
        })?;
        fs4::FileExt::lock(&file).map_err(|error| FileError::io(&path, "lock it", &error))?;
        Ok(Lock(file))
    }
}

/// The locks for some findings, by folder. A folder that cannot be locked matters only if a file in it is to change.
pub struct Locks(BTreeMap<PathBuf, Result<Lock, FileError>>);

impl Locks {
    /// Of the `folders`, and of the folders that hold the findings under `paths`.
    pub fn take(folders: &[&Path], paths: &[impl AsRef<Path>]) -> Locks {
        let mut wanted: BTreeSet<PathBuf> = folders.iter().map(|folder| real(folder)).collect();
        let mut locks = Locks(BTreeMap::new());
        loop {
            wanted.extend(finding_paths(paths).iter().flatten().map(|path| home(&real(path))));
            if wanted.len() == locks.0.len() {
                return locks;
            }
            // Everyone takes them in one order and from nothing, so no two wait for each other.
            locks.0.clear();
            locks.0.extend(wanted.iter().map(|folder| (folder.clone(), Lock::take(folder))));
        }
    }

    pub fn hold(&self, folder: &Path) -> Result<(), FileError> {
        match self.0.get(&real(folder)) {
            Some(lock) => lock.as_ref().map(drop).map_err(FileError::clone),
            None => Err(FileError::io(folder, "write there", &std::io::Error::other("it has only just appeared"))),
        }
    }

    /// Replaces a finding's file. If the user named it by a link, that stays.
    pub fn rewrite(&self, finding: &Path, content: &[u8]) -> Result<(), FileError> {
        let real = real(finding);
        self.hold(&home(&real))?;
        let written = match real.is_file() {
            true => plain::replace(&real, content),
            false => Err(FileError::io(finding, "write it", &plain::special_error())),
        };
        written.map_err(|error| FileError::new(finding, error.error))
    }
}

pub fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// `DIR` for `DIR/CLASS/ID.yaml`, and otherwise the file's own folder.
fn home(finding: &Path) -> PathBuf {
    let folder = finding.parent().unwrap_or(finding);
    let is_class = Class::ALL.iter().any(|class| folder.ends_with(class.name()));
    folder.parent().filter(|_| is_class).unwrap_or(folder).to_owned()
}
