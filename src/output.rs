//! Writing files without ever leaving the user with less than they had.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;

/// Whether a path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn same_file(a: &Path, b: &Path) -> bool {
    let resolved =
        |path: &Path| Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    // Opening a named pipe to compare it would block.
    let linked = a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false);
    linked || (!is_standard(a) && resolved(a).is_some_and(|a| Some(a) == resolved(b)))
}

/// Refuses an output that is also an input, even one that is redirected to standard input.
pub fn check_distinct(output: &Path, input: &Path) -> Result<()> {
    let redirected = || {
        output.is_file()
            && Handle::stdin()
                .ok()
                .is_some_and(|stdin| Handle::from_path(output).ok() == Some(stdin))
    };
    if if is_standard(input) { redirected() } else { same_file(output, input) } {
        refuse!(
            "{} is also an input, and would be overwritten; choose another output",
            output.display()
        );
    }
    Ok(())
}

/// Whether a path is for anything but a regular file: standard output, a pipe or a device.
pub fn is_stream(path: &Path) -> bool {
    is_stdout(path) || names_folder(path) || (path.exists() && !path.is_file())
}

/// Whether a path leads to standard output.
pub fn is_stdout(path: &Path) -> bool {
    is_standard(path) || path == Path::new("/dev/stdout")
}

fn names_folder(path: &Path) -> bool {
    path.as_os_str().to_string_lossy().ends_with(std::path::is_separator)
}

pub(crate) fn open_stream(path: &Path) -> Result<Box<dyn Write>> {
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
pub fn csv_cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(cause) => cause,
        other => io::Error::other(format!("{other:?}")),
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An output's next content, which reaches it whole or not at all.
pub struct Replacement {
    path: PathBuf,
    draft: BufWriter<NamedTempFile>,
}

impl Replacement {
    /// Starts a draft beside `path`, or beside the file that it links to.
    pub fn new(path: &Path) -> Result<Self> {
        let start = || {
            if path.is_dir() || names_folder(path) {
                return Err(io::ErrorKind::IsADirectory.into());
            } else if is_stream(path) {
                return Ok((path.to_owned(), NamedTempFile::new()?));
            }
            let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
            fs::create_dir_all(folder_of(&path))?;
            let create = |draft: &Path| OpenOptions::new().write(true).create_new(true).open(draft);
            let draft = tempfile::Builder::new()
                .prefix(".msp-sim-")
                .suffix(".tmp")
                .make_in(folder_of(&path), create)?;
            if let Ok(existing) = fs::metadata(&path) {
                draft.as_file().set_permissions(existing.permissions())?;
            }
            Ok((path, draft))
        };
        let (path, draft) = start().map_err(|cause| Error::writing(path, &cause))?;
        Ok(Self { path, draft: BufWriter::with_capacity(1 << 16, draft) })
    }

    /// Writes to the draft.
    pub fn write(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        write(&mut self.draft).map_err(|cause| Error::writing(&self.path, &cause))
    }

    /// Puts the draft in a file's place once it is safely on disk, or copies it to a stream.
    pub fn commit(self) -> Result<()> {
        let Self { path, draft } = self;
        let stream = is_stream(&path).then(|| open_stream(&path)).transpose()?;
        let commit = || {
            let draft = draft.into_inner()?;
            if let Some(mut stream) = stream {
                // Without a name, the draft goes away even if the reader stalls and we are killed.
                let mut draft = draft.into_file();
                draft.rewind()?;
                return io::copy(&mut draft, &mut stream).and_then(|_| stream.flush());
            }
            draft.as_file().sync_all()?;
            draft.persist(&path).map(drop).map_err(io::Error::from)
        };
        commit().map_err(|cause| Error::writing(&path, &cause))
    }
}

pub(crate) fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let mut replacement = Replacement::new(path)?;
    replacement.write(|file| file.write_all(content))?;
    replacement.commit()
}

/// A file, open for appending, that no other msp-sim is writing. The lock ends with the process.
pub(crate) struct Locked {
    pub(crate) path: PathBuf,
    handle: Handle,
    created: bool,
}

impl Locked {
    pub(crate) fn open(path: &Path, monitor: &dyn Monitor) -> Result<Self> {
        let failed = |cause| Error::writing(path, &cause);
        fs::create_dir_all(folder_of(path)).map_err(failed)?;
        loop {
            let created = !path.exists();
            let file = OpenOptions::new()
                .read(true)
                .append(true)
                .create(true)
                .open(path)
                .map_err(failed)?;
            match file.try_lock() {
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => {
                    return Err(Error::Failure(format!(
                        "another msp-sim is writing {}; wait for it to end, or use another --out",
                        path.display()
                    )));
                }
                Err(TryLockError::Error(cause)) => monitor.warn(&format!(
                    "cannot lock {} ({cause}); make sure that nothing else writes to it",
                    path.display()
                )),
            }
            // The last holder may have replaced the file between our opening and locking it.
            let locked = Self {
                path: path.to_owned(),
                handle: Handle::from_file(file).map_err(failed)?,
                created,
            };
            if locked.is_current() {
                return Ok(locked);
            }
        }
    }

    pub(crate) fn file(&self) -> &File {
        self.handle.as_file()
    }

    pub(crate) fn len(&self) -> u64 {
        self.file().metadata().map_or(u64::MAX, |metadata| metadata.len())
    }

    /// Drops everything after the first `length` bytes.
    pub(crate) fn cut(&mut self, length: u64) -> Result<()> {
        if self.len() == length {
            return Ok(());
        }
        self.file().set_len(length).map_err(|cause| Error::writing(&self.path, &cause))
    }

    fn is_current(&self) -> bool {
        Handle::from_path(&self.path).is_ok_and(|current| current == self.handle)
    }
}

impl Drop for Locked {
    /// A failed command leaves no empty file of its own making.
    fn drop(&mut self) {
        if self.created && self.len() == 0 && self.is_current() {
            let _ = fs::remove_file(&self.path);
        }
    }
}
