//! Finds the number of trials that a precision needs, from trials that are not kept.
//!
//! The pilot's trials are numbered from 2^63, so they are independent of the file's rows. The number
//! of rows therefore says nothing about their values, and cannot bias their mean.
//!
//! ```text
//! size = 32
//! while some cell is open:
//!     bring every open cell up to `size` trials
//!     for each open cell:
//!         needed = the trials that its scatter calls for
//!         if a pilot of this size is large enough to trust for that many: close the cell
//!     size = 2 * size
//! each N gets the most that any of its cells needs
//! ```

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::runner::{Receiver, Runner};
use super::work::ConsecutiveRows;
use crate::plan::{PendingPlan, Plan, PlanState, ReadyPlan, StoredPlan, Task, TrialsByN};
use crate::report::memory_for_trials;
use crate::statistics::{Moments, student_t};
use crate::support::error::Result;
use crate::support::events::{Event, Work};
use crate::support::words::counted;
use crate::support::{limits, memory};

const FIRST_TRIAL: u64 = 1 << 63;
const FIRST_SIZE: u64 = 32;
/// The fewest trials that a verdict takes.
const LEAST_TRIALS: u64 = 10;
/// Standard errors allowed for the scatter of the pilot's variance and of the final one.
const SAFETY: f64 = 2.5;

/// The same for the estimate of the run's length, which should be likely and need not be safe.
const SAFETY_OF_A_GUESS: f64 = 0.5;

/// Runs a pilot, if the plan needs one.
pub(super) fn make_ready(plan: Plan, runner: &Runner) -> Result<ReadyPlan> {
    match plan.into_state() {
        PlanState::Ready(plan) => Ok(plan),
        PlanState::Pending(plan) => run_pilot(plan, runner),
    }
}

pub(super) fn run_pilot(plan: PendingPlan, runner: &Runner) -> Result<ReadyPlan> {
    let counts = Pilot::find_trials(&plan, runner)?;
    let plan = plan.into_ready(|n| counts[&n])?;
    // The first check of memory could not count the trials that the pilot has now found.
    memory::check(memory_for_trials(&plan.stored), || {
        format!("the summary of {}", counted(plan.stored.rows(), "row"))
    })?;
    Ok(plan)
}

struct Pilot<'a> {
    plan: &'a StoredPlan,
    runner: &'a Runner<'a>,
    /// The wastes so far in each open cell, by its index.
    wastes: BTreeMap<usize, Vec<f64>>,
    /// The time that a thread spent on each N.
    spent: BTreeMap<u64, Duration>,
    rounds: u32,
}

impl Pilot<'_> {
    /// The trials for each N that has none yet.
    fn find_trials(pending: &PendingPlan, runner: &Runner) -> Result<TrialsByN> {
        let (plan, precision, start) = (&pending.stored, pending.precision, Instant::now());
        let cap = |n: u64| pending.cap.as_ref().map_or(limits::ROWS + 1, |cap| cap.at(n));
        let mut counts = BTreeMap::from_iter(
            pending.open_groups().map(|group| (group.n, LEAST_TRIALS.min(cap(group.n)))),
        );
        let open_cells = pending.open_groups().flat_map(|group| group.cell_indices.clone());
        let wastes = BTreeMap::from_iter(open_cells.map(|cell_index| (cell_index, Vec::new())));
        let mut pilot = Pilot { plan, wastes, spent: BTreeMap::new(), runner, rounds: 0 };
        let (mut done, mut size) = (0, FIRST_SIZE);
        loop {
            let is_below_cap = |n: u64| counts[&n] < cap(n);
            pilot.wastes.retain(|&cell_index, _| is_below_cap(plan.cells[cell_index].n));
            if pilot.wastes.is_empty() {
                return Ok(counts);
            }
            pilot.run_round(FIRST_TRIAL + done..FIRST_TRIAL + size)?;
            let mut guesses = BTreeMap::new();
            pilot.wastes.retain(|&cell_index, wastes| {
                let n = plan.cells[cell_index].n;
                let needed = trials_needed(wastes, precision.share(), SAFETY);
                // An open cell already counts for all that this round can vouch for. So the count never
                // falls in a later round, and a tighter precision never gives fewer trials.
                let count = needed.min(most_trusted(size)).clamp(counts[&n], cap(n));
                counts.insert(n, count);
                let likely = trials_needed(wastes, precision.share(), SAFETY_OF_A_GUESS)
                    .clamp(count, cap(n));
                guesses.entry(n).and_modify(|guess| *guess = likely.max(*guess)).or_insert(likely);
                needed > most_trusted(size)
            });
            if done == 0 {
                // A plan that is three times past the limit of rows fails now, not after a long pilot.
                plan.clone().set_trials(&BTreeMap::from_iter(
                    guesses.iter().map(|(&n, &guess)| (n, guess / 3)),
                ))?;
                pilot.estimate(&guesses, start.elapsed());
            }
            (done, size) = (size, 2 * size);
        }
    }

    /// Runs these trials of every open cell.
    fn run_round(&mut self, trials: std::ops::Range<u64>) -> Result<()> {
        let (cells, cell_indices) = (&self.plan.cells, Vec::from_iter(self.wastes.keys().copied()));
        let rectangles: u128 =
            cell_indices.iter().map(|&cell_index| u128::from(cells[cell_index].n)).sum();
        self.rounds += 1;
        let (label, count) = (format!("pilot {}", self.rounds), trials.end - trials.start);
        let _work = Work::begin(&label, rectangles * u128::from(count), self.runner.listener);
        let tasks = cell_indices.chunk_by(|&a, &b| cells[a].n == cells[b].n).flat_map(|of_one_n| {
            trials.clone().flat_map(move |trial| {
                of_one_n.iter().map(move |&cell_index| Task { position: 0, cell_index, trial })
            })
        });
        self.runner.run(tasks, self)
    }

    /// Scales the time of the first round up to the rest of the pilot and the sweep itself.
    fn estimate(&mut self, guesses: &BTreeMap<u64, u64>, first_round: Duration) {
        let all_spent: Duration = self.spent.values().sum();
        let (mut rows, mut first_rounds_to_come) = (0, 0.0);
        for group in &self.plan.groups {
            let in_all_shards = guesses.get(&group.n).copied().or(group.trials).unwrap_or(0);
            let trials = in_all_shards / self.plan.settings.shard().count;
            rows += trials * group.cell_indices.len() as u64;
            if let Some((guess, spent)) = guesses.get(&group.n).zip(self.spent.get(&group.n)) {
                let trials_to_come = trials + size_for(*guess) - FIRST_SIZE;
                first_rounds_to_come +=
                    spent.div_duration_f64(all_spent) * trials_to_come as f64 / FIRST_SIZE as f64;
            }
        }
        let time = Duration::try_from_secs_f64(first_round.as_secs_f64() * first_rounds_to_come);
        self.runner.listener.hear(Event::PilotEstimate { rows, time: time.unwrap_or_default() });
    }
}

