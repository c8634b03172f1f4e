//! Sorts more rows than fit in memory, as sorted runs in one nameless scratch file.
//!
//! A run is a series of chunks. A chunk has the origin of each of its entries, as three raw numbers,
//! and then their rows as CSV.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::entry::{Batches, Entry};
use super::layout::Layout;
use super::parse::FileParser;
use crate::files::input::Block;
use crate::results::columns::HEADER;
use crate::results::write::RowWriter;
use crate::support::error::{Error, Result};

/// About 75 MB of entries.
const RUN_ROWS: usize = 1 << 18;
const CHUNK_ROWS: usize = 256;

/// The file, the line, and 1 for a copy.
type Origin = [[u8; 8]; 3];

pub(super) struct Scratch<'a> {
    folder: &'a Path,
    parser: FileParser,
    /// The last run, which stays in memory.
    pending: Vec<Entry>,
    file: Option<File>,
    runs: Vec<Vec<Chunk>>,
}

#[derive(Clone, Copy)]
pub(super) struct Chunk {
    start: u64,
    rows: usize,
    text_bytes: usize,
}

pub(super) enum Run<'a> {
    InMemory(std::slice::Chunks<'a, Entry>),
    OnDisk { chunks: std::slice::Iter<'a, Chunk>, file: &'a File, parser: &'a FileParser },
}

impl<'a> Scratch<'a> {
    pub(super) fn new(folder: &'a Path) -> Result<Self> {
        let parser = FileParser::new(Layout::find("the scratch file", HEADER.as_bytes())?, 0);
        Ok(Self { folder, parser, pending: Vec::new(), file: None, runs: Vec::new() })
    }

    pub(super) fn push(&mut self, entry: Entry) -> Result<()> {
        self.pending.push(entry);
        if self.pending.len() == RUN_ROWS {
            self.write_run()
                .map_err(|cause| Error::writing(&self.folder.join("(scratch file)"), &cause))?;
        }
        Ok(())
    }

    fn write_run(&mut self) -> io::Result<()> {
        self.pending.sort_unstable_by(Entry::order);
        let mut file = match &self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile_in(self.folder)?),
        };
        let (mut writer, mut run) = (RowWriter::default(), Vec::new());
        for entries in self.pending.chunks(CHUNK_ROWS) {
            let (mut origins, mut text) = (Vec::<Origin>::new(), Vec::new());
            for entry in entries {
                let origin = [entry.file as u64, entry.line, entry.is_copy.into()];
                origins.push(origin.map(u64::to_ne_bytes));
                writer.append(&entry.row, &mut text);
            }
            let start = file.stream_position()?;
            file.write_all(origins.as_flattened().as_flattened())?;
            file.write_all(&text)?;
            run.push(Chunk { start, rows: entries.len(), text_bytes: text.len() });
        }
        self.runs.push(run);
        self.pending.clear();
        Ok(())
    }

    /// Shows every entry, in no particular order.
    pub(super) fn for_each(&mut self, mut visit: impl FnMut(&Entry) -> Result<()>) -> Result<()> {
        for mut run in self.runs() {
            run.for_each(&mut visit)?;
        }
        Ok(())
    }

    /// All the entries so far. They can be asked for again.
    pub(super) fn runs(&mut self) -> Vec<Run<'_>> {
        self.pending.sort_unstable_by(Entry::order);
        let mut runs = vec![Run::InMemory(self.pending.chunks(CHUNK_ROWS))];
        if let Some(file) = &self.file {
            for chunks in &self.runs {
                runs.push(Run::OnDisk { chunks: chunks.iter(), file, parser: &self.parser });
            }
        }
        runs
    }
}

impl Batches for Run<'_> {
    fn next_batch(&mut self) -> Result<Vec<Entry>> {
        match self {
            Self::InMemory(chunks) => Ok(chunks.next().unwrap_or_default().to_vec()),
            Self::OnDisk { chunks, file, parser } => match chunks.next() {
                Some(&chunk) => read_chunk(chunk, file, parser),
                None => Ok(Vec::new()),
            },
        }
    }
}

fn read_chunk(chunk: Chunk, mut file: &File, parser: &FileParser) -> Result<Vec<Entry>> {
    let mut origins = vec![Origin::default(); chunk.rows];
    let mut text = vec![0; chunk.text_bytes];
    file.seek(SeekFrom::Start(chunk.start))
        .and_then(|_| file.read_exact(origins.as_flattened_mut().as_flattened_mut()))
        .and_then(|()| file.read_exact(&mut text))
        .map_err(|cause| Error::reading(&parser.layout.name, &cause))?;
    let block = Block { text, first_line: 1, lines: chunk.rows as u64 };
    let mut entries = parser.parse(&block)?.entries;
    for (entry, origin) in entries.iter_mut().zip(origins) {
        let [file, line, is_copy] = origin.map(u64::from_ne_bytes);
        *entry = Entry { row: entry.row, file: file as usize, line, is_copy: is_copy == 1 };
    }
    Ok(entries)
}
