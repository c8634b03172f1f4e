//! The columns of the report's tables.

use super::distinction::{describe, varying_axes};
use super::document::{Column, Style};
use super::summary::CellSummary;
use crate::plan::{Axis, Cell};
use crate::support::words::{compact, with_interval};

/// The mark of a doubtful interval.
pub(super) const DOUBT: &str = "?";

/// One row for each cell.
pub(super) struct CellTable<'a> {
    pub(super) cells: Vec<&'a CellSummary>,
    pub(super) style: Style,
}

/// N, and whatever else tells some cells apart.
pub(super) fn keys(cells: &[Cell], style: Style) -> Vec<Column> {
    let column = |axis: Axis| {
        let value = |cell: &Cell| match axis == Axis::ALGO {
            true => algorithm(cell, style).into(),
            false => (axis.stored)(&cell.series).unwrap_or_default(),
        };
        let title = axis.column.replace('_', if style == Style::Latex { " " } else { "_" });
        Column::words(&title, cells.iter().map(value)).key()
    };
    let n = Column::numbers("N", cells.iter().map(|cell| Some(compact(cell.n))));
    std::iter::once(n).chain(varying_axes(cells).into_iter().map(column)).collect()
}

/// A terminal shows the name that the user types, and a page the title.
fn algorithm(cell: &Cell, style: Style) -> &'static str {
    if matches!(style, Style::Latex | Style::Html) {
        cell.series.algo.title()
    } else {
        cell.series.algo.name()
    }
}

/// The algorithm, and the values on some axes.
pub(super) fn series_name(cell: &Cell, axes: &[Axis], style: Style) -> String {
    match describe(&cell.series, axes) {
        values if values.is_empty() => algorithm(cell, style).into(),
        values => format!("{}, {values}", algorithm(cell, style)),
    }
}

fn marked(text: String, is_reliable: bool) -> String {
    if is_reliable { text } else { text + DOUBT }
}

/// The mean waste over √N with its margin, such as `0.5412 ± 0.0027`.
pub(super) fn constant(cell: &CellSummary) -> String {
    with_margin(cell, cell.per_sqrt_n, cell.margin().map(|margin| cell.per_root(margin)))
}

/// Such as `0.42 (0.40 to 0.45)`.
pub(super) fn ratio(cell: &CellSummary) -> Option<String> {
    let ratio = cell.ratio?;
    let Some(interval) = cell.ratio_low.zip(cell.ratio_high) else {
        return Some(rounded(ratio, None));
    };
    let (ratio, interval) = with_interval(ratio, interval, 1.0);
    let unpaired = if cell.ratio_pairs == Some(0) { ", unpaired" } else { "" };
    Some(marked(format!("{ratio} ({interval}{unpaired})"), cell.ratio_reliable == Some(true)))
}

fn with_margin(cell: &CellSummary, value: f64, margin: Option<f64>) -> String {
    match margin {
        Some(half) => marked(
            format!("{} ± {}", rounded(value, margin), rounded(half, margin)),
            cell.ci_reliable,
        ),
        None => rounded(value, None),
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
    pub(super) fn column(
        &self,
        title: &str,
        entry: impl Fn(&CellSummary) -> Option<String>,
    ) -> Column {
        Column::numbers(title, self.cells.iter().map(|summary| entry(summary)))
    }

    fn floats(
        &self,
        title: &str,
        places: usize,
        value: impl Fn(&CellSummary) -> Option<f64>,
    ) -> Column {
        self.column(title, |cell| Some(format!("{:.places$}", value(cell)?)))
    }

    /// A mean and the upper end of its interval. For a paper, the mean is rounded to its margin.
    fn estimate(
        &self,
        title: &str,
        places: usize,
        figures: fn(&CellSummary) -> (Option<f64>, Option<f64>),
    ) -> Vec<Column> {
        let margin = |cell: &CellSummary| Some(figures(cell).1? - figures(cell).0?);
        if self.style == Style::Latex {
            return vec![
                self.column(title, |cell| Some(with_margin(cell, figures(cell).0?, margin(cell)))),
            ];
        }
        let margins = self.column("± 95%", |cell| {
            Some(marked(format!("{:.places$}", margin(cell)?), cell.ci_reliable))
        });
        vec![self.floats(title, places, |cell| figures(cell).0), margins]
    }

    pub(super) fn keys(&self) -> Vec<Column> {
        keys(&Vec::from_iter(self.cells.iter().map(|summary| summary.cell)), self.style)
    }

    pub(super) fn counts(&self) -> Vec<Column> {
        vec![
            self.column("k", |cell| Some(cell.k.to_string())),
            self.column("d", |cell| Some(cell.d?.to_string())),
            self.column("trials", |cell| Some(cell.trials.to_string())),
        ]
    }

    pub(super) fn mean(&self) -> Vec<Column> {
        self.estimate("mean S_sp", 2, |cell| (Some(cell.mean), cell.ci_high))
    }

    pub(super) fn waste(&self) -> Vec<Column> {
        let per_root =
            self.estimate("/√N", 4, |cell| (Some(cell.per_sqrt_n), cell.per_sqrt_n_high));
        [
            self.counts(),
            self.mean(),
            per_root,
            vec![self.floats("/(√N ln N)", 4, |cell| cell.per_sqrt_n_ln_n)],
        ]
        .concat()
    }

    pub(super) fn quantiles(&self) -> Vec<Column> {
        let quantile = |title, value: fn(&CellSummary) -> Option<f64>| match self.style {
            // A quantile is known no better than the mean.
            Style::Latex => self.column(title, |cell| {
                Some(rounded(value(cell)?, cell.margin().map(|margin| 10.0 * margin)))
            }),
            _ => self.floats(title, 2, value),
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
            self.floats("h1", 2, |cell| cell.mean_h1),
            self.floats("h2", 2, |cell| cell.mean_h2),
            self.floats("H", 2, |cell| cell.mean_overflow_height),
        ]
    }

    pub(super) fn overflow_with_limit(&self) -> Vec<Column> {
        let total = self.estimate("(h1 + h2)/√N", 4, |cell| {
            (cell.overflow_per_sqrt_n, cell.overflow_ci_high)
        });
        [self.overflow(), total, vec![self.floats("L(c)", 4, |cell| cell.overflow_limit)]].concat()
    }

    pub(super) fn paired(&self) -> Vec<Column> {
        let difference = self.estimate("S_sp less that of a", 2, |cell| {
            (cell.paired_difference, cell.paired_ci_high)
        });
        [
            vec![self.column("paired trials", |cell| Some(cell.paired_trials?.to_string()))],
            difference,
            vec![self.column("d of a", |cell| cell.paired_d_rule.clone())],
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
