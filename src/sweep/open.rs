//! Opens the output of a sweep. A results file is its own checkpoint, so this finds the rows that it
//! holds already.

use std::fs::File;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};

use super::append::{Destination, OpenSweep};
use super::budget::runner_within_memory;
use super::pilot::{make_ready, run_pilot};
use super::request::{SweepOptions, SweepRequest};
use super::runner::Runner;
use super::spot_check::SpotCheck;
use super::status::note_the_start;
use crate::files::output::{self, FileFormat, Gate, Locked};
use crate::plan::{PendingPlan, PlanState, ReadyPlan, StoredPlan, Takeover};
use crate::random::Kernel;
use crate::results::{
    self, Checkpoint, ColumnSet, ResultsFile, admit_run_file, check_run_file_is_its_own,
    is_run_file, recorded_plan, run_file_path, write_run_file,
};
use crate::support::command::settings_text;
use crate::support::error::{Error, Result};
use crate::support::events::{Event, Listener};
use crate::support::words::{compact, counted, first_few};

/// What a sweep would find in its output.
pub(crate) struct RowsOnDisk {
    /// The rows that are there already, by the index of their cell.
    pub(crate) rows_by_cell: Vec<u64>,
    pub(crate) rectangles: u128,
}

impl RowsOnDisk {
    /// Reads the output without locking or changing it, and warns of what would stop the sweep.
    pub(crate) fn of(request: &mut SweepRequest, out: &Path) -> Result<Self> {
        let mut checkpoint = Checkpoint::empty(&request.plan.stored);
        if !output::is_pipe_like(out) {
            match pass_gate(request, out).and_then(|()| Self::read(request, out)) {
                Ok(found) => checkpoint = found,
                Err(Error::Input(cause)) => {
                    // `scripts/slurm-sweep.sh` looks for these words.
                    request.listener.warn(&format!("the sweep would be refused: {cause}"))
                }
                Err(other) => return Err(other),
            }
        }
        Ok(Self { rows_by_cell: checkpoint.rows_by_cell, rectangles: checkpoint.rectangles })
    }

    fn read(request: &mut SweepRequest, out: &Path) -> Result<Checkpoint> {
        let plan = &mut request.plan.stored;
        let Some(file) = File::open(out).ok().filter(|_| !request.options.overwrite) else {
            return Ok(Checkpoint::empty(plan));
        };
        let recorded = recorded_plan(out).ok().flatten();
        let takeover = follow_the_record(plan, recorded.as_ref(), out, request.listener)?;
        let checkpoint = read_checkpoint(&file, out, plan, &takeover, request.listener)?;
        warn_of_dropped_rows(recorded.as_ref(), plan, out, request.listener);
        Ok(checkpoint)
    }
}

/// Opens the output, runs the pilot if the plan needs one, and finds the rows that are there.
/// A refusal leaves the output as it was.
pub(crate) fn open_sweep<'a>(request: SweepRequest<'a>, out: &Path) -> Result<OpenSweep<'a>> {
    if output::is_pipe_like(out) { open_pipe(request, out) } else { open_file(request, out) }
}

fn open_pipe<'a>(request: SweepRequest<'a>, out: &Path) -> Result<OpenSweep<'a>> {
    let checkpoint = Checkpoint::empty(&request.plan.stored);
    let runner = runner_within_memory(&request, &checkpoint.rows_by_cell)?;
    let mut pipe = output::open_pipe_like(out)?;
    let plan = make_ready(request.plan, &runner)?;
    let header = ColumnSet::of(&plan.stored).header();
    pipe.write_all(header.as_bytes()).map_err(|cause| Error::writing(out, &cause))?;
    let (output, spot_check) = (Destination::Pipe(pipe), SpotCheck::default());
    Ok(OpenSweep { plan, runner, out: out.into(), output, checkpoint, spot_check })
}

