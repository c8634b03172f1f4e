//! Runs trials on many threads, and hands their rows over in order.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::options::{SweepJob, SweepOptions};
use super::work::{Computed, Finished, UNIT_ROWS, Workshop};
use crate::plan::Task;
use crate::results::Row;
use crate::support::error::{Error, Result};
use crate::support::events::Event;
use crate::support::setting::Setting::Threads;

/// The window of work that is started but not handed over, for each thread.
const WINDOW_ROWS: usize = 8 * UNIT_ROWS;
const WINDOW_UNITS: usize = 64;
const POLL: Duration = Duration::from_millis(50);

/// Takes the runner's output.
pub(super) trait Receiver {
    fn take(&mut self, finished: &Finished) -> Result<()>;

    /// Is offered finished rows whose turn will not come, because the run is stopping.
    fn take_out_of_turn(&mut self, _: &Finished) {}

    /// Is called at least twenty times a second, and may end the run with an error.
    fn check_in(&mut self) -> Result<()> {
        Ok(())
    }
}

pub(super) fn run(
    sweep: &SweepJob,
    tasks: impl Iterator<Item = Task>,
    receiver: &mut impl Receiver,
) -> Result<()> {
    let (workshop, mut waiting) = (Arc::new(Workshop::new(sweep)?), BTreeMap::new());
    let ended = dispatch(sweep, &workshop, tasks, &mut waiting, receiver);
    // The workers are not waited for, since a sort cannot be interrupted.
    workshop.stop.store(true, Relaxed);
    waiting.values().for_each(|finished| receiver.take_out_of_turn(finished));
    ended
}

fn dispatch(
    &SweepJob { options: SweepOptions { threads, memory_budget, .. }, listener, .. }: &SweepJob,
    workshop: &Arc<Workshop>,
    tasks: impl Iterator<Item = Task>,
    waiting: &mut BTreeMap<u64, Finished>,
    receiver: &mut impl Receiver,
) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|cause| {
        Error::Failure(format!(
            "cannot start {threads} threads: {cause}; use fewer {}",
            listener.spelling().name(Threads)
        ))
    })?;
    let mut units = workshop.units(tasks).peekable();
    let (sender, results) = mpsc::channel();
    let (mut running, mut held, mut open_units, mut open_rows) = (0, 0u64, 0, 0);
    let (mut turn, mut packed) = (0, 0u128);
    loop {
        while let Some(unit) = units.next_if(|unit| {
            let together = held.saturating_add(unit.memory);
            let in_window =
                open_units < threads * WINDOW_UNITS && open_rows < threads * WINDOW_ROWS;
            running == 0 || (in_window && together <= memory_budget)
        }) {
            (running, held) = (running + 1, held + unit.memory);
            (open_units, open_rows) = (open_units + 1, open_rows + unit.tasks.len());
            let (workshop, sender) = (Arc::clone(workshop), sender.clone());
            pool.spawn_fifo(move || {
                let computed = catch_unwind(AssertUnwindSafe(|| workshop.compute(&unit.tasks)));
                let panicked =
                    |_| Err(Error::Failure("an algorithm panicked; its message is above".into()));
                // Sending fails only when the run has ended and no longer wants the rows.
                let _ = sender.send((unit.memory, computed.unwrap_or_else(panicked)));
            });
        }
        if running == 0 {
            return Ok(());
        }
        for (memory, computed) in results.recv_timeout(POLL).into_iter().chain(results.try_iter()) {
            let Computed { stretches, abandoned_leaps, reported } = computed?;
            (running, held) = (running - 1, held - memory);
            workshop.under_way.fetch_sub(reported, Relaxed);
            for Row { cell, trial, .. } in &abandoned_leaps {
                listener.warn(&format!("a container filled during the leap of trial {trial} ({cell}), so it ran directly"));
            }
            for finished in stretches {
                packed += finished.rows.iter().map(|row| u128::from(row.cell.n)).sum::<u128>();
                waiting.insert(finished.turn, finished);
            }
            while let Some(finished) = waiting.remove(&turn) {
                receiver.take(&finished)?;
                turn += finished.rows.len() as u64;
                open_rows -= finished.rows.len();
                open_units -= usize::from(finished.opens_unit);
            }
        }
        let rectangles = packed + u128::from(workshop.under_way.load(Relaxed));
        listener.hear(Event::Progress { rectangles });
        receiver.check_in()?;
        listener.check()?;
    }
}

#[cfg(test)]
mod tests;
