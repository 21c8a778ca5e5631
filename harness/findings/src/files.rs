//! Findings as files: where they are, and reading and writing them whole.

use crate::{Finding, MAX_FINDING_BYTES};
use rustc_hash::FxHashSet;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use tabfuzz_program::InputError;
use tempfile::NamedTempFile;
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
        let finding = Finding::from_bytes(&path.to_string_lossy(), &read_limited(path)?);
        Ok(Stored { path: path.to_owned(), finding: finding.map_err(|error| FileError::new(path, error))? })
    }

    /// The finding as YAML, with the fields of its file that this version does not know.
    pub fn to_yaml(&self) -> Result<String, FileError> {
        let text = self.finding.to_yaml_over(&self.path.to_string_lossy(), &read_limited(&self.path)?);
        text.map_err(|error| FileError::new(&self.path, error))
    }

    /// Writes the finding back to its file, whole or not at all, keeping the fields that this version does not know.
    pub fn save(&self) -> Result<(), FileError> {
        write_whole(&self.path, self.to_yaml()?.as_bytes())
    }
}

/// Reads one byte more than a finding may have, which is enough to refuse it.
fn read_limited(path: &Path) -> Result<Vec<u8>, FileError> {
    let mut bytes = Vec::with_capacity(4096);
    let read = File::open(path).and_then(|file| file.take(MAX_FINDING_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| FileError::io(path, "read it", &error))?;
    Ok(bytes)
}

/// The files named, and the `.yaml` files anywhere in the folders named, in order of name and each once.
///
/// Hidden files and `findings/new` are left out unless they are named.
pub fn finding_paths(paths: &[impl AsRef<Path>]) -> Vec<Result<PathBuf, FileError>> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    for root in paths.iter().map(AsRef::as_ref) {
        let real_root = fs::canonicalize(root).unwrap_or_else(|_| root.to_owned());
        let walk = WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_left_out(entry)) {
            match entry {
                Ok(entry) if is_finding(&entry) => {
                    if seen.insert(real_root.join(entry.path().strip_prefix(root).unwrap_or(entry.path()))) {
                        found.push(Ok(entry.into_path()));
                    }
                }
                Ok(_) => {}
                // Without an I/O error it is a link back to a folder that is being read already.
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

fn is_finding(entry: &DirEntry) -> bool {
    if entry.depth() == 0 {
        return !entry.path().is_dir();
    }
    let extension = entry.path().extension().unwrap_or_default();
    entry.file_type().is_file() && (extension.eq_ignore_ascii_case("yaml") || extension.eq_ignore_ascii_case("yml"))
}

fn is_left_out(entry: &DirEntry) -> bool {
    let in_findings = || {
        let parent = entry.path().parent().unwrap_or(Path::new(""));
        parent.ends_with("findings") || fs::canonicalize(parent).is_ok_and(|real| real.ends_with("findings"))
    };
    entry.file_name().as_encoded_bytes().starts_with(b".") || (entry.file_name() == "new" && in_findings())
}

/// Writes a file so that it has either its old content or all of the new, whatever happens meanwhile.
pub fn write_whole(path: &Path, content: &[u8]) -> Result<(), FileError> {
    let write = || match fs::metadata(path) {
        // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
        Ok(old) if !old.is_file() => fs::write(path, content),
        Ok(old) => {
            let real = fs::canonicalize(path)?;
            let staged = stage(&real, content)?;
            staged.as_file().set_permissions(old.permissions())?;
            staged.persist(real).map(drop).map_err(|error| error.error)
        }
        Err(_) => stage(path, content)?.persist(path).map(drop).map_err(|error| error.error),
    };
    write().map_err(|error| FileError::io(path, "write it", &error))
}

/// Like [`write_whole`], but an existing file is left alone. Says whether it wrote.
pub(crate) fn write_new(path: &Path, content: &[u8]) -> Result<bool, FileError> {
    match stage(path, content).and_then(|staged| staged.persist_noclobber(path).map_err(|error| error.error)) {
        Ok(_) => Ok(true),
        Err(_) if path.symlink_metadata().is_ok() => Ok(false),
        Err(error) => Err(FileError::io(path, "write it", &error)),
    }
}

/// A hidden file beside `path` that holds `content`, and is removed unless it is persisted.
fn stage(path: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Created by hand, so that it gets the usual permissions and not those of a private temporary file.
    let mut staged = tempfile::Builder::new().prefix(".").suffix(".part").make_in(folder, |at| File::create_new(at))?;
    staged.as_file_mut().write_all(content)?;
    // Some file systems report a full disk only now.
    staged.as_file().sync_data()?;
    Ok(staged)
}
