//! Joins results files into one that is in order, with each row once.

use std::path::{Path, PathBuf};

use super::columns::{HEADER, HEADER_START};
use super::completion::RecordedPlans;
use super::draft::{Draft, gzip, keep_original};
use super::held_rows::HeldRows;
use super::reading::{Entry, FileForm, LastLine, RowReader, TrialFiles};
use super::row::RowSink;
use super::run_file::{
    admit_run_file, check_run_file_is_its_own, hand_on_shared_plan, is_run_file, run_file_path,
    with_run_files, write_run_file,
};
use super::workers::Workers;
use crate::files::input::Lines;
use crate::files::output::{self, FileFormat, Gate, Locked};
use crate::plan::{Cell, Defaults, StoredPlan};
use crate::support::command::flags_text;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;

/// What a merge did.
pub(crate) struct Merged {
    /// Rows written.
    pub(crate) rows: u64,
    /// Exact duplicates dropped.
    pub(crate) duplicates: u64,
    pub(crate) cells: Vec<Cell>,
    /// Those that the inputs' plans record.
    pub(crate) defaults: Defaults,
}

struct Merging {
    draft: Draft,
    held: HeldRows,
    /// The first row of the output that is in no input.
    lost: Option<Entry>,
}

/// Merges the inputs into `out`, which may be one of them. Any other file at `out` is replaced only
/// if the merged rows include all of its own, or with `force`.
pub(crate) fn merge_files(given: TrialFiles, out: &Path, force: bool) -> Result<Merged> {
    let TrialFiles { paths, listener, .. } = given;
    let recorded = RecordedPlans::read(paths)?;
    let mut locked = None;
    if !output::is_pipe_like(out) {
        pass_gate(paths, out, !recorded.is_empty(), force, listener)?;
        locked = Some(Locked::open(out, listener)?);
    }
    // An output that holds anything is read too, to see whether something of it would be lost.
    let (mut all, mut place_of_out) = (paths.to_vec(), None);
    let mut own_plan = RecordedPlans::default();
    if !force && locked.as_ref().is_some_and(|locked| locked.len() > 0) {
        check_columns(out, listener)?;
        // Like a sweep, a merge brings its own plan, and replaces one that has a typo.
        own_plan = RecordedPlans::read(&[out.to_owned()]).unwrap_or_default();
        place_of_out = paths.iter().position(|path| output::same_file(path, out));
        if place_of_out.is_none() {
            place_of_out = Some(paths.len());
            all.push(out.to_owned());
        }
    }

    let scratch = if locked.is_some() { output::folder_of(out).to_owned() } else { given.scratch };
    let inputs = TrialFiles { paths: &all, scratch, ..given };
    let start = || {
        Ok(Merging {
            draft: Draft::new(out, inputs.threads)?,
            held: HeldRows::default(),
            lost: None,
        })
    };
    let add = |merging: &mut Merging, entry: &Entry| {
        if entry.file == paths.len() {
            merging.lost.get_or_insert(*entry);
        }
        merging.held.add(&entry.row)?;
        merging.draft.add(&entry.row)
    };
    let (Merging { draft, held, lost }, found) = inputs.fold(start, add)?;
    if let Some(lost) = lost {
        refuse!(
            "{}, is in no input and would be lost; list that file as an input too, {}",
            inputs.place(&lost),
            other_ways_out(listener)
        );
    }
    if let Some(place) = place_of_out {
        guard_what_is_no_row(out, &found.forms[place], listener)?;
    }
    found.warn(listener);

    let (rows, mut replacement) = (draft.rows, draft.finish()?);
    if FileFormat::of_results(out) == FileFormat::GzippedCsv {
        replacement.rewrite(gzip)?;
    }
    if let Some(locked) = &mut locked {
        locked.replace(replacement, listener)?;
        record_plan(out, &recorded, &own_plan, &held, listener)?;
    } else {
        replacement.commit()?;
    }
    if let Some(shortfall) = recorded.shortfall(&held, listener.spelling()) {
        listener.warn(&shortfall);
    }
    Ok(Merged {
        rows,
        duplicates: found.duplicates[..paths.len()].iter().sum(),
        cells: held.last_trials().map(|((cell, _), _)| cell).collect(),
        defaults: recorded.defaults(),
    })
}

