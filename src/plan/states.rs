//! The states of a plan that can run.
//!
//! ```text
//! Plan ──┬─ every N has its trials ──────────────────> ReadyPlan ──> rows
//!        └─ otherwise ──> PendingPlan ──(the pilot)──> ReadyPlan
//! ```
//!
//! Each holds a [`StoredPlan`]. One that was read from a file never becomes any of them: to resume
//! a run, its settings are read again, together with its samples, its tables and its algorithms.

use std::collections::BTreeMap;

use super::bindings::Bindings;
use super::settings::Settings;
use super::sizes::SizeChoices;
use super::stored::{CellGroup, StoredPlan, Task};
use super::trial_count::{Counts, Precision};
use crate::algorithms::Algorithm;
use crate::support::error::Result;
use crate::support::words::{all_of, counted};
use crate::workload::{Distribution, Sizes};

/// The rows that a sweep is to produce: cells, trials and a seed, all within the limits.
#[derive(Clone)]
pub struct Plan {
    pub(crate) stored: StoredPlan,
    /// One for each value of `sizes` among the cells.
    pub(crate) distributions: BTreeMap<Sizes, Distribution>,
    /// What was asked for and is left out.
    pub(crate) warnings: Vec<String>,
}

pub(crate) enum PlanState {
    Pending(PendingPlan),
    Ready(ReadyPlan),
}

/// A plan in which a pilot has yet to find the trials of some N.
pub(crate) struct PendingPlan {
    pub(crate) stored: StoredPlan,
    pub(crate) precision: Precision,
    /// The most trials that an N may get.
    pub(crate) cap: Option<Counts>,
}

/// A plan in which every N has its trials.
pub(crate) struct ReadyPlan {
    /// Its numbers of trials can still be raised, but nothing takes one away.
    pub(crate) stored: StoredPlan,
    _only_made_here: (),
}

impl Plan {
    /// Checks that every cell can run in this program.
    pub(super) fn new(
        mut settings: Settings,
        sizes: SizeChoices,
        distributions: BTreeMap<Sizes, Distribution>,
    ) -> Result<Self> {
        let bindings = Bindings::of(&settings)?;
        // What a config has on record of another run says nothing of this one.
        settings.run = None;
        settings.program.clear();
        for program in settings.algorithms().into_iter().filter_map(Algorithm::program) {
            settings.program.insert(program.name().into(), program.command.clone());
        }
        let stored = StoredPlan::new(settings, sizes, bindings)?;
        stored.cells.iter().try_for_each(|cell| cell.setup().map(drop))?;
        let with_containers =
            stored.settings.algorithms().into_iter().filter(|it| it.has_containers());
        let warning = stored.skipped.first().map(|(n, k)| {
            format!(
                "skipping {} of {} with k > √N (such as N = {n}, k = {k}), which leaves no containers; to run \
                 such cells, set the number of containers with {}",
                counted(stored.skipped.len() as u64, "cell"),
                all_of(with_containers.map(|algo| format!("`{algo}`"))),
                stored.settings.origin.spelling.name("d")
            )
        });
        Ok(Self { stored, distributions, warnings: Vec::from_iter(warning) })
    }

    /// The number of rows. With a precision it is 0, until a sweep has found the trials.
    pub fn rows(&self) -> u64 {
        self.stored.rows()
    }

    pub(crate) fn into_state(self) -> PlanState {
        let stored = self.stored;
        match stored.precision().filter(|_| stored.awaits_pilot()) {
            Some((precision, cap)) => PlanState::Pending(PendingPlan { stored, precision, cap }),
            None => PlanState::Ready(ReadyPlan { stored, _only_made_here: () }),
        }
    }
}

impl PendingPlan {
    /// The groups of cells that have no number of trials.
    pub(crate) fn open_groups(&self) -> impl Iterator<Item = &CellGroup> {
        self.stored.groups.iter().filter(|group| group.trials.is_none())
    }

    /// `trials_at` is asked for the N of each open group.
    pub(crate) fn into_ready(mut self, trials_at: impl Fn(u64) -> u64) -> Result<ReadyPlan> {
        let trials =
            BTreeMap::from_iter(self.open_groups().map(|group| (group.n, trials_at(group.n))));
        self.stored.set_trials(&trials)?;
        Ok(ReadyPlan { stored: self.stored, _only_made_here: () })
    }
}

impl ReadyPlan {
    /// This shard's rows in file order: by N, then trial, then cell.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = Task> {
        let every = self.stored.groups.iter().flat_map(|group| {
            let trials = group.trials.into_iter().flat_map(|count| 0..count);
            trials.flat_map(move |trial| {
                group.cell_indices.clone().map(move |at| group.task(at, trial))
            })
        });
        every.filter(|task| self.stored.settings.shard().takes(task.cell_index, task.trial))
    }
}
