//! The rows that a sweep is to produce, in their order.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::axes::Axes;
use super::builder::PlanBuilder;
use super::cell::Cell;
use super::shard::Shard;
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::setting::Setting::{self, D, K, N, Trials};
use crate::support::setting::Spelling;
use crate::support::words::{compact, counted, quoted};

/// How many trials each N gets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TrialCount {
    Fixed(u64),
    /// As many as a pilot finds necessary.
    Precise {
        precision: Precision,
        cap: Option<u64>,
    },
}

/// One row to compute.
#[derive(Clone, Copy)]
pub(crate) struct Task {
    /// The row's place in the whole, unsharded plan.
    pub(crate) position: u64,
    /// The cell's place in [`Plan::cells`].
    pub(crate) rank: usize,
    pub(crate) trial: u64,
}

/// The cells of one N, which all get the same trials.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) n: u64,
    pub(crate) ranks: Range<usize>,
    /// Zero until a pilot has settled it.
    pub(crate) trials: u64,
    first_position: u64,
}

/// The rows that a sweep is to produce: cells, trials and a seed, all within the limits.
#[derive(Clone)]
pub struct Plan {
    pub(crate) axes: Axes,
    /// In sorting order.
    pub(crate) cells: Vec<Cell>,
    pub(crate) stages: Vec<Stage>,
    pub(crate) trials: TrialCount,
    pub(crate) seed: u64,
    pub(crate) shard: Shard,
    /// What was asked for and is left out.
    pub(crate) warnings: Vec<String>,
}

impl Plan {
    /// Starts from the headline experiment: 100 trials of Algorithm A at k = √N, for N = 1e3 to 1e7.
    pub fn builder() -> PlanBuilder {
        PlanBuilder::new(Spelling::Methods)
    }

    pub(crate) fn new(axes: Axes, trials: TrialCount, seed: u64, shard: Shard) -> Result<Self> {
        let (cells, skipped) = axes.expand()?;
        let [n_name, k_name, d_name, trials_name] = axes.spelling.names([N, K, D, Trials]);
        let fixed = match trials {
            TrialCount::Fixed(count) => count,
            TrialCount::Precise { .. } => 0,
        };
        if cells.is_empty() {
            refuse!(
                "{k_name}: k > √N in every cell, which leaves no containers; use a smaller {k_name} or a \
                 larger {n_name}, or set the number of containers with {d_name}"
            );
        } else if cells.len() as u64 * fixed > limits::ROWS {
            refuse!(
                "{} of {} are past the limit of {} rows; use fewer {trials_name} or fewer cells",
                counted(cells.len() as u64, "cell"),
                counted(fixed, "trial"),
                compact(limits::ROWS)
            );
        }
        let mut end = 0;
        let stage = |peers: &[Cell]| {
            let start = end;
            end += peers.len();
            Stage {
                n: peers[0].n,
                ranks: start..end,
                trials: fixed,
                first_position: start as u64 * fixed,
            }
        };
        let stages = cells.chunk_by(|a, b| a.n == b.n).map(stage).collect();
        let warning = skipped.first().map(|(n, k)| {
            format!(
                "skipping {} with k > √N (such as N = {n}, k = {k}), which leaves no containers; to run \
                 such cells, set the number of containers with {d_name}",
                counted(skipped.len() as u64, "cell")
            )
        });
        Ok(Self { axes, cells, stages, trials, seed, shard, warnings: Vec::from_iter(warning) })
    }

    /// Gives some values of N their numbers of trials.
    pub(crate) fn settle(&mut self, trials_by_n: &BTreeMap<u64, u64>) -> Result<()> {
        let mut rows = 0u64;
        for stage in &mut self.stages {
            stage.trials = *trials_by_n.get(&stage.n).unwrap_or(&stage.trials);
            stage.first_position = rows;
            rows = rows.saturating_add(stage.trials.saturating_mul(stage.ranks.len() as u64));
        }
        if rows > limits::ROWS {
            let trials_name = self.axes.spelling.name(Trials);
            refuse!(
                "{}: it would take over {} rows, which is past the limit; ask for less, or \
                 set a cap with {trials_name}",
                self.axes.spelling.name(Setting::Precision),
                compact(limits::ROWS)
            );
        }
        Ok(())
    }

