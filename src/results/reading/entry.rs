//! Rows on their way from their files, and how sorted lists of them are joined.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::results::row::Row;
use crate::support::error::Result;

/// A row and where it was read.
#[derive(Clone, Copy)]
pub(in crate::results) struct Entry {
    pub(in crate::results) row: Row,
    /// The place of its file among those that are read together.
    pub(in crate::results) file: usize,
    pub(in crate::results) line: u64,
    /// Whether the file has a rounded seed for it, and so may have rounded its numbers too.
    pub(super) is_copy: bool,
}

impl Entry {
    /// Among the entries of one trial, the originals come first, and then the earlier files.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        let origin = |entry: &Self| (entry.is_copy, entry.file, entry.line);
        self.row.order(&other.row).then_with(|| origin(self).cmp(&origin(other)))
    }
}

/// Yields entries, many at a time.
pub(in crate::results) trait Batches {
    /// The batch is empty at the end, and only then.
    fn next_batch(&mut self) -> Result<Vec<Entry>>;

    fn for_each(&mut self, mut visit: impl FnMut(&Entry) -> Result<()>) -> Result<()>
    where
        Self: Sized,
    {
        loop {
            let batch = self.next_batch()?;
            if batch.is_empty() {
                return Ok(());
            }
            batch.iter().try_for_each(&mut visit)?;
        }
    }
}

/// Joins sources that are each in order.
pub(super) struct Interleaved<'a>(BinaryHeap<Cursor<'a>>);

struct Cursor<'a> {
    source: &'a mut dyn Batches,
    batch: Vec<Entry>,
    place: usize,
    /// Those of the entry at that place. They decide most comparisons, without a look into the batch.
    draws: (u64, u64, u64),
}

impl<'a> Interleaved<'a> {
    pub(super) fn new(sources: &'a mut [impl Batches]) -> Result<Self> {
        let mut cursors = BinaryHeap::new();
        for source in sources {
            let batch = source.next_batch()?;
            if let Some(first) = batch.first() {
                cursors.push(Cursor { source, draws: first.row.draws(), batch, place: 0 });
            }
        }
        Ok(Self(cursors))
    }

    /// The earliest entry that is left.
    pub(super) fn first(&self) -> Option<&Entry> {
        self.0.peek().map(Cursor::entry)
    }

    /// Moves past that entry.
    pub(super) fn advance(&mut self) -> Result<()> {
        let Some(mut cursor) = self.0.peek_mut() else { return Ok(()) };
        cursor.place += 1;
        if cursor.place == cursor.batch.len() {
            cursor.batch = cursor.source.next_batch()?;
            cursor.place = 0;
        }
        match cursor.batch.get(cursor.place) {
            Some(entry) => cursor.draws = entry.row.draws(),
            None => _ = PeekMut::pop(cursor),
        }
        Ok(())
    }
}

impl Cursor<'_> {
    fn entry(&self) -> &Entry {
        &self.batch[self.place]
    }
}

/// A heap gives its greatest item first, so the earliest entry counts as the greatest.
impl Ord for Cursor<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        other.draws.cmp(&self.draws).then_with(|| other.entry().order(self.entry()))
    }
}

impl PartialOrd for Cursor<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cursor<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cursor<'_> {}
