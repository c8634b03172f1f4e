//! Estimates the time and the memory of a sweep, in about a second and without writing anything.

mod memory;
mod timing;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::budget::{memory_for_cells, runner_within_memory};
use super::pilot::likely_trials;
use super::request::SweepRequest;
use super::runner::Runner;
use super::work::SharedWork;
use crate::algorithms::Algorithm;
use crate::plan::{Cell, StoredPlan};
use crate::support::error::{Error, Result};
use timing::Timings;

pub(super) use timing::LEAP_EXPONENT;

/// The one thread that writes the rows and adds them up spends this long on each.
const SECONDS_A_ROW: f64 = 1.2e-6;
/// A cell that shares another's containers only piles up its overflow, which is about √N rectangles.
const SECONDS_A_PILED_RECTANGLE: f64 = 2e-8;
/// The first trial of a Rust type keeps its placements, and checks them for overlaps.
const SECONDS_A_CHECKED_RECTANGLE: f64 = 3e-7;

/// What the rows that a sweep still lacks will take.
pub(crate) struct Estimate {
    pub(crate) time: Duration,
    /// The most that the process holds at one time.
    pub(crate) bytes: u64,
    pub(crate) threads: usize,
    /// The rows that a pilot is likely to ask for, if one has yet to run.
    pub(crate) likely_rows: Option<u64>,
    /// The algorithms that are programs. They are not tried, so their time and memory are left out.
    pub(crate) left_out: Vec<Algorithm>,
}

impl Estimate {
    /// `rows_done` has a count for each cell. There is none if no row is missing, or if the sweep
    /// would be refused for its memory, which is then said in a warning.
    pub(crate) fn of(request: &SweepRequest, rows_done: &[u64]) -> Result<Option<Self>> {
        let plan = &request.plan.stored;
        let Runner { cells, threads, memory_budget, .. } =
            match runner_within_memory(request, rows_done) {
                Err(Error::Failure(cause)) => {
                    request
                        .listener
                        .warn(&format!("on this machine the sweep would fail: {cause}"));
                    return Ok(None);
                }
                other => other?,
            };
        let planned = Vec::from_iter(plan.rows_by_cell().map(|(_, rows)| rows));
        let lacks_rows = |&at: &usize| planned[at].is_none_or(|rows| rows_done[at] < rows);
        let mut work = cells.shared_work((0..planned.len()).filter(lacks_rows));
        if work.is_empty() {
            return Ok(None);
        }
        work.retain(|it| plan.cells[it.cell_indices[0]].series.algo.program().is_none());
        let leaders = Vec::from_iter(work.iter().map(|it| plan.cells[it.cell_indices[0]]));
        let timings = Timings::measure(request, &leaders)?;
        let guesses = guess_trials(plan, &leaders, &timings);
        let rows_to_come = |at: usize| match (planned[at], guesses.get(&plan.cells[at].n)) {
            (Some(rows), _) => rows.saturating_sub(rows_done[at]),
            (None, Some((trials, pilot))) => {
                (trials / plan.settings.shard().count).saturating_sub(rows_done[at]) + pilot
            }
            (None, None) => 0,
        };

        let cores = std::thread::available_parallelism().map_or(threads, usize::from);
        let (mut seconds, mut longest_trial, mut for_trials) = (0.0, 0f64, 0);
        let mut held_already = BTreeSet::new();
        for (SharedWork { cell_indices, memory, strict_memory }, leader) in
            work.iter().zip(&leaders)
        {
            let trials = cell_indices.iter().map(|&at| rows_to_come(at)).max().unwrap_or(0);
            let piled = (cell_indices.len() - 1) as f64 * (leader.n as f64).sqrt();
            let mut one_trial = timings.seconds(leader) + SECONDS_A_PILED_RECTANGLE * piled;
            if held_already.insert((leader.n, leader.series.sizes, leader.series.order)) {
                one_trial += timings.seconds_to_hold(leader);
            }
            let at_once = (memory_budget / memory.max(&1)).clamp(1, threads as u64);
            seconds += one_trial * trials as f64 / at_once.min(cores as u64) as f64;
            longest_trial = longest_trial.max(one_trial);
            let usual = memory::of_a_trial(leader, *memory);
            for_trials = for_trials.max(usual.saturating_mul(at_once.min(trials)));
            if let Some(bytes) = strict_memory.filter(|&bytes| bytes <= memory_budget) {
                let check = SECONDS_A_CHECKED_RECTANGLE * leader.n as f64;
                seconds += check / threads.min(cores) as f64;
                longest_trial = longest_trial.max(one_trial + check);
                for_trials = for_trials.max(bytes);
            }
        }
        let rows: u64 = (0..planned.len()).map(rows_to_come).sum();
        let seconds = seconds.max(longest_trial) + SECONDS_A_ROW * rows as f64;
        let likely_rows = plan.whole_cells().map(|(cell, trials)| {
            Some(
                trials.or(guesses.get(&cell.n).map(|guess| guess.0))? / plan.settings.shard().count,
            )
        });
        Ok(Some(Self {
            time: Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX),
            bytes: memory::beside_trials(memory_for_cells(request), rows) + for_trials,
            threads,
            likely_rows: likely_rows.sum::<Option<u64>>().filter(|_| plan.awaits_pilot()),
            left_out: plan
                .settings
                .algorithms()
                .into_iter()
                .filter(|it| it.program().is_some())
                .collect(),
        }))
    }
}

/// For each N that awaits a pilot: the trials that it is likely to get, and those of the pilot. The
/// scatter of the waste, relative to its mean, is taken to be that at the N that was timed.
fn guess_trials(plan: &StoredPlan, cells: &[Cell], timings: &Timings) -> BTreeMap<u64, (u64, u64)> {
    let mut guesses = BTreeMap::new();
    let Some((precision, cap)) = plan.precision().filter(|_| plan.awaits_pilot()) else {
        return guesses;
    };
    for cell in cells {
        let cap = cap.as_ref().map(|cap| cap.at(cell.n));
        let guess = likely_trials(timings.wastes(cell), precision.share(), cap);
        guesses.entry(cell.n).and_modify(|most| *most = guess.max(*most)).or_insert(guess);
    }
    guesses
}
