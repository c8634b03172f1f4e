//! The running sums of one cell.

use super::moments::Moments;
use super::pairing::{CellIndex, Comparison, Pairs};
use super::quantiles::Quantiles;
use super::ties::FirstTrials;
use crate::algorithms::{Algorithm, lemma2_remainder};
use crate::plan::Cell;
use crate::results::Row;
use crate::workload::Engine;

#[derive(Default)]
pub(crate) struct CellTally {
    pub(crate) s_sp: Moments,
    pub(crate) quantiles: Quantiles,
    pub(crate) max: Option<f64>,
    pub(super) first_trials: FirstTrials,
    pub(crate) h1: Moments,
    pub(crate) h2: Moments,
    pub(crate) overflow: Moments,
    pub(crate) overflow_height: Moments,
    pub(super) container_waste: Moments,
    pub(super) k_times_height: Moments,
    pub(super) n1: Moments,
    pub(crate) pairs: [Option<Box<Pairs>>; Comparison::ALL.len()],
    /// The number of cells that the partners were chosen from.
    peers_seen: usize,
    pub(super) level_strips: Inequality,
    pub(super) split_waste: Inequality,
    pub(crate) lemma2_threshold: Option<f64>,
    pub(crate) early_spills: u64,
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
        // Equality is common, and the file's figures are rounded.
        let tolerance = 1e-9 * larger.abs().max(1.0);
        let slack = if (larger - smaller).abs() <= tolerance { 0.0 } else { larger - smaller };
        self.least_slack = Some(self.least_slack.map_or(slack, |least| least.min(slack)));
        if slack < 0.0 {
            self.failures += 1;
            self.first_failure.get_or_insert((row.seed, row.trial));
        }
    }
}

impl CellTally {
    pub(super) fn new(cell: &Cell) -> Self {
        Self { lemma2_threshold: lemma2_threshold(cell), ..Self::default() }
    }

    /// `capacity` is the number of values that the quantiles may hold.
    pub(super) fn add(&mut self, row: &Row, capacity: usize) {
        let s_sp = row.outcome.s_sp;
        self.s_sp.add(s_sp);
        self.quantiles.add(s_sp, capacity);
        self.first_trials.add(row, capacity / 8);
        self.max = Some(self.max.map_or(s_sp, |max| max.max(s_sp)));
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

    /// A peer may first appear in a late trial. If it is a better partner, pairing starts again.
    pub(super) fn choose_partners(
        &mut self,
        cell: &Cell,
        peers: &CellIndex,
        baseline: Option<Algorithm>,
    ) {
        if std::mem::replace(&mut self.peers_seen, peers.len()) == peers.len() {
            return;
        }
        for (comparison, pairs) in Comparison::ALL.into_iter().zip(&mut self.pairs) {
            let partner = comparison.partner(cell, peers, baseline);
            if partner != pairs.as_ref().map(|pairs| pairs.partner) {
                *pairs = partner.map(|partner| Box::new(Pairs::with(partner)));
            }
        }
    }

    /// The pairs of one comparison, if there are any.
    pub(crate) fn pairs(&self, comparison: Comparison) -> Option<Pairs> {
        self.pairs[comparison as usize]
            .as_deref()
            .copied()
            .filter(|pairs| pairs.differences.count > 0)
    }
}

/// N − 2N^(3/4)·√(2C ln N) with C = d/√N, where it is above 1 and the cell can test it.
fn lemma2_threshold(cell: &Cell) -> Option<f64> {
    let n = cell.n as f64;
    let threshold = n - lemma2_remainder(n, cell.d? as f64);
    let is_covered = cell.series.is_papers_model() && cell.unmet_hypothesis().is_none();
    (threshold > 1.0 && cell.series.engine == Engine::Direct && is_covered).then_some(threshold)
}