/// The trials that a pilot is likely to ask for, if it finds wastes like these, and those that it
/// will run itself.
pub(super) fn likely_trials(wastes: &[f64], share: f64, cap: Option<u64>) -> (u64, u64) {
    let needed = trials_needed(wastes, share, SAFETY_OF_A_GUESS).max(LEAST_TRIALS);
    let trials = needed.min(cap.unwrap_or(limits::ROWS));
    (trials, if cap.is_some_and(|cap| cap <= LEAST_TRIALS) { 0 } else { size_for(trials) })
}

/// The size at which a pilot is trusted to ask for this many trials.
fn size_for(trials: u64) -> u64 {
    let mut size = FIRST_SIZE;
    while most_trusted(size) < trials {
        size *= 2;
    }
    size
}

/// The largest number of trials that a pilot of this size is trusted to ask for: 72 for a pilot of
/// 32, and 5,632 for one of 1,024. It is about size^1.25, in integers so that every platform agrees.
fn most_trusted(size: u64) -> u64 {
    let four_times_fourth_root = (size * 256).isqrt().isqrt();
    size * four_times_fourth_root / 4
}

/// The fewest trials whose interval is within `share` of the mean, if the variance turns out
/// `safety` standard errors above the pilot's.
fn trials_needed(wastes: &[f64], share: f64, safety: f64) -> u64 {
    let mut moments = Moments::default();
    wastes.iter().for_each(|&waste| moments.add(waste));
    let (Some(mean), Some(deviation)) = (moments.mean(), moments.standard_deviation()) else {
        return 0;
    };
    if deviation == 0.0 || mean <= 0.0 {
        return 0;
    }
    // The trials that are needed go with variance / mean², and both the pilot and the sweep only
    // estimate that. By the delta method, the logarithm of an estimate from m trials has a variance
    // of `scatter` / m. It is 2 for a normal law; a small pilot misses the tails, so we take no less.
    let influence = |waste: &f64| {
        let z = (waste - mean) / deviation;
        z * z - 1.0 - 2.0 * z * deviation / mean
    };
    let size = wastes.len() as f64;
    let scatter = (wastes.iter().map(influence).map(|it| it * it).sum::<f64>() / size).max(2.0);
    let suffices = |trials: u64| {
        let count = trials as f64;
        let spread = student_t(count - 1.0) * deviation / (share * mean);
        count >= spread * spread * libm::exp(safety * (scatter / size + scatter / count).sqrt())
    };
    // Bisect: `low` trials are too few, and `high` are enough or past the limit.
    let (mut low, mut high) = (1, limits::ROWS + 1);
    while high - low > 1 {
        let middle = low.midpoint(high);
        if suffices(middle) { high = middle } else { low = middle }
    }
    high
}

impl Receiver for Pilot<'_> {
    fn take(&mut self, finished: &ConsecutiveRows) -> Result<()> {
        for row in &finished.rows {
            let cell_index = self.plan.index_of(&row.cell);
            self.wastes.entry(cell_index).or_default().push(row.outcome.s_sp);
            if finished.opens_unit {
                *self.spent.entry(row.cell.n).or_default() +=
                    finished.took / finished.rows.len() as u32;
            }
        }
        Ok(())
    }
}
