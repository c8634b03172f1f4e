//! An output's next content, which reaches it whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use super::disk::{copy_access, sync_file, sync_folder};
use super::paths::{folder_of, followed, is_pipe_like, names_folder, open_pipe_like};
use super::temporary::Temporary;
use super::written::ContentHash;
use crate::support::error::{Error, Result};

pub(crate) struct Replacement {
    path: PathBuf,
    draft: BufWriter<File>,
    /// A draft for a pipe has no name.
    name: Option<Temporary>,
}

impl Replacement {
    /// Starts a draft beside `path`, or beside the file that it links to.
    pub(crate) fn new(path: &Path) -> Result<Self> {
        let start = || {
            if path.is_dir() || names_folder(path) {
                return Err(io::ErrorKind::IsADirectory.into());
            } else if is_pipe_like(path) {
                return Ok((path.to_owned(), tempfile::tempfile()?, None));
            }
            let path = followed(path);
            fs::create_dir_all(folder_of(&path))?;
            let create = |draft: &Path| {
                OpenOptions::new().read(true).write(true).create_new(true).open(draft)
            };
            let (draft, name) = Temporary::new(|| {
                let mut builder = tempfile::Builder::new();
                let draft =
                    builder.prefix(".msp-sim-").suffix(".tmp").make_in(folder_of(&path), create)?;
                draft.keep().map_err(io::Error::from)
            })?;
            fs::metadata(&path).iter().for_each(|existing| copy_access(existing, &draft));
            Ok((path, draft, Some(name)))
        };
        let (path, draft, name) = start().map_err(|cause| Error::writing(path, &cause))?;
        Ok(Self { path, draft: BufWriter::with_capacity(1 << 16, draft), name })
    }

    /// Writes to the draft.
    pub(crate) fn write(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        write(&mut self.draft).map_err(|cause| Error::writing(&self.path, &cause))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The hash of the finished draft.
    pub(super) fn hash(&mut self) -> Result<ContentHash> {
        let hash = self.draft.rewind().and_then(|()| ContentHash::of(self.draft.get_ref()));
        hash.map_err(|cause| Error::writing(&self.path, &cause))
    }

    /// Starts the draft again, from what `convert` makes of its content so far.
    pub(crate) fn rewrite(
        &mut self,
        convert: impl FnOnce(&File, &mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let mut old = std::mem::replace(self, Self::new(&self.path)?);
        self.write(|new| old.draft.rewind().and_then(|()| convert(old.draft.get_ref(), new)))
    }

    /// Puts the draft in a file's place once it is safely on disk, or copies it to a pipe.
    pub(crate) fn commit(self) -> Result<()> {
        let Self { path, draft, name } = self;
        let failed = |cause| Error::writing(&path, &cause);
        let mut draft = draft.into_inner().map_err(|error| failed(error.into()))?;
        let Some(name) = name else {
            let mut pipe = open_pipe_like(&path)?;
            let copied = draft.rewind().and_then(|()| io::copy(&mut draft, &mut pipe));
            return copied.and_then(|_| pipe.flush()).map_err(failed);
        };
        sync_file(&draft).map_err(failed)?;
        // Windows may refuse to rename an open file.
        drop(draft);
        fs::rename(name.path(), &path).map_err(failed)?;
        sync_folder(folder_of(&path));
        Ok(())
    }
}

pub(crate) fn write_atomically(path: &Path, content: &[u8]) -> Result<()> {
    let mut replacement = Replacement::new(path)?;
    replacement.write(|file| file.write_all(content))?;
    replacement.commit()
}
