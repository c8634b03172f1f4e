//! The summary of one cell.

use serde::Serialize;

use super::doubts::Doubts;
use super::excess::{Excess, WITH_LP_BOUND, pairs_with_bound};
use crate::algorithms::Algorithm;
use crate::plan::{Cell, Filter};
use crate::results::stored_series_name;
use crate::statistics::paper::{Limits, PaperTally, overflow_limit};
use crate::statistics::{Comparison, Measure, Pairs, Ratio, Seeds, Tally};
use crate::workload::Engine;

/// The sums from which a report is made.
pub(crate) type ReportTally = Tally<PaperTally>;

const WITH_A: Comparison = Comparison::Algorithm(Algorithm::A);

/// Ratios are to the series that `baseline` names, or else to the first algorithm.
pub(super) fn report_tally(measure: Measure, baseline: Filter) -> ReportTally {
    Tally::new(measure, &[WITH_A, Comparison::First, Comparison::Baseline, WITH_LP_BOUND], baseline)
}

/// For the report with which a sweep ends.
pub(crate) fn sweep_tally() -> ReportTally {
    report_tally(Measure::Waste, Filter::default())
}

/// The summary of one cell over all its trials. [`Report::to_json`](crate::Report::to_json) has more.
///
/// They are of the waste, unless the report is [of](crate::Results::of) another column.
// `docs/reference/formats.md` defines the fields.
#[derive(Serialize)]
pub struct CellSummary {
    /// Where engines are pooled, this always names the direct one.
    #[serde(skip)]
    pub(crate) cell: Cell,
    #[serde(skip)]
    as_run: Cell,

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
    per_sqrt_n_low: Option<f64>,
    per_sqrt_n_high: Option<f64>,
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
    pub(super) engine: &'static str,
    pub(super) waste_limit: Option<f64>,
    /// The unit of the report's column, and the limit of the mean over that.
    pub(super) scale: f64,
    pub(super) limit: Option<f64>,
    pub(super) per_k: f64,
    pub(super) median_low: Option<f64>,
    pub(super) median_high: Option<f64>,
    pub(super) q95_low: Option<f64>,
    pub(super) q95_high: Option<f64>,
    h1_ci_low: Option<f64>,
    pub(super) h1_ci_high: Option<f64>,
    h2_ci_low: Option<f64>,
    pub(super) h2_ci_high: Option<f64>,
    overflow_height_ci_low: Option<f64>,
    pub(super) overflow_height_ci_high: Option<f64>,
    pub(super) mean_container_waste: Option<f64>,
    container_waste_ci_low: Option<f64>,
    pub(super) container_waste_ci_high: Option<f64>,
    #[serde(flatten)]
    pub(super) excess: Excess,
    /// The columns of the overflow whose intervals cannot be trusted.
    #[serde(skip)]
    pub(super) doubtful_overflow: Vec<Measure>,
    /// The cell that the ratio is to.
    #[serde(skip)]
    pub(super) ratio_partner: Option<Cell>,
    #[serde(skip)]
    ratio_partner_as_run: Option<Cell>,
    #[serde(skip)]
    pub(super) seeds: Seeds,
}

impl CellSummary {
    /// What was run.
    #[expect(clippy::misnamed_getters, reason = "the field `cell` hides a pooled leap's engine")]
    pub fn cell(&self) -> &Cell {
        &self.as_run
    }

    /// The number of trials.
    pub fn trials(&self) -> u64 {
        self.trials
    }

