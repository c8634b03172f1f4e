//! Carries out a plan. The results file is its own checkpoint: new rows are appended to those it
//! holds, and if that leaves it out of order it is merged with itself at the end.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::options::SweepJob;
use super::pilot::Pilot;
use super::runner::{self, Receiver};
use super::work::Finished;
use crate::files::output::kinds::OutputKind;
use crate::files::output::{self, FileFormat, Gate, Locked};
use crate::plan::Plan;
use crate::results::{
    self, Checkpoint, ColumnSet, Inputs, ResultsFile, RowSink, as_settings,
    check_run_file_is_its_own, default_file_name, recorded_plan, run_file_path, write_run_file,
};
use crate::support::error::{Error, Result};
use crate::support::events::{Event, Listener, Work};
use crate::support::words::{compact, counted, first_few};

/// An interrupted run keeps a row ahead of its turn if it took this long. Cheaper ones are not
/// worth a file that is out of order.
const WORTH_KEEPING: Duration = Duration::from_secs(1);

enum Destination {
    File(Box<ResultsFile>),
    /// Standard output, a pipe or a device: nothing to resume from, and no run TOML.
    Pipe(Box<dyn Write>),
}

/// A sweep whose output is open and checked.
pub(crate) struct OpenSweep<'a> {
    pub(crate) sweep: SweepJob<'a>,
    out: PathBuf,
    output: Destination,
    checkpoint: Checkpoint,
}

/// What a sweep would find in its output.
pub(crate) struct Preview {
    /// The rows that are there already, by the rank of their cell.
    pub(crate) rows_by_cell: Vec<u64>,
    pub(crate) rectangles: u128,
}

impl Preview {
    /// Reads the output without locking or changing it, and warns of what would stop the sweep.
    pub(crate) fn of(sweep: &mut SweepJob, out: &Path) -> Result<Self> {
        let mut checkpoint = Checkpoint::empty(&sweep.plan);
        if !output::is_pipe_like(out) {
            match sweep.pass_gate(out).and_then(|()| Self::read(sweep, out)) {
                Ok(found) => checkpoint = found,
                Err(Error::Input(cause)) => {
                    // `scripts/slurm-sweep.sh` looks for these words.
                    sweep.listener.warn(&format!("the sweep would be refused: {cause}"))
                }
                Err(other) => return Err(other),
            }
        }
        Ok(Self { rows_by_cell: checkpoint.rows_by_cell, rectangles: checkpoint.rectangles })
    }

    fn read(SweepJob { plan, options, listener }: &mut SweepJob, out: &Path) -> Result<Checkpoint> {
        let Some(file) = File::open(out).ok().filter(|_| !options.overwrite) else {
            return Ok(Checkpoint::empty(plan));
        };
        let recorded = recorded_plan(out).ok().flatten();
        Pilot::recall(plan, recorded.as_ref())?;
        let checkpoint = read_checkpoint(&file, out, plan, *listener)?;
        warn_of_dropped_rows(recorded.as_ref(), plan, out, *listener);
        Ok(checkpoint)
    }
}

impl<'a> SweepJob<'a> {
    fn pass_gate(&self, out: &Path) -> Result<()> {
        let run_file = run_file_path(out);
        // A results file's own run TOML may serve as the config, and must still follow the rows.
        let is_own_plan = |input: &PathBuf| {
            output::same_file(input, &run_file) && OutputKind::RunToml.may_replace(&run_file)
        };
        let inputs =
            self.options.inputs.iter().filter(|input| !is_own_plan(input)).cloned().collect();
        let mut gate = Gate::new(inputs, self.options.overwrite, self.listener);
        gate.admit_keeping_rows(out, OutputKind::Trials(FileFormat::Csv))?;
        check_run_file_is_its_own(out)?;
        gate.admit(&run_file, OutputKind::RunToml)
    }

