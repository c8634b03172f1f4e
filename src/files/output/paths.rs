//! What an output's path leads to.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::support::error::{Error, Result};
use same_file::Handle;

/// Whether a path stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether two paths lead to one file, which need not exist yet.
pub(crate) fn same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| {
        let path = followed(path);
        Some(fs::canonicalize(folder_of(&path)).ok()?.join(path.file_name()?))
    };
    // Opening a named pipe to compare it would block.
    let linked = a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false);
    linked || (!is_standard(a) && resolved(a).is_some_and(|a| Some(a) == resolved(b)))
}

/// Whether an input leads to the file at `path`, even by a redirection of standard input.
pub(crate) fn is_read_as(path: &Path, input: &Path) -> bool {
    if !is_standard(input) {
        return same_file(path, input);
    }
    path.is_file() && Handle::stdin().is_ok_and(|stdin| Handle::from_path(path).ok() == Some(stdin))
}

/// Whether a path is for anything but a regular file: standard output, a pipe or a device.
pub(crate) fn is_pipe_like(path: &Path) -> bool {
    is_stdout(path) || names_folder(path) || (path.exists() && !path.is_file())
}

/// Whether a path leads to standard output.
pub(crate) fn is_stdout(path: &Path) -> bool {
    is_standard(path) || path == Path::new("/dev/stdout")
}

pub(super) fn names_folder(path: &Path) -> bool {
    path.as_os_str().to_string_lossy().ends_with(std::path::is_separator)
}

pub(crate) fn open_pipe_like(path: &Path) -> Result<Box<dyn Write>> {
    let opened = if is_stdout(path) {
        return Ok(Box::new(io::stdout()));
    } else if names_folder(path) {
        Err(io::ErrorKind::IsADirectory.into())
    } else {
        OpenOptions::new().write(true).open(path)
    };
    Ok(Box::new(opened.map_err(|cause| Error::writing(path, &cause))?))
}

/// The cause of a failed CSV write, so that a full disk or a closed pipe is still recognised.
pub(crate) fn csv_cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The end of a chain of symbolic links, whether or not a file is there yet.
pub(super) fn followed(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MOST_LINKS).last().unwrap_or_default()
}
