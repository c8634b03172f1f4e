//! What the user says of a file of rectangles.

use super::columns::ColumnChoice;
use super::layout::Layout;
use crate::error::Result;
use crate::input::{Decimal, Delimiter, Numerals};
use crate::instance::items;

#[derive(Default)]
pub struct ReadOptions {
    pub strip_width: Option<Decimal>,
    pub columns: Option<ColumnChoice>,
    pub layout: Option<Layout>,
    /// Which of a file's instances to read, from 1.
    pub instance: Option<u64>,
}

/// Parses the value of `--strip-width`.
pub fn strip_width(text: &str) -> Result<Decimal> {
    items::size(Numerals::new(Delimiter::Blanks).decimal(text.trim())?)
}
