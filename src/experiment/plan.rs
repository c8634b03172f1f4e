//! The rows that a sweep is to produce, in their order.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::cell::{Cell, SeriesKey};
use super::grammar::{Axis, DRule};
use super::precision::Precision;
use super::shard::Shard;
use crate::error::{Result, refuse};
use crate::limits;
use crate::packing::{Algorithm, Engine};
use crate::sizes::Sizes;
use crate::words::{compact, counted, grouped};

#[derive(Clone)]
pub(super) struct Axes {
    pub(super) n: Vec<u64>,
    pub(super) k: Axis,
    pub(super) d: Axis,
    pub(super) paper_d: bool,
    pub(super) algorithms: BTreeSet<Algorithm>,
    pub(super) engine: Engine,
    pub(super) sizes: BTreeSet<Sizes>,
    /// The config keys that give those sizes, with their values.
    pub(super) size_keys: Vec<(&'static str, String)>,
}

/// How many trials each N gets.
#[derive(Clone, Copy, PartialEq)]
pub enum Trials {
    Fixed(u64),
    /// As many as a pilot finds necessary.
    Precise {
        precision: Precision,
        cap: Option<u64>,
    },
}

/// One row to compute.
#[derive(Clone, Copy)]
pub(super) struct Task {
    /// The row's place in the whole, unsharded plan.
    pub(super) position: u64,
    /// The cell's place in [`Plan::cells`].
    pub(super) rank: usize,
    pub(super) trial: u64,
}

/// The cells of one N, which all get the same trials.
#[derive(Clone)]
pub(super) struct Stage {
    pub(super) n: u64,
    pub(super) ranks: Range<usize>,
    /// Zero until a pilot has settled it.
    pub(super) trials: u64,
    first_position: u64,
}

/// Cells, trials, a seed and a shard, all within the limits.
#[derive(Clone)]
pub struct Plan {
    pub(super) axes: Axes,
    /// In sorting order.
    pub(super) cells: Vec<Cell>,
    pub(super) stages: Vec<Stage>,
    pub(super) trials: Trials,
    pub(super) seed: u64,
    pub(super) shard: Shard,
    /// What was asked for and is left out.
    pub warnings: Vec<String>,
}

/// The N and k of the cells that are left out because k > √N.
type Skipped = Vec<(u64, u64)>;

impl Axes {
    fn union(&self, other: &Self) -> Option<Self> {
        let n = BTreeSet::from_iter(self.n.iter().chain(&other.n).copied());
        let mut size_keys = self.size_keys.clone();
        if self.sizes != other.sizes {
            size_keys.clear();
            let laws = self.sizes.union(&other.sizes).map(|sizes| match sizes {
                Sizes::Laws { widths, heights } => Some((*widths, *heights)),
                Sizes::Sample(_) => None,
            });
            let (widths, heights): (BTreeSet<_>, BTreeSet<_>) = laws.collect::<Option<_>>()?;
            (widths.len() * heights.len() == self.sizes.union(&other.sizes).count())
                .then_some(())?;
            for (key, laws) in [("widths", widths), ("heights", heights)] {
                size_keys
                    .push((key, Vec::from_iter(laws.iter().map(ToString::to_string)).join(",")));
            }
        }
        Some(Self {
            n: n.into_iter().collect(),
            k: self.k.union(&other.k),
            d: self.d.union(&other.d),
            paper_d: self.paper_d || other.paper_d,
            algorithms: &self.algorithms | &other.algorithms,
            engine: self.engine,
            sizes: &self.sizes | &other.sizes,
            size_keys,
        })
    }

