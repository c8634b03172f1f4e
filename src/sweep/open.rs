//! Opens the output of a sweep, and brings it into the form to which rows can be appended.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::append::{Destination, OpenSweep, StoredRows};
use super::budget::{check_memory_for_cells, runner_within_memory};
use super::earlier_run::EarlierRun;
use super::pilot::{make_ready, run_pilot};
use super::request::{SweepOptions, SweepRequest};
use super::runner::Runner;
use super::spot_check::SpotCheck;
use super::status::note_the_start;
use crate::files::output::{self, FileFormat, Gate, Locked};
use crate::plan::{PendingPlan, PlanState, ReadyPlan};
use crate::random::Kernel;
use crate::results::{
    Checkpoint, HEADER, ResultsFile, admit_run_file, check_run_file_is_its_own, is_run_file,
    run_file_path, write_run_file,
};
use crate::support::error::{Error, Result};
use crate::support::events::Event;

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
        let earlier = EarlierRun::find(request, out)?.without_report();
        let stored = earlier.read_rows(&mut request.plan.stored)?;
        earlier.warn_if_narrower(&request.plan.stored);
        Ok(stored.checkpoint)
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
    let closing_report = request.options.closing_report;
    let plan = make_ready(request.plan, &runner)?;
    pipe.write_all(HEADER.as_bytes()).map_err(|cause| Error::writing(out, &cause))?;
    Ok(OpenSweep {
        plan,
        runner,
        out: out.into(),
        output: Destination::Pipe(pipe),
        stored: StoredRows { checkpoint, tally: closing_report.new_tally() },
        spot_check: SpotCheck::default(),
        closing_report,
    })
}

fn open_file<'a>(mut request: SweepRequest<'a>, out: &Path) -> Result<OpenSweep<'a>> {
    let SweepOptions { overwrite, kernel, closing_report, .. } = request.options;
    pass_gate(&request, out)?;
    let mut locked = Locked::open(out, request.listener)?;
    let earlier = EarlierRun::find(&mut request, out)?;

    // Most reasons to refuse the file can be found before a long pilot.
    check_memory_for_cells(&request)?;
    let mut stored = earlier.read_rows(&mut request.plan.stored)?;
    let runner = runner_within_memory(&request, &stored.checkpoint.rows_by_cell)?;
    let first_rows = stored.checkpoint.first_rows();
    let spot_check = SpotCheck::of_stored_rows(&first_rows, out, &request.plan.stored, &runner)?;
    let plan = match request.plan.into_state() {
        PlanState::Ready(ready) => ready,
        PlanState::Pending(pending) => {
            earlier.warn_if_narrower(&pending.stored);
            let replaces_rows =
                (overwrite && locked.len() > 0) || stored.checkpoint.has_other_versions();
            let mut ready = match replaces_rows {
                // The old rows and their plan stay until the pilot has finished.
                true => run_pilot(pending, &runner)?,
                false => run_pilot_on_record(pending, &runner, &locked, kernel)?,
            };
            stored = earlier.read_rows(&mut ready.stored)?;
            ready
        }
    };
    earlier.warn_if_narrower(&plan.stored);

    let reused_rows = stored.checkpoint.rows();
    let missing_rows = plan.stored.rows() - reused_rows;
    let needs_rewriting = stored.checkpoint.needs_rewriting(&plan.stored);
    if needs_rewriting {
        earlier.rewrite(&mut locked, &mut stored, &plan.stored)?;
    }
    // This follows the rows, since only the old run TOML may show that they can be taken over.
    if needs_rewriting || missing_rows > 0 || !earlier.has_on_record(&plan.stored) {
        write_run_file(out, &plan.stored, Some(kernel))?;
    }
    note_the_start(&locked, &plan.stored, &stored.checkpoint.rows_by_cell);
    let file = ResultsFile::new(locked, stored.checkpoint.condition.length)?.into();
    runner.listener.hear(Event::Writing {
        path: &out.to_string_lossy(),
        reused_rows,
        missing_rows,
    });
    let output = Destination::File(file);
    Ok(OpenSweep { plan, runner, out: out.into(), output, stored, spot_check, closing_report })
}

fn pass_gate(SweepRequest { options, listener, .. }: &SweepRequest, out: &Path) -> Result<()> {
    let run_file = run_file_path(out);
    // A results file's own run TOML may serve as the config, and must still follow the rows.
    let is_own_plan =
        |input: &PathBuf| output::same_file(input, &run_file) && is_run_file(&run_file);
    let inputs = options.inputs.iter().filter(|input| !is_own_plan(input)).cloned().collect();
    let mut gate = Gate::new(inputs, options.overwrite, *listener);
    gate.admit_stored(out, FileFormat::of_results(out))?;
    check_run_file_is_its_own(out)?;
    admit_run_file(out, &mut gate, options.overwrite, listener.spelling())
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
        locked
            .file()
            .write_all(HEADER.as_bytes())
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
