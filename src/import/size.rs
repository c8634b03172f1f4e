//! Reads and checks one size: a rectangle's side, or a strip's width.

use crate::files::input::Numerals;
use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::words::quoted;

const LARGEST_SIZE: u128 = 10u128.pow(12);
/// Sizes down to 10 to minus this power are taken.
const MOST_PLACES: u32 = 15;

/// Checks that a number can be a size.
pub(super) fn checked_size(number: Decimal) -> Result<Decimal> {
    if !number.is_positive() {
        refuse!("{number} is zero or negative; a size must be above 0");
    } else if number.scaled(0).is_none_or(|(_, ceiling)| ceiling > LARGEST_SIZE) {
        refuse!("{number} is past the limit of 1e12; use larger units");
    } else if number.scaled(MOST_PLACES).is_some_and(|(floor, _)| floor == 0) {
        refuse!("{number} is below the limit of 1e-15; use smaller units");
    }
    Ok(number)
}

/// Parses the value of `--strip-width`.
pub(crate) fn strip_width(text: &str) -> Result<Decimal> {
    checked_size(Numerals::plain().decimal(text.trim())?)
}

/// A strip's width may have a decimal comma or separators of thousands, so a list of widths can
/// pass for one number. Refuses `64,128,256`, and returns a warning for `32,64`.
pub(crate) fn check_strip_width_is_no_list(text: &str) -> Result<Option<String>> {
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
