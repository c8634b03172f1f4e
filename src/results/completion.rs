//! Compares the rows that some files hold with the plans that are recorded beside them. `status`,
//! `report` and `merge` all learn here what is missing.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;

use super::frozen_names::default_file_name;
use super::held_rows::HeldRows;
use super::run_file::recorded_plan;
use crate::plan::{Cell, Defaults, Shard, StoredPlan};
use crate::support::command::Spelling;
use crate::support::error::Result;
use crate::support::memory::GrowthCheck;
use crate::support::words::{counted, first_few};

/// The cells that a message names, and the gaps that it names in each.
const MOST_NAMED: usize = 8;

/// The plans of some results files. The shards of a plan count as one.
#[derive(Default)]
pub(crate) struct RecordedPlans(Vec<RecordedPlan>);

struct RecordedPlan {
    whole: StoredPlan,
    /// Any one of its shards, which says how it is split.
    split: Shard,
    /// The numbers of the shards that are among the files.
    given: BTreeSet<u64>,
    /// The first file that has this plan.
    path: PathBuf,
}

/// How far the given shards of one plan have come.
pub(crate) struct PlanCompletion {
    /// The file, if the plan is that of only one.
    pub(crate) file: Option<PathBuf>,
    /// Each cell, with its rows that are done and that are missing.
    pub(crate) cells: Vec<(Cell, u64, u64)>,
    /// Whether a pilot has yet to find how many rows there will be. More may then be missing.
    pub(crate) awaits_pilot: bool,
    /// The shards that lack rows and are not among the files. Those rows are not counted in `cells`.
    pub(crate) absent_shards: u64,
}

impl PlanCompletion {
    /// The rows that are done, and that are missing.
    pub(crate) fn totals(&self) -> (u64, u64) {
        self.cells.iter().fold((0, 0), |sums, (_, done, missing)| (sums.0 + done, sums.1 + missing))
    }
}

