//! The one gate that every output passes before the work starts.
//!
//! | the path leads to | without `--force` | with it |
//! |---|---|---|
//! | nothing, an empty file, a pipe or a device | written | written |
//! | an earlier output of the same kind | replaced | replaced |
//! | any other file | refused | replaced |
//! | an input or another output of the command, or a file that a sweep is writing | refused | refused |

use std::io;
use std::path::{Path, PathBuf};

use super::kinds::OutputKind;
use super::lock::refuse_if_locked;
use super::paths::{is_pipe_like, is_read_as, names_folder, same_file};
use super::replacement::Replacement;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::setting::Setting::{Force, Out};

/// Knows one command's inputs, and the outputs that it has admitted so far.
pub(crate) struct Gate<'a> {
    inputs: Vec<PathBuf>,
    outputs: Vec<(PathBuf, OutputKind)>,
    force: bool,
    listener: &'a dyn Listener,
}

impl<'a> Gate<'a> {
    pub(crate) fn new(inputs: Vec<PathBuf>, force: bool, listener: &'a dyn Listener) -> Self {
        Self { inputs, outputs: Vec::new(), force, listener }
    }

    /// Admits an output that will take the place of whatever is there. It changes no file.
    pub(crate) fn admit(&mut self, path: &Path, kind: OutputKind) -> Result<()> {
        self.check_place(path)?;
        self.check_content(path, kind)?;
        self.note(path, kind);
        Ok(())
    }

    /// Admits a results file whose rows will be kept. The caller reads every line of it, and so
    /// finds out more exactly than the gate could whether it is one.
    pub(crate) fn admit_keeping_rows(&mut self, path: &Path, kind: OutputKind) -> Result<()> {
        self.check_place(path)?;
        self.note(path, kind);
        Ok(())
    }

    /// Puts the drafts of the admitted outputs in their places. The work may have taken long, so all
    /// the places are looked at once more first.
    pub(crate) fn commit(self, drafts: impl IntoIterator<Item = Replacement>) -> Result<()> {
        self.outputs.iter().try_for_each(|(path, kind)| self.check_content(path, *kind))?;
        drafts.into_iter().try_for_each(Replacement::commit)
    }

    fn check_place(&self, path: &Path) -> Result<()> {
        let name = path.display();
        if path.is_dir() || names_folder(path) {
            return Err(Error::writing(path, &io::ErrorKind::IsADirectory.into()));
        } else if self.outputs.iter().any(|(other, _)| other == path || same_file(other, path)) {
            refuse!("two outputs would go to the same place, {name}; give each its own");
        } else if !is_pipe_like(path) && self.inputs.iter().any(|input| is_read_as(path, input)) {
            refuse!("{name} is also an input, and would be overwritten; choose another output");
        }
        Ok(())
    }

    fn check_content(&self, path: &Path, kind: OutputKind) -> Result<()> {
        if is_pipe_like(path) {
            return Ok(());
        }
        refuse_if_locked(path, self.listener.spelling())?;
        if self.force || !path.exists() || kind.may_replace(path) {
            return Ok(());
        }
        let [out, force] = self.listener.spelling().names([Out, Force]);
        let fix = match kind {
            // Forcing a sweep would discard its rows too.
            OutputKind::RunToml => {
                format!("the plan would go there, so rename it, or use another {out}")
            }
            _ => format!("choose another output, or overwrite it with {force}"),
        };
        refuse!("{} exists and is not {} that msp-sim wrote; {fix}", path.display(), kind.name())
    }

    fn note(&mut self, path: &Path, kind: OutputKind) {
        let format = kind.format();
        if let Some(extension) = format.misleading_extension(path) {
            self.listener.warn(&format!(
                "{} is named like a .{extension} file, but it will hold {}; end its name in .{}",
                path.display(),
                format.name(),
                format.extension()
            ));
        }
        self.outputs.push((path.to_owned(), kind));
    }
}
