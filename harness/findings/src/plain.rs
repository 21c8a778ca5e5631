//! The files inside a folder of findings. It may come from anyone, so no link is followed and no pipe or device opened.

use crate::FileError;
use crate::finding::short_hash;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use tempfile::NamedTempFile;

pub fn link_error() -> io::Error {
    io::Error::other("it is a link, and links inside a folder of findings are not followed")
}

pub fn special_error() -> io::Error {
    io::Error::other("it is not an ordinary file")
}

pub fn open(path: &Path, options: &mut OpenOptions) -> io::Result<File> {
    match path.symlink_metadata() {
        Ok(found) if found.is_symlink() => Err(link_error()),
        Ok(found) if !found.is_file() => Err(special_error()),
        // The flags hold even if the file has been swapped since.
        _ => options.custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path),
    }
}

/// Reads one byte more than `limit`, which is enough to refuse the file.
pub fn read_up_to(file: File, limit: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(4096);
    file.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn is_absent(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

/// Creates the folder of a class, if need be.
pub fn make_folder(path: &Path) -> Result<(), FileError> {
    let made = if path.is_symlink() { Err(link_error()) } else { fs::create_dir_all(path) };
    made.map_err(|error| FileError::io(path, "write there", &error))
}

/// Gives a file all of `content`, or leaves it as it was, whatever happens meanwhile. The caller holds the lock.
pub fn replace(path: &Path, content: &[u8]) -> Result<(), FileError> {
    let write = || {
        let staged = stage(path, content)?;
        if let Some(old) = path.symlink_metadata().ok().filter(fs::Metadata::is_file) {
            staged.as_file().set_permissions(old.permissions())?;
        }
        staged.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| FileError::io(path, "write it", &error))
}

/// Like [`replace`], but anything of that name is left alone. Says whether it wrote.
pub fn create(path: &Path, content: &[u8]) -> Result<bool, FileError> {
    let exists = || path.symlink_metadata().is_ok();
    if exists() {
        return Ok(false);
    }
    match stage(path, content).and_then(|staged| staged.persist_noclobber(path).map_err(|error| error.error)) {
        Ok(_) => Ok(true),
        Err(_) if exists() => Ok(false),
        Err(error) => Err(FileError::io(path, "write it", &error)),
    }
}

/// A hidden file beside `path`. Its name is always the same, so the next attempt clears what a killed one left.
fn stage(path: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let name = format!(".{}.part", short_hash(&path.file_name().unwrap_or_default().to_string_lossy()));
    _ = fs::remove_file(path.with_file_name(&name));
    stage_as(tempfile::Builder::new().prefix(&name).rand_bytes(0), path, content)
}

/// A file beside `path` that holds `content`, and is removed unless it is persisted.
pub fn stage_as(name: &tempfile::Builder, path: &Path, content: &[u8]) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created by hand, so that it gets the usual permissions and not those of a private temporary file.
    let mut staged = name.make_in(folder, |at| File::create_new(at))?;
    staged.as_file_mut().write_all(content)?;
    // Some file systems report a full disk only now.
    staged.as_file().sync_data()?;
    Ok(staged)
}
