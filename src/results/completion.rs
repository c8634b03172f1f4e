//! Counts how much of their recorded plans some results files hold.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::frozen_names::default_file_name;
use super::row::{Row, RowSink};
use super::run_file::recorded_plan;
use crate::plan::{Cell, Defaults, Shard, StoredPlan};
use crate::support::error::Result;
use crate::support::memory::GrowthCheck;

/// The one that is read, and those that count its rows.
const COPIES_OF_A_PLAN: usize = 3;

/// A whole plan, and which of its shards are among the inputs.
#[derive(Clone)]
pub(super) struct Recorded {
    pub(super) plan: StoredPlan,
    pub(super) split: Shard,
    pub(super) present: BTreeSet<u64>,
    /// The first input that has this plan.
    path: PathBuf,
}

pub(super) fn recorded_plans(paths: &[PathBuf]) -> Result<Vec<Recorded>> {
    let (mut plans, mut growth) = (BTreeMap::new(), GrowthCheck::default());
    for path in paths {
        if let Some(mut plan) = recorded_plan(path)? {
            let split = std::mem::replace(&mut plan.choices.shard, Shard::WHOLE);
            let key = (default_file_name(&plan), split.count);
            if !plans.contains_key(&key) {
                let bytes = COPIES_OF_A_PLAN * size_of_val(&plan.cells[..]);
                growth.add(bytes, || format!("reading the plan of {}", path.display()))?;
            }
            let entry = plans.entry(key);
            let counts = plan.known_trials();
            let new = Recorded { plan, split, present: BTreeSet::new(), path: path.clone() };
            let recorded = entry.or_insert(new);
            recorded.present.insert(split.number);
            // Shards of one precision differ in their trials if some have kept a surplus.
            recorded.plan.raise_trials(&counts)?;
        }
    }
    Ok(plans.into_values().collect())
}

/// Each recorded plan, with the rows seen in each of its cells.
#[derive(Clone)]
pub(crate) struct Completion(Vec<(Recorded, Vec<u64>)>);

/// How far the given shards of one plan have come.
pub(crate) struct PlanCompletion {
    /// The file, if the plan is that of only one.
    pub(crate) file: Option<PathBuf>,
    /// Each cell, with its rows that are done and that are missing.
    pub(crate) cells: Vec<(Cell, u64, u64)>,
    /// Whether a pilot has yet to find how many rows there will be. More may then be missing.
    pub(crate) awaits_pilot: bool,
}

impl Completion {
    pub(crate) fn new(paths: &[PathBuf]) -> Result<Self> {
        let with_counts = |recorded: Recorded| {
            let counts = vec![0; recorded.plan.cells.len()];
            (recorded, counts)
        };
        Ok(Self(recorded_plans(paths)?.into_iter().map(with_counts).collect()))
    }

    /// The defaults of parameters that the plans record.
    pub(crate) fn defaults(&self) -> Defaults {
        self.0.iter().flat_map(|(recorded, _)| recorded.plan.choices.defaults.clone()).collect()
    }

    pub(crate) fn plans(&self) -> impl Iterator<Item = PlanCompletion> {
        self.0.iter().map(|(Recorded { plan, split, present, path }, done)| {
            let cell = |(rank, (cell, trials)): (usize, (Cell, Option<u64>))| {
                let planned: u64 = present
                    .iter()
                    .map(|&it| split.numbered(it).share(rank, trials.unwrap_or(0)))
                    .sum();
                (cell, done[rank], planned.saturating_sub(done[rank]))
            };
            let file = (present.len() == 1).then(|| path.clone());
            PlanCompletion {
                file,
                awaits_pilot: plan.awaits_pilot(),
                cells: plan.whole_cells().enumerate().map(cell).collect(),
            }
        })
    }
}

impl PlanCompletion {
    /// The rows that are done, and that are missing.
    pub(crate) fn totals(&self) -> (u64, u64) {
        self.cells.iter().fold((0, 0), |sums, (_, done, missing)| (sums.0 + done, sums.1 + missing))
    }
}

impl RowSink for Completion {
    fn add(&mut self, row: &Row) -> Result<()> {
        for (Recorded { plan, split, present, .. }, done) in &mut self.0 {
            if let Some(task) = plan.locate(&row.cell, row.seed, row.trial) {
                done[task.cell_index] +=
                    u64::from(present.contains(&split.taker(task.cell_index, task.trial)));
            } else if let Ok(rank) = plan.cells.binary_search(&row.cell) {
                let awaits_pilot =
                    plan.group(row.cell.n).is_some_and(|group| group.trials.is_none());
                done[rank] += u64::from(awaits_pilot && row.seed == plan.choices.seed);
            }
        }
        Ok(())
    }
}