    fn expand(&self) -> Result<(Vec<Cell>, Skipped)> {
        let (mut cells, mut skipped) = (Vec::new(), Vec::new());
        let has_d = self.algorithms.iter().any(|algo| algo.has_containers());
        for &n in &self.n {
            let custom = if has_d { self.d.rules(n)? } else { BTreeSet::new() };
            let paper = self.paper_d.then_some(DRule::Paper);
            let d_rules: Vec<_> =
                paper.into_iter().chain(custom.into_iter().map(DRule::Custom)).map(Some).collect();
            let k_rules = self.k.rules(n)?;
            for (&sizes, &algo) in pairs(&self.sizes, &self.algorithms) {
                let d_rules = if algo.has_containers() { &d_rules[..] } else { &[None] };
                if (cells.len() + skipped.len() + k_rules.len() * d_rules.len()) as u64
                    > limits::CELLS
                {
                    refuse!(
                        "the plan is past the limit of {} cells; list fewer values in --n, --k, --d or --algo",
                        grouped(limits::CELLS)
                    );
                }
                for (&k_rule, &d_rule) in pairs(&k_rules, d_rules) {
                    if d_rule == Some(DRule::Paper) && k_rule.at(n) > n.isqrt() {
                        skipped.push((n, k_rule.at(n)));
                    } else {
                        cells.push(
                            SeriesKey { sizes, algo, engine: self.engine, k_rule, d_rule }.at(n)?,
                        );
                    }
                }
            }
        }
        cells.sort_unstable();
        Ok((cells, skipped))
    }
}

fn pairs<A: Copy, B>(
    firsts: impl IntoIterator<Item = A>,
    seconds: impl IntoIterator<Item = B> + Copy,
) -> impl Iterator<Item = (A, B)> {
    firsts.into_iter().flat_map(move |first| seconds.into_iter().map(move |second| (first, second)))
}

impl Plan {
    pub(super) fn new(axes: Axes, trials: Trials, seed: u64, shard: Shard) -> Result<Self> {
        let (cells, skipped) = axes.expand()?;
        let fixed = match trials {
            Trials::Fixed(count) => count,
            Trials::Precise { .. } => 0,
        };
        if cells.is_empty() {
            refuse!(
                "--k: k > √N in every cell, which leaves no containers; use a smaller --k or a \
                 larger --n, or set the number of containers with --d"
            );
        } else if cells.len() as u64 * fixed > limits::ROWS {
            refuse!(
                "{} of {} are past the limit of {} rows; use fewer --trials or fewer cells",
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
                 such cells, set the number of containers with --d",
                counted(skipped.len() as u64, "cell")
            )
        });
        Ok(Self { axes, cells, stages, trials, seed, shard, warnings: Vec::from_iter(warning) })
    }

    /// Gives some values of N their numbers of trials.
    pub(super) fn settle(&mut self, trials_by_n: &BTreeMap<u64, u64>) -> Result<()> {
        let mut rows = 0u64;
        for stage in &mut self.stages {
            stage.trials = *trials_by_n.get(&stage.n).unwrap_or(&stage.trials);
            stage.first_position = rows;
            rows = rows.saturating_add(stage.trials.saturating_mul(stage.ranks.len() as u64));
        }
        if rows > limits::ROWS {
            refuse!(
                "--precision: it would take over {} rows, which is past the limit; ask for less, or \
                 set a cap with --trials",
                compact(limits::ROWS)
            );
        }
        Ok(())
    }

    /// The number of trials at each N; zero where a pilot has yet to find it.
    pub(super) fn trials_by_n(&self) -> BTreeMap<u64, u64> {
        self.stages.iter().map(|stage| (stage.n, stage.trials)).collect()
    }

    /// Raises the trials that a pilot has settled to at least these.
    pub(super) fn keep_at_least(&mut self, least: &BTreeMap<u64, u64>) -> Result<()> {
        let mut counts = self.trials_by_n();
        for (n, count) in counts.iter_mut().filter(|(_, count)| **count > 0) {
            *count = least.get(n).map_or(*count, |least| *least.max(count));
        }
        self.settle(&counts)
    }

