//! A law that is given as a table of its distribution function.
//!
//! Each row has a size, and the chance of a size at most that large. Straight lines join the rows,
//! and a size that stands twice is a jump.

mod file;
mod quantiles;
mod rows;
mod tables;
mod units;

pub(crate) use file::read_cdf;
pub(super) use quantiles::Quantiles;
pub(super) use rows::CdfRows;
pub(super) use tables::{is_kept, keep, quantiles_of};
