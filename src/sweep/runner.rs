//! Runs trials on many threads, and hands their rows over in order.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::work::{ComputedUnit, ConsecutiveRows, PreparedCells, RunState, UNIT_ROWS};
use crate::plan::Task;
use crate::results::Row;
use crate::support::error::{Error, Result};
use crate::support::events::{Event, Listener};

/// The window of work that is started but not handed over, for each thread.
const WINDOW_ROWS: usize = 8 * UNIT_ROWS;
const WINDOW_UNITS: usize = 64;
const POLL: Duration = Duration::from_millis(50);

/// Takes the runner's output.
pub(super) trait Receiver {
    fn take(&mut self, finished: &ConsecutiveRows) -> Result<()>;

    /// Is offered finished rows whose turn will not come, because the run is stopping.
    fn take_out_of_turn(&mut self, _: &ConsecutiveRows) {}

    /// Is called at least twenty times a second, and may end the run with an error.
    fn check_in(&mut self) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone)]
pub(super) struct Runner<'a> {
    pub(super) cells: Arc<PreparedCells>,
    pub(super) threads: usize,
    /// The bytes that running trials may hold together.
    pub(super) memory_budget: u64,
    /// Whether a cell's first trial gets the checks that would cost too much in every trial.
    pub(super) is_strict: bool,
    pub(super) listener: &'a dyn Listener,
}

impl Runner<'_> {
    pub(super) fn run(
        &self,
        mut tasks: impl Iterator<Item = Task>,
        receiver: &mut dyn Receiver,
    ) -> Result<()> {
        let (state, mut waiting) = (Arc::default(), BTreeMap::new());
        let ended = self.dispatch(&state, &mut tasks, &mut waiting, receiver);
        // The workers are not waited for, since a sort cannot be interrupted.
        state.stop.store(true, Relaxed);
        waiting.values().for_each(|finished| receiver.take_out_of_turn(finished));
        ended
    }

    /// `waiting` holds finished rows by their turn, until all the rows before them have come.
    fn dispatch(
        &self,
        state: &Arc<RunState>,
        tasks: &mut dyn Iterator<Item = Task>,
        waiting: &mut BTreeMap<u64, ConsecutiveRows>,
        receiver: &mut dyn Receiver,
    ) -> Result<()> {
        let &Self { ref cells, threads, memory_budget, is_strict, listener } = self;
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|cause| {
                Error::Failure(format!(
                    "cannot start {threads} threads: {cause}; use fewer {}",
                    listener.spelling().name("threads")
                ))
            })?;
        let mut units = cells.units(tasks, is_strict.then_some(memory_budget)).peekable();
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
                let (cells, state, sender) = (Arc::clone(cells), Arc::clone(state), sender.clone());
                pool.spawn_fifo(move || {
                    let computed = catch_unwind(AssertUnwindSafe(|| cells.compute(&unit, &state)));
                    let panicked = |_| {
                        Err(Error::Failure("an algorithm panicked; its message is above".into()))
                    };
                    // Sending fails only when the run has ended and no longer wants the rows.
                    let _ = sender.send((unit.memory, computed.unwrap_or_else(panicked)));
                });
            }
            if running == 0 {
                return Ok(());
            }
            for (memory, computed) in
                results.recv_timeout(POLL).into_iter().chain(results.try_iter())
            {
                let ComputedUnit { pieces, abandoned_leaps, reported } = computed?;
                (running, held) = (running - 1, held - memory);
                state.under_way.fetch_sub(reported, Relaxed);
                for Row { cell, trial, .. } in &abandoned_leaps {
                    listener.warn(&format!("a container filled during the leap of trial {trial} ({cell}), so it ran directly"));
                }
                for finished in pieces {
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
            let rectangles = packed + u128::from(state.under_way.load(Relaxed));
            listener.hear(Event::Progress { rectangles });
            receiver.check_in()?;
            listener.check()?;
        }
    }
}

#[cfg(test)]
mod tests;
