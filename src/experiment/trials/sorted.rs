//! The rows of any files, in order and once each, in bounded memory. Reports, merges and grown
//! sweeps all read through this.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::path::PathBuf;

use super::reader::{CutTest, RowReader};
use super::row::{Entry, RowSink, Source};
use super::scratch::Scratch;
use crate::error::{Result, refuse};
use crate::monitor::Monitor;

/// Files read side by side. More go through the scratch file, to stay clear of limits on handles.
const OPEN_FILES: usize = 128;

pub struct Inputs<'a> {
    pub(super) paths: &'a [PathBuf],
    /// The folder for rows that must be sorted.
    pub(super) scratch: PathBuf,
    pub(super) was_cut: CutTest,
    pub(super) monitor: &'a dyn Monitor,
}

impl<'a> Inputs<'a> {
    pub fn new(paths: &'a [PathBuf], was_cut: CutTest, monitor: &'a dyn Monitor) -> Self {
        Self { paths, scratch: std::env::temp_dir(), was_cut, monitor }
    }

    /// Hands the distinct rows to a new sink, in order.
    pub fn read<S: RowSink>(&self, new_sink: impl Fn() -> S) -> Result<S> {
        Ok(self.fold(|| Ok(new_sink()), |sink, entry| sink.add(&entry.row))?.0)
    }
    /// Folds the first entry of each distinct row, and counts each file's duplicates. Files are taken to be
    /// in order; should one prove not to be, the fold starts again from sorted rows.
    pub(super) fn fold<T>(
        &self,
        start: impl Fn() -> Result<T>,
        add: impl Fn(&mut T, &Entry) -> Result<()>,
    ) -> Result<(T, Vec<u64>)> {
        let rereadable = |path: &PathBuf| path.is_file() && !crate::output::is_standard(path);
        if self.paths.len() <= OPEN_FILES && self.paths.iter().all(rereadable) {
            let sources =
                (0..self.paths.len()).map(|file| self.open(file)).collect::<Result<_>>()?;
            let mut state = start()?;
            if let Some(duplicates) = self.interleave(sources, |entry| add(&mut state, entry))? {
                return Ok((state, duplicates));
            }
        }
        let mut scratch = Scratch::new(&self.scratch);
        for file in 0..self.paths.len() {
            let mut source = self.open(file)?;
            while let Some(entry) = source()? {
                self.monitor.check()?;
                scratch.push(entry)?;
            }
        }
        let mut state = start()?;
        let duplicates = self.interleave(scratch.runs(), |entry| add(&mut state, entry))?;
        Ok((state, duplicates.expect("scratch runs are sorted")))
    }

    pub(super) fn place(&self, entry: &Entry) -> String {
        format!("{}, line {}", self.paths[entry.file].display(), entry.line)
    }

    fn open(&self, file: usize) -> Result<Source<'_>> {
        let mut reader = RowReader::open(&self.paths[file], self.was_cut, self.monitor)?;
        Ok(Box::new(move || Ok(reader.next()?.map(|(row, line)| Entry { row, file, line }))))
    }

    /// Returns each file's number of duplicates, or `None` on meeting a row that is out of order.
    fn interleave(
        &self,
        sources: Vec<Source>,
        mut visit: impl FnMut(&Entry) -> Result<()>,
    ) -> Result<Option<Vec<u64>>> {
        let mut heads = BinaryHeap::new();
        for mut source in sources {
            heads.extend(source()?.map(|entry| Box::new(Head { entry, source })));
        }
        let (mut last, mut duplicates) = (None::<Entry>, vec![0; self.paths.len()]);
        while let Some(mut head) = heads.peek_mut() {
            self.monitor.check()?;
            let entry = head.entry;
            match (head.source)()? {
                Some(next) => head.entry = next,
                None => drop(PeekMut::pop(head)),
            }
            match last.as_ref().map(|last| (last.row.order(&entry.row), last)) {
                Some((Ordering::Greater, _)) => return Ok(None),
                Some((Ordering::Equal, last)) if last.row == entry.row => {
                    duplicates[entry.file] += 1
                }
                Some((Ordering::Equal, last)) => refuse!(
                    "two different rows give trial {} of {}, seed {}: {} and {}; remove the one that \
                     was edited or rounded",
                    entry.row.trial,
                    entry.row.cell,
                    entry.row.seed,
                    self.place(last),
                    self.place(&entry)
                ),
                _ => visit(last.insert(entry))?,
            }
        }
        Ok(Some(duplicates))
    }
}

/// A source with its next entry. The earliest entry is the greatest, for the heap.
struct Head<'a> {
    entry: Entry,
    source: Source<'a>,
}

impl Ord for Head<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.entry.order(&self.entry)
    }
}

impl PartialOrd for Head<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Head<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Head<'_> {}
