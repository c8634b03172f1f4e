//! What all the report's tables share: their keys, the names of series, and numbers with their
//! margins.

use super::distinction::varying_axes;
use super::document::{Column, DOUBT, LEAP, Style};
use super::summary::CellSummary;
use super::used_d::UsedD;
use crate::plan::{Axis, Cell, SeriesKey};
use crate::support::text::{Text, text};
use crate::support::words::{compact, counted, with_interval};

/// A value of N.
pub(super) fn size(n: u64) -> Text {
    Text::formula(compact(n))
}

/// N, and whatever else tells some cells apart.
pub(super) fn keys(cells: &[Cell], style: Style) -> Vec<Column> {
    let series = Vec::from_iter(cells.iter().map(|cell| cell.series));
    // Such a table may have the values of k and d beside their rules.
    let title = |axis: &Axis| match is_rule(axis) && style.is_typeset() {
        true => text!("${}$ rule", axis.key()),
        false => axis.column.into(),
    };
    let n = Column::numbers(text!("$N$"), cells.iter().map(|cell| Some(size(cell.n)))).key();
    let axes = varying_axes(cells);
    std::iter::once(n)
        .chain(axes.iter().map(|it| key_column(it, &series, title(it), style)))
        .collect()
}

fn is_rule(axis: &Axis) -> bool {
    [Axis::K, Axis::D].contains(axis)
}

fn short_title(axis: &Axis, style: Style) -> Text {
    match axis.key() {
        // The d that was used may be far from its rule.
        key if *axis == Axis::D => text!("${}$ rule", key),
        key if is_rule(axis) => Text::formula(key),
        _ if *axis == Axis::ALGO && style.is_typeset() => axis.noun.into(),
        key => key.into(),
    }
}

/// The keys of a table whose rows are in order of their sizes. On paper, the long names of those
/// stand above their rows, unless nothing else would name a row.
pub(super) fn ordered_key(
    axis: &Axis,
    series: &[SeriesKey],
    is_only_key: bool,
    style: Style,
) -> Column {
    let column = key_column(axis, series, short_title(axis, style), style);
    column.heading_rows(style == Style::Latex && *axis == Axis::SIZES && !is_only_key)
}

fn key_column(axis: &Axis, series: &[SeriesKey], title: Text, style: Style) -> Column {
    let value = |series: &SeriesKey| match axis.brief(series).unwrap_or_default() {
        rule if is_rule(axis) => Text::formula(rule),
        _ if style.is_typeset() && [Axis::ALGO, Axis::SIZES].contains(axis) => {
            axis.in_words(series).unwrap_or_default()
        }
        stored => stored.into(),
    };
    Column::words(title, series.iter().map(value)).key()
}

/// A terminal shows what the user types, and a page what a reader understands.
pub(super) fn axis_value(
    axis: &Axis,
    series: &SeriesKey,
    used_d: &UsedD,
    style: Style,
) -> Option<Text> {
    if style.is_typeset() { used_d.in_words(axis, series) } else { used_d.shown(axis, series) }
}

/// The algorithm, and the values on some axes.
pub(super) fn series_name(series: &SeriesKey, axes: &[Axis], used_d: &UsedD, style: Style) -> Text {
    let axes = [Axis::ALGO].iter().chain(axes.iter().filter(|axis| **axis != Axis::ALGO));
    Text::joined(axes.filter_map(|axis| axis_value(axis, series, used_d, style)), ", ")
}

pub(super) fn marked(text: Text, is_reliable: bool) -> Text {
    if is_reliable { text } else { text!("{}{}", text, DOUBT) }
}

/// Marks a number of the leap engine in a series of both engines.
pub(super) fn marked_if_leap(text: Text, cell: &CellSummary) -> Text {
    if cell.is_pooled_leap() { text!("{} {}", LEAP, text) } else { text }
}

/// The mean over its unit with its margin, such as `0.5412 ± 0.0027`.
pub(super) fn constant(cell: &CellSummary) -> Text {
    let margin = cell.margin().map(|margin| margin / cell.scale);
    marked_if_leap(with_margin(cell.scaled_mean(), margin, cell.ci_reliable), cell)
}

/// Such as `0.42 (0.40 to 0.45)`.
pub(super) fn ratio(cell: &CellSummary) -> Option<Text> {
    let ratio = cell.ratio?;
    let interval = match cell.ratio_interval().zip(cell.ratio_pairs) {
        None => return Some(rounded(ratio, None).into()),
        // An interval of no width would claim that the two never differ.
        Some(((1.0, 1.0), pairs @ 1..)) => {
            return Some(text!("1 (in {})", counted(pairs, "trial")));
        }
        Some((interval, _)) => interval,
    };
    let (ratio, interval) = with_interval(ratio, interval, 1.0);
    let unpaired = if cell.ratio_pairs == Some(0) { ", unpaired" } else { "" };
    let text =
        marked(text!("{} ({}{})", ratio, interval, unpaired), cell.ratio_reliable == Some(true));
    Some(marked_if_leap(text, cell))
}

pub(super) fn with_margin(value: f64, margin: Option<f64>, is_reliable: bool) -> Text {
    match margin {
        Some(half) => {
            marked(text!("${} ± {}$", rounded(value, margin), rounded(half, margin)), is_reliable)
        }
        None => Text::formula(rounded(value, None)),
    }
}

/// Keeps the places of a margin's first two digits, or four digits if there is no margin.
pub(super) fn rounded(value: f64, margin: Option<f64>) -> String {
    let scale =
        margin.filter(|&margin| margin > 1e-12 * value.abs()).unwrap_or(value.abs() / 100.0);
    if scale == 0.0 {
        return "0".into();
    }
    // The exponent after rounding, so that 0.0996 counts as 0.10.
    let exponent: i32 =
        format!("{scale:.1e}").split_once('e').and_then(|(_, it)| it.parse().ok()).unwrap_or(0);
    let step = 10f64.powi(exponent - 1);
    // Adding zero turns −0 into 0.
    format!(
        "{:.places$}",
        (value / step).round() * step + 0.0,
        places = (1 - exponent).max(0) as usize
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_rounded_to_their_intervals() {
        for (value, margin, expected) in [
            (0.541_234, 0.002_71, "0.5412 0.0027"),
            (35_612.7, 1_234.0, "35600 1200"),
            (1.234_56, 0.099_6, "1.23 0.10"),
            (-0.000_4, 0.31, "0.00 0.31"),
            (2.5, 0.0, "2.500 0"),
        ] {
            assert_eq!(
                [value, margin].map(|it| super::rounded(it, Some(margin))).join(" "),
                expected
            );
        }
    }
}
