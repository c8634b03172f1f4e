//! How far the run in a results file has come, in rows and in work, and how long a live one has left.

use std::path::Path;
use std::time::{Duration, SystemTime};

use super::estimate::LEAP_EXPONENT;
use crate::files::output::{self, Locked};
use crate::plan::{Cell, StoredPlan};
use crate::results::{PlanCompletion, RecordedPlans, TrialFiles};
use crate::support::error::Result;
use crate::support::events::Listener;
use crate::workload::Engine;

/// A sweep's rate says little until it has run for this long.
const LEAST_TIME_FOR_A_RATE: Duration = Duration::from_millis(500);

pub(crate) struct RunStatus {
    pub(crate) state: FileState,
    pub(crate) completion: PlanCompletion,
    /// The share of the work that is done, from 0 to 1, unless a pilot has yet to say how much there is.
    pub(crate) work_done: Option<f64>,
    pub(crate) time_left: Option<Duration>,
}

#[derive(Clone, Copy)]
pub(crate) enum FileState {
    /// A sweep or a merge is writing it.
    Running,
    Unfinished,
    /// It has every row, but not yet in order.
    Unsorted,
    Complete,
}

impl RunStatus {
    /// `None` if the file has no usable plan.
    pub(crate) fn read(file: &Path, listener: &dyn Listener) -> Result<Option<Self>> {
        let (paths, is_running) = (&[file.to_owned()], output::is_locked(file));
        let plans = RecordedPlans::read(paths)?;
        if plans.is_empty() {
            return Ok(None);
        }
        let (held, irregularities) =
            TrialFiles::new(paths, listener).without_outcomes().read(|| plans.new_record())?;
        // A row that is being written is no cause for a warning.
        if !is_running {
            irregularities.warn(listener);
        }
        let Some(completion) = plans.completions(&held).next() else { return Ok(None) };
        let state = match completion.totals() {
            _ if is_running => FileState::Running,
            (_, missing) if missing > 0 || completion.awaits_pilot => FileState::Unfinished,
            _ if irregularities.is_out_of_order() => FileState::Unsorted,
            _ => FileState::Complete,
        };
        let done = work(completion.cells.iter().map(|&(cell, done, _)| (cell, done)));
        let missing = work(completion.cells.iter().map(|&(cell, _, missing)| (cell, missing)));
        let is_known = !completion.awaits_pilot;
        Ok(Some(Self {
            state,
            work_done: is_known.then(|| if missing > 0.0 { done / (done + missing) } else { 1.0 }),
            time_left: (is_running && is_known).then(|| time_left(file, done, missing)).flatten(),
            completion,
        }))
    }
}

/// Records in a file's lock the work that its sweep found done. `rows_done` has a count for each cell.
pub(super) fn note_the_start(locked: &Locked, plan: &StoredPlan, rows_done: &[u64]) {
    locked.leave_note(&work(plan.cells.iter().copied().zip(rows_done.iter().copied())).to_string());
}

/// Goes by the rate from the sweep's start to its latest row. Both times are those of files, so they
/// come from one clock even if the sweep runs on another machine.
fn time_left(file: &Path, done: f64, missing: f64) -> Option<Duration> {
    let (note, start) = output::note_in_lock(file)?;
    let latest_row = std::fs::metadata(file).ok()?.modified().ok()?;
    let since_start = Some(done - note.trim().parse::<f64>().ok()?).filter(|&work| work > 0.0)?;
    let took = latest_row.duration_since(start).ok().filter(|&it| it >= LEAST_TIME_FOR_A_RATE)?;
    let from_latest_row =
        Duration::try_from_secs_f64(took.as_secs_f64() * missing / since_start).ok()?;
    // A sweep that is overdue has slowed down or is paused, and nothing says for how long.
    from_latest_row.checked_sub(SystemTime::now().duration_since(latest_row).unwrap_or_default())
}

/// The work of some rows, where one rectangle of Algorithm A is 1. It depends on the cells alone, so
/// every machine gives the same share. The algorithms of a plan advance together, trial by trial, so
/// it need not weigh them against each other.
fn work(rows: impl Iterator<Item = (Cell, u64)>) -> f64 {
    let of_a_row = |cell: Cell| {
        let n = cell.n as f64;
        let packing = match cell.series.engine {
            Engine::Leap => n.min(9.3 * libm::pow(n, LEAP_EXPONENT)),
            Engine::Direct => n,
        };
        // The last rectangles of a trial are slower, and the row has to be written.
        packing + 100.0 * n.sqrt() + 500.0
    };
    rows.map(|(cell, count)| of_a_row(cell) * count as f64).sum()
}