fn pass_gate(
    paths: &[PathBuf],
    out: &Path,
    has_plans: bool,
    force: bool,
    listener: &dyn Listener,
) -> Result<()> {
    let (in_place, others): (Vec<_>, Vec<_>) =
        paths.iter().partition(|input| output::is_read_as(out, input));
    let mut gate = Gate::new(with_run_files(others), force, listener);
    gate.admit_stored(out, FileFormat::of_results(out))?;
    if in_place.is_empty() && !force && !output::is_missing_or_empty(out) && !opens_with_header(out)
    {
        refuse!(
            "{} exists and is not a results file as msp-sim writes it; {}",
            out.display(),
            other_ways_out(listener)
        );
    }
    check_run_file_is_its_own(out)?;
    // Without any plan, a file that only has the run TOML's name is left alone.
    if has_plans || is_run_file(&run_file_path(out)) {
        admit_run_file(out, &mut gate, force, listener.spelling())?;
    }
    Ok(())
}

fn opens_with_header(path: &Path) -> bool {
    let Ok(mut lines) = Lines::open(path, u64::MAX) else { return false };
    let Ok(Some(first)) = lines.peek(0) else { return false };
    // A sweep can be stopped even inside its header.
    first.text.starts_with(HEADER_START) || (!first.ended && HEADER.starts_with(&first.text))
}

/// Refuses to replace a file that has a column of the user's own.
fn check_columns(out: &Path, listener: &dyn Listener) -> Result<()> {
    let workers = Workers::new(1);
    let problem = match RowReader::open(out, &workers) {
        Ok(reader) if reader.form.named_extra_column().is_none() => return Ok(()),
        Ok(_) => format!("{} has extra columns, which would be lost", out.display()),
        Err(Error::Input(cause)) => cause,
        Err(other) => return Err(other),
    };
    refuse!("{problem}. The output is left as it was; {}", other_ways_out(listener))
}

/// Sees to it that replacing `out` loses neither a row that may be whole nor the user's notes.
fn guard_what_is_no_row(out: &Path, form: &FileForm, listener: &dyn Listener) -> Result<()> {
    if let Some(LastLine::Doubtful(_)) = form.last_line {
        refuse!(
            "{}, has no line end, and may be whole or cut short. The file is left as it was; if \
             the row is whole, add the line end, and otherwise remove it. Or {}",
            form.place_of_last_line(),
            other_ways_out(listener)
        );
    }
    if form.holds_more_than_rows() {
        keep_original(out, listener)?;
    }
    Ok(())
}

/// Gives the merged file the plan that asks for all that the plans did, or else none: a narrower
/// one would call it complete too soon. `own` is the plan that the output had.
fn record_plan(
    out: &Path,
    of_inputs: &RecordedPlans,
    own: &RecordedPlans,
    held: &HeldRows,
    listener: &dyn Listener,
) -> Result<()> {
    let plans = Vec::from_iter(of_inputs.whole_plans().chain(own.whole_plans()));
    if let Some(union) = StoredPlan::union(&plans).filter(|union| held.is_within(union)) {
        return write_run_file(out, &union, None);
    }
    let run_file = run_file_path(out);
    if !is_run_file(&run_file) {
        return Ok(());
    }
    if let Some(old) = own.whole_plans().next() {
        listener.inform(&format!(
            "No one plan covers the merged rows, so {} is removed. Its plan was: {}",
            run_file.display(),
            flags_text(old.typed_flags(), listener.spelling())
        ));
    }
    hand_on_shared_plan(out)?;
    std::fs::remove_file(&run_file).map_err(|cause| Error::writing(&run_file, &cause))
}

fn other_ways_out(listener: &dyn Listener) -> String {
    let [out, force] = listener.spelling().names(["out", "force"]);
    format!("use another {out}, or overwrite it with {force}")
}
