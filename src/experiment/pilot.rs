//! Finds the number of trials that a precision needs, from trials that are not kept.
//!
//! The pilot's trials are numbered from 2^63, so they are independent of the file's rows. The number
//! of rows therefore says nothing about their values, and cannot bias their mean.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::plan::{Plan, Task};
use super::runner::{self, Receiver};
use super::settings::Request;
use super::work::Finished;
use crate::error::Result;
use crate::limits;
use crate::moments::{Moments, student_t};
use crate::monitor::Monitor;

const FIRST_TRIAL: u64 = 1 << 63;
const FIRST_SIZE: u64 = 32;
/// The fewest trials that a verdict takes.
const LEAST_TRIALS: u64 = 10;
/// Standard errors allowed for the scatter of the pilot's variance and of the final one.
const SAFETY: f64 = 2.5;

/// Hears how the pilot is going.
pub trait PilotListener {
    /// A round of this many rectangles begins.
    fn begin(&mut self, rectangles: u128);

    fn progress(&mut self, rectangles: u128);

    /// After the first round: about how many rows the sweep will have, and how long all will take.
    fn estimate(&mut self, rows: u64, time: Duration);
}

/// The wastes of the pilot's trials, by the rank of their cell.
pub struct Pilot<'a> {
    plan: &'a Plan,
    wastes: BTreeMap<usize, Vec<f64>>,
    /// The time that a thread spent on each N.
    spent: BTreeMap<u64, Duration>,
    listener: &'a mut dyn PilotListener,
}

impl Pilot<'_> {
    /// Gives each N its trials. Those that an `earlier` plan found for the same cells are taken over.
    pub(super) fn recall(plan: &mut Plan, earlier: Option<&Plan>) -> Result<()> {
        let Some(earlier) = earlier.filter(|it| (it.trials, it.seed) == (plan.trials, plan.seed))
        else {
            return Ok(());
        };
        let same = earlier.stages.iter().filter(|old| {
            plan.stage(old.n).is_some_and(|new| {
                plan.cells[new.ranks.clone()] == earlier.cells[old.ranks.clone()]
            })
        });
        plan.settle(&same.map(|stage| (stage.n, stage.trials)).collect())
    }

    /// The trials for each N that has none yet.
    ///
    /// A cell's pilot doubles until it is large enough for the count that it suggests. That count is
    /// kept above the reach of the round before, so a tighter precision never gives fewer trials.
    pub(super) fn run(
        request: &Request,
        listener: &mut dyn PilotListener,
        monitor: &dyn Monitor,
    ) -> Result<BTreeMap<u64, u64>> {
        let (plan, start) = (&request.plan, Instant::now());
        let Some((precision, cap)) = plan.precision() else { return Ok(BTreeMap::new()) };
        let cap = cap.unwrap_or(limits::ROWS + 1);
        let open = || plan.stages.iter().filter(|stage| stage.trials == 0);
        let mut counts: BTreeMap<_, _> =
            open().map(|stage| (stage.n, LEAST_TRIALS.min(cap))).collect();
        let wastes =
            open().flat_map(|stage| stage.ranks.clone()).map(|rank| (rank, Vec::new())).collect();
        let mut pilot = Pilot { plan, wastes, spent: BTreeMap::new(), listener };
        let (mut done, mut size) = (0, FIRST_SIZE);
        loop {
            pilot.wastes.retain(|&rank, _| counts[&plan.cells[rank].n] < cap);
            if pilot.wastes.is_empty() {
                return Ok(counts);
            }
            let ranks: Vec<usize> = pilot.wastes.keys().copied().collect();
            let rectangles = ranks.iter().map(|&rank| u128::from(plan.cells[rank].n)).sum::<u128>();
            pilot.listener.begin(rectangles * u128::from(size - done));
            let tasks =
                ranks.chunk_by(|&a, &b| plan.cells[a].n == plan.cells[b].n).flat_map(|peers| {
                    let trials = FIRST_TRIAL + done..FIRST_TRIAL + size;
                    trials.flat_map(move |trial| {
                        peers.iter().map(move |&rank| Task { position: 0, rank, trial })
                    })
                });
            runner::run(request, tasks, &mut pilot, monitor)?;

            let mut guesses = BTreeMap::new();
            pilot.wastes.retain(|&rank, wastes| {
                let (n, needed) =
                    (plan.cells[rank].n, trials_needed(wastes, precision.share(), SAFETY));
                counts
                    .entry(n)
                    .and_modify(|count| *count = needed.min(reach(size)).clamp(*count, cap));
                let guess = guesses.entry(n).or_insert(0);
                *guess = trials_needed(wastes, precision.share(), 0.5)
                    .min(cap)
                    .max(counts[&n])
                    .max(*guess);
                needed > reach(size)
            });
            if done == 0 {
                // A plan that is far past the limit of rows fails now, not after a long pilot.
                plan.clone()
                    .settle(&guesses.iter().map(|(&n, &guess)| (n, guess / 3)).collect())?;
                pilot.estimate(&guesses, start.elapsed());
            }
            (done, size) = (size, 2 * size);
        }
    }

    fn estimate(&mut self, guesses: &BTreeMap<u64, u64>, first_round: Duration) {
        let all: Duration = self.spent.values().sum();
        let (mut rows, mut rounds) = (0, 0.0);
        for stage in &self.plan.stages {
            let trials =
                guesses.get(&stage.n).map_or(stage.trials, |&guess| guess) / self.plan.shard.count;
            rows += trials * stage.ranks.len() as u64;
            if let Some((guess, spent)) = guesses.get(&stage.n).zip(self.spent.get(&stage.n)) {
                let pilot = (0..)
                    .map(|doublings| FIRST_SIZE << doublings)
                    .find(|&size| reach(size) >= *guess);
                let to_come = trials + pilot.unwrap_or(FIRST_SIZE) - FIRST_SIZE;
                rounds += spent.div_duration_f64(all) * to_come as f64 / FIRST_SIZE as f64;
            }
        }
        let time = Duration::try_from_secs_f64(first_round.as_secs_f64() * rounds);
        self.listener.estimate(rows, time.unwrap_or_default());
    }
}

/// The largest count that a pilot of this size may settle.
fn reach(size: u64) -> u64 {
    size * (size * 256).isqrt().isqrt() / 4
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
    // What one trial adds to the variance of ln(variance / mean²), by the delta method. A small
    // pilot tends to miss the tails, so it is taken as no less than for a normal law.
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
    let (mut low, mut high) = (1, limits::ROWS + 1);
    while high - low > 1 {
        let middle = low.midpoint(high);
        if suffices(middle) { high = middle } else { low = middle }
    }
    high
}

impl Receiver for Pilot<'_> {
    fn take(&mut self, finished: &Finished) -> Result<()> {
        for row in &finished.rows {
            let rank = self.plan.cells.binary_search(&row.cell).expect("the row is of the plan");
            self.wastes.entry(rank).or_default().push(row.outcome.s_sp);
            if finished.opens_unit {
                *self.spent.entry(row.cell.n).or_default() +=
                    finished.took / finished.rows.len() as u32;
            }
        }
        Ok(())
    }

    fn take_out_of_turn(&mut self, _: &Finished) {}

    fn progress(&mut self, rectangles: u128) -> Result<()> {
        self.listener.progress(rectangles);
        Ok(())
    }
}
