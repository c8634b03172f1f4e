//! Carries out a plan. The results file is its own checkpoint: new rows are appended to those it
//! holds, and if that leaves it out of order it is merged with itself at the end.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::Path;
use std::time::Duration;

use super::cut_row::was_cut_short;
use super::pilot::{Pilot, PilotListener};
use super::plan::Plan;
use super::results_file::ResultsFile;
use super::run_file::{
    as_flags, check_run_file_is_its_own, recorded_plan, recorded_settings, run_file_path,
    write_run_file,
};
use super::runner::{self, Receiver};
use super::settings::Request;
use super::trials::{self, Checkpoint, Form, Inputs, RowSink};
use super::work::Finished;
use crate::error::{Error, Result, refuse};
use crate::monitor::Monitor;
use crate::output::{self, Locked};
use crate::words::{compact, counted, first_few};

/// An interrupted run keeps a row ahead of its turn if it took this long. Cheaper ones are not
/// worth a file that is out of order.
const WORTH_KEEPING: Duration = Duration::from_secs(1);

enum Output {
    File(Box<ResultsFile>),
    /// Standard output, a pipe or a device: nothing to resume from, and no run TOML.
    Pipe(Box<dyn Write>),
}

/// A sweep whose output is open and checked.
pub struct Sweep<'a> {
    request: &'a Request,
    output: Output,
    checkpoint: Checkpoint,
    monitor: &'a dyn Monitor,
}

/// What a sweep would find in its output.
pub struct Preview {
    /// The rows that are there already, by the rank of their cell.
    pub rows_by_cell: Vec<u64>,
    pub rectangles: u128,
}

impl Preview {
    /// Reads the output without locking or changing it, and warns of what would stop the sweep.
    pub fn of(
        Request { plan, out, .. }: &mut Request,
        force: bool,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let (mut checkpoint, out) = (Checkpoint::empty(plan), &*out);
        if !force
            && !output::is_pipe_like(out)
            && let Ok(file) = File::open(out)
        {
            let recorded = recorded_plan(out).ok().flatten();
            Pilot::recall(plan, recorded.as_ref())?;
            match read_checkpoint(&file, out, plan, monitor) {
                Ok(found) => {
                    checkpoint = found;
                    warn_of_dropped_rows(recorded.as_ref(), plan, out, monitor);
                }
                Err(Error::Input(cause)) => {
                    monitor.warn(&format!("the sweep would be refused: {cause}"))
                }
                Err(other) => return Err(other),
            }
        }
        Ok(Self { rows_by_cell: checkpoint.rows_by_cell, rectangles: checkpoint.rectangles })
    }
}