    /// Opens the output, runs the pilot if the plan needs one, and finds the rows that are there.
    /// A refusal leaves the output as it was.
    pub(crate) fn open(mut self, out: &Path) -> Result<OpenSweep<'a>> {
        let (columns, force, listener) =
            (ColumnSet::of(&self.plan), self.options.overwrite, self.listener);
        let failed = |cause| Error::writing(out, &cause);
        if output::is_pipe_like(out) {
            self.fit_to_memory(&vec![0; self.plan.cells.len()])?;
            let mut pipe = output::open_pipe_like(out)?;
            self.run_pilot()?;
            pipe.write_all(columns.header().as_bytes()).map_err(failed)?;
            let checkpoint = Checkpoint::empty(&self.plan);
            return Ok(OpenSweep {
                sweep: self,
                out: out.into(),
                output: Destination::Pipe(pipe),
                checkpoint,
            });
        }
        self.pass_gate(out)?;
        let mut locked = Locked::open(out, listener)?;
        let recorded = recorded_plan(out).ok().flatten();
        let read = |locked: &Locked, plan: &mut Plan| match force {
            true => Ok(Checkpoint::empty(plan)),
            false => read_checkpoint(locked.file(), out, plan, listener),
        };
        Pilot::recall(&mut self.plan, recorded.as_ref().filter(|_| !force))?;
        // Most reasons to refuse the file can be found before a long pilot.
        let mut checkpoint = read(&locked, &mut self.plan)?;
        self.fit_to_memory(&checkpoint.rows_by_cell)?;
        if !self.plan.is_settled() {
            if checkpoint.length > 0 {
                warn_of_dropped_rows(recorded.as_ref(), &self.plan, out, listener);
            }
            if force && locked.len() > 0 {
                // The old rows and their plan stay until the pilot has finished.
                self.run_pilot()?;
            } else {
                record_during_pilot(&mut locked, &mut self)?;
            }
            checkpoint = read(&locked, &mut self.plan)?;
        }
        let plan = &mut self.plan;
        if checkpoint.length > 0 {
            warn_of_dropped_rows(recorded.as_ref(), plan, out, listener);
        }
        let unchanged = recorded.is_some_and(|it| {
            it.trials_by_n() == plan.trials_by_n()
                && default_file_name(&it) == default_file_name(plan)
        });
        if !unchanged || checkpoint.rows() < plan.rows() {
            write_run_file(out, plan, Some(self.options.kernel))?;
        }
        if checkpoint.length > 0 && checkpoint.columns != columns {
            locked.file().set_len(checkpoint.length).map_err(failed)?;
            let (draft, ()) = results::sorted_copy(out, columns, || (), listener)?;
            locked.replace(draft, listener)?;
            checkpoint = read(&locked, plan)?;
        }
        let file = ResultsFile::new(locked, checkpoint.length, columns)?;
        let (reused_rows, path) = (checkpoint.rows(), &out.to_string_lossy());
        listener.hear(Event::Writing {
            path,
            reused_rows,
            missing_rows: plan.rows() - reused_rows,
        });
        Ok(OpenSweep {
            sweep: self,
            out: out.into(),
            output: Destination::File(file.into()),
            checkpoint,
        })
    }
}

impl OpenSweep<'_> {
    /// The rectangles of the rows that the output lacks.
    pub(crate) fn missing_rectangles(&self) -> u128 {
        self.sweep.plan.rectangles() - self.checkpoint.rectangles
    }

    /// Whether an interrupted run can be resumed.
    pub(crate) fn is_resumable(&self) -> bool {
        matches!(self.output, Destination::File(_))
    }

    /// Computes the missing rows, and shows all the plan's rows to a new sink.

    pub(crate) fn run<S: RowSink>(mut self, new_sink: impl Fn() -> S) -> Result<S> {
        let (plan, out, listener) = (&self.sweep.plan, &self.out, self.sweep.listener);
        let _work = Work::begin("", self.missing_rectangles(), listener);
        let checkpoint = &self.checkpoint;
        let mut missing = plan.tasks().filter(|task| !checkpoint.holds(task.position)).peekable();
        let in_order = checkpoint.stays_in_order(missing.peek().map(|task| task.position));
        let sink = (checkpoint.rows() == 0).then(&new_sink);
        let mut appender = Appender { output: &mut self.output, path: out, sink };
        let ended = runner::run(&self.sweep, missing, &mut appender);

        let seen = appender.sink;
        let Destination::File(mut file) = self.output else {
            return ended.map(|()| seen.unwrap_or_else(new_sink));
        };
        file.conclude(ended, plan)?;
        // Reading the file back takes a while, so it is checked again afterwards.
        match seen {
            Some(sink) => Ok(sink),
            None if in_order => {
                let inputs = Inputs::new(std::slice::from_ref(out), listener);
                file.conclude(inputs.read(new_sink).map(|(sink, _)| sink), plan)
            }
            None => {
                let columns = ColumnSet::of(plan);
                let (draft, sink) =
                    file.conclude(results::sorted_copy(out, columns, new_sink, listener), plan)?;
                file.locked.replace(draft, listener).map(|()| sink)
            }
        }
    }
}

