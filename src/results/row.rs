//! A row of the trials CSV.

use std::cmp::Ordering;

use crate::model::Outcome;
use crate::plan::Cell;
use crate::support::error::Result;

/// One trial of one cell.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// What was run.
    pub cell: Cell,
    /// With N and the trial's number, it fixes the rectangles.
    pub seed: u64,
    /// The trial's number, from 0.
    pub trial: u64,
    /// What the trial measured.
    pub outcome: Outcome,
}

impl Row {
    /// What the rows that come from the same random draws share.
    pub(crate) fn draws(&self) -> (u64, u64, u64) {
        (self.cell.n, self.seed, self.trial)
    }

    /// For rows of the same draws. A leap's rectangles also depend on the containers, and the area
    /// shows that. The tolerance is for a file in which a spreadsheet has kept 15 digits.
    pub(crate) fn has_rectangles_of(&self, other: &Self) -> bool {
        Self::is_same_area(self.outcome.area, other.outcome.area)
    }

    pub(crate) fn is_same_area(a: f64, b: f64) -> bool {
        (a - b).abs() <= 1e-13 * a.abs()
    }

    /// The order of rows in a file. Those of the same draws are neighbours, so pairing them streams.
    pub(super) fn order(&self, other: &Self) -> Ordering {
        self.draws().cmp(&other.draws()).then_with(|| self.cell.cmp(&other.cell))
    }
}

/// Takes rows in file order.
pub(crate) trait RowSink {
    fn add(&mut self, row: &Row) -> Result<()>;
}

impl<A: RowSink, B: RowSink> RowSink for (A, B) {
    fn add(&mut self, row: &Row) -> Result<()> {
        self.0.add(row).and_then(|()| self.1.add(row))
    }
}

impl<S: RowSink> RowSink for Option<S> {
    fn add(&mut self, row: &Row) -> Result<()> {
        self.as_mut().map_or(Ok(()), |sink| sink.add(row))
    }
}
