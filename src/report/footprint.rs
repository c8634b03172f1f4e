//! Roughly the most bytes that it takes to make a report. `tests/suite/memory.rs` checks that they suffice.

use std::collections::BTreeSet;

use crate::plan::{Cell, Plan};

/// A cell's running sums, with its place in their index and its pairs with other cells.
pub(crate) const BYTES_A_TALLY: usize = 2500;
/// A trial's share of the quantiles, and of the first trials that a cell keeps.
pub(crate) const BYTES_A_VALUE: usize = 32;
/// A summary, with its text in the longest format.
const BYTES_A_SUMMARY: u64 = 2500;
const BYTES_A_SERIES: u64 = 16_000;

/// The cells so far share this many values for their quantiles, within the bounds for one cell.
const QUANTILE_VALUES: usize = 1 << 22;
const VALUES_A_CELL: (usize, usize) = (128, 1 << 17);

/// The values that a cell's quantiles may hold, once there are this many cells.
pub(crate) fn values_a_cell(cells: usize) -> usize {
    (QUANTILE_VALUES / (cells + 1)).clamp(VALUES_A_CELL.0, VALUES_A_CELL.1)
}

/// From the finished sums of these cells to the report's text.
pub(super) fn memory_to_summarise<'a>(cells: impl ExactSizeIterator<Item = &'a Cell>) -> u64 {
    let summaries = BYTES_A_SUMMARY * cells.len() as u64;
    summaries + BYTES_A_SERIES * BTreeSet::from_iter(cells.map(|cell| &cell.series)).len() as u64
}

/// From a plan's first row to the report's text.
pub(crate) fn memory_to_report(plan: &Plan) -> u64 {
    (BYTES_A_TALLY * plan.cells.len()) as u64
        + memory_for_trials(plan)
        + memory_to_summarise(plan.cells.iter())
}

/// The part of that which grows with the trials. It counts none that a pilot has yet to find.
pub(crate) fn memory_for_trials(plan: &Plan) -> u64 {
    let values = plan.stages.iter().map(|stage| {
        stage.ranks.len() as u64 * stage.trials.min(values_a_cell(stage.ranks.end) as u64)
    });
    BYTES_A_VALUE as u64 * values.sum::<u64>()
}
