//! What the user says of a file of rectangles.

use super::benchmarks::layout::Layout;
use super::tables::columns::ColumnChoice;
use crate::model::StripWidths;
use crate::support::decimal::Decimal;

#[derive(Default)]
pub(crate) struct ReadOptions {
    pub(crate) strip_width: Option<Decimal>,
    /// Strips of unequal width, of which `strip_width` is the widest.
    pub(crate) strips: Option<StripWidths>,
    pub(crate) columns: Option<ColumnChoice>,
    pub(crate) layout: Option<Layout>,
    /// Which of a file's instances to read, from 1.
    pub(crate) instance: Option<u64>,
    /// Whether rectangles that fit no strip are left out, instead of refused.
    pub(crate) skip_oversize: bool,
}
