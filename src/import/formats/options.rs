//! What the user says of a file of rectangles.

use super::columns::ColumnChoice;
use super::items;
use super::layout::Layout;
use crate::files::input::Numerals;
use crate::model::StripWidths;
use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::words::quoted;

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

/// Parses the value of `--strip-width`.
pub fn strip_width(text: &str) -> Result<Decimal> {
    items::size(Numerals::plain().decimal(text.trim())?)
}

/// A strip's width may have a decimal comma or separators of thousands, so a list of widths can
/// pass for one number. Refuses `64,128,256`, and returns a warning for `32,64`.
pub fn check_strip_width_is_no_list(text: &str) -> Result<Option<String>> {
    let is_separator = |c: char| c == ',' || c.is_whitespace();
    let parts: Vec<_> = text.split(is_separator).filter(|part| !part.is_empty()).collect();
    // Nobody would list a width as `000`, nor start a list with `0`.
    let is_width = |part: &&str| {
        Decimal::parse(part).is_some() && (!part.starts_with('0') || part.starts_with("0."))
    };
    let shown = quoted(text.trim());
    match strip_width(text) {
        _ if parts.len() < 2 || !parts.iter().all(is_width) => Ok(None),
        Ok(width) if parts.len() == 2 => Ok(Some(format!(
            "{shown} is read as one width, {width}; all the strips have that width"
        ))),
        _ => refuse!(
            "{shown} reads as a list, but this takes one width; write it without separators, or list unequal widths in --strips"
        ),
    }
}
