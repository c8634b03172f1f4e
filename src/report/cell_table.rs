//! The columns of a table that has one row for each cell.

use super::document::{Column, INTERVAL_TITLE, Style};
use super::summary::CellSummary;
use super::tables::{self, marked, marked_if_leap, rounded, with_margin};
use crate::statistics::{Interval, Measure, Unit};
use crate::support::text::{Text, text};

pub(super) struct CellTable<'a> {
    pub(super) cells: Vec<&'a CellSummary>,
    pub(super) measure: Measure,
    pub(super) style: Style,
}

/// A cell's mean of something, and the upper end of its interval.
type MeanAndHigh = fn(&CellSummary) -> (Option<f64>, Option<f64>);

impl CellTable<'_> {
    fn column<Entry: Into<Text>>(
        &self,
        title: impl Into<Text>,
        entry: impl Fn(&CellSummary) -> Option<Entry>,
    ) -> Column {
        Column::numbers(title, self.cells.iter().map(|summary| entry(summary)))
    }

    fn floats(
        &self,
        title: Text,
        places: usize,
        value: impl Fn(&CellSummary) -> Option<f64>,
    ) -> Column {
        self.column(title, |cell| Some(format!("{:.places$}", value(cell)?)))
    }

    /// The decimals of the measure as it is, and over its unit.
    fn places(&self) -> [usize; 2] {
        match self.measure.unit() {
            Unit::SqrtN => [2, 4],
            Unit::One => [4, 4],
            Unit::NPerK => [2, 7],
        }
    }

    /// On a page, the mean is rounded to its margin. Elsewhere the margin has a column of its own.
    fn estimate(&self, title: Text, places: usize, numbers: MeanAndHigh) -> Vec<Column> {
        let margin = |cell: &CellSummary| Some(numbers(cell).1? - numbers(cell).0?);
        if self.style.is_typeset() {
            let entry = |cell: &CellSummary| {
                Some(with_margin(numbers(cell).0?, margin(cell), cell.ci_reliable))
            };
            return vec![self.column(title, entry)];
        }
        let margins = self.column("± 95%", |cell| {
            Some(marked(format!("{:.places$}", margin(cell)?).into(), cell.ci_reliable))
        });
        vec![self.floats(title, places, |cell| numbers(cell).0), margins]
    }

    pub(super) fn keys(&self) -> Vec<Column> {
        let cells = Vec::from_iter(self.cells.iter().map(|summary| summary.cell));
        let mut keys = tables::keys(&cells, self.style);
        keys[0] =
            self.column(text!("$N$"), |it| Some(marked_if_leap(tables::size(it.n), it))).key();
        keys
    }

    pub(super) fn counts(&self) -> Vec<Column> {
        vec![
            self.column(text!("$k$"), |cell| Some(cell.k.to_string())),
            self.column(text!("$d$"), |cell| Some(cell.d?.to_string())),
            self.column("trials", |cell| Some(cell.trials.to_string())),
        ]
    }

    pub(super) fn mean(&self) -> Vec<Column> {
        let title = text!("mean {}", self.measure.symbol());
        self.estimate(title, self.places()[0], |cell| (Some(cell.mean), cell.ci_high))
    }

    /// The mean over its unit, without a margin.
    pub(super) fn scaled(&self) -> Column {
        let title = Text::formula(self.measure.unit().as_divisor());
        self.floats(title, self.places()[1], |cell| Some(cell.scaled_mean()))
    }

    /// The mean over its unit, unless that is 1.
    pub(super) fn scaled_with_margin(&self) -> Vec<Column> {
        let (unit, places) = (self.measure.unit(), self.places()[1]);
        let numbers: MeanAndHigh =
            |cell| (Some(cell.scaled_mean()), cell.scaled_interval().map(|it| it.1));
        match unit {
            Unit::One => Vec::new(),
            _ => self.estimate(Text::formula(unit.as_divisor()), places, numbers),
        }
    }

    pub(super) fn limit(&self) -> Column {
        self.floats("limit".into(), self.places()[1], |cell| cell.limit)
    }

    /// The mean over the paper's bound.
    pub(super) fn per_bound(&self) -> Column {
        let is_apt = self.measure.unit() == Unit::SqrtN;
        self.floats(text!("$/(√N ln N)$"), 4, |cell| cell.per_sqrt_n_ln_n.filter(|_| is_apt))
    }

    /// The waste of each strip, where there are so many that this matters more than √N does.
    pub(super) fn per_k(&self) -> Column {
        let is_apt =
            |cell: &CellSummary| self.measure == Measure::Waste && cell.has_too_many_strips();
        self.floats(text!("$S_sp/k$"), 4, |cell| is_apt(cell).then_some(cell.per_k))
    }

    pub(super) fn quantiles(&self, with_intervals: bool) -> Vec<Column> {
        let quantile = |title: &str, value: fn(&CellSummary) -> Option<f64>| match self.style {
            // A quantile is known no better than the mean.
            Style::Latex => self.column(title, |cell| {
                Some(rounded(value(cell)?, cell.margin().map(|margin| 10.0 * margin)))
            }),
            _ => self.floats(title.into(), self.places()[0], value),
        };
        let interval = |ends: fn(&CellSummary) -> Interval| {
            self.column(INTERVAL_TITLE, |cell| interval_text(ends(cell)).filter(|_| with_intervals))
        };
        vec![
            quantile("sd", |cell| cell.sd),
            quantile("q05", |cell| Some(cell.q05)),
            quantile("median", |cell| Some(cell.median)),
            interval(|cell| (cell.median_low, cell.median_high)),
            quantile("q95", |cell| Some(cell.q95)),
            interval(|cell| (cell.q95_low, cell.q95_high)),
            quantile("q99", |cell| Some(cell.q99)),
            quantile("max", |cell| Some(cell.max)),
        ]
    }

    pub(super) fn overflow_means(&self) -> Vec<Column> {
        vec![
            self.floats(text!("$h1$"), 2, |cell| cell.mean_h1),
            self.floats(text!("$h2$"), 2, |cell| cell.mean_h2),
            self.floats(text!("$H$"), 2, |cell| cell.mean_overflow_height),
        ]
    }

    pub(super) fn overflow(&self) -> Vec<Column> {
        let column = |title: Text, measure: Measure, numbers: MeanAndHigh| {
            self.column(title, |cell| {
                let (mean, high) = (numbers(cell).0?, numbers(cell).1);
                let is_reliable = !cell.doubtful_overflow.contains(&measure);
                Some(with_margin(mean, high.map(|high| high - mean), is_reliable))
            })
        };
        let plain = |measure: Measure, numbers| column(measure.symbol(), measure, numbers);
        vec![
            plain(Measure::H1, |it| (it.mean_h1, it.h1_ci_high)),
            plain(Measure::H2, |it| (it.mean_h2, it.h2_ci_high)),
            plain(Measure::OverflowHeight, |it| {
                (it.mean_overflow_height, it.overflow_height_ci_high)
            }),
            plain(Measure::ContainerWaste, |it| {
                (it.mean_container_waste, it.container_waste_ci_high)
            }),
            column(Measure::Overflow.scaled_symbol(), Measure::Overflow, TOTAL_OVERFLOW),
            self.overflow_limit(),
        ]
    }

    /// Frozen: those columns as the release of format 3 had them. See `document::labels`.
    pub(super) fn overflow_as_in_format_3(&self) -> Vec<Column> {
        let total = self.estimate(text!("$(h1 + h2)/√N$"), 4, TOTAL_OVERFLOW);
        [self.overflow_means(), total, vec![self.overflow_limit()]].concat()
    }

    fn overflow_limit(&self) -> Column {
        self.floats(text!("$L(c)$"), 4, |cell| cell.overflow_limit)
    }

    pub(super) fn paired(&self) -> Vec<Column> {
        let a = if self.style.is_typeset() { "A" } else { "a" };
        let title = text!("{} less that of {}", self.measure.symbol(), a);
        let difference = self.estimate(title, self.places()[0], |cell| {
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

const TOTAL_OVERFLOW: MeanAndHigh = |cell| (cell.overflow_per_sqrt_n, cell.overflow_ci_high);

/// The ends are rounded to the interval's width. Few trials leave an end open.
fn interval_text(interval: Interval) -> Option<String> {
    match interval {
        (Some(low), Some(high)) => {
            let [low, high] = [low, high].map(|end| rounded(end, Some(high - low)));
            Some(format!("{low} to {high}"))
        }
        (Some(low), None) => Some(format!("{} or more", rounded(low, None))),
        (None, _) => None,
    }
}
