//! The running sums that the paper's claims need, for one cell.

use crate::algorithms::lemma2_remainder;
use crate::plan::Cell;
use crate::results::Row;
use crate::statistics::cell_tally::FurtherSums;
use crate::statistics::moments::Moments;
use crate::workload::Engine;

#[derive(Default)]
pub(crate) struct PaperTally {
    pub(super) s_sp: Moments,
    pub(crate) h1: Moments,
    pub(crate) h2: Moments,
    /// h1 + h2.
    pub(crate) overflow: Moments,
    pub(crate) overflow_height: Moments,
    pub(crate) container_waste: Moments,
    pub(super) k_times_height: Moments,
    pub(super) n1: Moments,
    /// (H − 1)k ≤ h1 + h2.
    pub(super) level_strips: Inequality,
    /// S_sp ≤ container_waste + kH.
    pub(super) split_waste: Inequality,
    /// Lemma 2 allows no spill before this rectangle.
    pub(crate) lemma2_threshold: Option<f64>,
    /// The trials that had one all the same.
    pub(crate) early_spills: u64,
}

impl FurtherSums for PaperTally {
    fn new(cell: &Cell) -> Self {
        Self { lemma2_threshold: lemma2_threshold(cell), ..Self::default() }
    }

    fn add(&mut self, row: &Row) {
        let s_sp = row.outcome.s_sp;
        self.s_sp.add(s_sp);
        let Some(overflow) = row.outcome.overflow else { return };
        let (k, total) = (row.cell.k as f64, overflow.h1 + overflow.h2);
        self.h1.add(overflow.h1);
        self.h2.add(overflow.h2);
        self.overflow.add(total);
        self.overflow_height.add(overflow.height);
        self.container_waste.add(overflow.container_waste);
        self.k_times_height.add(k * overflow.height);
        self.n1.add(overflow.n1 as f64);
        self.level_strips.check(row, (overflow.height - 1.0) * k, total);
        self.split_waste.check(row, s_sp, overflow.container_waste + k * overflow.height);
        let early = overflow
            .first_spill
            .zip(self.lemma2_threshold)
            .is_some_and(|(at, threshold)| (at as f64) < threshold);
        self.early_spills += u64::from(early);
    }
}

/// The record of an inequality that must hold on every trial.
#[derive(Clone, Copy, Default)]
pub(super) struct Inequality {
    pub(super) failures: u64,
    /// The seed and trial.
    pub(super) first_failure: Option<(u64, u64)>,
    pub(super) least_slack: Option<f64>,
}

impl Inequality {
    fn check(&mut self, row: &Row, smaller: f64, larger: f64) {
        // Equality is common, and the file's numbers are rounded.
        let tolerance = 1e-9 * larger.abs().max(1.0);
        let slack = if (larger - smaller).abs() <= tolerance { 0.0 } else { larger - smaller };
        self.least_slack = Some(self.least_slack.map_or(slack, |least| least.min(slack)));
        if slack < 0.0 {
            self.failures += 1;
            self.first_failure.get_or_insert((row.seed, row.trial));
        }
    }
}

/// N − 2N^(3/4)·√(2C ln N) with C = d/√N, where it is above 1 and the cell can test it.
fn lemma2_threshold(cell: &Cell) -> Option<f64> {
    let n = cell.n as f64;
    let threshold = n - lemma2_remainder(n, cell.d? as f64);
    let is_covered = cell.series.is_papers_model() && cell.unmet_hypothesis().is_none();
    (threshold > 1.0 && cell.series.engine == Engine::Direct && is_covered).then_some(threshold)
}
