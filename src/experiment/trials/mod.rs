//! The trials CSV: writing it, reading it in order, resuming it and merging it.

mod checkpoint;
mod columns;
mod completion;
mod coverage;
mod merge;
mod parse;
mod reader;
mod row;
mod scratch;
mod sorted;
mod write;

pub(super) use checkpoint::Checkpoint;
pub use columns::Form;
pub use completion::Completion;
pub(super) use merge::sorted_copy;
pub use merge::{Merged, merge};
pub use row::{Row, RowSink};
pub use sorted::Inputs;
pub(super) use write::RowWriter;
pub use write::as_json;
