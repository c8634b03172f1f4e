//! Groups rows into units of work for a thread, and computes a unit.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::algorithms::Setup;
use crate::plan::{Axis, Cell, Plan, SeriesKey, Settings, Task, recorded_file, with_files_for_ids};
use crate::random::{Kernel, Trial};
use crate::results::{Row, RowWriter};
use crate::support::command::{CommandText, Flag};
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::workload::{Distribution, Draws, Order, Sizes, hold, memory_to_hold};

/// A unit ends at whichever it reaches first. Either is about a millisecond of Algorithm A.
pub(super) const UNIT_ROWS: usize = 512;
const UNIT_RECTANGLES: u64 = 1 << 20;
/// Putting a rectangle in order takes about as long as Algorithm A takes for this many.
const HOLDING_COST: u64 = 16;

/// All that a worker thread needs to compute any row of a plan.
pub(super) struct PreparedCells {
    cells: Vec<PreparedCell>,
    seed: u64,
    kernel: Kernel,
}

/// What the workers of one run and its main thread tell each other while a unit is being computed.
#[derive(Default)]
pub(super) struct RunState {
    pub(super) stop: AtomicBool,
    /// Rectangles packed in unfinished units.
    pub(super) under_way: AtomicU64,
}

struct PreparedCell {
    cell: Cell,
    setup: Setup,
    distribution: Distribution,
    /// The index of the first cell that fills the same containers.
    first_sharer: usize,
    /// The index of the first cell with the same rectangles in the same order, if those are held.
    /// Otherwise it is `first_sharer`. The tasks of one trial that agree in it stay in one unit.
    first_in_unit: usize,
    /// With any rectangles that are held.
    memory: u64,
    /// Present if the cell's first trial is to be a [strict](Setup::simulate_strictly) one.
    strict_memory: Option<u64>,
    had_a_trial: AtomicBool,
    cost: u64,
    /// For a program: the command that replays a trial, less its number.
    replay: Option<String>,
}

/// Cells whose trials run together, since they fill the same containers; or one cell by itself.
pub(super) struct SharedWork {
    pub(super) cell_indices: Vec<usize>,
    /// The most that one trial of them all takes.
    pub(super) memory: u64,
    /// The same for the first trial, if that is a strict one.
    pub(super) strict_memory: Option<u64>,
}

/// The work that a thread takes at one time. Each task comes with its *turn*, which is its place
/// among the rows that this run puts out. Tasks that share work are neighbours.
#[derive(Default)]
pub(crate) struct Unit {
    pub(super) tasks: Vec<(u64, Task)>,
    /// The turns of the tasks that are [strict](Setup::simulate_strictly) trials.
    strict_turns: Vec<u64>,
    pub(super) memory: u64,
}

/// Finished rows whose turns are consecutive.
pub(super) struct ConsecutiveRows {
    /// The turn of the first.
    pub(super) turn: u64,
    pub(super) rows: Vec<Row>,
    /// The rows as lines of CSV.
    pub(super) text: Vec<u8>,
    /// The time that their whole unit took.
    pub(super) took: Duration,
    /// Whether these are the first rows of their unit, so that each unit is counted once.
    pub(super) opens_unit: bool,
}

pub(super) struct ComputedUnit {
    /// The turns of a unit may have gaps, which other units fill.
    pub(super) pieces: Vec<ConsecutiveRows>,
    pub(super) abandoned_leaps: Vec<Row>,
    /// What the unit has added to [`RunState::under_way`].
    pub(super) reported: u64,
}

impl PreparedCell {
    /// The memory for this trial as a strict one, if it is the cell's first and there is room.
    /// A shard, a pilot or a resumed run may lack trial 0, so the first that is run counts too.
    fn claim_strict_trial(&self, trial: u64, room: u64) -> Option<u64> {
        let memory = self.strict_memory.filter(|&bytes| bytes <= room.max(self.memory))?;
        (!self.had_a_trial.swap(true, Relaxed) || trial == 0).then_some(memory)
    }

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
fn memory_together<'a>(mut cells: impl Iterator<Item = &'a PreparedCell>) -> u64 {
    let first = cells.next().map_or(0, |first| first.memory);
    first.saturating_add(cells.map(|other| 32 * other.cell.k).sum())
}

