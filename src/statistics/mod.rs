//! Tallies, pairing, intervals and fits. `docs/statistics.md` explains the methods.

mod cell_tally;
mod fit;
mod moments;
mod pairing;
pub(crate) mod paper;
mod quantiles;
mod ratio;
mod reliability;
mod tally;
mod ties;

pub(crate) use moments::{Moments, student_t};
pub(crate) use pairing::{Comparison, Pairs};
pub(crate) use ratio::Ratio;
pub(crate) use reliability::reliable_intervals;
pub(crate) use tally::Tally;
pub(crate) use ties::wastes_more;
