//! The summary of one cell.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::algorithms::Algorithm;
use crate::plan::{Cell, Filter};
use crate::results::stored_series_name;
use crate::statistics::paper::{PaperTally, overflow_limit};
use crate::statistics::{Comparison, Pairs, Ratio, Seeds, Tally};

/// The sums from which a report is made.
pub(crate) type WasteTally = Tally<PaperTally>;

const WITH_A: Comparison = Comparison::Algorithm(Algorithm::A);

/// Ratios are to the series that `baseline` names, or else to the first algorithm.
pub(crate) fn waste_tally(baseline: Filter) -> WasteTally {
    let comparisons = &[WITH_A, Comparison::First, Comparison::Baseline];
    Tally::new(|row| Some(row.outcome.s_sp), comparisons, baseline)
}

/// The figures of one cell over all its trials. [`Report::to_json`](crate::Report::to_json) has more.
// `docs/formats.md` defines the fields.
#[derive(Serialize)]
pub struct CellSummary {
    #[serde(skip)]
    pub(crate) cell: Cell,

    pub(crate) n: u64,
    pub(crate) k: u64,
    pub(crate) d: Option<u64>,
    pub(crate) trials: u64,
    pub(crate) mean: f64,
    pub(crate) sd: Option<f64>,
    pub(crate) ci_low: Option<f64>,
    pub(crate) ci_high: Option<f64>,
    pub(crate) per_sqrt_n: f64,
    pub(super) per_sqrt_n_ln_n: Option<f64>,
    pub(super) mean_h1: Option<f64>,
    pub(super) mean_h2: Option<f64>,
    pub(super) mean_overflow_height: Option<f64>,
    pub(super) overflow_per_sqrt_n: Option<f64>,
    overflow_ci_low: Option<f64>,
    pub(super) overflow_ci_high: Option<f64>,
    pub(crate) overflow_limit: Option<f64>,
    pub(crate) lemma2_threshold: Option<f64>,
    lemma2_share: Option<f64>,
    pub(super) paired_d_rule: Option<String>,
    pub(super) paired_trials: Option<u64>,
    pub(super) paired_difference: Option<f64>,
    paired_ci_low: Option<f64>,
    pub(super) paired_ci_high: Option<f64>,
    pub(super) per_sqrt_n_low: Option<f64>,
    pub(super) per_sqrt_n_high: Option<f64>,
    pub(crate) median: f64,
    pub(crate) q05: f64,
    pub(crate) q95: f64,
    pub(super) q99: f64,
    pub(crate) max: f64,
    pub(super) quantile_error: f64,
    /// The `baseline_*` fields compare with the first series. `--baseline` chooses for `ratio_*`.
    pub(crate) baseline: Option<String>,
    baseline_trials: Option<u64>,
    baseline_difference: Option<f64>,
    baseline_ci_low: Option<f64>,
    pub(super) baseline_ci_high: Option<f64>,
    pub(super) ci_reliable: bool,
    pub(crate) ratio: Option<f64>,
    pub(super) ratio_low: Option<f64>,
    pub(super) ratio_high: Option<f64>,
    pub(super) ratio_to: Option<String>,
    pub(super) ratio_pairs: Option<u64>,
    pub(crate) ratio_reliable: Option<bool>,
    /// The cell that the ratio is to.
    #[serde(skip)]
    pub(super) ratio_partner: Option<Cell>,
    #[serde(skip)]
    pub(super) seeds: Seeds,
}

impl CellSummary {
    /// What was run.
    pub fn cell(&self) -> &Cell {
        &self.cell
    }

    /// The number of trials.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The mean waste S_sp.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// The ends of the mean's 95% interval. One trial gives none.
    pub fn interval(&self) -> Option<(f64, f64)> {
        self.ci_low.zip(self.ci_high)
    }

    /// Whether there are enough trials, for the skew of the wastes, to trust that interval.
    pub fn is_interval_reliable(&self) -> bool {
        self.ci_reliable
    }

    /// The cell that its ratio is to. The baseline itself has none.
    pub fn baseline(&self) -> Option<&Cell> {
        self.ratio_partner.as_ref()
    }

