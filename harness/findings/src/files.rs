//! Findings as files: where they are, and reading them.

use crate::output::has_finding_name;
use crate::{Finding, MAX_FINDING_BYTES, plain};
use rustc_hash::FxHashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use tabfuzz_program::InputError;
use walkdir::{DirEntry, WalkDir};

/// A file that cannot be read or written, and why.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{error}", if error.location.is_some() { String::new() } else { format!("{}: ", path.display()) })]
pub struct FileError {
    pub path: PathBuf,
    pub error: InputError,
}

impl FileError {
    pub fn new(path: &Path, error: InputError) -> FileError {
        FileError { path: path.to_owned(), error }
    }

    /// `action` completes "cannot ...".
    pub fn io(path: &Path, action: &str, error: &io::Error) -> FileError {
        FileError::new(path, InputError::new(format!("cannot {action}: {error}")))
    }
}

/// A finding and its file.
#[derive(Clone, Debug)]
pub struct Stored {
    pub path: PathBuf,
    pub finding: Finding,
}

impl Stored {
    pub fn load(path: &Path) -> Result<Stored, FileError> {
        Stored::load_with_bytes(path).map(|(stored, _)| stored)
    }

    pub(crate) fn load_with_bytes(path: &Path) -> Result<(Stored, Vec<u8>), FileError> {
        let bytes = open_named(path).and_then(|file| plain::read_up_to(file, MAX_FINDING_BYTES));
        let bytes = bytes.map_err(|error| FileError::io(path, "read it", &error))?;
        Ok((Stored::from_bytes(path, &bytes)?, bytes))
    }

    pub(crate) fn from_bytes(path: &Path, bytes: &[u8]) -> Result<Stored, FileError> {
        let finding = Finding::from_bytes(&path.to_string_lossy(), bytes);
        Ok(Stored { path: path.to_owned(), finding: finding.map_err(|error| FileError::new(path, error))? })
    }

    /// See [`Finding::written_over`].
    pub(crate) fn written_over(&self, original: &[u8]) -> Result<Vec<u8>, FileError> {
        let bytes = self.finding.written_over(&self.path.to_string_lossy(), original);
        bytes.map_err(|error| FileError::new(&self.path, error))
    }
}

/// A shell pattern can name a stranger's pipe. One that the user made, such as /dev/stdin, has no finding's name.
pub fn open_named(path: &Path) -> io::Result<File> {
    let is_special = has_finding_name(path) && path.metadata().is_ok_and(|found| !found.is_file());
    if is_special { Err(plain::special_error()) } else { File::open(path) }
}

/// The files named, and the `.yaml` files anywhere in the folders named, in order of name and each once.
///
/// Hidden files and `findings/new` are left out unless they are named. A link is followed only if it is named.
pub fn finding_paths(paths: &[impl AsRef<Path>]) -> Vec<Result<PathBuf, FileError>> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    for root in paths.iter().map(AsRef::as_ref) {
        let real_root = fs::canonicalize(root).unwrap_or_else(|_| root.to_owned());
        let walk = WalkDir::new(root).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_left_out(entry)) {
            match entry {
                Ok(entry) => {
                    let Some(readable) = candidate(&entry) else { continue };
                    if seen.insert(real_root.join(entry.path().strip_prefix(root).unwrap_or(entry.path()))) {
                        let path = entry.into_path();
                        found.push(readable.map_err(|error| FileError::io(&path, "read it", &error)).map(|()| path));
                    }
                }
                Err(error) => found.extend(
                    error.io_error().map(|cause| Err(FileError::io(error.path().unwrap_or(root), "read it", cause))),
                ),
            }
        }
    }
    found
}

/// Reads each of [`finding_paths`] as it is asked for. A broken file does not end the others.
pub fn load_findings(paths: &[impl AsRef<Path>]) -> impl Iterator<Item = Result<Stored, FileError>> + 'static {
    finding_paths(paths).into_iter().map(|path| Stored::load(&path?))
}

/// Whether the entry can be read, if it may be a finding or hide some.
fn candidate(entry: &DirEntry) -> Option<io::Result<()>> {
    let (path, kind) = (entry.path(), entry.file_type());
    match () {
        _ if entry.depth() == 0 => (!path.is_dir()).then_some(Ok(())),
        _ if kind.is_symlink() => (has_finding_name(path) || path.is_dir()).then(|| Err(plain::link_error())),
        _ if kind.is_dir() || !has_finding_name(path) => None,
        _ => Some(if kind.is_file() { Ok(()) } else { Err(plain::special_error()) }),
    }
}

fn is_left_out(entry: &DirEntry) -> bool {
    let in_findings = || {
        let parent = entry.path().parent().unwrap_or(Path::new(""));
        parent.ends_with("findings") || fs::canonicalize(parent).is_ok_and(|real| real.ends_with("findings"))
    };
    entry.file_name().as_encoded_bytes().starts_with(b".") || (entry.file_name() == "new" && in_findings())
}
