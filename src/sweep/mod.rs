//! Runs a plan: its pilot, its threads and its output.

mod budget;
mod open;
mod pilot;
mod replay;
mod runner;
mod work;

use std::path::{Path, PathBuf};

use crate::plan::Plan;
use crate::random::Kernel;
use crate::report::{Report, memory_for_trials};
use crate::results::{Row, RowSink};
use crate::statistics::Tally;
use crate::support::error::Result;
use crate::support::monitor::{Monitor, WarnOnStderr};
use crate::support::words::counted;
use crate::support::{limits, memory};
use pilot::Pilot;
use runner::Receiver;
use work::Finished;

pub(crate) use budget::ClosingReport;
pub(crate) use open::Preview;
pub(crate) use pilot::PilotListener;

/// A plan with the means to run it. None of these changes a row.
#[must_use]
pub struct Sweep<'a> {
    pub(crate) plan: Plan,
    pub(crate) threads: usize,
    pub(crate) kernel: Kernel,
    pub(crate) overwrite: bool,
    pub(crate) monitor: &'a dyn Monitor,
    /// The files that its settings came from, which it must not overwrite.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) closing_report: ClosingReport,
    /// The bytes that running trials may hold together.
    memory_budget: u64,
}

impl<'a> Sweep<'a> {
    /// It uses every core, and prints any warning to standard error.
    pub fn new(plan: Plan) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            plan,
            threads,
            kernel: Kernel::default(),
            overwrite: false,
            monitor: &WarnOnStderr,
            inputs: Vec::new(),
            closing_report: ClosingReport::Needed,
            memory_budget: budget::LARGEST_BUDGET,
        }
    }

    /// The number of worker threads, which is kept from 1 to 1,024.
    pub fn threads(self, count: usize) -> Self {
        Self { threads: count.clamp(1, limits::THREADS as usize), ..self }
    }

    /// The instruction set, in place of the fastest.
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Whether [`write`](Self::write) starts afresh, and discards what the file holds.
    pub fn overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// Who hears the warnings, and may stop the run.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Runs into a results file, with its run TOML beside it. Rows that the file holds already are
    /// kept, so the same call resumes a run or grows it.
    ///
    /// # Errors
    /// The file holds something else, cannot be written, or an algorithm fails. Finished rows stay.
    pub fn write(self, path: impl AsRef<Path>) -> Result<Report> {
        self.warn_of_the_plan();
        let tally = self.open(path.as_ref(), &mut ())?.run(&mut |_| ())?;
        Ok(Report::new(tally, 1))
    }

    /// Runs without a file, and shows each row to `take`, in the order that a file would have.
    ///
    /// # Errors
    /// An algorithm fails, or `take` does.
    pub fn for_each(mut self, take: impl FnMut(&Row) -> Result<()>) -> Result<Report> {
        self.warn_of_the_plan();
        self.fit_to_memory(&vec![0; self.plan.cells.len()])?;
        self.settle(&mut ())?;
        let mut callback = Callback { take, tally: Tally::default() };
        runner::run(&self, self.plan.tasks(), &mut callback)?;
        Ok(Report::new(callback.tally, 1))
    }

    pub(crate) fn warn_of_the_plan(&self) {
        self.plan.warnings.iter().for_each(|warning| self.monitor.warn(warning));
    }

    /// Runs the pilot, if the plan has a precision.
    fn settle(&mut self, listener: &mut dyn PilotListener) -> Result<()> {
        let counts = Pilot::run(self, listener)?;
        self.plan.settle(&counts)?;
        // `fit_to_memory` could not count the trials that the pilot has now found.
        let bytes = if counts.is_empty() { 0 } else { memory_for_trials(&self.plan) };
        memory::check(bytes, || format!("the summary of {}", counted(self.plan.rows(), "row")))
    }
}

struct Callback<F> {
    take: F,
    tally: Tally,
}

impl<F: FnMut(&Row) -> Result<()>> Receiver for Callback<F> {
    fn take(&mut self, finished: &Finished) -> Result<()> {
        finished.rows.iter().try_for_each(|row| (self.take)(row).and_then(|()| self.tally.add(row)))
    }
}