    /// The mean waste S_sp.
    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// What a heuristic, which is no theorem, predicts for the mean waste over √N at this k/√N and
    /// d/√N. Only the algorithms with the paper's containers have one, and only in its model.
    pub fn waste_limit(&self) -> Option<f64> {
        self.waste_limit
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
        self.ratio_partner_as_run.as_ref()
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

    pub(super) fn new(cell: &Cell, all: &ReportTally, doubts: &Doubts) -> Self {
        let (tally, paper) = (&all.cells[cell], &all.cells[cell].further);
        let with_baseline = tally.pairs(Comparison::Baseline);
        let ratio = with_baseline
            .map(|pairs| Ratio::of(tally.values, all.cells[&pairs.partner].values, &pairs));
        // Only the tally's own key knows whether a name needs its hash beside it.
        let labelled = |pairs: Pairs| {
            all.cells.get_key_value(&pairs.partner).map_or(pairs.partner, |(&key, _)| key)
        };
        let (ratio_partner, ratio_interval) =
            (with_baseline.map(labelled), ratio.and_then(|ratio| ratio.interval));
        let root = (cell.n as f64).sqrt();
        let per_root = |value: Option<f64>| Some(value? / root);
        let (trials, mean) = (tally.values.count, tally.values.mean().unwrap_or(f64::NAN));
        let (ci_low, ci_high) = tally.values.interval();
        let [h1, h2, overflow, overflow_height, container_waste] =
            [paper.h1, paper.h2, paper.overflow, paper.overflow_height, paper.container_waste]
                .map(|it| it.interval());
        let [with_a, with_first] = [WITH_A, Comparison::First]
            .map(|it| tally.pairs(it).filter(|pairs| pairs.differences.count > 0));
        let interval =
            |pairs: Option<Pairs>| pairs.map(|it| it.differences).unwrap_or_default().interval();
        let (paired_ci_low, paired_ci_high) = interval(with_a);
        let (baseline_ci_low, baseline_ci_high) = interval(with_first);
        let max = tally.max.unwrap_or(f64::NAN);
        let [q05, median, q95, q99] =
            tally.quantiles.at([0.05, 0.5, 0.95, 0.99]).map(|value| value.min(max));
        let [(median_low, median_high), (q95_low, q95_high)] = tally
            .quantiles
            .intervals([0.5, 0.95])
            .map(|(low, high)| (low.map(|it| it.min(max)), high.map(|it| it.min(max))));
        let limits = Limits::of(cell);
        let waste_limit = limits.and_then(|limits| limits.mean(Measure::Waste));
        let name = |partner: Cell| stored_series_name(&all.as_run(&partner).series);
        Self {
            cell: *cell,
            as_run: all.as_run(cell),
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
            overflow_ci_low: per_root(overflow.0),
            overflow_ci_high: per_root(overflow.1),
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
            baseline: with_first.map(|pairs| name(pairs.partner)),
            baseline_trials: with_first.map(|pairs| pairs.differences.count),
            baseline_difference: with_first.and_then(|pairs| pairs.differences.mean()),
            baseline_ci_low,
            baseline_ci_high,
            ci_reliable: doubts.is_reliable(cell),
            ratio: ratio.and_then(|ratio| ratio.value),
            ratio_low: ratio_interval.map(|(low, _)| low),
            ratio_high: ratio_interval.map(|(_, high)| high),
            ratio_to: ratio_partner.map(name),
            ratio_pairs: ratio.map(|ratio| ratio.pairs),
            ratio_reliable: ratio_interval
                .and(ratio_partner)
                .map(|partner| doubts.is_reliable(cell) && doubts.is_reliable(&partner)),
            engine: tally.engine.name(),
            waste_limit,
            scale: all.measure.unit().at(cell),
            limit: match all.measure {
                Measure::Waste => waste_limit,
                other => limits.and_then(|limits| limits.mean(other)),
            },
            per_k: mean / cell.k as f64,
            median_low,
            median_high,
            q95_low,
            q95_high,
            h1_ci_low: h1.0,
            h1_ci_high: h1.1,
            h2_ci_low: h2.0,
            h2_ci_high: h2.1,
            overflow_height_ci_low: overflow_height.0,
            overflow_height_ci_high: overflow_height.1,
            mean_container_waste: paper.container_waste.mean(),
            container_waste_ci_low: container_waste.0,
            container_waste_ci_high: container_waste.1,
            excess: pairs_with_bound(cell, tally, all.measure)
                .map_or_else(Excess::default, |pairs| {
                    Excess::of(&pairs, doubts.is_excess_reliable(cell))
                }),
            doubtful_overflow: doubts.of_overflow(cell),
            ratio_partner,
            ratio_partner_as_run: ratio_partner.map(|partner| all.as_run(&partner)),
            seeds: tally.seeds,
        }
    }

    /// Half the width of the mean's interval.
    pub(crate) fn margin(&self) -> Option<f64> {
        Some(self.ci_high? - self.mean)
    }

    /// The mean over its unit.
    pub(super) fn scaled_mean(&self) -> f64 {
        self.mean / self.scale
    }

    pub(super) fn scaled_interval(&self) -> Option<(f64, f64)> {
        self.interval().map(|(low, high)| (low / self.scale, high / self.scale))
    }

    /// Whether its k is above √N, or would be at a larger N. The paper covers neither.
    pub(super) fn has_too_many_strips(&self) -> bool {
        self.cell.has_k_above_sqrt() || self.cell.series.k_rule.outgrows_sqrt()
    }

    /// Whether its ratio is that of a packing's height to a bound on the best height.
    pub(super) fn has_competitive_ratio(&self, measure: Measure) -> bool {
        let is_to_bound = self.ratio_partner.is_some_and(|partner| partner.series.algo.is_bound());
        measure == Measure::Height && is_to_bound && !self.cell.series.algo.is_bound()
    }

    /// Whether `lp-bound` ran on some of its trials, but not on all.
    pub(super) fn has_partial_excess(&self) -> bool {
        self.excess.trials.is_some_and(|pairs| pairs < self.trials)
    }

    /// Whether it has the leap engine's rows in a series that need not.
    pub(super) fn is_pooled_leap(&self) -> bool {
        self.as_run.series.engine == Engine::Leap && self.cell.series.engine != Engine::Leap
    }
}
