//! Whole numbers, parsed exactly: `1000`, `1e3`, `2.5e5`, `1_000`, `10^6`, `10**6`, `2^20`, `1k`, `1M`.

use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::words::{compact, quoted};

/// Metric prefixes, with their powers of ten. A count is never in thousandths, so `m` is mega.
const PREFIXES: [([char; 2], u32); 4] =
    [(['k', 'K'], 3), (['m', 'M'], 6), (['g', 'G'], 9), (['t', 'T'], 12)];

/// Parses a whole number from `least` to `most`.
pub(crate) fn whole_number(text: &str, least: u64, most: u64) -> Result<u64> {
    let text = text.trim();
    let shown = quoted(text);
    let wanted = format!("give a whole number from {least} to {}", compact(most));
    if text.is_empty() {
        refuse!("a number is missing; {wanted}");
    } else if text.contains(',') {
        refuse!("{shown} has a comma, but this takes one number; write it like 1000, 1_000 or 1e3");
    }
    let (base, exponent) = text.split_once('^').or(text.split_once("**")).unwrap_or((text, "1"));
    let (Some(base), Ok(exponent)) = (decimal(base), exponent.trim().parse::<u32>()) else {
        if let Some((start, end)) = dashed_range(text) {
            refuse!("{shown} is not a number; for a range, write {start}..{end}");
        }
        refuse!("{shown} is not a number; write it like 1000, 1e3, 2.5e5, 1_000, 10^6 or 2^20");
    };
    if base.is_negative() {
        refuse!("{shown} is negative; {wanted}");
    } else if base.places() > 0 {
        refuse!("{shown} is not a whole number; {wanted}");
    }
    match base.to_u64().and_then(|base| base.checked_pow(exponent)) {
        Some(value) if value < least => refuse!("{shown} is too small; {wanted}"),
        Some(value) if value <= most => Ok(value),
        _ => refuse!("{shown} is past the limit; {wanted}"),
    }
}

/// Parses a whole number from 1 to `most`.
pub(crate) fn count(text: &str, most: u64) -> Result<u64> {
    whole_number(text, 1, most)
}

pub(super) fn decimal(text: &str) -> Option<Decimal> {
    let text = text.trim().replace('_', "");
    let with_prefix = PREFIXES.iter().find_map(|(prefix, exponent)| {
        Decimal::parse(&format!("{}e{exponent}", text.strip_suffix(*prefix)?))
    });
    with_prefix.or_else(|| Decimal::parse(&text))
}

/// The ends of `A-B`, if each starts as a number or a rule does.
pub(super) fn dashed_range(text: &str) -> Option<(&str, &str)> {
    let mut splits =
        text.match_indices(['-', '–']).map(|(at, dash)| (&text[..at], &text[at + dash.len()..]));
    let is_end = |end: &str| end.starts_with(|c: char| c.is_ascii_digit() || "sn√l".contains(c));
    splits.find(|(start, end)| is_end(start) && is_end(end) && !start.ends_with(['e', 'E', '^']))
}
