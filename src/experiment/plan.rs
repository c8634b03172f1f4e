//! The rows that a sweep is to produce, in their order.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Cell;
use super::grammar::{Axis, DRule};
use super::shard::Shard;
use crate::error::{Result, refuse};
use crate::limits;
use crate::packing::{Algorithm, Engine};
use crate::words::{compact, counted, grouped};

#[derive(Clone)]
pub(super) struct Axes {
    pub(super) sizes: Vec<u64>,
    pub(super) k: Axis,
    pub(super) d: Axis,
    pub(super) paper_d: bool,
    pub(super) algorithms: BTreeSet<Algorithm>,
    pub(super) engine: Engine,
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

/// Cells, trials, a seed and a shard, all within the limits.
#[derive(Clone)]
pub struct Plan {
    pub(super) axes: Axes,
    /// In sorting order.
    pub(super) cells: Vec<Cell>,
    pub(super) trials: u64,
    pub(super) seed: u64,
    pub(super) shard: Shard,
    /// The N and k of the cells that are left out because k > √N.
    skipped: Vec<(u64, u64)>,
}

impl Plan {
    pub(super) fn new(axes: Axes, trials: u64, seed: u64, shard: Shard) -> Result<Self> {
        let (mut cells, mut skipped) = (Vec::new(), Vec::new());
        let has_d = axes.algorithms.iter().any(|algo| algo.has_containers());
        for &n in &axes.sizes {
            let custom = if has_d { axes.d.rules(n)? } else { BTreeSet::new() };
            let paper = axes.paper_d.then_some(DRule::Paper);
            let d_rules: Vec<_> =
                paper.into_iter().chain(custom.into_iter().map(DRule::Custom)).collect();
            let k_rules = axes.k.rules(n)?;
            for &algo in &axes.algorithms {
                let d_rules = if algo.has_containers() { &d_rules[..] } else { &[DRule::Paper] };
                if (cells.len() + skipped.len() + k_rules.len() * d_rules.len()) as u64
                    > limits::CELLS
                {
                    refuse!(
                        "the plan is past the limit of {} cells; list fewer values in --n, --k, --d or --algo",
                        grouped(limits::CELLS)
                    );
                }
                for &k_rule in &k_rules {
                    for &d_rule in d_rules {
                        if algo.has_containers()
                            && d_rule == DRule::Paper
                            && k_rule.at(n) > n.isqrt()
                        {
                            skipped.push((n, k_rule.at(n)));
                        } else {
                            cells.push(Cell::new(algo, axes.engine, n, k_rule, d_rule)?);
                        }
                    }
                }
            }
        }
        if cells.is_empty() {
            refuse!(
                "--k: k > √N in every cell, which leaves no containers; use a smaller --k or a \
                 larger --n, or set the number of containers with --d"
            );
        } else if cells.len() as u64 * trials > limits::ROWS {
            refuse!(
                "{} of {} are past the limit of {} rows; use fewer --trials or fewer cells",
                counted(cells.len() as u64, "cell"),
                counted(trials, "trial"),
                compact(limits::ROWS)
            );
        }
        cells.sort_unstable();
        Ok(Self { axes, cells, trials, seed, shard, skipped })
    }

    /// Each cell with the number of its trials in this shard.
    pub fn cells(&self) -> impl Iterator<Item = (Cell, u64)> {
        self.cells
            .iter()
            .enumerate()
            .map(|(rank, &cell)| (cell, self.shard.share(rank, self.trials)))
    }

    /// The number of rows in this shard.
    pub fn rows(&self) -> u64 {
        self.cells().map(|(_, trials)| trials).sum()
    }

    /// The number of rectangles in this shard.
    pub fn rectangles(&self) -> u128 {
        self.cells().map(|(cell, trials)| u128::from(cell.n) * u128::from(trials)).sum()
    }

    /// The warning about cells that are left out, if any are.
    pub fn warning(&self) -> Option<String> {
        let (n, k) = self.skipped.first()?;
        Some(format!(
            "skipping {} with k > √N (such as N = {n}, k = {k}), which leaves no containers; to run \
             such cells, set the number of containers with --d",
            counted(self.skipped.len() as u64, "cell")
        ))
    }

    /// This shard's rows in file order: by N, then trial, then cell.
    pub(super) fn tasks(&self) -> impl Iterator<Item = Task> {
        let every = self.axes.sizes.iter().flat_map(move |&n| {
            let ranks = self.ranks(n);
            let trials = if ranks.is_empty() { 0 } else { self.trials };
            (0..trials).flat_map(move |trial| {
                let ranks = ranks.clone();
                ranks.clone().map(move |rank| self.task(&ranks, rank, trial))
            })
        });
        every.filter(|task| self.shard.takes(task.rank, task.trial))
    }

    /// Finds a row in this shard, or says how it differs from the plan.
    pub(super) fn locate(
        &self,
        cell: &Cell,
        seed: u64,
        trial: u64,
    ) -> std::result::Result<Task, String> {
        if seed != self.seed {
            return Err(format!("its seed is {seed}, and the plan's is {}", self.seed));
        }
        let ranks = self.ranks(cell.n);
        let Ok(rank) = self.cells.binary_search(cell) else {
            let peers = &self.cells[ranks];
            return Err(if peers.is_empty() {
                format!("the plan has no n = {}", cell.n)
            } else if cell.engine != self.axes.engine {
                format!("its engine is {}, and the plan's is {}", cell.engine, self.axes.engine)
            } else if !self.axes.algorithms.contains(&cell.algo) {
                format!("the plan has no algo {}", cell.algo)
            } else if peers.iter().all(|peer| peer.k_rule != cell.k_rule) {
                format!("the plan has no k = {}", cell.k_rule)
            } else {
                format!("the plan has no cell with {cell}")
            });
        };
        if trial >= self.trials {
            Err(format!(
                "it is trial {trial}, and the plan has only {}",
                counted(self.trials, "trial")
            ))
        } else if !self.shard.takes(rank, trial) {
            Err(format!("its trial {trial} is not in shard {}", self.shard))
        } else {
            Ok(self.task(&ranks, rank, trial))
        }
    }

    /// The ranks of the cells of one N.
    fn ranks(&self, n: u64) -> Range<usize> {
        self.cells.partition_point(|cell| cell.n < n)
            ..self.cells.partition_point(|cell| cell.n <= n)
    }

    fn task(&self, ranks: &Range<usize>, rank: usize, trial: u64) -> Task {
        let before = ranks.start as u64 * self.trials + trial * ranks.len() as u64;
        Task { position: before + (rank - ranks.start) as u64, rank, trial }
    }
}