/// Reads a results file, and raises the trials that a pilot has found to cover any that it holds.
fn read_checkpoint(
    mut file: &File,
    path: &Path,
    plan: &mut Plan,
    listener: &dyn Listener,
) -> Result<Checkpoint> {
    loop {
        file.rewind().map_err(|cause| Error::reading(path.display(), &cause))?;
        let (checkpoint, before) =
            (Checkpoint::read(file, path, plan, listener)?, plan.trials_by_n());
        plan.keep_at_least(&checkpoint.surplus)?;
        if plan.trials_by_n() == before {
            return Ok(checkpoint);
        }
    }
}

/// Runs a pilot with its plan on record, so that the sweep can be resumed if it is stopped.
/// If the pilot refuses the plan, the files are put back as they were.
fn record_during_pilot(locked: &mut Locked, sweep: &mut SweepJob) -> Result<()> {
    let (run_file, was_empty) = (run_file_path(&locked.path), locked.len() == 0);
    let earlier = std::fs::read(&run_file).ok();
    write_run_file(&locked.path, &sweep.plan, Some(sweep.options.kernel))?;
    if was_empty {
        let header = ColumnSet::of(&sweep.plan).header();
        locked
            .file()
            .write_all(header.as_bytes())
            .map_err(|cause| Error::writing(&locked.path, &cause))?;
    }
    let ended = sweep.run_pilot();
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

fn warn_of_dropped_rows(recorded: Option<&Plan>, plan: &Plan, out: &Path, listener: &dyn Listener) {
    let Some(recorded) = recorded else { return };
    let dropped = recorded.beyond(plan);
    let mut sizes: Vec<_> = dropped.iter().map(|(cell, _)| cell.n).collect();
    sizes.dedup();
    if !dropped.is_empty() {
        listener.warn(&format!(
            "this plan is narrower than the one recorded for {}: it drops {} of {}, at N = {}. To keep \
             them, sweep into the same file with {}",
            out.display(),
            counted(dropped.iter().map(|(_, rows)| rows).sum::<u64>(), "unfinished row"),
            counted(dropped.len() as u64, "cell"),
            first_few(sizes.iter().copied().map(compact), sizes.len() as u64),
            as_settings(recorded, listener.spelling())
        ));
    }
}

struct Appender<'a, S> {
    output: &'a mut Destination,
    path: &'a Path,
    /// Present when this run computes every row, which saves reading them back.
    sink: Option<S>,
}

impl<S: RowSink> Receiver for Appender<'_, S> {
    fn take(&mut self, Finished { text, rows, .. }: &Finished) -> Result<()> {
        match self.output {
            Destination::File(file) => file.append(text)?,
            Destination::Pipe(pipe) => pipe
                .write_all(text)
                .and_then(|()| pipe.flush())
                .map_err(|cause| Error::writing(self.path, &cause))?,
        }
        self.sink.iter_mut().try_for_each(|sink| rows.iter().try_for_each(|row| sink.add(row)))
    }

    fn take_out_of_turn(&mut self, finished: &Finished) {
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
