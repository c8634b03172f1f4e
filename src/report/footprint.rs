//! Roughly the most bytes that it takes to make a report. `tests/suite/memory.rs` checks that they suffice.

use std::collections::BTreeSet;

use crate::plan::{Cell, CellGroup, StoredPlan};
use crate::statistics::paper::DISTRIBUTION_POINTS;
use crate::statistics::{BYTES_A_TALLY, BYTES_A_VALUE, Measure, values_a_cell};

/// A summary, with its text in the longest format.
const BYTES_A_SUMMARY: u64 = 3800;
const BYTES_A_SERIES: u64 = 18_000;
/// A point of a series' limiting distribution.
const BYTES_A_POINT: u64 = 200;

/// From the finished sums of these cells to the report's text.
pub(super) fn memory_to_summarise<'a>(
    cells: impl ExactSizeIterator<Item = &'a Cell>,
    measure: Measure,
) -> u64 {
    let points = if measure == Measure::Waste { 0 } else { DISTRIBUTION_POINTS.into() };
    let summaries = BYTES_A_SUMMARY * cells.len() as u64;
    summaries
        + (BYTES_A_SERIES + BYTES_A_POINT * points)
            * BTreeSet::from_iter(cells.map(|cell| &cell.series)).len() as u64
}

/// From a plan's first row to the report's text.
pub(crate) fn memory_to_report(plan: &StoredPlan) -> u64 {
    (BYTES_A_TALLY * plan.cells.len()) as u64
        + memory_for_trials(plan)
        + memory_to_summarise(plan.cells.iter(), Measure::Waste)
}

/// The part of that which grows with the trials. It counts none that a pilot has yet to find.
pub(crate) fn memory_for_trials(plan: &StoredPlan) -> u64 {
    let values = plan.groups.iter().filter_map(|CellGroup { cell_indices, trials, .. }| {
        Some(cell_indices.len() as u64 * (*trials)?.min(values_a_cell(cell_indices.end) as u64))
    });
    BYTES_A_VALUE as u64 * values.sum::<u64>()
}
