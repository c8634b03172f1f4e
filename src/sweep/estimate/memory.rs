//! The memory that a sweep usually takes. The amounts by which it is admitted are worst cases.

use crate::algorithms::Algorithm;
use crate::plan::Cell;
use crate::workload::{Order, memory_to_hold};

/// The program itself, with its threads.
const BYTES_AT_REST: u64 = 6 << 20;
/// A row, as the writer remembers it and as it waits for its turn; and the most that those take.
const BYTES_A_ROW: u64 = 300;
const MOST_BYTES_OF_ROWS: u64 = 14 << 20;

/// All but the trials. `for_cells` allows for the largest form of report, which is twice the summary.
pub(super) fn beside_trials(for_cells: u64, rows: u64) -> u64 {
    BYTES_AT_REST + for_cells / 2 + (BYTES_A_ROW * rows).min(MOST_BYTES_OF_ROWS)
}

/// One trial that holds `at_most` so many bytes. Some algorithms reach that only on rare laws of
/// sizes, so their amounts here are fitted to what uniform sizes take.
pub(super) fn of_a_trial(cell: &Cell, at_most: u64) -> u64 {
    let usual = match cell.series.algo {
        Algorithm::BestFit => 65 * cell.n,
        Algorithm::OnDemand if cell.series.order == Order::Given => (5 * cell.n).min(100 << 20),
        Algorithm::LowerBound | Algorithm::LpBound => 70 * (cell.n as f64).powf(2.0 / 3.0) as u64,
        _ => return at_most,
    };
    at_most.min(usual + 64 * cell.k.min(cell.n) + memory_to_hold(cell.series.order, cell.n))
}
