//! The one reader of files that people type or re-save: encodings, tables and numbers.

mod decimal;
mod header;
mod lines;
mod number_rows;
mod numerals;
mod record;
mod table;

pub use decimal::Decimal;
pub(crate) use header::Column;
pub(crate) use lines::{Line, Lines};
pub(crate) use number_rows::{NumberRow, NumberRows};
pub(crate) use numerals::Numerals;
pub(crate) use record::{Delimiter, Record};
pub(crate) use table::{Found, Table};
