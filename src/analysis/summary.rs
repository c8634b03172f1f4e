//! The summary of one cell.

use serde::Serialize;

use super::cell_tally::CellTally;
use super::limit::overflow_limit;
use crate::experiment::Cell;

/// One cell's figures. `docs/formats.md` defines the fields.
#[derive(Serialize)]
pub struct CellSummary {
    #[serde(skip)]
    pub cell: Cell,

    pub n: u64,
    pub k: u64,
    pub d: Option<u64>,
    pub trials: u64,
    pub mean: f64,
    pub sd: Option<f64>,
    pub ci_low: Option<f64>,
    pub ci_high: Option<f64>,
    pub per_sqrt_n: f64,
    pub per_sqrt_n_ln_n: Option<f64>,
    pub mean_h1: Option<f64>,
    pub mean_h2: Option<f64>,
    pub mean_overflow_height: Option<f64>,
    pub overflow_per_sqrt_n: Option<f64>,
    pub overflow_ci_low: Option<f64>,
    pub overflow_ci_high: Option<f64>,
    pub overflow_limit: Option<f64>,
    pub lemma2_threshold: Option<f64>,
    pub lemma2_share: Option<f64>,
    pub paired_d_rule: Option<String>,
    pub paired_trials: Option<u64>,
    pub paired_difference: Option<f64>,
    pub paired_ci_low: Option<f64>,
    pub paired_ci_high: Option<f64>,
    pub per_sqrt_n_low: Option<f64>,
    pub per_sqrt_n_high: Option<f64>,
    pub median: f64,
    pub q05: f64,
    pub q95: f64,
    pub q99: f64,
    pub max: f64,
    pub quantile_error: f64,
    pub baseline: Option<String>,
    pub baseline_trials: Option<u64>,
    pub baseline_difference: Option<f64>,
    pub baseline_ci_low: Option<f64>,
    pub baseline_ci_high: Option<f64>,
}

impl CellSummary {
    /// `first` is the first cell of all with this one's N, sizes and engine.
    pub(super) fn new(cell: &Cell, tally: &CellTally, first: &Cell) -> Self {
        let root = (cell.n as f64).sqrt();
        let per_root = |value: Option<f64>| Some(value? / root);
        let (trials, mean) = (tally.s_sp.count, tally.s_sp.mean().unwrap_or(f64::NAN));
        let (ci_low, ci_high) = tally.s_sp.interval();
        let (overflow_low, overflow_high) = tally.overflow.interval();
        let (paired_ci_low, paired_ci_high) = tally.difference.interval();
        let (baseline_cell, differences) = tally.baseline.filter(|(cell, _)| cell == first).unzip();
        let (baseline_ci_low, baseline_ci_high) = differences.unwrap_or_default().interval();
        let max = tally.max.unwrap_or(f64::NAN);
        let [q05, median, q95, q99] =
            tally.quantiles.at([0.05, 0.5, 0.95, 0.99]).map(|value| value.min(max));
        Self {
            cell: *cell,
            n: cell.n,
            k: cell.k,
            d: cell.d,
            trials,
            mean,
            sd: tally.s_sp.standard_deviation(),
            ci_low,
            ci_high,
            per_sqrt_n: mean / root,
            per_sqrt_n_ln_n: (cell.n > 1).then(|| mean / root / libm::log(cell.n as f64)),
            mean_h1: tally.h1.mean(),
            mean_h2: tally.h2.mean(),
            mean_overflow_height: tally.overflow_height.mean(),
            overflow_per_sqrt_n: per_root(tally.overflow.mean()),
            overflow_ci_low: per_root(overflow_low),
            overflow_ci_high: per_root(overflow_high),
            overflow_limit: cell
                .d
                .filter(|_| cell.series.sizes.is_uniform())
                .map(|d| overflow_limit(d as f64 / root)),
            lemma2_threshold: tally.lemma2_threshold,
            lemma2_share: tally.lemma2_threshold.map(|_| tally.early_spills as f64 / trials as f64),
            paired_d_rule: tally.partner_d.map(|rule| rule.to_string()),
            paired_trials: tally.difference.mean().map(|_| tally.difference.count),
            paired_difference: tally.difference.mean(),
            paired_ci_low,
            paired_ci_high,
            per_sqrt_n_low: per_root(ci_low),
            per_sqrt_n_high: per_root(ci_high),
            median,
            q05,
            q95,
            q99,
            max,
            quantile_error: tally.quantiles.error(),
            baseline: baseline_cell.map(|cell| cell.series.to_string()),
            baseline_trials: differences.map(|differences| differences.count),
            baseline_difference: differences.and_then(|differences| differences.mean()),
            baseline_ci_low,
            baseline_ci_high,
        }
    }

    /// Half the width of the mean's interval.
    pub fn margin(&self) -> Option<f64> {
        Some(self.ci_high? - self.mean)
    }

    pub fn per_root(&self, value: f64) -> f64 {
        value / (self.n as f64).sqrt()
    }
}
