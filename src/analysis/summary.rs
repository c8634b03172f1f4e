//! The summary of one cell.

use serde::Serialize;

use super::limit::overflow_limit;
use super::tally::CellTally;
use crate::experiment::Cell;

/// One cell's figures. `docs/formats.md` defines the fields.
#[derive(Serialize)]
pub struct CellSummary {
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
}

impl CellSummary {
    pub(super) fn new(cell: &Cell, tally: &CellTally) -> Self {
        let root = (cell.n as f64).sqrt();
        let per_root = |value: Option<f64>| Some(value? / root);
        let (trials, mean) = (tally.s_sp.count, tally.s_sp.mean().unwrap_or(f64::NAN));
        let (ci_low, ci_high) = tally.s_sp.interval();
        let (overflow_low, overflow_high) = tally.overflow.interval();
        let (paired_ci_low, paired_ci_high) = tally.difference.interval();
        Self {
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
            overflow_limit: cell.d.map(|d| overflow_limit(d as f64 / root)),
            lemma2_threshold: tally.lemma2_threshold,
            lemma2_share: tally.lemma2_threshold.map(|_| tally.early_spills as f64 / trials as f64),
            paired_d_rule: tally.partner_d.map(|rule| rule.to_string()),
            paired_trials: tally.difference.mean().map(|_| tally.difference.count),
            paired_difference: tally.difference.mean(),
            paired_ci_low,
            paired_ci_high,
        }
    }
}
