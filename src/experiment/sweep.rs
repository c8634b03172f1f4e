//! Carries out a plan. The results file is its own checkpoint: new rows are appended to those it
//! holds, and if that leaves it out of order it is merged with itself at the end.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use super::Request;
use super::config::{recorded_settings, run_file_path, run_file_text};
use super::runner::{self, Batch, Receiver};
use super::trials::{self, Checkpoint, RowSink};
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;
use crate::output::{self, Locked};

/// An interrupted run keeps a row ahead of its turn if it took this long. Cheaper ones are not
/// worth a file that is out of order.
const WORTH_KEEPING: Duration = Duration::from_secs(1);

enum Output {
    File(Locked),
    /// Standard output, a pipe or a device: nothing to resume from, and no run TOML.
    Stream(Box<dyn Write>),
}

/// A sweep whose output is open and checked.
pub struct Sweep<'a> {
    request: &'a Request,
    output: Output,
    checkpoint: Checkpoint,
    monitor: &'a dyn Monitor,
}

impl<'a> Sweep<'a> {
    /// Opens the output and finds the rows that it holds. A refusal leaves it as it was.
    pub fn open(
        request: &'a Request,
        config: Option<&Path>,
        force: bool,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        let Request { plan, out, kernel, .. } = request;
        let failed = |cause| Error::writing(out, &cause);
        if output::is_stream(out) {
            let mut stream = output::open_stream(out)?;
            stream.write_all(trials::header().as_bytes()).map_err(failed)?;
            return Ok(Self {
                request,
                output: Output::Stream(stream),
                checkpoint: Checkpoint::default(),
                monitor,
            });
        }
        let run_file = run_file_path(out);
        if let Some(config) = config {
            output::check_distinct(out, config)?;
            if output::same_file(&run_file, config) && recorded_settings(out)?.is_none() {
                refuse!(
                    "the run TOML would overwrite the config {}; rename it, or use another --out",
                    config.display()
                );
            }
        }
        let mut locked = Locked::open(out, monitor)?;
        let checkpoint =
            if force { Checkpoint::default() } else { Checkpoint::read(&locked, plan, monitor)? };
        let recorded =
            recorded_settings(out).ok().flatten().and_then(|settings| settings.plan().ok());
        let unchanged = recorded.is_some_and(|recorded| recorded.file_name() == plan.file_name());
        if !unchanged || checkpoint.rows < plan.rows() {
            output::write_atomically(&run_file, run_file_text(plan, Some(*kernel)).as_bytes())?;
        }
        locked.cut(checkpoint.length)?;
        if checkpoint.length == 0 {
            locked.file().write_all(trials::header().as_bytes()).map_err(failed)?;
        }
        Ok(Self { request, output: Output::File(locked), checkpoint, monitor })
    }

    /// The number of rows that the file already holds, and of their rectangles.
    pub fn reused(&self) -> (u64, u128) {
        (self.checkpoint.rows, self.checkpoint.rectangles)
    }

    /// Whether an interrupted run can be resumed.
    pub fn is_resumable(&self) -> bool {
        matches!(self.output, Output::File(_))
    }

    /// Computes the missing rows, and shows all the plan's rows to a new sink.
    /// `progress` hears how many of the missing rows' rectangles are packed.
    pub fn run<S: RowSink + Default>(mut self, progress: &mut dyn FnMut(u128)) -> Result<S> {
        let Request { plan, out, threads, kernel } = self.request;
        let checkpoint = &self.checkpoint;
        let mut missing = plan.tasks().filter(|task| !checkpoint.holds(task.position)).peekable();
        let in_order = checkpoint.stays_in_order(missing.peek().map(|task| task.position));
        let sink = (checkpoint.rows == 0).then(S::default);
        let mut appender = Appender { output: &mut self.output, path: out, sink, progress };
        runner::run(plan, missing, (*threads, *kernel), &mut appender, self.monitor)?;

        let seen = appender.sink;
        let Output::File(locked) = self.output else {
            return Ok(seen.unwrap_or_default());
        };
        locked.file().sync_data().map_err(|cause| Error::writing(out, &cause))?;
        match seen {
            Some(sink) => Ok(sink),
            None if in_order => trials::read_sorted(std::slice::from_ref(out), self.monitor),
            None => trials::sort_in_place(locked, self.monitor),
        }
    }
}

struct Appender<'a, S> {
    output: &'a mut Output,
    path: &'a Path,
    /// Present when this run computes every row, which saves reading them back.
    sink: Option<S>,
    progress: &'a mut dyn FnMut(u128),
}

impl<S> Appender<'_, S> {
    fn write(&mut self, text: &[u8]) -> Result<()> {
        let written = match self.output {
            Output::File(locked) => locked.file().write_all(text),
            Output::Stream(stream) => stream.write_all(text).and_then(|()| stream.flush()),
        };
        written.map_err(|cause| Error::writing(self.path, &cause))
    }
}

impl<S: RowSink> Receiver for Appender<'_, S> {
    fn take(&mut self, batch: &Batch) -> Result<()> {
        self.write(&batch.text)?;
        self.sink
            .iter_mut()
            .try_for_each(|sink| batch.rows.iter().try_for_each(|row| sink.add(row)))
    }

    fn take_out_of_turn(&mut self, batch: &Batch) -> Result<()> {
        let keep = batch.took >= WORTH_KEEPING && matches!(self.output, Output::File(_));
        if keep { self.write(&batch.text) } else { Ok(()) }
    }

    fn progress(&mut self, rectangles: u128) {
        (self.progress)(rectangles);
    }
}
