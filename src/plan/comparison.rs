//! Compares a plan with another plan, or with a row that it lacks.

use super::axis::SeriesKey;
use super::cell::Cell;
use super::rows::{Plan, TrialCount};
use super::shard::Shard;
use crate::support::words::counted;
use crate::workload::Sizes;

/// Why a row is not in a plan.
pub(crate) enum Difference {
    /// A wider plan would hold the row too.
    Gap(String),
    /// No one plan holds both the row and this plan's rows, as with another seed.
    Conflict(String),
}

impl Plan {
    /// The plan with just the rows of both whole plans, if there is one.
    pub(crate) fn union(&self, other: &Self) -> Option<Self> {
        let trials = match (self.trials, other.trials) {
            (TrialCount::Fixed(ours), TrialCount::Fixed(theirs)) => {
                TrialCount::Fixed(ours.max(theirs))
            }
            (ours, theirs) => Some(ours).filter(|_| ours == theirs)?,
        };
        let mut union =
            Self::new(self.axes.union(&other.axes), trials, self.seed, Shard::WHOLE).ok()?;
        union.settle(&self.trials_by_n().into_iter().chain(other.trials_by_n()).collect()).ok()?;
        union.keep_at_least(&self.trials_by_n()).ok()?;
        if let TrialCount::Fixed(count) = trials {
            union.stages.iter().all(|stage| stage.trials == count).then_some(())?;
        }
        let has = |plan: &Self, cell, trials: u64| {
            plan.locate(cell, self.seed, trials.max(1) - 1).is_some()
        };
        let cells: Vec<_> = union.whole_cells().collect();
        let adds_nothing = cells
            .iter()
            .all(|(cell, trials)| has(self, cell, *trials) || has(other, cell, *trials));
        (adds_nothing && self.beyond(&union).is_empty() && other.beyond(&union).is_empty())
            .then_some(union)
    }

    /// Says why a row is not in this shard. `None` means that only its trial's number is past a
    /// count that a pilot sets, and such a count may be raised.
    pub(crate) fn difference(&self, cell: &Cell, seed: u64, trial: u64) -> Option<Difference> {
        if let Some(conflict) = self.conflict(cell, seed) {
            return Some(Difference::Conflict(conflict));
        }
        let SeriesKey { sizes, algo, k_rule, .. } = cell.series;
        let Some(stage) = self.stage(cell.n) else {
            return Some(Difference::Gap(format!("the plan has no n = {}", cell.n)));
        };
        let peers = &self.cells[stage.ranks.clone()];
        Some(Difference::Gap(match self.cells.binary_search(cell) {
            Ok(rank) if !self.shard.takes(rank, trial) => {
                let conflict = format!("its trial {trial} is not in shard {}", self.shard);
                return Some(Difference::Conflict(conflict));
            }
            Ok(_) if self.precision().is_some() => return None,
            Ok(_) => format!(
                "it is trial {trial}, and the plan has only {}",
                counted(stage.trials, "trial")
            ),
            _ if peers.iter().all(|peer| peer.series.sizes != sizes) => {
                format!("the plan has no sizes {sizes}")
            }
            _ if !self.axes.algorithms.contains(&algo) => format!("the plan has no algo {algo}"),
            _ if peers.iter().all(|peer| peer.series.k_rule != k_rule) => {
                format!("the plan has no k = {k_rule}")
            }
            _ => format!("the plan has no cell with {cell}"),
        }))
    }

    /// A setting of which a plan has only one value, and on which a row differs from this plan.
    fn conflict(&self, cell: &Cell, seed: u64) -> Option<String> {
        let SeriesKey { sizes, algo, engine, strips, program, .. } = cell.series;
        let (axes, our_sizes) = (&self.axes, self.cells[0].series.sizes);
        let is_sample = |sizes| matches!(sizes, Sizes::Sample(_));
        let our_version = axes.programs.get(&algo).map(|&(_, version)| version);
        Some(if seed != self.seed {
            format!("its seed is {seed}, and the plan's is {}", self.seed)
        } else if engine != axes.engine {
            format!("its engine is {engine}, and the plan's is {}", axes.engine)
        } else if sizes != our_sizes && is_sample(sizes) && is_sample(our_sizes) {
            format!("its sample is {sizes}, and the sample file has changed to {our_sizes}")
        } else if is_sample(sizes) != is_sample(our_sizes) {
            format!("the plan has no sizes {sizes}")
        } else if strips != axes.strips {
            "its strips have other widths than the plan's".into()
        } else if axes.algorithms.contains(&algo) && program != our_version {
            format!("it is of another version of `{algo}`, whose command or files have changed")
        } else {
            return None;
        })
    }

    /// The cells in which this plan has rows that `other` lacks, with the number of those rows.
    pub(crate) fn beyond(&self, other: &Self) -> Vec<(Cell, u64)> {
        let lacking = |(rank, (cell, trials)): (usize, (Cell, u64))| {
            let kept = match (other.cells.binary_search(&cell), other.stage(cell.n)) {
                (Ok(there), Some(stage)) if self.seed == other.seed => {
                    let both = if stage.trials == 0 { trials } else { trials.min(stage.trials) };
                    let ours =
                        (self.shard.first_trial(rank)..both).step_by(self.shard.count as usize);
                    match other.is_whole() {
                        true => self.shard.share(rank, both),
                        false => {
                            ours.filter(|&trial| other.shard.takes(there, trial)).count() as u64
                        }
                    }
                }
                _ => 0,
            };
            Some((cell, self.shard.share(rank, trials) - kept)).filter(|&(_, rows)| rows > 0)
        };
        self.whole_cells().enumerate().filter_map(lacking).collect()
    }
}
