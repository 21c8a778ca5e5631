use std::fmt;
use tabfuzz_findings::Error as Inner;
use tabfuzz_program::{InputError, Location};

/// Input that tabfuzz refuses, or a file that it cannot read or write. It displays as the place and the cause.
///
/// ```
/// let error = tabfuzz::Checker::new().check("p(1).\np(2 :- q.").unwrap_err();
/// assert_eq!(error.line(), Some(2));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Inner);

impl Error {
    // Not a `From`, which would make the inner types part of the interface.
    pub(crate) fn new(inner: impl Into<Inner>) -> Error {
        Error(inner.into())
    }

    pub(crate) fn message(message: String) -> Error {
        Error::new(InputError::new(message))
    }

    /// The line of the text that is at fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.location().map(|at| at.line)
    }

    /// The column in that line, counting characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.location().map(|at| at.column)
    }

    fn location(&self) -> Option<&Location> {
        match &self.0 {
            Inner::Input(error) => error.location.as_deref(),
            Inner::File(file) => file.error.location.as_deref(),
            Inner::Unavailable(_) => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for Error {}
