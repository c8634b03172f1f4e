//! Passes on only the rows of the series that the user has chosen.

use std::collections::{BTreeMap, BTreeSet};

use crate::plan::{Cell, Filter};
use crate::results::{Row, RowSink};
use crate::support::error::Result;
use crate::support::memory::GrowthCheck;
use crate::support::words::counted;

/// A cell, in a tree whose nodes are half full.
const BYTES_A_CELL: usize = 2 * size_of::<Cell>();

pub(super) struct Selection<'a, S> {
    pub(super) sink: S,
    filter: &'a Filter,
    /// Whether each cell so far is chosen. Without a filter it stays empty.
    seen: BTreeMap<Cell, bool>,
    growth: GrowthCheck,
}

impl<'a, S> Selection<'a, S> {
    pub(super) fn new(filter: &'a Filter, sink: S) -> Self {
        Self { sink, filter, seen: BTreeMap::new(), growth: GrowthCheck::default() }
    }

    /// Refuses a filter that asks for something which the rows lack. Returns the number of series
    /// that are left out.
    pub(super) fn check(&self) -> Result<usize> {
        if !self.seen.is_empty() {
            self.filter.check_keeps(self.seen.keys())?;
        }
        let series = |only_chosen: bool| {
            let cells = self.seen.iter().filter(|(_, is_chosen)| **is_chosen || !only_chosen);
            BTreeSet::from_iter(cells.map(|(cell, _)| &cell.series)).len()
        };
        Ok(series(false) - series(true))
    }
}

impl<S: RowSink> RowSink for Selection<'_, S> {
    fn add(&mut self, row: &Row) -> Result<()> {
        if self.filter.is_empty() {
            return self.sink.add(row);
        }
        let cells = self.seen.len();
        let is_chosen = *self.seen.entry(row.cell).or_insert_with(|| self.filter.keeps(&row.cell));
        if self.seen.len() > cells {
            self.growth
                .add(BYTES_A_CELL, || format!("reading over {}", counted(cells as u64, "cell")))?;
        }
        if is_chosen { self.sink.add(row) } else { Ok(()) }
    }
}
