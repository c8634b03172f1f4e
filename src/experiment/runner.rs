//! Runs trials on many threads, and hands their rows over in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::plan::Task;
use super::trials::{Row, RowWriter};
use super::{Cell, Plan};
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::packing::Setup;
use crate::stream::Kernel;

/// A batch ends at whichever it reaches first. Either is about a millisecond of work.
const BATCH_ROWS: usize = 512;
const BATCH_RECTANGLES: u64 = 1 << 20;
/// The window of work that is started but not handed over, for each thread.
const WINDOW_ROWS: usize = 8 * BATCH_ROWS;
const WINDOW_BATCHES: usize = 64;
/// Trials wait rather than hold more than this together. One trial may hold more alone.
const MEMORY_BUDGET: u64 = 2 << 30;
const POLL: Duration = Duration::from_millis(50);

/// Consecutive finished rows.
pub(super) struct Batch {
    pub(super) rows: Vec<Row>,
    pub(super) text: Vec<u8>,
    pub(super) took: Duration,
    abandoned_leaps: Vec<Row>,
    /// What the batch has added to [`Shared::under_way`].
    pulsed: u64,
}

/// Takes the runner's output.
pub(super) trait Receiver {
    fn take(&mut self, batch: &Batch) -> Result<()>;

    /// Is offered a finished batch whose turn will not come, because the run is stopping.
    fn take_out_of_turn(&mut self, batch: &Batch) -> Result<()>;

    fn progress(&mut self, rectangles: u128);
}

struct Shared {
    cells: Vec<(Cell, Setup)>,
    seed: u64,
    kernel: Kernel,
    stop: AtomicBool,
    /// Rectangles packed in unfinished batches.
    under_way: AtomicU64,
}

/// Tells the workers to stop however the run ends. They are not waited for, since a sort cannot
/// be interrupted.
struct StopOnDrop(Arc<Shared>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.stop.store(true, Relaxed);
    }
}

pub(super) fn run(
    plan: &Plan,
    tasks: impl Iterator<Item = Task>,
    (threads, kernel): (usize, Kernel),
    receiver: &mut impl Receiver,
    monitor: &dyn Monitor,
) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().map_err(|cause| {
        Error::Failure(format!("cannot start {threads} threads: {cause}; use fewer --threads"))
    })?;
    let cells = plan.cells.iter().map(|cell| Ok((*cell, cell.setup()?))).collect::<Result<_>>()?;
    let (stop, under_way) = Default::default();
    let guard = StopOnDrop(Arc::new(Shared { cells, seed: plan.seed, kernel, stop, under_way }));
    let shared = &guard.0;

    let mut batches = batches(tasks, shared).peekable();
    let (sender, results) = mpsc::channel();
    let mut waiting = BTreeMap::new();
    let (mut started, mut handed, mut open_rows, mut held, mut finished) = (0, 0, 0, 0, 0u128);
    loop {
        while started - handed < threads * WINDOW_BATCHES
            && open_rows < threads * WINDOW_ROWS
            && let Some((tasks, memory)) =
                batches.next_if(|(_, memory)| held == 0 || held + memory <= MEMORY_BUDGET)
        {
            let (number, shared, sender) = (started, Arc::clone(shared), sender.clone());
            (started, open_rows, held) = (started + 1, open_rows + tasks.len(), held + memory);
            // Sending fails only when the run has ended and no longer wants the batch.
            pool.spawn_fifo(move || drop(sender.send((number, memory, compute(&tasks, &shared)))));
        }
        if started == handed {
            return Ok(());
        }
        for (number, memory, batch) in
            results.recv_timeout(POLL).into_iter().chain(results.try_iter())
        {
            let batch: Batch = batch?;
            held -= memory;
            finished += batch.rows.iter().map(|row| u128::from(row.cell.n)).sum::<u128>();
            shared.under_way.fetch_sub(batch.pulsed, Relaxed);
            for Row { cell, trial, .. } in &batch.abandoned_leaps {
                monitor.warn(&format!("a container filled during the leap of trial {trial} ({cell}), so it ran directly"));
            }
            waiting.insert(number, batch);
        }
        while let Some(batch) = waiting.remove(&handed) {
            receiver.take(&batch)?;
            (handed, open_rows) = (handed + 1, open_rows - batch.rows.len());
        }
        receiver.progress(finished + u128::from(shared.under_way.load(Relaxed)));
        if monitor.stopping() {
            waiting.values().try_for_each(|batch| receiver.take_out_of_turn(batch))?;
            return Err(Error::Interrupted);
        }
    }
}

/// Groups tasks into batches, each with the memory that it needs.
fn batches(
    mut tasks: impl Iterator<Item = Task>,
    shared: &Shared,
) -> impl Iterator<Item = (Vec<Task>, u64)> {
    let mut next = tasks.next();
    std::iter::from_fn(move || {
        let (mut batch, mut rectangles, mut memory) = (Vec::new(), 0, 0);
        while let Some(task) = next {
            let (cell, setup) = &shared.cells[task.rank];
            // Setting up a container costs about as much as packing a rectangle.
            rectangles += cell.n + cell.d.unwrap_or(0);
            if !batch.is_empty() && (batch.len() == BATCH_ROWS || rectangles > BATCH_RECTANGLES) {
                break;
            }
            memory = setup.memory().max(memory);
            batch.push(task);
            next = tasks.next();
        }
        (!batch.is_empty()).then_some((batch, memory))
    })
}

fn compute(tasks: &[Task], shared: &Shared) -> Result<Batch> {
    let start = Instant::now();
    let (mut rows, mut abandoned_leaps) = (Vec::with_capacity(tasks.len()), Vec::new());
    let (mut writer, mut text) = (RowWriter::default(), Vec::with_capacity(200 * tasks.len()));
    let pulsed = std::cell::Cell::new(0);
    for &Task { rank, trial, .. } in tasks {
        if shared.stop.load(Relaxed) {
            return Err(Error::Interrupted);
        }
        let (cell, setup) = shared.cells[rank];
        let before = pulsed.get();
        let pulse = |share: f64| {
            let now = before + (share * cell.n as f64) as u64;
            shared.under_way.fetch_add(now.wrapping_sub(pulsed.replace(now)), Relaxed);
            !shared.stop.load(Relaxed)
        };
        let done = setup.simulate_with(shared.seed, trial, cell.engine, shared.kernel, &pulse)?;
        let row = Row { cell, seed: shared.seed, trial, outcome: done.outcome };
        abandoned_leaps.extend(done.leap_abandoned.then_some(row));
        writer.append(&row, &mut text);
        rows.push(row);
    }
    Ok(Batch { rows, text, took: start.elapsed(), abandoned_leaps, pulsed: pulsed.get() })
}
