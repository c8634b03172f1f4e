//! Hidden files that must not outlive the process, even if it ends without unwinding.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard};

use crate::support::lock::locked;

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    locked(&PATHS)
}

fn remove(path: &Path) {
    let _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path));
}

/// A file or a folder that is removed when this is dropped.
pub(crate) struct Temporary(PathBuf);

impl Temporary {
    /// Records the file that `create` makes, with no moment between the two.
    pub(crate) fn new<T, E>(
        create: impl FnOnce() -> Result<(T, PathBuf), E>,
    ) -> Result<(T, Self), E> {
        let mut paths = paths();
        let (created, path) = create()?;
        paths.push(path.clone());
        Ok((created, Self(path)))
    }

    pub(crate) fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut paths = paths();
        remove(&self.0);
        paths.retain(|path| *path != self.0);
    }
}

/// For a process that is about to end. No new file can be made while the result is held.
#[must_use]
pub(crate) fn remove_temporary_files() -> impl Sized {
    let paths = paths();
    for path in paths.iter() {
        remove(path);
    }
    paths
}
