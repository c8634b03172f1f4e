//! Groups rows into units of work for a thread, and computes a unit.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use super::options::SweepJob;
use super::replay::command;
use crate::algorithms::Setup;
use crate::plan::{Cell, Task};
use crate::random::{Kernel, Trial};
use crate::results::{ColumnSet, Row, RowWriter};
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::workload::{Distribution, Draws};

/// A unit ends at whichever it reaches first. Either is about a millisecond of Algorithm A.
pub(super) const UNIT_ROWS: usize = 512;
const UNIT_RECTANGLES: u64 = 1 << 20;

/// What all the threads of a run share.
pub(super) struct Workshop {
    cells: Vec<Prepared>,
    seed: u64,
    kernel: Kernel,
    columns: ColumnSet,
    pub(super) stop: AtomicBool,
    /// Rectangles packed in unfinished units.
    pub(super) under_way: AtomicU64,
}

struct Prepared {
    cell: Cell,
    setup: Setup,
    distribution: Distribution,
    /// The rank of the first cell that fills the same containers.
    leader: usize,
    memory: u64,
    cost: u64,
    replay: Option<String>,
}

/// Tasks with their turns in the output. Those that share work are neighbours.
#[derive(Default)]
pub(super) struct Unit {
    pub(super) tasks: Vec<(u64, Task)>,
    pub(super) memory: u64,
}

/// Finished rows whose turns are consecutive.
pub(super) struct Finished {
    pub(super) turn: u64,
    pub(super) rows: Vec<Row>,
    pub(super) text: Vec<u8>,
    /// The time that their whole unit took.
    pub(super) took: Duration,
    /// Whether these are the first rows of their unit, so that each unit is counted once.
    pub(super) opens_unit: bool,
}

pub(super) struct Computed {
    pub(super) stretches: Vec<Finished>,
    pub(super) abandoned_leaps: Vec<Row>,
    /// What the unit has added to [`Workshop::under_way`].
    pub(super) reported: u64,
}

impl Prepared {
    fn explain(&self, error: Error, trial: u64) -> Error {
        match (error.during(format_args!("trial {trial} of {}", self.cell)), &self.replay) {
            (Error::Failure(message), Some(command)) => {
                Error::Failure(format!("{message}\nTo replay it:\n  {command} --trial {trial}"))
            }
            (other, _) => other,
        }
    }
}

/// For one trial of cells that share their work. Each cell after the first adds only its piles.
fn memory_together<'a>(mut cells: impl Iterator<Item = &'a Prepared>) -> u64 {
    let first = cells.next().map_or(0, |first| first.memory);
    first.saturating_add(cells.map(|other| 32 * other.cell.k).sum())
}

impl Workshop {
    pub(super) fn new(SweepJob { plan, options, .. }: &SweepJob) -> Result<Self> {
        let sample = plan.axes.sample.as_ref().and_then(|sample| sample.rectangles.as_ref());
        let mut leaders = BTreeMap::new();
        let prepare = |(rank, &cell): (usize, &Cell)| {
            let (setup, sizes) = (cell.setup()?, cell.series.sizes);
            let distribution =
                sizes.distribution(sample).expect("a plan that runs holds its sample");
            Ok(Prepared {
                cell,
                setup,
                leader: setup
                    .sharing_key()
                    .map_or(rank, |key| *leaders.entry((sizes, key)).or_insert(rank)),
                memory: setup.trial_memory(&distribution),
                distribution,
                cost: setup.trial_cost(),
                replay: command(plan, &cell),
            })
        };
        Ok(Self {
            cells: plan.cells.iter().enumerate().map(prepare).collect::<Result<_>>()?,
            seed: plan.seed,
            kernel: options.kernel,
            columns: ColumnSet::of(plan),
            stop: AtomicBool::default(),
            under_way: AtomicU64::default(),
        })
    }

    /// The most memory that one trial takes, and its cell. `is_wanted` has an answer for each cell.
    pub(super) fn hungriest_trial(
        &self,
        is_wanted: impl Iterator<Item = bool>,
    ) -> Option<(u64, Cell)> {
        let wanted = self.cells.iter().zip(is_wanted).filter(|&(_, is_wanted)| is_wanted);
        let mut wanted = Vec::from_iter(wanted.map(|(prepared, _)| prepared));
        wanted.sort_by_key(|prepared| prepared.leader);
        let groups = wanted.chunk_by(|a, b| a.leader == b.leader);
        groups.map(|group| (memory_together(group.iter().copied()), group[0].cell)).max()
    }

