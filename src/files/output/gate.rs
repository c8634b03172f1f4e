//! The one gate that every output passes.
//!
//! | the path leads to | without `--force` | with it |
//! |---|---|---|
//! | nothing, an empty file, a pipe or a device | written | written |
//! | the very bytes that are to be written | replaced | replaced |
//! | a file that is byte for byte what msp-sim once wrote | replaced | replaced |
//! | any other file | refused | replaced |
//! | an input or another output of the command, or a file that a sweep is writing | refused | refused |
//!
//! The last line is checked before the work. The others wait until the new bytes are known.
//!
//! Results files and run TOMLs are never on record as written, so no output takes their place. The
//! commands that write those read what is there instead.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::file_format::FileFormat;
use super::lock::refuse_if_locked;
use super::paths::{is_pipe_like, is_read_as, names_folder, same_file};
use super::replacement::Replacement;
use super::written::ContentHash;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;

/// Knows one command's inputs, and the outputs that it has admitted so far.
pub(crate) struct Gate<'a> {
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
    force: bool,
    listener: &'a dyn Listener,
}

impl<'a> Gate<'a> {
    pub(crate) fn new(inputs: Vec<PathBuf>, force: bool, listener: &'a dyn Listener) -> Self {
        Self { inputs, outputs: Vec::new(), force, listener }
    }

    /// Admits an output that will be replaced whole. It changes no file.
    pub(crate) fn admit(&mut self, path: &Path, format: FileFormat) -> Result<()> {
        self.admit_stored(path, format)?;
        refuse_if_locked(path, self.listener.spelling())
    }

    /// The same for a results file, which the caller locks by itself.
    pub(crate) fn admit_stored(&mut self, path: &Path, format: FileFormat) -> Result<()> {
        let name = path.display();
        if path.is_dir() || names_folder(path) {
            return Err(Error::writing(path, &io::ErrorKind::IsADirectory.into()));
        } else if self.outputs.iter().any(|other| other == path || same_file(other, path)) {
            refuse!("two outputs would go to the same place, {name}; give each its own");
        } else if !is_pipe_like(path) && self.inputs.iter().any(|input| is_read_as(path, input)) {
            refuse!("{name} is also an input, and would be overwritten; choose another output");
        }
        if let Some(extension) = format.misleading_extension(path) {
            self.listener.warn(&format!(
                "{name} is named like a .{extension} file, but it will hold {}; end its name in .{}",
                format.name(),
                format.extension()
            ));
        }
        self.outputs.push(path.to_owned());
        Ok(())
    }

    /// The first admitted output that will be refused, unless its new bytes are the same.
    pub(crate) fn likely_refusal(&self) -> Option<&Path> {
        let is_guarded = |path: &&PathBuf| !is_pipe_like(path) && !self.may_replace(path, None);
        self.outputs.iter().find(is_guarded).map(PathBuf::as_path)
    }

    /// Puts the drafts in their places. If one is refused, none is written.
    pub(crate) fn commit(self, drafts: impl IntoIterator<Item = Replacement>) -> Result<()> {
        let mut drafts = Vec::from_iter(drafts);
        let mut hashes = Vec::new();
        for draft in &mut drafts {
            if !is_pipe_like(draft.path()) {
                let hash = draft.hash()?;
                self.check_content(draft.path(), hash)?;
                hashes.push(hash);
            }
        }
        hashes.into_iter().for_each(ContentHash::put_on_record);
        drafts.into_iter().try_for_each(Replacement::commit)
    }

    fn check_content(&self, path: &Path, new: ContentHash) -> Result<()> {
        // The work may have taken so long that a sweep has started on this file.
        refuse_if_locked(path, self.listener.spelling())?;
        if !self.may_replace(path, Some(new)) {
            refuse!(
                "{} exists, and was edited or is not on record as an output of msp-sim; choose \
                 another output, or overwrite it with {}",
                path.display(),
                self.listener.spelling().name("force")
            );
        }
        Ok(())
    }

    fn may_replace(&self, path: &Path, new: Option<ContentHash>) -> bool {
        if self.force || is_missing_or_empty(path) {
            return true;
        }
        match File::open(path).and_then(ContentHash::of) {
            Ok(old) => Some(old) == new || old.is_on_record(),
            Err(_) => false,
        }
    }
}

/// Whether a path holds nothing that could be lost.
pub(crate) fn is_missing_or_empty(path: &Path) -> bool {
    match fs::metadata(path) {
        Ok(file) => file.len() == 0,
        Err(cause) => {
            matches!(cause.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
        }
    }
}
