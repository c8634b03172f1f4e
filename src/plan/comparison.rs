//! Compares a plan with another plan, or with a row that it lacks.

use super::axis::SeriesKey;
use super::cell::Cell;
use super::stored::StoredPlan;
use crate::support::error::Result;
use crate::support::words::counted;

/// Why a row is not in a plan.
pub(crate) enum Difference {
    /// A wider plan would hold the row too.
    Gap(String),
    /// No one plan holds both the row and this plan's rows, as with another seed.
    Conflict(String),
}

impl StoredPlan {
    /// Whether both ask for the same rows, however they were spelt and whatever their pilots found.
    pub(crate) fn asks_for_the_same(&self, other: &Self) -> bool {
        let trials =
            |plan: &Self| (plan.trial_count.clone(), plan.settings.seed(), plan.settings.shard());
        trials(self) == trials(other) && self.cells == other.cells
    }

    /// Takes over the trials that an earlier pilot has found, at each N that has the same cells.
    pub(crate) fn take_over_trials(&mut self, earlier: &Self) -> Result<()> {
        let request = |plan: &Self| (plan.trial_count.clone(), plan.settings.seed());
        let mut trials = earlier.known_trials();
        trials.retain(|&n, _| {
            request(self) == request(earlier) && self.cells_at(n) == earlier.cells_at(n)
        });
        self.set_trials(&trials)
    }

    fn cells_at(&self, n: u64) -> &[Cell] {
        self.group(n).map_or(&[], |group| &self.cells[group.cell_indices.clone()])
    }

    /// Whether this whole plan asks for all the rows of another.
    pub(super) fn covers(&self, other: &Self) -> bool {
        other.cells.iter().all(|cell| self.covers_cell(other, cell))
    }

    /// The same for one of the other's cells.
    pub(super) fn covers_cell(&self, other: &Self, cell: &Cell) -> bool {
        if self.settings.seed() != other.settings.seed() || self.cells.binary_search(cell).is_err()
        {
            return false;
        }
        let trials = |plan: &Self| plan.group(cell.n).and_then(|group| group.trials);
        if let (Some(ours), Some(theirs)) = (trials(self), trials(other)) {
            return ours >= theirs;
        }
        // A pilot has yet to finish. It finds no fewer trials for a tighter precision or a higher cap.
        let (Some(ours), Some(theirs)) = (self.settings.precision, other.settings.precision) else {
            return false;
        };
        let cap = |plan: &Self| plan.trial_count.counts().map_or(u64::MAX, |cap| cap.at(cell.n));
        ours <= theirs && cap(self) >= cap(other)
    }

    /// Says why a row is not in this shard. `None` means that only its trial's number is past a
    /// count that a pilot sets, and such a count may be raised.
    pub(crate) fn difference(&self, cell: &Cell, seed: u64, trial: u64) -> Option<Difference> {
        if let Some(conflict) = self.conflict(cell, seed) {
            return Some(Difference::Conflict(conflict));
        }
        let SeriesKey { sizes, order, algo, k_rule, .. } = cell.series;
        let Some(group) = self.group(cell.n) else {
            return Some(Difference::Gap(format!("the plan has no n = {}", cell.n)));
        };
        let (peers, shard) = (self.cells_at(cell.n), self.settings.shard());
        Some(Difference::Gap(match self.cells.binary_search(cell) {
            Ok(cell_index) if !shard.takes(cell_index, trial) => {
                return Some(Difference::Conflict(format!(
                    "its trial {trial} is not in shard {shard}"
                )));
            }
            Ok(_) => {
                let count = group.trials.filter(|_| self.precision().is_none())?;
                format!("it is trial {trial}, and the plan has only {}", counted(count, "trial"))
            }
            _ if peers.iter().all(|peer| peer.series.sizes != sizes) => {
                format!("the plan has no sizes {sizes}")
            }
            _ if !self.settings.orders().contains(&order) => {
                format!("the plan has no order {order}")
            }
            _ if !self.settings.algorithms().contains(&algo) => {
                format!("the plan has no algo {algo}")
            }
            _ if peers.iter().all(|peer| peer.series.k_rule != k_rule) => {
                format!("the plan has no k = {k_rule}")
            }
            _ => format!("the plan has no cell with {cell}"),
        }))
    }

    /// A setting of which a plan has only one value, and on which a row differs from this plan.
    fn conflict(&self, cell: &Cell, seed: u64) -> Option<String> {
        let SeriesKey { sizes, algo, engine, strips, version, .. } = cell.series;
        let mut unknown =
            sizes.contents().filter(|&id| self.sizes.contents().all(|ours| ours != id));
        let changed = unknown
            .find_map(|id| Some((id, self.sizes.contents().find(|ours| ours.is_namesake_of(id))?)));
        let our_version = self.bindings.version_of(algo);
        Some(if seed != self.settings.seed() {
            format!("its seed is {seed}, and the plan's is {}", self.settings.seed())
        } else if engine != self.settings.engine() {
            format!("its engine is {engine}, and the plan's is {}", self.settings.engine())
        } else if let Some((id, ours)) = changed {
            format!("its {0} is {id}, and the {0} file has changed to {ours}", id.kind().noun())
        } else if strips != self.settings.strips {
            "its strips have other widths than the plan's".into()
        } else if self.settings.algorithms().contains(&algo) && version != our_version {
            let change = version.change_to(our_version);
            format!("it is of another version of `{algo}`, {change}")
        } else {
            return None;
        })
    }

    /// The cells in which this plan has rows that `other` lacks, with the number of those rows.
    /// A cell whose trials the other's pilot has yet to find is taken to lack none.
    pub(crate) fn rows_not_in(&self, other: &Self) -> Vec<(Cell, u64)> {
        let (ours, theirs) = (self.settings.shard(), other.settings.shard());
        let lacking = |(here, (cell, trials)): (usize, (Cell, Option<u64>))| {
            let trials = trials?;
            let shared = match (other.cells.binary_search(&cell), other.group(cell.n)) {
                (Ok(there), Some(group)) if self.settings.seed() == other.settings.seed() => {
                    let in_both = group.trials.map_or(trials, |count| count.min(trials));
                    let our_trials = (ours.first_trial(here)..in_both).step_by(ours.count as usize);
                    match other.is_whole() {
                        true => ours.share(here, in_both),
                        false => {
                            our_trials.filter(|&trial| theirs.takes(there, trial)).count() as u64
                        }
                    }
                }
                _ => 0,
            };
            Some((cell, ours.share(here, trials) - shared)).filter(|&(_, rows)| rows > 0)
        };
        self.whole_cells().enumerate().filter_map(lacking).collect()
    }
}