impl RecordedPlans {
    pub(crate) fn read(paths: &[PathBuf]) -> Result<Self> {
        let (mut plans, mut growth) = (Vec::<RecordedPlan>::new(), GrowthCheck::default());
        for path in paths {
            let Some(mut whole) = recorded_plan(path)? else { continue };
            let shard = whole.settings.shard.take().unwrap_or(Shard::WHOLE);
            let is_same = |it: &&mut RecordedPlan| {
                it.split.count == shard.count && it.whole.asks_for_the_same(&whole)
            };
            if let Some(known) = plans.iter_mut().find(is_same) {
                known.given.insert(shard.number);
                // Shards of one precision differ in their trials if some have kept a surplus, or
                // have not finished their pilot.
                whole.raise_trials(&known.whole.known_trials())?;
                known.whole.set_trials(&whole.known_trials())?;
            } else {
                // The plan, and the counts of its cells.
                let bytes = 2 * size_of_val(&whole.cells[..]);
                growth.add(bytes, || format!("reading the plan of {}", path.display()))?;
                let given = [shard.number].into();
                plans.push(RecordedPlan { whole, split: shard, given, path: path.clone() });
            }
        }
        // So the order in which the files were named changes nothing that is written or said.
        plans.sort_by_cached_key(|it| (default_file_name(&it.whole), it.split.count));
        Ok(Self(plans))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn whole_plans(&self) -> impl Iterator<Item = &StoredPlan> {
        self.0.iter().map(|recorded| &recorded.whole)
    }

    /// The defaults of parameters that the plans record.
    pub(crate) fn defaults(&self) -> Defaults {
        BTreeMap::from_iter(self.whole_plans().flat_map(|plan| plan.bindings.defaults.clone()))
    }

    /// An empty record that takes only the rows that could belong to these plans.
    pub(crate) fn new_record(&self) -> HeldRows {
        HeldRows::of_seeds(BTreeSet::from_iter(self.whole_plans().map(|plan| plan.settings.seed())))
    }

    pub(crate) fn completions(&self, held: &HeldRows) -> impl Iterator<Item = PlanCompletion> {
        self.0.iter().map(|recorded| recorded.completion(held))
    }

    /// The plans with a fixed number of trials of which no row is missing. Each comes whole, or as
    /// the shards that are given.
    pub(crate) fn finished(&self, held: &HeldRows) -> Vec<Vec<StoredPlan>> {
        let mut finished = Vec::new();
        for recorded in self.0.iter().filter(|it| it.whole.precision().is_none()) {
            if recorded.is_all_in(held) {
                finished.push(vec![recorded.whole.clone()]);
            } else if recorded.completion(held).totals().1 == 0 {
                finished.push(Vec::from_iter(recorded.given.iter().map(|&number| {
                    let mut plan = recorded.whole.clone();
                    plan.settings.shard = Some(recorded.split.numbered(number));
                    plan
                })));
            }
        }
        finished
    }

    /// Says what a merge lacks, if anything.
    pub(super) fn shortfall(&self, held: &HeldRows, spelling: Spelling) -> Option<String> {
        let gaps = self.gaps(held);
        let in_pilot = Vec::from_iter(self.0.iter().filter(|it| it.whole.awaits_pilot()));
        let missing: u128 = gaps.iter().map(|gaps| gaps.missing).sum();
        let mut lines = match (missing, in_pilot.is_empty()) {
            (0, true) => return None,
            (0, false) => vec!["the merged rows are incomplete".into()],
            _ => vec![format!(
                "the merged rows are incomplete: {} missing",
                counted(missing, "trial")
            )],
        };
        for RecordedPlan { path, .. } in in_pilot {
            lines.push(format!("  the pilot of {} has not finished", path.display()));
        }
        for absent in self.0.iter().map(RecordedPlan::absent_shards).filter(|it| !it.is_empty()) {
            let names = first_few(absent.iter().map(Shard::to_string), absent.len() as u64);
            lines.push(format!("  missing shards: {names}"));
        }
        for Gaps { cell, seed, planned, .. } in gaps.iter().take(MOST_NAMED) {
            let ranges = || held.trials(*cell, *seed).gaps(*planned);
            let name = |gap: Range<u64>| match gap.end - gap.start {
                1 => gap.start.to_string(),
                _ => format!("{}..{}", gap.start, gap.end - 1),
            };
            let names = first_few(ranges().map(name), ranges().count() as u64);
            lines.push(format!("  {cell}, seed {seed}: missing trials {names}"));
        }
        if gaps.len() > MOST_NAMED {
            let others = counted((gaps.len() - MOST_NAMED) as u64, "more cell");
            lines.push(format!("  and trials of {others}"));
        }
        lines.push(format!(
            "  Finish the missing runs and merge again, or run the sweep with the merged file as {}.",
            spelling.name("out")
        ));
        Some(lines.join("\n"))
    }

    /// The cells that lack trials. Even without a plan, every trial below a cell's last one is due.
    fn gaps(&self, held: &HeldRows) -> Vec<Gaps> {
        let mut due = BTreeMap::from_iter(held.last_trials().map(|(key, _)| (key, 0)));
        for plan in self.whole_plans() {
            for (cell, trials) in plan.whole_cells() {
                let most = due.entry((cell, plan.settings.seed())).or_default();
                *most = trials.unwrap_or(0).max(*most);
            }
        }
        let mut all = Vec::new();
        for ((cell, seed), planned) in due {
            let ranges = held.trials(cell, seed).gaps(planned);
            let missing = ranges.map(|gap| u128::from(gap.end - gap.start)).sum();
            if missing > 0 {
                all.push(Gaps { cell, seed, planned, missing });
            }
        }
        all
    }
}

/// A cell that lacks some of its trials under one seed.
struct Gaps {
    cell: Cell,
    seed: u64,
    planned: u64,
    missing: u128,
}

impl RecordedPlan {
    fn completion(&self, held: &HeldRows) -> PlanCompletion {
        let count = |(cell_index, (cell, trials)): (usize, (Cell, Option<u64>))| {
            let held = held.trials(cell, self.whole.settings.seed()).iter();
            let Some(trials) = trials else { return (cell, held.count() as u64, 0) };
            let is_due = |&trial: &u64| self.given.contains(&self.split.taker(cell_index, trial));
            let done = held.take_while(|&trial| trial < trials).filter(is_due).count() as u64;
            let due: u64 = self
                .given
                .iter()
                .map(|&number| self.split.numbered(number).share(cell_index, trials))
                .sum();
            (cell, done, due - done)
        };
        PlanCompletion {
            file: (self.given.len() == 1).then(|| self.path.clone()),
            cells: self.whole.whole_cells().enumerate().map(count).collect(),
            awaits_pilot: self.whole.awaits_pilot(),
            absent_shards: if self.is_all_in(held) { 0 } else { self.absent_shards().len() as u64 },
        }
    }

    /// Whether the rows of all its shards are there, as when a merged file is given beside one shard.
    fn is_all_in(&self, held: &HeldRows) -> bool {
        self.whole.whole_cells().all(|(cell, trials)| {
            let first_gap = held.trials(cell, self.whole.settings.seed()).gaps(u64::MAX).next();
            first_gap.is_none_or(|gap| Some(gap.start) >= trials)
        })
    }

    /// The shards that have rows in the plan, and are not among the files.
    fn absent_shards(&self) -> Vec<Shard> {
        let has_rows = |shard: &Shard| {
            let mut cells = self.whole.whole_cells().enumerate();
            cells.any(|(at, (_, trials))| trials.is_some_and(|trials| shard.share(at, trials) > 0))
        };
        let absent = (1..=self.split.count).filter(|number| !self.given.contains(number));
        absent.map(|number| self.split.numbered(number)).filter(has_rows).collect()
    }
}