impl<'a> Sweep<'a> {
    /// Opens the output, runs the pilot if the plan needs one, and finds the rows that are there.
    /// A refusal leaves the output as it was.
    pub fn open(
        request: &'a mut Request,
        config: Option<&Path>,
        force: bool,
        listener: &mut dyn PilotListener,
        monitor: &'a dyn Monitor,
    ) -> Result<Self> {
        let (out, form) = (&request.out.clone(), Form::with_sizes(request.plan.has_other_sizes()));
        let failed = |cause| Error::writing(out, &cause);
        let mut settle = |request: &mut Request| {
            let counts = Pilot::run(request, listener, monitor)?;
            request.plan.settle(&counts)
        };
        if output::is_pipe_like(out) {
            let mut pipe = output::open_pipe_like(out)?;
            settle(request)?;
            pipe.write_all(form.header().as_bytes()).map_err(failed)?;
            let checkpoint = Checkpoint::empty(&request.plan);
            return Ok(Self { request, output: Output::Pipe(pipe), checkpoint, monitor });
        }
        if let Some(config) = config {
            output::check_distinct(out, config)?;
            if output::same_file(&run_file_path(out), config) && recorded_settings(out)?.is_none() {
                refuse!(
                    "the run TOML would overwrite the config {}; rename it, or use another --out",
                    config.display()
                );
            }
        }

        check_run_file_is_its_own(out)?;
        let mut locked = Locked::open(out, monitor)?;
        let recorded = recorded_plan(out).ok().flatten();
        let read = |locked: &Locked, plan: &mut Plan| match force {
            true => Ok(Checkpoint::empty(plan)),
            false => read_checkpoint(locked.file(), out, plan, monitor),
        };
        Pilot::recall(&mut request.plan, recorded.as_ref().filter(|_| !force))?;
        if !request.plan.is_settled() {
            // Most reasons to refuse the file can be found before a long pilot.
            if read(&locked, &mut request.plan)?.length > 0 {
                warn_of_dropped_rows(recorded.as_ref(), &request.plan, out, monitor);
            }
            if force && locked.len() > 0 {
                // The old rows and their plan stay until the pilot has finished.
                settle(request)?;
            } else {
                record_during_pilot(&mut locked, request, settle)?;
            }
        }
        let plan = &mut request.plan;
        let mut checkpoint = read(&locked, plan)?;
        if checkpoint.length > 0 {
            warn_of_dropped_rows(recorded.as_ref(), plan, out, monitor);
        }
        let unchanged = recorded.is_some_and(|it| {
            it.trials_by_n() == plan.trials_by_n() && it.file_name() == plan.file_name()
        });
        if !unchanged || checkpoint.rows() < plan.rows() {
            write_run_file(out, plan, Some(request.kernel))?;
        }
        if checkpoint.length > 0 && checkpoint.form != form {
            locked.file().set_len(checkpoint.length).map_err(failed)?;
            let (draft, ()) = trials::sorted_copy(out, form, || (), monitor)?;
            locked.replace(draft, monitor)?;
            checkpoint = read(&locked, plan)?;
        }
        let file = ResultsFile::new(locked, checkpoint.length, form)?;
        Ok(Self { request, output: Output::File(file.into()), checkpoint, monitor })
    }

    pub fn request(&self) -> &'a Request {
        self.request
    }

    /// The number of rows that the file already holds, and of their rectangles.
    pub fn reused(&self) -> (u64, u128) {
        (self.checkpoint.rows(), self.checkpoint.rectangles)
    }

    /// Whether an interrupted run can be resumed.
    pub fn is_resumable(&self) -> bool {
        matches!(self.output, Output::File(_))
    }

    /// Computes the missing rows, and shows all the plan's rows to a new sink.
    /// `progress` hears how many of the missing rows' rectangles are packed.
    pub fn run<S: RowSink + Default>(mut self, progress: &mut dyn FnMut(u128)) -> Result<S> {
        let (request @ Request { plan, out, .. }, monitor) = (self.request, self.monitor);
        let checkpoint = &self.checkpoint;
        let mut missing = plan.tasks().filter(|task| !checkpoint.holds(task.position)).peekable();
        let in_order = checkpoint.stays_in_order(missing.peek().map(|task| task.position));
        let sink = (checkpoint.rows() == 0).then(S::default);
        let mut appender = Appender { output: &mut self.output, path: out, sink, progress };
        let ended = runner::run(request, missing, &mut appender, monitor);

        let seen = appender.sink;
        let Output::File(mut file) = self.output else {
            return ended.map(|()| seen.unwrap_or_default());
        };
        file.conclude(ended, plan)?;
        // Reading the file back takes a while, so it is checked again afterwards.
        match seen {
            Some(sink) => Ok(sink),
            None if in_order => {
                let inputs = Inputs::new(std::slice::from_ref(out), was_cut_short, monitor);
                file.conclude(inputs.read(S::default), plan)
            }
            None => {
                let form = Form::with_sizes(plan.has_other_sizes());
                let (draft, sink) =
                    file.conclude(trials::sorted_copy(out, form, S::default, monitor), plan)?;
                file.locked.replace(draft, monitor).map(|()| sink)
            }
        }
    }
}

