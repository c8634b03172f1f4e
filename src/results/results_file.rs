//! The results file under a running sweep. Locks do not stop an editor, `sed -i` or `rm`, so it is
//! watched, and if it changes its rows are saved under another name.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::columns::HEADER;
use super::run_file::{run_file_path, write_run_file};
use crate::files::output::{self, Locked, Replacement};
use crate::plan::StoredPlan;
use crate::support::command::CommandText;
use crate::support::error::{Error, Result};

/// A file that is overwritten in place takes its rows with it, so the latest are kept in memory.
/// Rows come by rising N, so the latest took the longest to compute.
const LATEST_BYTES: usize = 8 << 20;
const CHECK_EVERY: Duration = Duration::from_millis(250);

pub(crate) struct ResultsFile {
    pub(crate) locked: Locked,
    pub(crate) start_of_new_rows: u64,
    /// The length that the file should have.
    length: u64,
    /// The rows that it should end with.
    latest: Vec<u8>,
    /// Whether this run has appended more than those.
    has_forgotten_rows: bool,
    last_check: Instant,
    /// A write failed, so the file may end in a part of it.
    torn: bool,
}

impl ResultsFile {
    /// Keeps the first `length` bytes, and gives an empty file its header.
    pub(crate) fn new(mut locked: Locked, length: u64) -> Result<Self> {
        let prepare = || {
            if locked.len() != length {
                locked.file().set_len(length)?;
            }
            if length == 0 {
                locked.file().rewind()?;
                locked.file().write_all(HEADER.as_bytes())?;
            }
            Ok(())
        };
        prepare().map_err(|cause| Error::writing(&locked.path, &cause))?;
        locked.keep();
        let length = if length == 0 { HEADER.len() as u64 } else { length };
        Ok(Self {
            locked,
            start_of_new_rows: length,
            length,
            latest: Vec::new(),
            has_forgotten_rows: false,
            last_check: Instant::now(),
            torn: false,
        })
    }

    /// Appends whole rows.
    pub(crate) fn append(&mut self, text: &[u8]) -> Result<()> {
        if self.latest.len() + text.len() > LATEST_BYTES {
            let line_end = memchr::memrchr(b'\n', &self.latest[..self.latest.len() / 2]);
            self.latest.drain(..line_end.map_or(0, |end| end + 1));
            self.has_forgotten_rows = true;
        }
        let can_append = !self.torn && self.has_its_length();
        let start = self.length;
        self.latest.extend_from_slice(text);
        self.length += text.len() as u64;
        if !can_append {
            return Err(changed());
        }
        let mut file = self.locked.file();
        let written = file.seek(SeekFrom::Start(start)).and_then(|_| file.write_all(text));
        self.torn = written.is_err();
        written.map_err(|cause| Error::writing(&self.locked.path, &cause))
    }

    /// Fails soon after the file has changed. [`Self::conclude`] words the error.
    pub(crate) fn watch(&mut self) -> Result<()> {
        if self.last_check.elapsed() < CHECK_EVERY {
            return Ok(());
        }
        self.last_check = Instant::now();
        if self.is_intact() && self.locked.is_current() { Ok(()) } else { Err(changed()) }
    }

    /// Passes on how the run ended if the file holds what was written to it. If not, saves the rows.
    pub(crate) fn conclude<T>(&self, ended: Result<T>, plan: &StoredPlan) -> Result<T> {
        let (intact, path) = (self.is_intact(), &self.locked.path);
        if self.locked.is_current() && (intact || self.torn) {
            let synced = output::sync_file(self.locked.file());
            return ended.and_then(|value| {
                synced.map(|()| value).map_err(|cause| Error::writing(path, &cause))
            });
        }
        let event = match (path.exists(), self.locked.is_current()) {
            (false, _) => "deleted or moved",
            (true, false) => "replaced",
            (true, true) => "changed",
        };
        let saved = self.rescue(output::folder_of(path).into(), intact, plan);
        let saved = saved.or_else(|_| self.rescue(std::env::temp_dir(), intact, plan))?;
        let rows = match (intact, self.has_forgotten_rows) {
            (true, _) => "Every finished row is",
            (false, false) => "The rows that this run computed are",
            (false, true) => "The last rows that this run computed are",
        };
        Err(Error::Failure(format!(
            "{} was {event} by another program during the sweep, which has stopped. {rows} in {}; to go \
             on, run `{}`",
            path.display(),
            saved.display(),
            CommandText::new("resume").path(&saved)
        )))
    }

    /// Whether the open file has its length and its latest rows, whatever has become of its name.
    fn is_intact(&self) -> bool {
        self.has_its_length() && output::still_holds(|| self.ends_with_latest_rows())
    }

    fn ends_with_latest_rows(&self) -> io::Result<bool> {
        let (mut file, mut found) = (self.locked.file(), [0; 1 << 16]);
        file.seek(SeekFrom::Start(self.length - self.latest.len() as u64))?;
        for expected in self.latest.chunks(found.len()) {
            file.read_exact(&mut found[..expected.len()])?;
            if found[..expected.len()] != *expected {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn has_its_length(&self) -> bool {
        output::still_holds(|| Ok(self.locked.file().metadata()?.len() == self.length))
    }

    fn rescue(&self, folder: PathBuf, intact: bool, plan: &StoredPlan) -> Result<PathBuf> {
        let stem = self.locked.path.file_stem().unwrap_or_default().to_string_lossy();
        let name = |number: u32| match number {
            1 => folder.join(format!("{stem}.rescued.csv")),
            _ => folder.join(format!("{stem}.rescued-{number}.csv")),
        };
        let is_free = |path: &PathBuf| !path.exists() && !run_file_path(path).exists();
        let path = (1..).map(name).find(is_free).expect("the names never end");
        let mut copy = Replacement::new(&path)?;
        copy.write(|copy| {
            if intact {
                let mut file = self.locked.file();
                return file.rewind().and_then(|()| io::copy(&mut file, copy)).map(drop);
            }
            copy.write_all(HEADER.as_bytes())?;
            copy.write_all(&self.latest)
        })?;
        copy.commit()?;
        write_run_file(&path, plan, None)?;
        Ok(path)
    }
}

fn changed() -> Error {
    Error::Failure(
        "the results file changed during the sweep, and changed back; run it again".into(),
    )
}
