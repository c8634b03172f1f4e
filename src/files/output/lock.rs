//! Keeps two writers off one results file.
//!
//! The lock is on a hidden file beside it. That one stays put while the results are replaced, and
//! lets others read them where locks are mandatory (SMB, Windows). Where locks are advisory, the
//! results file is locked too, which also covers hard links and earlier releases.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::ErrorKind::{NotADirectory, NotFound};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use same_file::Handle;

use super::disk::{LOOKS, still_holds};
use super::paths::{folder_of, followed};
use super::replacement::Replacement;
use super::temporary::Temporary;
use crate::support::command::Spelling;
use crate::support::error::{Error, Result};
use crate::support::events::Listener;
use crate::support::hash::Fnv;

/// A look at a lock holds it for a moment, so a writer tries a few times before it gives up.
const TRIES: u32 = 5;
const PAUSE: Duration = Duration::from_millis(20);

/// A file, open for reading and writing, that no other msp-sim is writing.
pub(crate) struct Locked {
    pub(crate) path: PathBuf,
    /// Absent only while the file is being replaced.
    file: Option<File>,
    created: bool,
    name_lock: Option<NameLock>,
}

struct NameLock {
    // Fields are dropped in order, so the file is removed while it is still locked. Nobody can then
    // lock a file that is about to vanish.
    _name: Temporary,
    file: File,
    is_mandatory: bool,
}

impl Locked {
    pub(crate) fn open(path: &Path, listener: &dyn Listener) -> Result<Self> {
        fs::create_dir_all(folder_of(&followed(path)))
            .map_err(|cause| Error::writing(path, &cause))?;
        let name_lock = NameLock::take(path, listener.spelling())?;
        let mut locked =
            Self { path: path.to_owned(), file: None, created: !path.exists(), name_lock };
        locked.reopen(listener)?;
        Ok(locked)
    }

    fn reopen(&mut self, listener: &dyn Listener) -> Result<()> {
        let path = &self.path;
        let failed = |cause| Error::writing(path, &cause);
        // The last holder may have replaced the file between our opening and locking it.
        while !self.is_current() {
            self.file = None;
            let file = open_or_create(path).map_err(failed)?;
            match try_lock(&file) {
                Ok(()) if self.name_lock.as_ref().is_some_and(|lock| lock.is_mandatory) => {
                    file.unlock().map_err(failed)?
                }
                Ok(()) => {}
                Err(TryLockError::WouldBlock) => return Err(in_use(path, listener.spelling())),
                Err(TryLockError::Error(cause)) => listener.warn(&format!(
                    "cannot lock {} ({cause}); make sure that nothing else writes to it",
                    path.display()
                )),
            }
            self.file = Some(file);
        }
        Ok(())
    }

    /// Leaves a line for [`note_in_lock`]. It is only for information, so a failure is passed over.
    pub(crate) fn leave_note(&self, note: &str) {
        if let Some(NameLock { file, .. }) = &self.name_lock {
            let _ = (&*file).write_all(format!("{note}\n").as_bytes());
        }
    }

    /// From now on the file stays, even if another program empties it.
    pub(crate) fn keep(&mut self) {
        self.created = false;
    }

    pub(crate) fn file(&self) -> &File {
        self.file.as_ref().expect("a failed replacement ends the command")
    }

    /// The file's length, or `u64::MAX` if that cannot be found.
    pub(crate) fn len(&self) -> u64 {
        let length = (0..LOOKS).find_map(|_| self.file().metadata().ok());
        length.map_or(u64::MAX, |metadata| metadata.len())
    }

    /// Whether the path still leads to the open file.
    pub(crate) fn is_current(&self) -> bool {
        self.file.as_ref().is_some_and(|file| still_holds(|| leads_to(&self.path, file)))
    }

    /// Puts a draft in the file's place, and holds the new file.
    pub(crate) fn replace(&mut self, draft: Replacement, listener: &dyn Listener) -> Result<()> {
        // Windows and SMB cannot rename over an open file. The name stays locked meanwhile.
        self.file = None;
        let committed = draft.commit();
        self.reopen(listener).and(committed)
    }
}

impl Drop for Locked {
    /// A failed command leaves no empty file of its own making.
    fn drop(&mut self) {
        if self.created && self.is_current() && self.len() == 0 {
            let _ = fs::remove_file(followed(&self.path));
        }
    }
}

impl NameLock {
    /// Returns `None` if the hidden file cannot be made or locked. Opening the results file will
    /// then meet the same trouble, and report it.
    fn take(results: &Path, spelling: Spelling) -> Result<Option<Self>> {
        let path = Self::path(results);
        let taken = Temporary::new(|| {
            loop {
                let file = open_or_create(&path).map_err(TryLockError::Error)?;
                try_lock(&file)?;
                // Its last holder may have removed it between our opening and locking it.
                if still_holds(|| leads_to(&path, &file)) {
                    return Ok((file, path.clone()));
                }
            }
        });
        match taken {
            Ok((mut file, name)) => {
                let read_again = || File::open(&path)?.read(&mut [0]);
                // A holder that was killed has left its note behind.
                let _ = file.set_len(0);
                let is_mandatory = file.write_all(b"\n").is_ok() && read_again().is_err();
                Ok(Some(Self { _name: name, file, is_mandatory }))
            }
            Err(TryLockError::WouldBlock) => Err(in_use(results, spelling)),
            Err(TryLockError::Error(_)) => {
                let _ = fs::remove_file(&path);
                Ok(None)
            }
        }
    }

    fn path(results: &Path) -> PathBuf {
        let (results, mut hash) = (followed(results), Fnv::default());
        hash.add(results.file_name().unwrap_or_default().as_encoded_bytes());
        folder_of(&results).join(format!(".msp-sim-{:016x}.lock", hash.0))
    }
}

/// Both identities are read afresh: on macOS, an empty file on FAT gets a new one at its first write.
fn leads_to(path: &Path, file: &File) -> io::Result<bool> {
    match fs::metadata(path) {
        Ok(found) if found.is_file() => {
            Ok(Handle::from_path(path)? == Handle::from_file(file.try_clone()?)?)
        }
        Err(cause) if !matches!(cause.kind(), NotFound | NotADirectory) => Err(cause),
        _ => Ok(false),
    }
}

/// Not for appending: Windows cannot truncate a file through such a handle.
fn open_or_create(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)
}

fn try_lock(file: &File) -> std::result::Result<(), TryLockError> {
    for _ in 1..TRIES {
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
            other => return other,
        }
    }
    file.try_lock()
}

/// Whether a sweep or a merge is writing the file.
pub(crate) fn is_locked(path: &Path) -> bool {
    let is_held = |file: File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
    [&NameLock::path(path), path]
        .iter()
        .any(|path| path.is_file() && File::open(path).is_ok_and(is_held))
}

/// What the writer of a file has noted in its lock, and when.
pub(crate) fn note_in_lock(path: &Path) -> Option<(String, SystemTime)> {
    let lock = Some(NameLock::path(path)).filter(|lock| lock.is_file())?;
    Some((fs::read_to_string(&lock).ok()?, fs::metadata(&lock).ok()?.modified().ok()?))
}

pub(super) fn refuse_if_locked(path: &Path, spelling: Spelling) -> Result<()> {
    if is_locked(path) { Err(in_use(path, spelling)) } else { Ok(()) }
}

fn in_use(path: &Path, spelling: Spelling) -> Error {
    Error::Failure(format!(
        "another msp-sim is writing {}; wait for it to end, or use another {}",
        path.display(),
        spelling.name("out")
    ))
}
