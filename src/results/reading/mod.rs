//! The one reader of results files: of any format, gzipped, or saved again by another program.
//!
//! ```text
//! file ──> blocks of lines ──(on all threads)──> batches of entries ──> distinct rows, in order
//!          `reader`          `parse`                                    `sorted`
//! ```

mod copied_seeds;
mod entry;
mod layout;
mod parse;
mod reader;
mod record;
mod scratch;
mod sorted;

pub(super) use entry::{Batches, Entry};
pub(super) use reader::{FileForm, LastLine, RowReader};
pub(crate) use sorted::TrialFiles;