    fn share_work(&self, (_, a): &(u64, Task), (_, b): &(u64, Task)) -> bool {
        a.trial == b.trial && self.cells[a.rank].leader == self.cells[b.rank].leader
    }

    pub(super) fn units(&self, tasks: impl Iterator<Item = Task>) -> impl Iterator<Item = Unit> {
        let mut tasks = (0..).zip(tasks).peekable();
        // The tasks of one trial, of which the first `taken` are in units already.
        let (mut trial, mut taken) = (Vec::<(u64, Task)>::new(), 0);
        std::iter::from_fn(move || {
            let (mut unit, mut cost) = (Unit::default(), 0);
            loop {
                if taken == trial.len() {
                    let Some(first) = tasks.next() else { break };
                    let key = |task: &Task| (self.cells[task.rank].cell.n, task.trial);
                    trial.clear();
                    trial.push(first);
                    trial.extend(std::iter::from_fn(|| {
                        tasks.next_if(|(_, it)| key(it) == key(&first.1))
                    }));
                    trial.sort_by_key(|(_, task)| self.cells[task.rank].leader);
                    taken = 0;
                }
                let group = trial[taken..].chunk_by(|a, b| self.share_work(a, b)).next()?;
                let first = &self.cells[group[0].1.rank];
                cost = first.cost.saturating_add(cost);
                if !unit.tasks.is_empty()
                    && (unit.tasks.len() >= UNIT_ROWS || cost > UNIT_RECTANGLES)
                {
                    break;
                }
                let cells = group.iter().map(|(_, task)| &self.cells[task.rank]);
                unit.memory = unit.memory.max(memory_together(cells));
                unit.tasks.extend_from_slice(group);
                taken += group.len();
            }
            (!unit.tasks.is_empty()).then_some(unit)
        })
    }

    pub(super) fn compute(&self, tasks: &[(u64, Task)]) -> Result<Computed> {
        let start = Instant::now();
        let (mut rows, mut abandoned_leaps, mut setups) =
            (Vec::with_capacity(tasks.len()), Vec::new(), Vec::new());
        let reported = std::cell::Cell::new(0);
        for group in tasks.chunk_by(|a, b| self.share_work(a, b)) {
            if self.stop.load(Relaxed) {
                return Err(Error::Interrupted);
            }
            let (Task { rank, trial, .. }, seed) = (group[0].1, self.seed);
            let Prepared { cell: Cell { n, series, .. }, distribution, .. } = &self.cells[rank];
            let before = reported.get();
            let listen = |share: f64| {
                let now = before + (share * *n as f64) as u64 * group.len() as u64;
                self.under_way.fetch_add(now.wrapping_sub(reported.replace(now)), Relaxed);
                !self.stop.load(Relaxed)
            };
            let (engine, kernel) = (series.engine, self.kernel);
            let draws = Draws { trial: Trial { seed, n: *n, trial }, distribution, engine, kernel };
            setups.clear();
            setups.extend(group.iter().map(|(_, task)| self.cells[task.rank].setup));
            let simulated = Setup::simulate_together(&setups, &draws, Progress(&listen))
                .map_err(|error| self.cells[rank].explain(error, trial))?;
            for (&(turn, task), done) in group.iter().zip(simulated) {
                let row =
                    Row { cell: self.cells[task.rank].cell, seed, trial, outcome: done.outcome };
                abandoned_leaps.extend(done.leap_abandoned.then_some(row));
                rows.push((turn, row));
            }
        }

        rows.sort_unstable_by_key(|&(turn, _)| turn);
        let (mut writer, took) = (RowWriter::new(self.columns), start.elapsed());
        let finish = |(number, stretch): (usize, &[(u64, Row)])| {
            let mut text = Vec::with_capacity(200 * stretch.len());
            stretch.iter().for_each(|(_, row)| writer.append(row, &mut text));
            let rows = stretch.iter().map(|&(_, row)| row).collect();
            Finished { turn: stretch[0].0, rows, text, took, opens_unit: number == 0 }
        };
        let stretches = rows.chunk_by(|a, b| a.0 + 1 == b.0).enumerate().map(finish).collect();
        Ok(Computed { stretches, abandoned_leaps, reported: reported.get() })
    }
}
