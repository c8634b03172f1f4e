//! The columns of the report's tables.

use itertools::Itertools;

use crate::analysis::CellSummary;
use crate::cli::document::Column;
use crate::plan::Cell;
use crate::words::compact;

pub(super) struct CellTable<'a>(pub(super) Vec<&'a CellSummary>);

impl CellTable<'_> {
    pub(super) fn column(
        &self,
        title: &str,
        entry: impl Fn(&CellSummary) -> Option<String>,
    ) -> Column {
        Column::numbers(title, self.0.iter().map(|summary| entry(summary)))
    }

    fn floats(
        &self,
        title: &str,
        places: usize,
        value: impl Fn(&CellSummary) -> Option<f64>,
    ) -> Column {
        self.column(title, |cell| Some(format!("{:.places$}", value(cell)?)))
    }

    /// The axes on which the cells differ, with each cell's value. A rule that only repeats the
    /// number beside it is left out.
    pub(super) fn varying_axes(cells: &[Cell]) -> Vec<(&'static str, Vec<String>)> {
        let keys: Vec<_> = cells.iter().map(|cell| cell.series.axes()).collect();
        let axis = |at: usize| {
            let (name, values) = (keys[0][at].0, keys.iter().map(|axes| &axes[at].1));
            let varies = match name {
                // An algorithm without a d does not differ in it.
                "d_rule" => !values.clone().flatten().all_equal(),
                // A version matters only where one name has two.
                "program" => cells
                    .iter()
                    .map(|cell| (cell.series.algo, cell.series.program))
                    .sorted()
                    .dedup()
                    .tuple_windows()
                    .any(|(a, b)| a.0 == b.0),
                _ => !values.clone().all_equal(),
            };
            varies.then(|| (name, values.map(|value| value.clone().unwrap_or_default()).collect()))
        };
        (0..keys.first().map_or(0, |axes| axes.len())).filter_map(axis).collect()
    }

    /// N, and whatever else tells the cells apart.
    pub(super) fn keys_of(cells: &[Cell]) -> Vec<Column> {
        let axes = Self::varying_axes(cells)
            .into_iter()
            .map(|(name, values)| Column::words(name, values.iter()).key());
        std::iter::once(Column::numbers("N", cells.iter().map(|cell| Some(compact(cell.n)))))
            .chain(axes)
            .collect()
    }

    pub(super) fn keys(&self) -> Vec<Column> {
        Self::keys_of(&self.cells())
    }

    pub(super) fn cells(&self) -> Vec<Cell> {
        self.0.iter().map(|summary| summary.cell).collect()
    }

    pub(super) fn counts(&self) -> Vec<Column> {
        vec![
            self.column("k", |cell| Some(cell.k.to_string())),
            self.column("d", |cell| Some(cell.d?.to_string())),
            self.column("trials", |cell| Some(cell.trials.to_string())),
        ]
    }

    pub(super) fn waste(&self, with_deviation: bool) -> Vec<Column> {
        let mean = [
            self.floats("mean S_sp", 2, |cell| Some(cell.mean)),
            self.floats("± 95%", 2, CellSummary::margin),
            self.floats("sd", 2, |cell| cell.sd.filter(|_| with_deviation)),
        ];
        [
            &mean[..],
            &self.constant("/√N"),
            &[self.floats("/(√N ln N)", 4, |cell| cell.per_sqrt_n_ln_n)],
        ]
        .concat()
    }

    pub(super) fn constant(&self, title: &str) -> Vec<Column> {
        vec![
            self.floats(title, 4, |cell| Some(cell.per_sqrt_n)),
            self.floats("± 95%", 4, |cell| Some(cell.per_root(cell.margin()?))),
        ]
    }

    pub(super) fn differences(&self) -> Vec<Column> {
        let margin = |cell: &CellSummary| {
            Some(cell.per_root(cell.baseline_ci_high? - cell.baseline_difference?))
        };
        vec![
            self.column("difference", |cell| {
                Some(format!("{:+.4}", cell.per_root(cell.baseline_difference?)))
            }),
            self.floats("± 95%", 4, margin),
            self.column("pairs", |cell| {
                Some(cell.baseline_trials.filter(|&pairs| pairs != cell.trials)?.to_string())
            }),
        ]
    }

    pub(super) fn quantiles(&self) -> Vec<Column> {
        vec![
            self.floats("q05", 2, |cell| Some(cell.q05)),
            self.floats("median", 2, |cell| Some(cell.median)),
            self.floats("q95", 2, |cell| Some(cell.q95)),
            self.floats("q99", 2, |cell| Some(cell.q99)),
            self.floats("max", 2, |cell| Some(cell.max)),
        ]
    }

    pub(super) fn overflow(&self) -> Vec<Column> {
        vec![
            self.floats("h1", 2, |cell| cell.mean_h1),
            self.floats("h2", 2, |cell| cell.mean_h2),
            self.floats("H", 2, |cell| cell.mean_overflow_height),
        ]
    }

    pub(super) fn theory(&self) -> Vec<Column> {
        vec![
            self.floats("(h1 + h2)/√N", 4, |cell| cell.overflow_per_sqrt_n),
            self.floats("± 95%", 4, |cell| {
                Some(cell.overflow_ci_high? - cell.overflow_per_sqrt_n?)
            }),
            self.floats("L(c)", 4, |cell| cell.overflow_limit),
        ]
    }

    pub(super) fn paired(&self) -> Vec<Column> {
        vec![
            self.column("paired trials", |cell| Some(cell.paired_trials?.to_string())),
            self.floats("S_sp less that of a", 2, |cell| cell.paired_difference),
            self.floats("± 95%", 2, |cell| Some(cell.paired_ci_high? - cell.paired_difference?)),
            self.column("d of a", |cell| cell.paired_d_rule.clone()),
        ]
    }
}
