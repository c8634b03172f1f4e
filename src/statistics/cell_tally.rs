//! The running sums of one measure in one cell.

use itertools::{EitherOrBoth, Itertools};

use super::moments::Moments;
use super::pairing::Pairs;
use super::partners::{CellIndex, Comparison};
use super::quantiles::Quantiles;
use crate::plan::Cell;
use crate::results::Row;
use crate::workload::Engine;

/// Sums that a client of the statistics keeps for each cell, beside those of the measure.
pub(crate) trait FurtherSums {
    fn new(cell: &Cell) -> Self;

    fn add(&mut self, row: &Row);
}

pub(crate) struct CellTally<F> {
    /// That of its rows. Once engines are pooled, the cell that it stands under no longer says.
    pub(crate) engine: Engine,
    pub(crate) values: Moments,
    pub(crate) quantiles: Quantiles,
    pub(crate) max: Option<f64>,
    pub(crate) seeds: Seeds,
    pub(crate) further: F,
    /// For each comparison, the pairs with the partner that it has chosen.
    pub(super) pairs: Vec<(Comparison, Option<Box<Pairs>>)>,
    /// The number of cells that the partners were chosen from.
    peers_seen: usize,
    /// Some cells to compare are known only at the end. These trials are kept for pairing them.
    first_trials: Vec<KeptTrial>,
}

/// The seeds of a cell's rows, which arrive in ascending order.
#[derive(Clone, Copy, Default)]
pub(crate) struct Seeds {
    pub(crate) least: u64,
    pub(crate) greatest: u64,
    pub(crate) count: u64,
}

struct KeptTrial {
    seed_and_trial: (u64, u64),
    area: f64,
    value: f64,
}

impl<F: FurtherSums> CellTally<F> {
    pub(super) fn new(cell: &Cell, comparisons: &[Comparison]) -> Self {
        Self {
            engine: cell.series.engine,
            values: Moments::default(),
            quantiles: Quantiles::default(),
            max: None,
            seeds: Seeds::default(),
            further: F::new(cell),
            pairs: comparisons.iter().map(|&comparison| (comparison, None)).collect(),
            peers_seen: 0,
            first_trials: Vec::new(),
        }
    }

    /// `capacity` is the number of values that the quantiles may hold.
    pub(super) fn add(&mut self, row: &Row, value: f64, capacity: usize) {
        self.values.add(value);
        self.quantiles.add(value, capacity);
        self.max = Some(self.max.map_or(value, |max| max.max(value)));
        let Seeds { least, greatest, count } = self.seeds;
        if count == 0 || row.seed != greatest {
            let least = if count == 0 { row.seed } else { least };
            self.seeds = Seeds { least, greatest: row.seed, count: count + 1 };
        }
        self.further.add(row);
        if self.first_trials.len() < capacity / 8 {
            let (seed_and_trial, area) = ((row.seed, row.trial), row.outcome.area);
            self.first_trials.push(KeptTrial { seed_and_trial, area, value });
        }
    }

    /// A peer may first appear in a late trial. If it is a better partner, pairing starts again.
    pub(super) fn choose_partners(&mut self, cell: &Cell, peers: &CellIndex) {
        if std::mem::replace(&mut self.peers_seen, peers.len()) == peers.len() {
            return;
        }
        for (comparison, pairs) in &mut self.pairs {
            let partner = peers.partner(*comparison, cell);
            if partner != pairs.as_ref().map(|pairs| pairs.partner) {
                *pairs = partner.map(|partner| Box::new(Pairs::with(partner)));
            }
        }
    }

    /// The pairs of one comparison, if it has found a partner. The two may share no trial.
    pub(crate) fn pairs(&self, wanted: Comparison) -> Option<Pairs> {
        self.pairs.iter().find(|(comparison, _)| *comparison == wanted)?.1.as_deref().copied()
    }

    /// Its pairs with any other cell: all of them if that is a partner, or else those of the first trials.
    pub(super) fn pairs_with(&self, other: &Cell, theirs: &Self) -> Pairs {
        let mut tallied = self.pairs.iter().filter_map(|(_, pairs)| pairs.as_deref());
        if let Some(pairs) = tallied.find(|pairs| pairs.partner == *other) {
            return *pairs;
        }
        let mut pairs = Pairs::with(*other);
        let by_trial = |a: &&KeptTrial, b: &&KeptTrial| a.seed_and_trial.cmp(&b.seed_and_trial);
        for both in self.first_trials.iter().merge_join_by(&theirs.first_trials, by_trial) {
            if let EitherOrBoth::Both(a, b) = both
                && Row::is_same_area(a.area, b.area)
            {
                pairs.add_pair(a.value, b.value);
            }
        }
        pairs
    }
}