    /// The plan with just the rows of both whole plans, if there is one.
    pub(super) fn union(&self, other: &Self) -> Option<Self> {
        let trials = match (self.trials, other.trials) {
            (Trials::Fixed(ours), Trials::Fixed(theirs)) => Trials::Fixed(ours.max(theirs)),
            (ours, theirs) => Some(ours).filter(|_| ours == theirs)?,
        };
        let mut union =
            Self::new(self.axes.union(&other.axes)?, trials, self.seed, Shard::WHOLE).ok()?;
        union.settle(&self.trials_by_n().into_iter().chain(other.trials_by_n()).collect()).ok()?;
        union.keep_at_least(&self.trials_by_n()).ok()?;
        if let Trials::Fixed(count) = trials {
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

    /// Whether every N has its number of trials.
    pub fn is_settled(&self) -> bool {
        self.stages.iter().all(|stage| stage.trials > 0)
    }

    pub fn precision(&self) -> Option<(Precision, Option<u64>)> {
        match self.trials {
            Trials::Fixed(_) => None,
            Trials::Precise { precision, cap } => Some((precision, cap)),
        }
    }

    pub fn is_whole(&self) -> bool {
        self.shard == Shard::WHOLE
    }

    /// Whether its file needs the `sizes` column.
    pub fn has_other_sizes(&self) -> bool {
        self.axes.sizes.iter().any(|sizes| !sizes.is_uniform())
    }

    /// Each cell with the number of its trials in all shards together.
    pub(super) fn whole_cells(&self) -> impl Iterator<Item = (Cell, u64)> {
        (self.stages.iter())
            .flat_map(|stage| stage.ranks.clone().map(|rank| (self.cells[rank], stage.trials)))
    }

    /// Each cell with the number of its trials in this shard.
    pub fn cells(&self) -> impl Iterator<Item = (Cell, u64)> {
        self.whole_cells()
            .enumerate()
            .map(|(rank, (cell, trials))| (cell, self.shard.share(rank, trials)))
    }

    /// The number of rows in this shard.
    pub fn rows(&self) -> u64 {
        self.cells().map(|(_, trials)| trials).sum()
    }

    /// The number of rectangles in this shard.
    pub fn rectangles(&self) -> u128 {
        self.cells().map(|(cell, trials)| u128::from(cell.n) * u128::from(trials)).sum()
    }

    /// This shard's rows in file order: by N, then trial, then cell.
    pub(super) fn tasks(&self) -> impl Iterator<Item = Task> {
        let every = self.stages.iter().flat_map(|stage| {
            (0..stage.trials)
                .flat_map(move |trial| stage.ranks.clone().map(move |rank| stage.task(rank, trial)))
        });
        every.filter(|task| self.shard.takes(task.rank, task.trial))
    }

    pub(super) fn stage(&self, n: u64) -> Option<&Stage> {
        self.stages.binary_search_by_key(&n, |stage| stage.n).ok().map(|at| &self.stages[at])
    }

    /// Finds a row in this shard.
    pub(super) fn locate(&self, cell: &Cell, seed: u64, trial: u64) -> Option<Task> {
        let (rank, stage) = (self.cells.binary_search(cell).ok()?, self.stage(cell.n)?);
        let planned = seed == self.seed && trial < stage.trials && self.shard.takes(rank, trial);
        planned.then(|| stage.task(rank, trial))
    }

    /// Says why a row is not in this shard. `None` means that only its trial's number is past a
    /// count that a pilot sets, and such a count may be raised.
    pub(super) fn difference(&self, cell: &Cell, seed: u64, trial: u64) -> Option<String> {
        let SeriesKey { sizes, algo, engine, k_rule, .. } = cell.series;
        if seed != self.seed {
            return Some(format!("its seed is {seed}, and the plan's is {}", self.seed));
        }
        let Some(stage) = self.stage(cell.n) else {
            return Some(format!("the plan has no n = {}", cell.n));
        };
        let peers = &self.cells[stage.ranks.clone()];
        Some(if engine != self.axes.engine {
            format!("its engine is {engine}, and the plan's is {}", self.axes.engine)
        } else if let (Sizes::Sample(_), Sizes::Sample(_)) = (sizes, peers[0].series.sizes)
            && sizes != peers[0].series.sizes
        {
            format!(
                "its sample is {sizes}, and the sample file has changed to {}",
                peers[0].series.sizes
            )
        } else if !self.axes.sizes.contains(&sizes) {
            format!("the plan has no sizes {sizes}")
        } else if !self.axes.algorithms.contains(&algo) {
            format!("the plan has no algo {algo}")
        } else if peers.iter().all(|peer| peer.series.k_rule != k_rule) {
            format!("the plan has no k = {k_rule}")
        } else if peers.binary_search(cell).is_err() {
            format!("the plan has no cell with {cell}")
        } else if self.precision().is_some()
            && self.cells.binary_search(cell).is_ok_and(|rank| self.shard.takes(rank, trial))
        {
            return None;
        } else if self.precision().is_none() && trial >= stage.trials {
            format!("it is trial {trial}, and the plan has only {}", counted(stage.trials, "trial"))
        } else {
            format!("its trial {trial} is not in shard {}", self.shard)
        })
    }

    /// The cells in which this plan has rows that `other` lacks, with the number of those rows.
    pub(super) fn beyond(&self, other: &Self) -> Vec<(Cell, u64)> {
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

impl Stage {
    fn task(&self, rank: usize, trial: u64) -> Task {
        let before = self.first_position + trial * self.ranks.len() as u64;
        Task { position: before + (rank - self.ranks.start) as u64, rank, trial }
    }
}