impl PreparedCells {
    pub(super) fn new(
        Plan { stored: plan, distributions, .. }: &Plan,
        kernel: Kernel,
    ) -> Result<Self> {
        let (mut first_sharers, mut first_holders) = (BTreeMap::new(), BTreeMap::new());
        let prepare = |(cell_index, &cell): (usize, &Cell)| {
            let (setup, SeriesKey { sizes, order, .. }) = (cell.setup()?, cell.series);
            let distribution = distributions[&sizes].clone();
            let first_sharer = setup.sharing_key().map_or(cell_index, |key| {
                *first_sharers.entry((sizes, order, key)).or_insert(cell_index)
            });
            let with_held = |bytes: u64| bytes.saturating_add(memory_to_hold(order, cell.n));
            Ok(PreparedCell {
                cell,
                setup,
                first_sharer,
                first_in_unit: match order {
                    Order::Given => first_sharer,
                    _ => *first_holders.entry((cell.n, sizes, order)).or_insert(cell_index),
                },
                memory: with_held(setup.trial_memory(&distribution)),
                strict_memory: setup.strict_trial_memory(&distribution).map(with_held),
                had_a_trial: AtomicBool::new(false),
                distribution,
                cost: setup.trial_cost().max(if order == Order::Given {
                    0
                } else {
                    HOLDING_COST * cell.n
                }),
                replay: replay_command(&plan.settings, &cell),
            })
        };
        Ok(Self {
            cells: plan.cells.iter().enumerate().map(prepare).collect::<Result<_>>()?,
            seed: plan.settings.seed(),
            kernel,
        })
    }

    /// Gathers some cells by the work that they share. The groups come by ascending N.
    pub(super) fn shared_work(&self, cell_indices: impl Iterator<Item = usize>) -> Vec<SharedWork> {
        let first_sharer = |&at: &usize| self.cells[at].first_sharer;
        let wanted = cell_indices.sorted_by_key(first_sharer).collect_vec();
        let work = |group: &[usize]| SharedWork {
            cell_indices: group.into(),
            memory: memory_together(group.iter().map(|&at| &self.cells[at])),
            strict_memory: self.cells[group[0]].strict_memory,
        };
        wanted.chunk_by(|a, b| first_sharer(a) == first_sharer(b)).map(work).collect()
    }

    fn share_work(&self, (_, a): &(u64, Task), (_, b): &(u64, Task)) -> bool {
        a.trial == b.trial
            && self.cells[a.cell_index].first_sharer == self.cells[b.cell_index].first_sharer
    }

    /// Whether two tasks share their containers, or rectangles that are held.
    fn belong_together(&self, (_, a): &(u64, Task), (_, b): &(u64, Task)) -> bool {
        a.trial == b.trial
            && self.cells[a.cell_index].first_in_unit == self.cells[b.cell_index].first_in_unit
    }

    /// `strict_room` is the memory that a strict trial may take. Without it, there are none.
    pub(super) fn units(
        &self,
        tasks: impl Iterator<Item = Task>,
        strict_room: Option<u64>,
    ) -> impl Iterator<Item = Unit> {
        let mut tasks = (0..).zip(tasks).peekable();
        // The tasks of one trial, of which the first `taken` are in units already.
        let (mut trial, mut taken) = (Vec::<(u64, Task)>::new(), 0);
        std::iter::from_fn(move || {
            let (mut unit, mut cost) = (Unit::default(), 0);
            loop {
                if taken == trial.len() {
                    let Some(first) = tasks.next() else { break };
                    let key = |task: &Task| (self.cells[task.cell_index].cell.n, task.trial);
                    trial.clear();
                    trial.push(first);
                    trial.extend(std::iter::from_fn(|| {
                        tasks.next_if(|(_, it)| key(it) == key(&first.1))
                    }));
                    trial.sort_by_key(|(_, task)| {
                        let cell = &self.cells[task.cell_index];
                        (cell.first_in_unit, cell.first_sharer)
                    });
                    taken = 0;
                }
                let group = trial[taken..].chunk_by(|a, b| self.share_work(a, b)).next()?;
                let first = &self.cells[group[0].1.cell_index];
                cost = first.cost.saturating_add(cost);
                if unit.tasks.last().is_some_and(|last| !self.belong_together(last, &group[0]))
                    && (unit.tasks.len() >= UNIT_ROWS || cost > UNIT_RECTANGLES)
                {
                    break;
                }
                let cells = group.iter().map(|(_, task)| &self.cells[task.cell_index]);
                unit.memory = unit.memory.max(memory_together(cells));
                let (turn, Task { trial: number, .. }) = group[0];
                if let Some(bytes) = strict_room.and_then(|it| first.claim_strict_trial(number, it))
                {
                    unit.memory = unit.memory.max(bytes);
                    unit.strict_turns.push(turn);
                }
                unit.tasks.extend_from_slice(group);
                taken += group.len();
            }
            (!unit.tasks.is_empty()).then_some(unit)
        })
    }

