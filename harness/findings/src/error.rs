//! Why a command cannot go on.

use crate::FileError;
use std::path::Path;
use tabfuzz_check::CheckError;
use tabfuzz_program::InputError;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    File(#[from] FileError),
    /// An engine, or a thread, cannot be run at all.
    #[error("{0}")]
    Unavailable(String),
}

impl Error {
    /// Names the file that bad input came from.
    pub fn in_file(self, path: &Path) -> Error {
        match self {
            Error::Input(error) => FileError::new(path, error).into(),
            other => other,
        }
    }
}

impl From<CheckError> for Error {
    fn from(error: CheckError) -> Error {
        match error {
            CheckError::Input(error) => Error::Input(error),
            CheckError::Engine(message) => Error::Unavailable(message),
        }
    }
}