    /// Its mean waste over that of its [baseline](Self::baseline), unless that wasted nothing.
    pub fn ratio(&self) -> Option<f64> {
        self.ratio
    }

    /// The ends of the ratio's 95% interval. There is none for one trial, or if the baseline's mean
    /// cannot be told from zero.
    pub fn ratio_interval(&self) -> Option<(f64, f64)> {
        self.ratio_low.zip(self.ratio_high)
    }

    /// `reliable` has the cells whose intervals can be trusted.
    pub(super) fn new(cell: &Cell, all: &WasteTally, reliable: &BTreeSet<Cell>) -> Self {
        let (tally, paper) = (&all.cells[cell], &all.cells[cell].further);
        let with_baseline = tally.pairs(Comparison::Baseline);
        let ratio = with_baseline
            .map(|pairs| Ratio::of(tally.values, all.cells[&pairs.partner].values, &pairs));
        let (ratio_partner, ratio_interval) =
            (with_baseline.map(|pairs| pairs.partner), ratio.and_then(|ratio| ratio.interval));
        let root = (cell.n as f64).sqrt();
        let per_root = |value: Option<f64>| Some(value? / root);
        let (trials, mean) = (tally.values.count, tally.values.mean().unwrap_or(f64::NAN));
        let (ci_low, ci_high) = tally.values.interval();
        let (overflow_low, overflow_high) = paper.overflow.interval();
        let [with_a, with_first] = [WITH_A, Comparison::First]
            .map(|it| tally.pairs(it).filter(|pairs| pairs.differences.count > 0));
        let interval =
            |pairs: Option<Pairs>| pairs.map(|it| it.differences).unwrap_or_default().interval();
        let (paired_ci_low, paired_ci_high) = interval(with_a);
        let (baseline_ci_low, baseline_ci_high) = interval(with_first);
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
            sd: tally.values.standard_deviation(),
            ci_low,
            ci_high,
            per_sqrt_n: mean / root,
            per_sqrt_n_ln_n: (cell.n > 1).then(|| mean / root / libm::log(cell.n as f64)),
            mean_h1: paper.h1.mean(),
            mean_h2: paper.h2.mean(),
            mean_overflow_height: paper.overflow_height.mean(),
            overflow_per_sqrt_n: per_root(paper.overflow.mean()),
            overflow_ci_low: per_root(overflow_low),
            overflow_ci_high: per_root(overflow_high),
            overflow_limit: overflow_limit(cell),
            lemma2_threshold: paper.lemma2_threshold,
            lemma2_share: paper.lemma2_threshold.map(|_| paper.early_spills as f64 / trials as f64),
            paired_d_rule: with_a.and_then(|pairs| Some(pairs.partner.series.d_rule?.to_string())),
            paired_trials: with_a.map(|pairs| pairs.differences.count),
            paired_difference: with_a.and_then(|pairs| pairs.differences.mean()),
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
            baseline: with_first.map(|pairs| stored_series_name(&pairs.partner.series)),
            baseline_trials: with_first.map(|pairs| pairs.differences.count),
            baseline_difference: with_first.and_then(|pairs| pairs.differences.mean()),
            baseline_ci_low,
            baseline_ci_high,
            ci_reliable: reliable.contains(cell),
            ratio: ratio.and_then(|ratio| ratio.value),
            ratio_low: ratio_interval.map(|(low, _)| low),
            ratio_high: ratio_interval.map(|(_, high)| high),
            ratio_to: ratio_partner.map(|partner| stored_series_name(&partner.series)),
            ratio_pairs: ratio.map(|ratio| ratio.pairs),
            ratio_reliable: ratio_interval
                .and(ratio_partner)
                .map(|partner| reliable.contains(cell) && reliable.contains(&partner)),
            ratio_partner,
            seeds: tally.seeds,
        }
    }

    /// Half the width of the mean's interval.
    pub(crate) fn margin(&self) -> Option<f64> {
        Some(self.ci_high? - self.mean)
    }

    pub(super) fn per_root(&self, value: f64) -> f64 {
        value / (self.n as f64).sqrt()
    }
}