    pub(super) fn compute(&self, unit: &Unit, run: &RunState) -> Result<ComputedUnit> {
        let (tasks, start) = (&unit.tasks, Instant::now());
        let (mut rows, mut abandoned_leaps, mut setups) =
            (Vec::with_capacity(tasks.len()), Vec::new(), Vec::new());
        let reported = std::cell::Cell::new(0);
        for together in tasks.chunk_by(|a, b| self.belong_together(a, b)) {
            let (Task { cell_index, trial, .. }, seed) = (together[0].1, self.seed);
            let PreparedCell { cell: Cell { n, series, .. }, distribution, .. } =
                &self.cells[cell_index];
            let (engine, kernel) = (series.engine, self.kernel);
            let trial_id = Trial { seed, n: *n, trial };
            let draws = Draws { trial: trial_id, distribution, engine, kernel, held: None };
            let held = hold(series.order, &draws, Progress(&|_| !run.stop.load(Relaxed)))?;
            let draws = Draws { held: held.as_deref(), ..draws };
            for group in together.chunk_by(|a, b| self.share_work(a, b)) {
                if run.stop.load(Relaxed) {
                    return Err(Error::Interrupted);
                }
                let before = reported.get();
                let listen = |share: f64| {
                    let now = before + (share * *n as f64) as u64 * group.len() as u64;
                    run.under_way.fetch_add(now.wrapping_sub(reported.replace(now)), Relaxed);
                    !run.stop.load(Relaxed)
                };
                setups.clear();
                setups.extend(group.iter().map(|(_, task)| self.cells[task.cell_index].setup));
                let simulated = match unit.strict_turns.contains(&group[0].0) {
                    true => {
                        setups[0].simulate_strictly(&draws, Progress(&listen)).map(|it| vec![it])
                    }
                    false => Setup::simulate_together(&setups, &draws, Progress(&listen)),
                };
                let simulated = simulated
                    .map_err(|error| self.cells[group[0].1.cell_index].explain(error, trial))?;
                for (&(turn, task), done) in group.iter().zip(simulated) {
                    let cell = self.cells[task.cell_index].cell;
                    let row = Row { cell, seed, trial, outcome: done.outcome };
                    abandoned_leaps.extend(done.leap_abandoned.then_some(row));
                    rows.push((turn, row));
                }
            }
        }

        rows.sort_unstable_by_key(|&(turn, _)| turn);
        let (mut writer, took) = (RowWriter::default(), start.elapsed());
        let finish = |(number, piece): (usize, &[(u64, Row)])| {
            let mut text = Vec::with_capacity(200 * piece.len());
            piece.iter().for_each(|(_, row)| writer.append(row, &mut text));
            let rows = piece.iter().map(|&(_, row)| row).collect();
            ConsecutiveRows { turn: piece[0].0, rows, text, took, opens_unit: number == 0 }
        };
        let pieces = rows.chunk_by(|a, b| a.0 + 1 == b.0).enumerate().map(finish).collect();
        Ok(ComputedUnit { pieces, abandoned_leaps, reported: reported.get() })
    }
}

/// The `pack` command that shows a trial of a program again, less its `--trial`.
fn replay_command(settings: &Settings, Cell { series, n, .. }: &Cell) -> Option<String> {
    let program = series.algo.program()?;
    let mut of_cell = Vec::from_iter(Axis::ALL.iter().flat_map(|axis| axis.typed(series, *n)));
    of_cell.insert(1, Flag::new("n", n));
    of_cell.sort_by_key(|flag| ["widths", "heights", "sample_id"].contains(&flag.key.as_str()));
    if matches!(series.sizes, Sizes::Sample(_)) {
        of_cell.extend(settings.sizes.reading.as_flags());
    }
    let contents = Vec::from_iter(series.sizes.contents());
    let command = CommandText::new("pack")
        .flags([Flag::new("program", format!("{}={}", series.algo, program.command))])
        .flags(with_files_for_ids(of_cell, &contents, recorded_file))
        .flags([Flag::new("seed", settings.seed())]);
    let command = match program.options().timeout {
        Some(limit) => command.word("--timeout").word(&limit.as_secs_f64().to_string()),
        None => command,
    };
    Some(command.to_string())
}