/// Reads a results file, and raises the trials that a pilot has found to cover any that it holds.
fn read_checkpoint(
    mut file: &File,
    path: &Path,
    plan: &mut Plan,
    monitor: &dyn Monitor,
) -> Result<Checkpoint> {
    loop {
        file.rewind().map_err(|cause| Error::reading(path.display(), &cause))?;
        let (checkpoint, before) =
            (Checkpoint::read(file, path, plan, monitor)?, plan.trials_by_n());
        plan.keep_at_least(&checkpoint.surplus)?;
        if plan.trials_by_n() == before {
            return Ok(checkpoint);
        }
    }
}

/// Runs a pilot with its plan on record, so that the sweep can be resumed if it is stopped.
/// If the pilot refuses the plan, the files are put back as they were.
fn record_during_pilot(
    locked: &mut Locked,
    request: &mut Request,
    pilot: impl FnOnce(&mut Request) -> Result<()>,
) -> Result<()> {
    let (run_file, was_empty) = (run_file_path(&request.out), locked.len() == 0);
    let earlier = std::fs::read(&run_file).ok();
    write_run_file(&request.out, &request.plan, Some(request.kernel))?;
    if was_empty {
        let header = Form::with_sizes(request.plan.has_other_sizes()).header();
        locked
            .file()
            .write_all(header.as_bytes())
            .map_err(|cause| Error::writing(&request.out, &cause))?;
    }
    let ended = pilot(request);
    if let Err(Error::Input(_)) = ended {
        // The refusal matters more than any failure to tidy up after it.
        let _ = was_empty.then(|| locked.file().set_len(0));
        match earlier {
            Some(text) => _ = output::write_atomically(&run_file, &text),
            None => _ = std::fs::remove_file(run_file),
        }
    }
    ended
}

fn warn_of_dropped_rows(recorded: Option<&Plan>, plan: &Plan, out: &Path, monitor: &dyn Monitor) {
    let Some(recorded) = recorded else { return };
    let dropped = recorded.beyond(plan);
    let mut sizes: Vec<_> = dropped.iter().map(|(cell, _)| cell.n).collect();
    sizes.dedup();
    if !dropped.is_empty() {
        monitor.warn(&format!(
            "this plan is narrower than the one recorded for {}: it drops {} of {}, at N = {}. To keep \
             them, sweep into the same file with {}",
            out.display(),
            counted(dropped.iter().map(|(_, rows)| rows).sum::<u64>(), "unfinished row"),
            counted(dropped.len() as u64, "cell"),
            first_few(sizes.iter().copied().map(compact), sizes.len() as u64),
            as_flags(recorded)
        ));
    }
}

struct Appender<'a, S> {
    output: &'a mut Output,
    path: &'a Path,
    /// Present when this run computes every row, which saves reading them back.
    sink: Option<S>,
    progress: &'a mut dyn FnMut(u128),
}

impl<S: RowSink> Receiver for Appender<'_, S> {
    fn take(&mut self, Finished { text, rows, .. }: &Finished) -> Result<()> {
        match self.output {
            Output::File(file) => file.append(text)?,
            Output::Pipe(pipe) => pipe
                .write_all(text)
                .and_then(|()| pipe.flush())
                .map_err(|cause| Error::writing(self.path, &cause))?,
        }
        self.sink.iter_mut().try_for_each(|sink| rows.iter().try_for_each(|row| sink.add(row)))
    }

    fn take_out_of_turn(&mut self, finished: &Finished) {
        if let Output::File(file) = self.output
            && finished.took >= WORTH_KEEPING
        {
            // The run is ending with an error of its own, which says what to do.
            let _ = file.append(&finished.text);
        }
    }

    fn progress(&mut self, rectangles: u128) -> Result<()> {
        (self.progress)(rectangles);
        match self.output {
            Output::File(file) => file.watch(),
            Output::Pipe(_) => Ok(()),
        }
    }
}
