//! Runs a plan: its pilot, its threads and its output.
//!
//! 1. `Checkpoint` marks the rows that the file holds already, and `runner_within_memory` checks
//!    that the rest can be computed.
//! 2. `PreparedCells` groups the missing rows into units of about a millisecond. In a unit, cells
//!    with the same containers share one filling, and cells with the same held rectangles share one
//!    sort.
//! 3. The `Runner` computes units on a rayon pool, and hands rows over in order through a bounded
//!    window.
//! 4. `ResultsFile` appends them. A `Tally` takes them too, so a sweep's summary and `report` are
//!    one piece of code.
//!
//! `SpotCheck` runs some trials of a user's algorithm again, before and after the rest.

mod append;
mod budget;
mod earlier_run;
mod estimate;
mod open;
mod pilot;
mod repeatability;
mod request;
mod runner;
mod spot_check;
mod status;
mod work;

use std::path::Path;

use crate::plan::Plan;
use crate::random::Kernel;
use crate::report::{Report, ReportTally, sweep_tally};
use crate::results::{Row, RowSink};
use crate::support::error::Result;
use crate::support::limits;
use crate::support::monitor::{Monitor, WarnOnStderr};
use budget::runner_within_memory;
use pilot::make_ready;
use runner::Receiver;
use spot_check::SpotCheck;
use work::ConsecutiveRows;

pub(crate) use estimate::Estimate;
pub(crate) use open::{RowsOnDisk, open_sweep};
pub(crate) use request::{ClosingReport, SweepOptions, SweepRequest};
pub(crate) use status::{FileState, RunStatus};

/// A plan with the means to run it. None of these changes a row.
#[must_use]
pub struct Sweep<'a> {
    plan: Plan,
    options: SweepOptions,
    monitor: &'a dyn Monitor,
}

impl<'a> Sweep<'a> {
    /// It uses every core, and prints any warning to standard error.
    pub fn new(plan: Plan) -> Self {
        Self { plan, options: SweepOptions::default(), monitor: &WarnOnStderr }
    }

    /// The number of worker threads, which is kept from 1 to 1,024.
    pub fn threads(mut self, count: usize) -> Self {
        self.options.threads = count.clamp(1, limits::THREADS as usize);
        self
    }

    /// The instruction set, in place of the fastest.
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.options.kernel = kernel;
        self
    }

    /// Whether [`write`](Self::write) starts afresh, and discards what the file holds.
    pub fn overwrite(mut self, overwrite: bool) -> Self {
        self.options.overwrite = overwrite;
        self
    }

    /// Who hears the warnings, and may stop the run.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Runs into a results file, with its run TOML beside it. Rows that the file holds already are
    /// kept, so the same call resumes a run or grows it.
    ///
    /// # Errors
    /// The file holds something else or cannot be written, an algorithm fails, or one of your own no
    /// longer gives the rows that are stored. Finished rows stay.
    pub fn write(self, path: impl AsRef<Path>) -> Result<Report> {
        let sweep = SweepRequest::new(self.plan, self.options, &self.monitor);
        let tally = open_sweep(sweep, path.as_ref())?.run()?;
        Ok(Report::of_sweep(tally.expect("the library always asks for a report")))
    }

    /// Runs without a file, and shows each row to `take`, in the order that a file would have.
    ///
    /// # Errors
    /// An algorithm fails, or `take` does.
    pub fn for_each(self, take: impl FnMut(&Row) -> Result<()>) -> Result<Report> {
        let request = SweepRequest::new(self.plan, self.options, &self.monitor);
        let runner = runner_within_memory(&request, &vec![0; request.plan.stored.cells.len()])?;
        let mut callback = Callback { take, tally: sweep_tally() };
        let plan = make_ready(request.plan, &runner)?;
        SpotCheck::default().run(plan.tasks(), &mut callback, &plan.stored, &runner)?;
        Ok(Report::of_sweep(callback.tally))
    }
}

struct Callback<F> {
    take: F,
    tally: ReportTally,
}

impl<F: FnMut(&Row) -> Result<()>> Receiver for Callback<F> {
    fn take(&mut self, finished: &ConsecutiveRows) -> Result<()> {
        finished.rows.iter().try_for_each(|row| (self.take)(row).and_then(|()| self.tally.add(row)))
    }
}
