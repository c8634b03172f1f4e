//! Computes the rows that an output lacks. New rows are appended to those that it holds, and if that
//! leaves a file out of order, it is merged with itself at the end.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::request::ClosingReport;
use super::runner::{Receiver, Runner};
use super::spot_check::SpotCheck;
use super::work::ConsecutiveRows;
use crate::files::input::is_gzipped;
use crate::files::output::FileFormat;
use crate::plan::ReadyPlan;
use crate::report::ReportTally;
use crate::results::{self, Checkpoint, ResultsFile, RowSink};
use crate::support::error::{Error, Result};
use crate::support::events::Work;

/// An interrupted run keeps a row ahead of its turn if it took this long. Cheaper ones are not
/// worth a file that is out of order.
const WORTH_KEEPING: Duration = Duration::from_secs(1);

pub(super) enum Destination {
    File(Box<ResultsFile>),
    /// Standard output, a pipe or a device: nothing to resume from, and no run TOML.
    Pipe(Box<dyn Write>),
}

/// The rows that an output holds already.
pub(super) struct StoredRows {
    pub(super) checkpoint: Checkpoint,
    /// Their sums, if they are in order and a report is to follow.
    pub(super) tally: Option<ReportTally>,
}

/// A sweep whose output is open and checked.
pub(crate) struct OpenSweep<'a> {
    pub(crate) plan: ReadyPlan,
    pub(super) runner: Runner<'a>,
    pub(super) out: PathBuf,
    pub(super) output: Destination,
    pub(super) stored: StoredRows,
    pub(super) spot_check: SpotCheck,
    pub(super) closing_report: ClosingReport,
}

impl OpenSweep<'_> {
    /// The rectangles of the rows that the output lacks.
    pub(crate) fn missing_rectangles(&self) -> u128 {
        self.plan.stored.rectangles() - self.stored.checkpoint.rectangles
    }

    /// The threads that the memory allows.
    pub(crate) fn threads(&self) -> usize {
        self.runner.threads
    }

    /// Whether an interrupted run can be resumed.
    pub(crate) fn is_resumable(&self) -> bool {
        matches!(self.output, Destination::File(_))
    }

    /// Computes the missing rows. Returns the sums of all the plan's rows, if a report is to follow.
    pub(crate) fn run(mut self) -> Result<Option<ReportTally>> {
        let (plan, out, listener) = (&self.plan.stored, &self.out, self.runner.listener);
        let _work = Work::begin("", self.missing_rectangles(), listener);
        let StoredRows { checkpoint, tally } = self.stored;
        let mut missing =
            self.plan.tasks().filter(|task| !checkpoint.holds(task.position)).peekable();
        let stays_in_order = checkpoint.stays_in_order(missing.peek().map(|task| task.position));
        let tally = tally.filter(|_| stays_in_order);
        let mut appender = Appender { output: &mut self.output, path: out, tally };
        let ended = self.spot_check.run(missing, &mut appender, plan, &self.runner);

        let mut tally = appender.tally;
        let Destination::File(mut file) = self.output else {
            return ended.map(|()| tally);
        };
        file.conclude(ended, plan)?;
        if !stays_in_order {
            let (start, threads) = (Some(file.start_of_new_rows), self.runner.threads);
            let new_tally = || self.closing_report.new_tally();
            let sorted = results::sorted_copy(out, start, plan, threads, new_tally, listener);
            // Reading the file back takes a while, so it is checked again afterwards.
            let (draft, of_all_rows) = file.conclude(sorted, plan)?;
            file.locked.replace(draft, listener)?;
            tally = of_all_rows;
        }
        if FileFormat::of_results(out) == FileFormat::GzippedCsv && !is_gzipped(out) {
            results::gzip_in_place(&mut file.locked, listener)?;
        }
        Ok(tally)
    }
}

struct Appender<'a> {
    output: &'a mut Destination,
    path: &'a Path,
    /// Present if the new rows follow the stored ones in order, which saves reading them back.
    tally: Option<ReportTally>,
}

impl Receiver for Appender<'_> {
    fn take(&mut self, ConsecutiveRows { text, rows, .. }: &ConsecutiveRows) -> Result<()> {
        match self.output {
            Destination::File(file) => file.append(text)?,
            Destination::Pipe(pipe) => pipe
                .write_all(text)
                .and_then(|()| pipe.flush())
                .map_err(|cause| Error::writing(self.path, &cause))?,
        }
        rows.iter().try_for_each(|row| self.tally.add(row))
    }

    fn take_out_of_turn(&mut self, finished: &ConsecutiveRows) {
        if let Destination::File(file) = self.output
            && finished.took >= WORTH_KEEPING
        {
            // The run is ending with an error of its own, which says what to do.
            let _ = file.append(&finished.text);
        }
    }

    fn check_in(&mut self) -> Result<()> {
        match self.output {
            Destination::File(file) => file.watch(),
            Destination::Pipe(_) => Ok(()),
        }
    }
}
