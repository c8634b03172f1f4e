//! A plan as a run TOML stores it. It gives each row a place, and needs neither the user's files
//! nor the algorithms' code, so it can be counted and compared anywhere.

use std::collections::BTreeMap;
use std::ops::Range;

use super::cell::Cell;
use super::choices::{Choices, SkippedCell};
use super::shard::Shard;
use super::trial_count::{Counts, Precision, TrialCount, TrialsByN};
use crate::algorithms::{Algorithm, Version};
use crate::model::Params;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::setting::Setting::{self, D, K, N, Trials};
use crate::support::words::{compact, counted};

#[derive(Clone)]
pub(crate) struct StoredPlan {
    pub(crate) choices: Choices,
    /// In the order of a trial's rows.
    pub(crate) cells: Vec<Cell>,
    /// By ascending N.
    pub(crate) groups: Vec<CellGroup>,
    pub(super) skipped: Vec<SkippedCell>,
}

/// The cells of one N, which all get the same trials.
#[derive(Clone)]
pub(crate) struct CellGroup {
    pub(crate) n: u64,
    pub(crate) cell_indices: Range<usize>,
    /// `None` until a pilot has found the number.
    pub(crate) trials: Option<u64>,
    first_position: u64,
}

/// One row to compute.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    /// The row's place in the whole, unsharded plan.
    pub(crate) position: u64,
    /// The cell's place in [`StoredPlan::cells`].
    pub(crate) cell_index: usize,
    pub(crate) trial: u64,
}

impl StoredPlan {
    pub(crate) fn new(mut choices: Choices) -> Result<Self> {
        let (cells, skipped) = choices.cells()?;
        let [n, k, d, trials_name] = choices.spelling.names([N, K, D, Trials]);
        let trials = match choices.trial_count() {
            TrialCount::Fixed(counts) => Some(counts),
            TrialCount::Precise { .. } => None,
        };
        if cells.is_empty() {
            refuse!(
                "{k}: k > √N in every cell, which leaves no containers; use a smaller {k} or a \
                 larger {n}, or set the number of containers with {d}"
            );
        } else if let Some(counts) = &trials
            && cells.iter().map(|cell| counts.at(cell.n)).sum::<u64>() > limits::ROWS
        {
            refuse!(
                "{} of {} are past the limit of {} rows; use fewer {trials_name} or fewer cells",
                counted(cells.len() as u64, "cell"),
                match counts {
                    Counts::Same(count) => counted(*count, "trial"),
                    Counts::ByN(_) => "these trials".into(),
                },
                compact(limits::ROWS)
            );
        }
        // A plan that lists only defaults is the same plan as one that lists no parameter.
        if cells.iter().all(|cell| cell.series.params == Params::DEFAULTS) {
            choices.parameters.clear();
        }
        let mut end = 0;
        let group = |peers: &[Cell]| {
            end += peers.len();
            CellGroup {
                n: peers[0].n,
                cell_indices: end - peers.len()..end,
                trials: trials.as_ref().map(|counts| counts.at(peers[0].n)),
                first_position: 0,
            }
        };
        let groups = cells.chunk_by(|a, b| a.n == b.n).map(group).collect();
        let mut plan = Self { choices, cells, groups, skipped };
        plan.number_the_rows()?;
        Ok(plan)
    }

    /// Gives some values of N their numbers of trials.
    pub(crate) fn set_trials(&mut self, trials: &TrialsByN) -> Result<()> {
        for group in &mut self.groups {
            group.trials = trials.get(&group.n).copied().or(group.trials);
        }
        self.number_the_rows()
    }

    /// Raises the numbers of trials that are known to at least these.
    pub(crate) fn raise_trials(&mut self, least: &TrialsByN) -> Result<()> {
        for group in &mut self.groups {
            group.trials = group.trials.and(group.trials.max(least.get(&group.n).copied()));
        }
        self.number_the_rows()
    }

    pub(super) fn set_version(&mut self, algo: Algorithm, version: Version) {
        self.choices.versions.insert(algo, version);
        for cell in self.cells.iter_mut().filter(|cell| cell.series.algo == algo) {
            cell.series.version = version;
        }
    }

