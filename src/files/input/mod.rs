//! The one reader of files that people type or re-save: encodings, tables and numbers.

mod blocks;
mod clock;
mod decode;
mod header;
mod lines;
mod names;
mod number_rows;
mod numerals;
mod record;
mod table;
mod typed_path;

pub(crate) use blocks::{Block, Blocks};
pub(crate) use clock::clock_seconds;
pub(crate) use decode::{file_starts_with, is_gzipped};
pub(crate) use header::UnknownHeader;
pub(crate) use lines::{Line, Lines};
pub(crate) use names::{ExpectedColumn, check_no_repeats, locate, plain_name, unit_of};
pub(crate) use number_rows::{NumberRow, NumberRows, Title};
pub(crate) use numerals::Numerals;
pub(crate) use record::{Delimiter, Record};
pub(crate) use table::{Found, Table};
pub(crate) use typed_path::{typed_input, typed_path};
