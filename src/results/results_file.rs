//! The results file under a running sweep. Locks do not stop an editor, `sed -i` or `rm`, so it is
//! watched, and if it changes its rows are saved under another name.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::columns::ColumnSet;
use super::run_file::{run_file_path, write_run_file};
use crate::files::output::{self, Locked, Replacement};
use crate::plan::StoredPlan;
use crate::support::command::CommandText;
use crate::support::error::{Error, Result};

/// A file that is overwritten in place takes its rows with it, so the latest are kept in memory.
/// Rows come by rising N, so the latest took the longest to compute.
const REMEMBERED_BYTES: usize = 8 << 20;
/// The file's name and length are checked this often, and a small file's content too.
const CHECK_EVERY: Duration = Duration::from_millis(250);
const SMALL_FILE: u64 = 8 << 20;

pub(crate) struct ResultsFile {
    pub(crate) locked: Locked,
    /// What the file should hold.
    length: u64,
    checksum: crc32fast::Hasher,
    remembered: VecDeque<u8>,
    remembers_all: bool,
    last_check: Instant,
    /// A write failed, so the file may end in a part of it.
    torn: bool,
}

impl ResultsFile {
    /// Keeps the first `length` bytes, and gives an empty file its header.
    pub(crate) fn new(mut locked: Locked, length: u64, columns: ColumnSet) -> Result<Self> {
        let prepare = || {
            if locked.len() != length {
                locked.file().set_len(length)?;
            }
            if length == 0 {
                locked.file().rewind()?;
                locked.file().write_all(columns.header().as_bytes())?;
            }
            let length = locked.len();
            Ok((length, checksum_of(&locked, length)?))
        };
        let (length, checksum) = prepare().map_err(|cause| Error::writing(&locked.path, &cause))?;
        locked.keep();
        let (remembered, last_check) = (VecDeque::new(), Instant::now());
        Ok(Self {
            locked,
            length,
            checksum,
            remembered,
            remembers_all: true,
            last_check,
            torn: false,
        })
    }

    /// Appends whole rows.
    pub(crate) fn append(&mut self, text: &[u8]) -> Result<()> {
        if self.remembered.len() + text.len() > REMEMBERED_BYTES {
            let half = self.remembered.len() / 2;
            let line_end = self.remembered.range(half..).position(|&byte| byte == b'\n');
            self.remembered.drain(..line_end.map_or(0, |end| half + end + 1));
            self.remembers_all = false;
        }
        self.remembered.extend(text);
        if self.torn || !self.has_its_length() {
            return Err(changed());
        }
        let mut file = self.locked.file();
        if let Err(cause) =
            file.seek(SeekFrom::Start(self.length)).and_then(|_| file.write_all(text))
        {
            self.torn = true;
            return Err(Error::writing(&self.locked.path, &cause));
        }
        self.length += text.len() as u64;
        self.checksum.update(text);
        Ok(())
    }

    /// Fails soon after the file has changed. [`Self::conclude`] words the error.
    pub(crate) fn watch(&mut self) -> Result<()> {
        if self.last_check.elapsed() < CHECK_EVERY {
            return Ok(());
        }
        self.last_check = Instant::now();
        let intact =
            if self.length < SMALL_FILE { self.is_intact() } else { self.has_its_length() };
        if intact && self.locked.is_current() { Ok(()) } else { Err(changed()) }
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
        let rows = match (intact, self.remembers_all) {
            (true, _) => "Every finished row is",
            (false, true) => "The rows that this run computed are",
            (false, false) => "The last rows that this run computed are",
        };
        Err(Error::Failure(format!(
            "{} was {event} by another program during the sweep, which has stopped. {rows} in {}; to go \
             on, run `{}`",
            path.display(),
            saved.display(),
            CommandText::new("resume").path(&saved)
        )))
    }

    /// Whether the open file holds what was written to it, whatever has become of its name.
    fn is_intact(&self) -> bool {
        let expected = self.checksum.clone().finalize();
        self.has_its_length()
            && output::still_holds(|| {
                Ok(checksum_of(&self.locked, self.length)?.finalize() == expected)
            })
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
            let (header, (older, newer)) =
                (ColumnSet::of(plan).header(), self.remembered.as_slices());
            [header.as_bytes(), older, newer].iter().try_for_each(|part| copy.write_all(part))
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

fn checksum_of(locked: &Locked, length: u64) -> io::Result<crc32fast::Hasher> {
    let (mut checksum, mut buffer) = (crc32fast::Hasher::new(), vec![0; 1 << 16]);
    locked.file().rewind()?;
    let mut content = locked.file().take(length);
    loop {
        match content.read(&mut buffer)? {
            0 => return Ok(checksum),
            count => checksum.update(&buffer[..count]),
        }
    }
}