fn open_file<'a>(mut request: SweepRequest<'a>, out: &Path) -> Result<OpenSweep<'a>> {
    let SweepRequest { options: SweepOptions { overwrite, kernel, .. }, listener, .. } = request;
    pass_gate(&request, out)?;
    let mut locked = Locked::open(out, listener)?;
    let recorded = recorded_plan(out).ok().flatten().filter(|_| !overwrite);
    let takeover = follow_the_record(&mut request.plan.stored, recorded.as_ref(), out, listener)?;
    let read = |locked: &Locked, plan: &mut StoredPlan| -> Result<Checkpoint> {
        if overwrite {
            return Ok(Checkpoint::empty(plan));
        }
        read_checkpoint(locked.file(), out, plan, &takeover, listener)
    };
    let warn_if_narrower = |checkpoint: &Checkpoint, plan: &StoredPlan| {
        if checkpoint.length > 0 {
            warn_of_dropped_rows(recorded.as_ref(), plan, out, listener);
        }
    };
    // Most reasons to refuse the file can be found before a long pilot.
    let mut checkpoint = read(&locked, &mut request.plan.stored)?;
    let runner = runner_within_memory(&request, &checkpoint.rows_by_cell)?;
    let first_rows = checkpoint.first_rows();
    let spot_check = SpotCheck::of_stored_rows(&first_rows, out, &request.plan.stored, &runner)?;
    let mut ready = match request.plan.into_state() {
        PlanState::Ready(ready) => ready,
        PlanState::Pending(pending) => {
            warn_if_narrower(&checkpoint, &pending.stored);
            let replaces_rows = (overwrite && locked.len() > 0) || checkpoint.has_other_versions();
            let mut ready = match replaces_rows {
                // The old rows and their plan stay until the pilot has finished.
                true => run_pilot(pending, &runner)?,
                false => run_pilot_on_record(pending, &runner, &locked, kernel)?,
            };
            checkpoint = read(&locked, &mut ready.stored)?;
            ready
        }
    };
    let plan = &mut ready.stored;
    warn_if_narrower(&checkpoint, plan);
    let is_on_record = !checkpoint.has_other_spellings()
        && recorded.is_some_and(|it| {
            it.asks_for_the_same(plan) && it.known_trials() == plan.known_trials()
        });
    let columns = ColumnSet::of(plan);
    if checkpoint.has_other_names {
        listener.inform(&format!(
            "{} has rows of the same sizes under another name; they take the new name.",
            out.display()
        ));
    }
    if checkpoint.has_other_versions() {
        listener.inform(&format!(
            "The rows of your algorithm in {} take today's version.",
            out.display()
        ));
    }
    if checkpoint.length > 0 && (checkpoint.columns != columns || checkpoint.has_other_spellings())
    {
        locked.file().set_len(checkpoint.length).map_err(|cause| Error::writing(out, &cause))?;
        let (draft, ()) = results::sorted_copy(out, plan, || (), listener)?;
        locked.replace(draft, listener)?;
        checkpoint = read(&locked, plan)?;
    }
    // This follows the rows, since only the old run TOML may show that they can be taken over.
    if !is_on_record || checkpoint.rows() < plan.rows() {
        write_run_file(out, plan, Some(kernel))?;
    }
    note_the_start(&locked, plan, &checkpoint.rows_by_cell);
    let output = Destination::File(ResultsFile::new(locked, checkpoint.length, columns)?.into());
    let (reused_rows, path) = (checkpoint.rows(), &out.to_string_lossy());
    listener.hear(Event::Writing { path, reused_rows, missing_rows: plan.rows() - reused_rows });
    Ok(OpenSweep { plan: ready, runner, out: out.into(), output, checkpoint, spot_check })
}

fn pass_gate(SweepRequest { options, listener, .. }: &SweepRequest, out: &Path) -> Result<()> {
    let run_file = run_file_path(out);
    // A results file's own run TOML may serve as the config, and must still follow the rows.
    let is_own_plan =
        |input: &PathBuf| output::same_file(input, &run_file) && is_run_file(&run_file);
    let inputs = options.inputs.iter().filter(|input| !is_own_plan(input)).cloned().collect();
    let mut gate = Gate::new(inputs, options.overwrite, *listener);
    gate.admit_stored(out, FileFormat::Csv)?;
    check_run_file_is_its_own(out)?;
    admit_run_file(out, &mut gate, options.overwrite, listener.spelling())
}

/// Lets a plan go on from the one on record: finds the versions that the two share, and keeps the
/// trials that its pilot has found.
fn follow_the_record(
    plan: &mut StoredPlan,
    recorded: Option<&StoredPlan>,
    out: &Path,
    listener: &dyn Listener,
) -> Result<Takeover> {
    let Some(recorded) = recorded else { return Ok(Takeover::new(plan, None)) };
    // A run TOML that has outlived its results file has no row to vouch for another version.
    if output::is_missing_or_empty(out) {
        plan.take_over_trials(recorded)?;
        return Ok(Takeover::new(plan, None));
    }
    plan.lengthen_versions(recorded, listener)?;
    let takeover = Takeover::new(plan, Some(recorded));
    plan.take_over_trials(&takeover.applied_to(recorded))?;
    Ok(takeover)
}

/// Reads a results file, and raises the trials that a pilot has found to cover any that it holds.
fn read_checkpoint(
    mut file: &File,
    path: &Path,
    plan: &mut StoredPlan,
    takeover: &Takeover,
    listener: &dyn Listener,
) -> Result<Checkpoint> {
    loop {
        file.rewind().map_err(|cause| Error::reading(path.display(), &cause))?;
        let (checkpoint, before) =
            (Checkpoint::read(file, path, plan, takeover, listener)?, plan.known_trials());
        plan.raise_trials(&checkpoint.surplus)?;
        if plan.known_trials() == before {
            return Ok(checkpoint);
        }
    }
}

/// Runs a pilot with its plan on record, so that the sweep can be resumed if it is stopped.
/// If the pilot refuses the plan, the files are put back as they were.
fn run_pilot_on_record(
    plan: PendingPlan,
    runner: &Runner,
    locked: &Locked,
    kernel: Kernel,
) -> Result<ReadyPlan> {
    let (run_file, was_empty) = (run_file_path(&locked.path), locked.len() == 0);
    let earlier = std::fs::read(&run_file).ok();
    write_run_file(&locked.path, &plan.stored, Some(kernel))?;
    if was_empty {
        let header = ColumnSet::of(&plan.stored).header();
        locked
            .file()
            .write_all(header.as_bytes())
            .map_err(|cause| Error::writing(&locked.path, &cause))?;
    }
    let ended = run_pilot(plan, runner);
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

fn warn_of_dropped_rows(
    recorded: Option<&StoredPlan>,
    plan: &StoredPlan,
    out: &Path,
    listener: &dyn Listener,
) {
    let Some(recorded) = recorded else { return };
    // Every stored row has passed as one of today's versions, so no row is dropped for its version.
    let dropped = recorded.with_versions_of(plan).rows_not_in(plan);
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
            settings_text(recorded.choices.typed(), listener.spelling())
        ));
    }
}
