//! The trials CSV: writing it, reading it in order, resuming it and merging it.

mod checkpoint;
mod coverage;
mod merge;
mod parse;
mod reader;
mod row;
mod sorted;
mod spill;

pub(super) use checkpoint::Checkpoint;
pub(super) use merge::sort_in_place;
pub use merge::{Merged, merge};
pub use row::Row;
pub(super) use row::{RowWriter, header};
pub use sorted::{RowSink, read_sorted};
