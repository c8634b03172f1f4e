//! Sorts more rows than fit in memory, as sorted runs in one nameless scratch file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use super::columns::ColumnSet;
use super::parse::RowParser;
use super::row::{Entry, EntrySource};
use super::write::RowWriter;
use crate::support::error::{Error, Result};

/// About 70 MB of entries.
const RUN_ROWS: usize = 1 << 18;

pub(super) struct Scratch<'a> {
    folder: &'a Path,
    pending: Vec<Entry>,
    file: Option<File>,
    runs: Vec<Range<u64>>,
}

impl<'a> Scratch<'a> {
    pub(super) fn new(folder: &'a Path) -> Self {
        Self { folder, pending: Vec::new(), file: None, runs: Vec::new() }
    }

    pub(super) fn push(&mut self, entry: Entry) -> Result<()> {
        self.pending.push(entry);
        if self.pending.len() == RUN_ROWS {
            self.write_run()
                .map_err(|cause| Error::writing(&self.folder.join("(scratch file)"), &cause))?;
        }
        Ok(())
    }

    /// Writes each entry as three raw 64-bit numbers, which say where it came from, and then its
    /// row as a line of CSV.
    fn write_run(&mut self) -> io::Result<()> {
        self.pending.sort_unstable_by(Entry::order);
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile_in(self.folder)?),
        };
        let mut output = BufWriter::with_capacity(1 << 16, file);
        let (mut writer, mut text) = (RowWriter::new(ColumnSet::ALL), Vec::new());
        let start = output.stream_position()?;
        for entry in self.pending.drain(..) {
            text.clear();
            text.extend(
                [entry.file as u64, entry.line, entry.is_copy.into()]
                    .map(u64::to_ne_bytes)
                    .as_flattened(),
            );
            writer.append(&entry.row, &mut text);
            output.write_all(&text)?;
        }
        self.runs.push(start..output.stream_position()?);
        Ok(())
    }

    pub(super) fn runs(&mut self) -> Vec<EntrySource<'_>> {
        self.pending.sort_unstable_by(Entry::order);
        let mut pending = self.pending.iter().copied().map(Box::new);
        let mut sources: Vec<EntrySource> = vec![Box::new(move || Ok(pending.next()))];
        if let Some(file) = &self.file {
            sources.extend(self.runs.iter().map(|run| read_run(Part { file, range: run.clone() })));
        }
        sources
    }
}

fn read_run(part: Part<'_>) -> EntrySource<'_> {
    let mut input = BufReader::with_capacity(1 << 16, part);
    let (mut parser, mut text) = (RowParser::canonical(), Vec::new());
    Box::new(move || {
        let failed = |cause| Error::reading("the scratch file", &cause);
        if input.fill_buf().map_err(failed)?.is_empty() {
            return Ok(None);
        }
        let mut origin = [[0; 8]; 3];
        text.clear();
        input
            .read_exact(origin.as_flattened_mut())
            .and_then(|()| input.read_until(b'\n', &mut text))
            .map_err(failed)?;
        let [file, line, is_copy] = origin.map(u64::from_ne_bytes);
        Ok(Some(Box::new(Entry {
            row: parser.parse_line(&text, ColumnSet::ALL)?,
            file: file as usize,
            line,
            is_copy: is_copy == 1,
        })))
    })
}

/// A range of a file that others read too.
struct Part<'a> {
    file: &'a File,
    range: Range<u64>,
}

impl Read for Part<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.seek(SeekFrom::Start(self.range.start))?;
        let count = self.file.take(self.range.end - self.range.start).read(buffer)?;
        self.range.start += count as u64;
        Ok(count)
    }
}
