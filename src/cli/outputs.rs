//! Opens a file that a command makes from results or rectangles.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::error::{Result, refuse};
use crate::output::{self, Replacement};

/// A file that begins with `start` is an earlier output of this `kind`, and costs nothing to make
/// again. Others are kept.
pub(super) fn open(path: &Path, start: &str, kind: &str, force: bool) -> Result<Replacement> {
    output::refuse_if_locked(path)?;
    if !force && !output::is_pipe_like(path) && path.exists() {
        let mut found = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(start.len() as u64).read_to_end(&mut found));
        if read.is_err() || !start.as_bytes().starts_with(&found) {
            refuse!(
                "{} exists and is no earlier {kind}; choose another name, or add --force",
                path.display()
            );
        }
    }
    Replacement::new(path)
}
