//! The record of what msp-sim has written: a file in the user's cache, with one hash to a line.
//!
//! It holds no paths, so outputs can be moved. It takes no lock and reports no error: if it is
//! missing or has lost a line, the worst result is that an output asks for `--force`.

use std::fs::{self, OpenOptions};
use std::io::{self, BufReader, Read, Write};
use std::path::PathBuf;

use xxhash_rust::xxh3::Xxh3Default;

/// A hash of all the bytes of a file.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct ContentHash(u128);

impl ContentHash {
    pub(super) fn of(file: impl Read) -> io::Result<Self> {
        let mut hasher = Xxh3Default::new();
        io::copy(&mut BufReader::with_capacity(1 << 16, file), &mut hasher)?;
        Ok(Self(hasher.digest128()))
    }

    pub(super) fn is_on_record(self) -> bool {
        let Some(Ok(record)) = record_path().map(fs::read) else { return false };
        memchr::memmem::find(&record, self.line().as_bytes()).is_some()
    }

    pub(super) fn put_on_record(self) {
        if !self.is_on_record() {
            let _ = self.append();
        }
    }

    fn append(self) -> io::Result<()> {
        let Some(path) = record_path() else { return Ok(()) };
        fs::create_dir_all(path.with_file_name(""))?;
        let mut record = OpenOptions::new().append(true).create(true).open(path)?;
        record.write_all(self.line().as_bytes())
    }

    fn line(self) -> String {
        format!("{:032x}\n", self.0)
    }
}

/// `python/msp_sim/classes.py` uses the same folder.
fn record_path() -> Option<PathBuf> {
    let cache = match std::env::var_os("XDG_CACHE_HOME") {
        Some(folder) if !folder.is_empty() => PathBuf::from(folder),
        _ => std::env::home_dir()?.join(".cache"),
    };
    Some(cache.join("msp-sim").join("outputs"))
}
