//! The columns of the report's tables.

use super::distinction::varying_axes;
use super::document::{Column, DOUBT, Style};
use super::summary::CellSummary;
use crate::plan::{Axis, Cell, SeriesKey};
use crate::support::text::{Text, text};
use crate::support::words::{compact, counted, with_interval};

/// One row for each cell.
pub(super) struct CellTable<'a> {
    pub(super) cells: Vec<&'a CellSummary>,
    pub(super) style: Style,
}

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
    let value = |series: &SeriesKey| match (axis.stored)(series).unwrap_or_default() {
        rule if is_rule(axis) => Text::formula(rule),
        _ if style.is_typeset() && [Axis::ALGO, Axis::SIZES].contains(axis) => {
            axis.in_words(series).unwrap_or_default()
        }
        stored => stored.into(),
    };
    Column::words(title, series.iter().map(value)).key()
}

/// A terminal shows what the user types, and a page what a reader understands.
pub(super) fn axis_value(axis: &Axis, series: &SeriesKey, style: Style) -> Option<Text> {
    if style.is_typeset() { axis.in_words(series) } else { axis.shown(series) }
}

/// The algorithm, and the values on some axes.
pub(super) fn series_name(series: &SeriesKey, axes: &[Axis], style: Style) -> Text {
    let axes = [Axis::ALGO].iter().chain(axes.iter().filter(|axis| **axis != Axis::ALGO));
    Text::joined(axes.filter_map(|axis| axis_value(axis, series, style)), ", ")
}

fn marked(text: Text, is_reliable: bool) -> Text {
    if is_reliable { text } else { text!("{}{}", text, DOUBT) }
}

/// The mean waste over √N with its margin, such as `0.5412 ± 0.0027`.
pub(super) fn constant(cell: &CellSummary) -> Text {
    with_margin(cell, cell.per_sqrt_n, cell.margin().map(|margin| cell.per_root(margin)))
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
    Some(marked(text!("{} ({}{})", ratio, interval, unpaired), cell.ratio_reliable == Some(true)))
}

fn with_margin(cell: &CellSummary, value: f64, margin: Option<f64>) -> Text {
    match margin {
        Some(half) => marked(
            text!("${} ± {}$", rounded(value, margin), rounded(half, margin)),
            cell.ci_reliable,
        ),
        None => Text::formula(rounded(value, None)),
    }
}

/// Keeps the places of a margin's first two digits, or four digits if there is no margin.
fn rounded(value: f64, margin: Option<f64>) -> String {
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

impl CellTable<'_> {
    fn column<Entry: Into<Text>>(
        &self,
        title: impl Into<Text>,
        entry: impl Fn(&CellSummary) -> Option<Entry>,
    ) -> Column {
        Column::numbers(title, self.cells.iter().map(|summary| entry(summary)))
    }

    pub(super) fn floats(
        &self,
        title: Text,
        places: usize,
        value: impl Fn(&CellSummary) -> Option<f64>,
    ) -> Column {
        self.column(title, |cell| Some(format!("{:.places$}", value(cell)?)))
    }

    /// A mean and the upper end of its interval. On a page, the mean is rounded to its margin.
    fn estimate(
        &self,
        title: Text,
        places: usize,
        figures: fn(&CellSummary) -> (Option<f64>, Option<f64>),
    ) -> Vec<Column> {
        let margin = |cell: &CellSummary| Some(figures(cell).1? - figures(cell).0?);
        if self.style.is_typeset() {
            return vec![
                self.column(title, |cell| Some(with_margin(cell, figures(cell).0?, margin(cell)))),
            ];
        }
        let margins = self.column("± 95%", |cell| {
            Some(marked(format!("{:.places$}", margin(cell)?).into(), cell.ci_reliable))
        });
        vec![self.floats(title, places, |cell| figures(cell).0), margins]
    }

    pub(super) fn keys(&self) -> Vec<Column> {
        keys(&Vec::from_iter(self.cells.iter().map(|summary| summary.cell)), self.style)
    }

    pub(super) fn counts(&self) -> Vec<Column> {
        vec![
            self.column(text!("$k$"), |cell| Some(cell.k.to_string())),
            self.column(text!("$d$"), |cell| Some(cell.d?.to_string())),
            self.column("trials", |cell| Some(cell.trials.to_string())),
        ]
    }

    pub(super) fn mean(&self) -> Vec<Column> {
        self.estimate(text!("mean $S_sp$"), 2, |cell| (Some(cell.mean), cell.ci_high))
    }

    pub(super) fn waste(&self) -> Vec<Column> {
        let per_root = self
            .estimate(text!("$/√N$"), 4, |cell| (Some(cell.per_sqrt_n), cell.per_sqrt_n_high));
        let per_bound = self.floats(text!("$/(√N ln N)$"), 4, |cell| cell.per_sqrt_n_ln_n);
        [self.counts(), self.mean(), per_root, vec![per_bound]].concat()
    }

    pub(super) fn quantiles(&self) -> Vec<Column> {
        let quantile = |title: &str, value: fn(&CellSummary) -> Option<f64>| match self.style {
            // A quantile is known no better than the mean.
            Style::Latex => self.column(title, |cell| {
                Some(rounded(value(cell)?, cell.margin().map(|margin| 10.0 * margin)))
            }),
            _ => self.floats(title.into(), 2, value),
        };
        vec![
            quantile("sd", |cell| cell.sd),
            quantile("q05", |cell| Some(cell.q05)),
            quantile("median", |cell| Some(cell.median)),
            quantile("q95", |cell| Some(cell.q95)),
            quantile("q99", |cell| Some(cell.q99)),
            quantile("max", |cell| Some(cell.max)),
        ]
    }

    pub(super) fn overflow(&self) -> Vec<Column> {
        vec![
            self.floats(text!("$h1$"), 2, |cell| cell.mean_h1),
            self.floats(text!("$h2$"), 2, |cell| cell.mean_h2),
            self.floats(text!("$H$"), 2, |cell| cell.mean_overflow_height),
        ]
    }

    pub(super) fn overflow_with_limit(&self) -> Vec<Column> {
        let total = self.estimate(text!("$(h1 + h2)/√N$"), 4, |cell| {
            (cell.overflow_per_sqrt_n, cell.overflow_ci_high)
        });
        let limit = self.floats(text!("$L(c)$"), 4, |cell| cell.overflow_limit);
        [self.overflow(), total, vec![limit]].concat()
    }

    pub(super) fn paired(&self) -> Vec<Column> {
        let a = if self.style.is_typeset() { "A" } else { "a" };
        let difference = self.estimate(text!("$S_sp$ less that of {}", a), 2, |cell| {
            (cell.paired_difference, cell.paired_ci_high)
        });
        let d = self
            .cells
            .iter()
            .map(|cell| Text::formula(cell.paired_d_rule.clone().unwrap_or_default()));
        [
            vec![self.column("paired trials", |cell| Some(cell.paired_trials?.to_string()))],
            difference,
            vec![Column::words(text!("$d$ of {}", a), d)],
        ]
        .concat()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn figures_are_rounded_to_their_intervals() {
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