    /// The number of trials at each N; zero where a pilot has yet to find it.
    pub(crate) fn trials_by_n(&self) -> BTreeMap<u64, u64> {
        self.stages.iter().map(|stage| (stage.n, stage.trials)).collect()
    }

    /// Raises the trials that a pilot has settled to at least these.
    pub(crate) fn keep_at_least(&mut self, least: &BTreeMap<u64, u64>) -> Result<()> {
        let mut counts = self.trials_by_n();
        for (n, count) in counts.iter_mut().filter(|(_, count)| **count > 0) {
            *count = least.get(n).map_or(*count, |least| *least.max(count));
        }
        self.settle(&counts)
    }

    /// Whether every N has its number of trials.
    pub(crate) fn is_settled(&self) -> bool {
        self.stages.iter().all(|stage| stage.trials > 0)
    }

    pub(crate) fn precision(&self) -> Option<(Precision, Option<u64>)> {
        match self.trials {
            TrialCount::Fixed(_) => None,
            TrialCount::Precise { precision, cap } => Some((precision, cap)),
        }
    }

    pub(crate) fn is_whole(&self) -> bool {
        self.shard == Shard::WHOLE
    }

    /// Each cell with the number of its trials in all shards together.
    pub(crate) fn whole_cells(&self) -> impl Iterator<Item = (Cell, u64)> {
        (self.stages.iter())
            .flat_map(|stage| stage.ranks.clone().map(|rank| (self.cells[rank], stage.trials)))
    }

    /// Each cell with the number of its trials in this shard.
    pub(crate) fn cells(&self) -> impl Iterator<Item = (Cell, u64)> {
        self.whole_cells()
            .enumerate()
            .map(|(rank, (cell, trials))| (cell, self.shard.share(rank, trials)))
    }

    /// The number of rows. With a precision it is 0, until a sweep has found the trials.
    pub fn rows(&self) -> u64 {
        self.cells().map(|(_, trials)| trials).sum()
    }

    /// The number of rectangles in this shard.
    pub(crate) fn rectangles(&self) -> u128 {
        self.cells().map(|(cell, trials)| u128::from(cell.n) * u128::from(trials)).sum()
    }

    /// This shard's rows in file order: by N, then trial, then cell.
    pub(crate) fn tasks(&self) -> impl Iterator<Item = Task> {
        let every = self.stages.iter().flat_map(|stage| {
            (0..stage.trials)
                .flat_map(move |trial| stage.ranks.clone().map(move |rank| stage.task(rank, trial)))
        });
        every.filter(|task| self.shard.takes(task.rank, task.trial))
    }

    pub(crate) fn stage(&self, n: u64) -> Option<&Stage> {
        self.stages.binary_search_by_key(&n, |stage| stage.n).ok().map(|at| &self.stages[at])
    }

    /// Finds a row in this shard.
    pub(crate) fn locate(&self, cell: &Cell, seed: u64, trial: u64) -> Option<Task> {
        let (rank, stage) = (self.cells.binary_search(cell).ok()?, self.stage(cell.n)?);
        let planned = seed == self.seed && trial < stage.trials && self.shard.takes(rank, trial);
        planned.then(|| stage.task(rank, trial))
    }
}

impl Stage {
    fn task(&self, rank: usize, trial: u64) -> Task {
        let before = self.first_position + trial * self.ranks.len() as u64;
        Task { position: before + (rank - self.ranks.start) as u64, rank, trial }
    }
}

/// The largest half-width of a 95% interval, as a percentage of its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    percent: f64,
}

impl Precision {
    pub(crate) fn share(self) -> f64 {
        self.percent / 100.0
    }
}

impl FromStr for Precision {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let shown = quoted(text.trim());
        let Some(number) = text.trim().trim_start_matches('±').strip_suffix('%') else {
            refuse!(
                "{shown} has no percent sign, so it could be read in two ways; write it like 0.5%"
            );
        };
        match number.trim().parse() {
            Ok(percent) if (0.001..=50.0).contains(&percent) => Ok(Self { percent }),
            _ => {
                refuse!("{shown} is no usable precision; give one from 0.001% to 50%, such as 0.5%")
            }
        }
    }
}

/// The frozen spelling.
impl fmt::Display for Precision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}%", self.percent)
    }
}
