//! What the user says of a file of rectangles.

use super::columns::ColumnChoice;
use super::layout::Layout;
use crate::model::StripWidths;
use crate::support::decimal::Decimal;

#[derive(Default)]
pub struct ReadOptions {
    pub strip_width: Option<Decimal>,
    /// Strips of unequal width, of which `strip_width` is the widest.
    pub(crate) strips: Option<StripWidths>,
    pub columns: Option<ColumnChoice>,
    pub layout: Option<Layout>,
    /// Which of a file's instances to read, from 1.
    pub instance: Option<u64>,
    /// Whether rectangles that fit no strip are left out, instead of refused.
    pub skip_oversize: bool,
}
