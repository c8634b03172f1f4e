//! Computes the rows that an output lacks. New rows are appended to those that it holds, and if that
//! leaves a file out of order, it is merged with itself at the end.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::runner::{Receiver, Runner};
use super::spot_check::SpotCheck;
use super::work::ConsecutiveRows;
use crate::plan::ReadyPlan;
use crate::results::{self, Checkpoint, ResultsFile, RowSink, TrialFiles};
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

/// A sweep whose output is open and checked.
pub(crate) struct OpenSweep<'a> {
    pub(crate) plan: ReadyPlan,
    pub(super) runner: Runner<'a>,
    pub(super) out: PathBuf,
    pub(super) output: Destination,
    pub(super) checkpoint: Checkpoint,
    pub(super) spot_check: SpotCheck,
}

impl OpenSweep<'_> {
    /// The rectangles of the rows that the output lacks.
    pub(crate) fn missing_rectangles(&self) -> u128 {
        self.plan.stored.rectangles() - self.checkpoint.rectangles
    }

    /// The threads that the memory allows.
    pub(crate) fn threads(&self) -> usize {
        self.runner.threads
    }

    /// Whether an interrupted run can be resumed.
    pub(crate) fn is_resumable(&self) -> bool {
        matches!(self.output, Destination::File(_))
    }

    /// Computes the missing rows, and shows all the plan's rows to a new sink.
    pub(crate) fn run<S: RowSink>(mut self, new_sink: impl Fn() -> S) -> Result<S> {
        let (plan, out, listener) = (&self.plan.stored, &self.out, self.runner.listener);
        let _work = Work::begin("", self.missing_rectangles(), listener);
        let checkpoint = &self.checkpoint;
        let mut missing =
            self.plan.tasks().filter(|task| !checkpoint.holds(task.position)).peekable();
        let in_order = checkpoint.stays_in_order(missing.peek().map(|task| task.position));
        let sink = (checkpoint.rows() == 0).then(&new_sink);
        let mut appender = Appender { output: &mut self.output, path: out, sink };
        let ended = self.spot_check.run(missing, &mut appender, plan, &self.runner);

        let seen = appender.sink;
        let Destination::File(mut file) = self.output else {
            return ended.map(|()| seen.unwrap_or_else(new_sink));
        };
        file.conclude(ended, plan)?;
        // Reading the file back takes a while, so it is checked again afterwards.
        match seen {
            Some(sink) => Ok(sink),
            None if in_order => {
                let inputs = TrialFiles::new(std::slice::from_ref(out), listener);
                file.conclude(inputs.read(new_sink).map(|(sink, _)| sink), plan)
            }
            None => {
                let (draft, sink) =
                    file.conclude(results::sorted_copy(out, plan, new_sink, listener), plan)?;
                file.locked.replace(draft, listener).map(|()| sink)
            }
        }
    }
}

struct Appender<'a, S> {
    output: &'a mut Destination,
    path: &'a Path,
    /// Present when this run computes every row, which saves reading them back.
    sink: Option<S>,
}

impl<S: RowSink> Receiver for Appender<'_, S> {
    fn take(&mut self, ConsecutiveRows { text, rows, .. }: &ConsecutiveRows) -> Result<()> {
        match self.output {
            Destination::File(file) => file.append(text)?,
            Destination::Pipe(pipe) => pipe
                .write_all(text)
                .and_then(|()| pipe.flush())
                .map_err(|cause| Error::writing(self.path, &cause))?,
        }
        self.sink.iter_mut().try_for_each(|sink| rows.iter().try_for_each(|row| sink.add(row)))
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
