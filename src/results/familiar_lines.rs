//! Recognises a line by its ends, which spell its cell, so that only the numbers between are parsed.
//!
//! ```text
//! a,direct,100,sqrt,10,paper,20,  1,7,53.2,7.9,25.8,3.1,2.4,6,4,1.4,4.7,81  ,power:2/uniform
//! start                           the trial's fields                        end
//! ```
//!
//! It only repeats what a full parse has made of the same text, and declines any other line.
//!
//! Quoted fields, and files with 1,024 or more cells at one N, therefore take the slower way.

use std::collections::HashMap;

use super::columns::TRIAL_COLUMNS;
use super::plain_numbers::read_trial;
use super::row::Row;
use crate::plan::Cell;

/// Cells remembered at once. Rows of one N come together, so few are in use at a time.
pub(super) const REMEMBERED: usize = 1024;

#[derive(Default)]
pub(super) struct FamiliarLines {
    known: Vec<KnownCell>,
    /// The place in `known` of each start with its end.
    places: HashMap<String, usize>,
    /// The place of the latest line's cell.
    latest: usize,
}

struct KnownCell {
    /// The start and the end, joined. An empty end would point nowhere if it were a string of its
    /// own, and glibc is slow to compare with that.
    ends: String,
    start_length: usize,
    cell: Cell,
    /// The place of the cell that came after it last time. A file goes round the cells of one N,
    /// trial by trial, so that one is likely to come next again.
    next: usize,
}

impl FamiliarLines {
    /// The row, if the line has the expected cell, and numbers as a sweep spells them.
    #[inline(always)]
    pub(super) fn recognise(&mut self, line: &[u8]) -> Option<Row> {
        let expected = self.known.get(self.latest)?.next;
        let KnownCell { ends, start_length, cell, .. } = &self.known[expected];
        let (start, end) = ends.as_bytes().split_at(*start_length);
        let (seed, trial, outcome) = read_trial(line.strip_prefix(start)?.strip_suffix(end)?)?;
        self.latest = expected;
        Some(Row { cell: *cell, seed, trial, outcome })
    }

    /// Takes a line of a file that has commas, and its columns in a sweep's order.
    pub(super) fn learn(&mut self, line: &str, cell: Cell) {
        let mut commas = memchr::memchr_iter(b',', line.as_bytes());
        let Some(last_of_start) = commas.nth(TRIAL_COLUMNS.start - 1) else { return };
        let first_of_end = commas.nth(TRIAL_COLUMNS.len() - 1).unwrap_or(line.len());
        // A comma between quotes would not part two fields.
        if line.contains('"') {
            return;
        } else if self.known.len() == REMEMBERED {
            *self = Self::default();
        }
        let start_length = last_of_start + 1;
        let ends = [&line[..start_length], &line[first_of_end..]].concat();
        let place = *self.places.entry(ends.clone()).or_insert(self.known.len());
        if place == self.known.len() {
            self.known.push(KnownCell { ends, start_length, cell, next: place });
        }
        self.known[self.latest].next = place;
        self.latest = place;
    }
}
