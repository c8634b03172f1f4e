//! The library's one error type.

use std::io;
use std::path::Path;

/// Why an operation failed. Each message names the cause and, where there is one, the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument or a file's content cannot be used.
    #[error("{0}")]
    Input(String),
    /// The machine failed, or another process is in the way.
    #[error("{0}")]
    Failure(String),
    /// The reader of an output pipe has gone away.
    #[error("the output pipe was closed")]
    PipeClosed,
    /// The caller asked for the work to stop.
    #[error("interrupted")]
    Interrupted,
}

/// A result whose error is the library's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Puts `place`, such as a flag or a file and line, before an input error's message.
    #[must_use]
    pub(crate) fn at(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            other => other,
        }
    }

    /// Puts the work that failed, such as a trial, before any message.
    #[must_use]
    pub(crate) fn during(self, work: impl std::fmt::Display) -> Self {
        match self {
            Self::Failure(message) => Self::Failure(format!("{work}: {message}")),
            other => other.at(work),
        }
    }

    /// Describes a failure to read the file called `name`.
    pub(crate) fn reading(name: impl std::fmt::Display, cause: &io::Error) -> Self {
        use io::ErrorKind::{IsADirectory, NotADirectory, NotFound, PermissionDenied};
        match cause.kind() {
            NotFound | NotADirectory => {
                Self::Input(format!("{name}: there is no such file; check the path"))
            }
            IsADirectory => Self::Input(format!("{name} is a folder; name a file in it")),
            PermissionDenied => Self::Input(format!("cannot read {name}: {cause}")),
            _ => Self::Failure(format!("cannot read {name}: {cause}")),
        }
    }

    /// Describes a failure to create or write `path`.
    pub(crate) fn writing(path: &Path, cause: &io::Error) -> Self {
        use io::ErrorKind::{BrokenPipe, FileTooLarge, IsADirectory, QuotaExceeded, StorageFull};
        let path = path.display();
        match cause.kind() {
            BrokenPipe => Self::PipeClosed,
            IsADirectory => Self::Input(format!("{path} is a folder; name a file in it")),
            StorageFull | QuotaExceeded | FileTooLarge => Self::Failure(format!(
                "cannot write {path}: {cause}; the disk is full or a size limit is reached. \
                 Make room, then run the same command again"
            )),
            _ => Self::Failure(format!(
                "cannot write {path}: {cause}; check that its folder exists and is writable"
            )),
        }
    }
}

/// Returns an [`Error::Input`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::Error::Input(format!($($message)*)))
    };
}
pub(crate) use refuse;