    fn number_the_rows(&mut self) -> Result<()> {
        let mut rows = 0u64;
        for CellGroup { cell_indices, trials, first_position, .. } in &mut self.groups {
            *first_position = rows;
            let own = trials.map_or(0, |count| count.saturating_mul(cell_indices.len() as u64));
            rows = rows.saturating_add(own);
        }
        if rows > limits::ROWS {
            let [precision, trials] = self.choices.spelling.names([Setting::Precision, Trials]);
            refuse!(
                "{precision}: it would take over {} rows, which is past the limit; ask for less, or \
                 set a cap with {trials}",
                compact(limits::ROWS)
            );
        }
        Ok(())
    }

    /// The number of trials at each N that has one.
    pub(crate) fn known_trials(&self) -> TrialsByN {
        BTreeMap::from_iter(self.groups.iter().filter_map(|group| Some((group.n, group.trials?))))
    }

    /// Whether some N has no number of trials yet.
    pub(crate) fn awaits_pilot(&self) -> bool {
        self.groups.iter().any(|group| group.trials.is_none())
    }

    /// The precision that it asks for, with any cap on the trials.
    pub(crate) fn precision(&self) -> Option<(Precision, Option<Counts>)> {
        match self.choices.trial_count() {
            TrialCount::Fixed(_) => None,
            TrialCount::Precise { precision, cap } => Some((precision, cap)),
        }
    }

    /// Whether it has a list of trials, a rule with `ln` or `k`, a table, a named sample, or one that
    /// skips rectangles. Those came with format 4.
    pub(crate) fn has_spellings_of_format_4(&self) -> bool {
        let has_list = matches!(
            self.choices.trial_count(),
            TrialCount::Fixed(Counts::ByN(_))
                | TrialCount::Precise { cap: Some(Counts::ByN(_)), .. }
        );
        let sizes = &self.choices.sizes;
        let has_new_sizes = sizes.contents().any(|id| id.name().is_some())
            || sizes.reading.iter().any(|(setting, _)| *setting == Setting::SkipOversize);
        has_list
            || has_new_sizes
            || self.choices.k.has_logarithm()
            || self.choices.d.has_logarithm_or_k()
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.choices.shard == Shard::WHOLE
    }

    /// Each cell with the number of its trials in all shards together, if that is known.
    pub(crate) fn whole_cells(&self) -> impl Iterator<Item = (Cell, Option<u64>)> {
        self.groups.iter().flat_map(|group| {
            self.cells[group.cell_indices.clone()].iter().map(|&cell| (cell, group.trials))
        })
    }

    /// Each cell with the number of its rows in this shard, if that is known.
    pub(crate) fn rows_by_cell(&self) -> impl Iterator<Item = (Cell, Option<u64>)> {
        self.whole_cells().enumerate().map(|(cell_index, (cell, trials))| {
            (cell, trials.map(|trials| self.choices.shard.share(cell_index, trials)))
        })
    }

    /// The rows of this shard that are known so far.
    pub(crate) fn rows(&self) -> u64 {
        self.rows_by_cell().filter_map(|(_, rows)| rows).sum()
    }

    /// The rectangles of those rows.
    pub(crate) fn rectangles(&self) -> u128 {
        self.rows_by_cell()
            .filter_map(|(cell, rows)| Some(u128::from(cell.n) * u128::from(rows?)))
            .sum()
    }

    pub(crate) fn group(&self, n: u64) -> Option<&CellGroup> {
        self.groups.binary_search_by_key(&n, |group| group.n).ok().map(|at| &self.groups[at])
    }

    /// The cell must be one of the plan's.
    pub(crate) fn index_of(&self, cell: &Cell) -> usize {
        self.cells.binary_search(cell).expect("the cell is of the plan")
    }

    /// Finds a row in this shard.
    pub(crate) fn locate(&self, cell: &Cell, seed: u64, trial: u64) -> Option<Task> {
        let (cell_index, group) = (self.cells.binary_search(cell).ok()?, self.group(cell.n)?);
        let is_planned = seed == self.choices.seed
            && trial < group.trials?
            && self.choices.shard.takes(cell_index, trial);
        is_planned.then(|| group.task(cell_index, trial))
    }
}

impl CellGroup {
    pub(super) fn task(&self, cell_index: usize, trial: u64) -> Task {
        let before = self.first_position + trial * self.cell_indices.len() as u64;
        Task { position: before + (cell_index - self.cell_indices.start) as u64, cell_index, trial }
    }
}
