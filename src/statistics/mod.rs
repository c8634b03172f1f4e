//! Tallies, pairing, intervals and fits, for any number in a row. `paper` is their one client that
//! knows of Algorithm A. `docs/reference/statistics.md` explains the methods.

mod cell_tally;
mod contrast;
mod fit;
mod measure;
mod moments;
mod pairing;
pub(crate) mod paper;
mod partners;
mod quantiles;
mod ratio;
mod reliability;
mod tally;

pub(crate) use cell_tally::{CellTally, Seeds};
pub(crate) use contrast::{Contrast, Standing};
pub(crate) use measure::{AxisLabels, Measure, Unit};
pub(crate) use moments::{Moments, student_t};
pub(crate) use pairing::Pairs;
pub(crate) use partners::Comparison;
pub(crate) use quantiles::Interval;
pub(crate) use ratio::Ratio;
pub(crate) use reliability::{reliable_intervals, trials_to_trust};
pub(crate) use tally::{BYTES_A_TALLY, BYTES_A_VALUE, Tally, values_a_cell};
