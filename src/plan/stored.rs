//! A plan as a run TOML stores it. It gives each row a place, and needs neither the user's files
//! nor the algorithms' code, so it can be counted and compared anywhere.

use std::collections::BTreeMap;
use std::ops::Range;

use super::bindings::Bindings;
use super::cell::Cell;
use super::grammar::{AlgorithmList, NList};
use super::product::{Product, SkippedCell};
use super::settings::{Settings, Whole};
use super::shard::Shard;
use super::sizes::SizeChoices;
use super::trial_count::{Counts, Precision, TrialCount, TrialsByN};
use crate::algorithms::{Algorithm, Version};
use crate::model::Params;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::words::{compact, counted};
use crate::workload::Order;

const DEFAULT_TRIALS: u64 = 100;

#[derive(Clone)]
pub(crate) struct StoredPlan {
    /// In the form in which its run TOML has them.
    pub(crate) settings: Settings,
    pub(crate) sizes: SizeChoices,
    pub(crate) bindings: Bindings,
    pub(crate) trial_count: TrialCount,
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
    pub(super) fn new(settings: Settings, sizes: SizeChoices, bindings: Bindings) -> Result<Self> {
        let product = Product::new(&settings, &sizes, &bindings)?;
        let trial_count = trial_count(&settings, &product.n)?;
        let (cells, skipped) = product.cells()?;
        let groups = Vec::new();
        let mut plan = Self { settings, sizes, bindings, trial_count, cells, groups, skipped };
        plan.check_size()?;
        plan.group_the_cells()?;
        plan.settle_the_settings()?;
        Ok(plan)
    }

    fn check_size(&self) -> Result<()> {
        let [n, k, d, trials] = self.settings.origin.spelling.names(["n", "k", "d", "trials"]);
        if self.cells.is_empty() {
            refuse!(
                "{k}: k > √N in every cell, which leaves no containers; use a smaller {k} or a \
                 larger {n}, or set the number of containers with {d}"
            );
        } else if let TrialCount::Fixed(counts) = &self.trial_count
            && self.cells.iter().map(|cell| counts.at(cell.n)).sum::<u64>() > limits::ROWS
        {
            refuse!(
                "{} of {} are past the limit of {} rows; use fewer {trials} or fewer cells",
                counted(self.cells.len() as u64, "cell"),
                match counts {
                    Counts::Same(count) => counted(*count, "trial"),
                    Counts::ByN(_) => "these trials".into(),
                },
                compact(limits::ROWS)
            );
        }
        Ok(())
    }

    fn group_the_cells(&mut self) -> Result<()> {
        let mut start = 0;
        for peers in self.cells.chunk_by(|a, b| a.n == b.n) {
            let (n, cell_indices) = (peers[0].n, start..start + peers.len());
            let trials = match &self.trial_count {
                TrialCount::Fixed(counts) => Some(counts.at(n)),
                TrialCount::Precise { .. } => None,
            };
            start += peers.len();
            self.groups.push(CellGroup { n, cell_indices, trials, first_position: 0 });
        }
        self.number_the_rows()
    }

    /// Frozen: a run TOML lists every N, and spells out the defaults that format 1 had. It leaves
    /// out the later ones.
    fn settle_the_settings(&mut self) -> Result<()> {
        let settings = &mut self.settings;
        let mut values_of_n = settings.values_of_n()?;
        values_of_n.sort();
        settings.n = Some(NList::of(&values_of_n));
        settings.k = settings.unequal_strips().is_none().then(|| settings.k_rules());
        settings.strips = settings.unequal_strips();
        settings.d = Some(settings.d_rules());
        settings.algo = Some(AlgorithmList::of(settings.algorithms()));
        settings.engine = Some(settings.engine());
        settings.trials = self.trial_count.counts().map(Counts::to_list);
        settings.seed = Some(Whole(settings.seed()));
        settings.shard.take_if(|shard| *shard == Shard::WHOLE);
        settings.sizes.order.take_if(|orders| orders.0.iter().eq([&Order::Given]));
        settings.param.sort_by_key(|list| list.name);
        if self.cells.iter().all(|cell| cell.series.params == Params::DEFAULTS) {
            settings.param.clear();
        }
        self.sizes.record_in(settings);
        Ok(())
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
        self.bindings.versions.insert(algo, version);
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
            let [precision, trials] = self.settings.origin.spelling.names(["precision", "trials"]);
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
        match self.trial_count.clone() {
            TrialCount::Fixed(_) => None,
            TrialCount::Precise { precision, cap } => Some((precision, cap)),
        }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.settings.shard() == Shard::WHOLE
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
            (cell, trials.map(|trials| self.settings.shard().share(cell_index, trials)))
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
        let is_planned = seed == self.settings.seed()
            && trial < group.trials?
            && self.settings.shard().takes(cell_index, trial);
        is_planned.then(|| group.task(cell_index, trial))
    }
}

fn trial_count(settings: &Settings, values_of_n: &[u64]) -> Result<TrialCount> {
    let mut counts = None;
    if let Some(list) = &settings.trials {
        let by_n = list.for_each_of(values_of_n).map_err(|it| it.at(settings.place("trials")))?;
        counts = Some(by_n.simplified());
    }
    Ok(match settings.precision {
        Some(precision) => TrialCount::Precise { precision, cap: counts },
        None => TrialCount::Fixed(counts.unwrap_or(Counts::Same(DEFAULT_TRIALS))),
    })
}

impl CellGroup {
    pub(super) fn task(&self, cell_index: usize, trial: u64) -> Task {
        let before = self.first_position + trial * self.cell_indices.len() as u64;
        Task { position: before + (cell_index - self.cell_indices.start) as u64, cell_index, trial }
    }
}
