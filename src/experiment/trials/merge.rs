//! Joins results files into one that is in order, with each row once.

use std::io::{BufRead, BufReader};
use std::path::Path;

use super::columns::Form;
use super::completion::recorded_plans;
use super::coverage::Coverage;
use super::parse::BLANK;
use super::reader::RowReader;
use super::row::{Entry, Row, RowSink};
use super::sorted::Inputs;
use super::write::{RowWriter, append_fields};
use crate::error::{Error, Result, refuse};
use crate::experiment::plan::Plan;
use crate::experiment::run_file::{
    as_flags, check_run_file_is_its_own, recorded_plan, recorded_settings, run_file_path,
    write_run_file,
};
use crate::monitor::Monitor;
use crate::output::{self, Locked, Replacement};

/// What a merge did.
pub struct Merged {
    /// Rows written.
    pub rows: u64,
    /// Exact duplicates dropped.
    pub duplicates: u64,
}

/// A results file that is being written.
struct Draft {
    replacement: Replacement,
    form: Form,
    writer: RowWriter,
    text: Vec<u8>,
    rows: u64,
}

impl Draft {
    fn new(path: &Path, form: Form) -> Result<Self> {
        let mut replacement = Replacement::new(path)?;
        replacement.write(|file| file.write_all(form.header().as_bytes()))?;
        Ok(Self { replacement, form, writer: RowWriter::new(form), text: Vec::new(), rows: 0 })
    }

    /// Gives the rows so far the defaults of further columns.
    fn widen(&mut self, form: Form) -> Result<()> {
        let mut ending = Vec::new();
        append_fields(&form.columns()[self.form.columns().len()..], &BLANK, &mut ending);
        ending.push(b'\n');
        (self.form, self.writer) = (form, RowWriter::new(form));
        self.replacement.rewrite(|old, new| {
            new.write_all(form.header().as_bytes())?;
            let mut rows = BufReader::new(old).split(b'\n').skip(1);
            rows.try_for_each(|row| new.write_all(&row?).and_then(|()| new.write_all(&ending)))
        })
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        if Form::needed_by(row) > self.form {
            self.widen(Form::needed_by(row))?;
        }
        self.text.clear();
        self.writer.append(row, &mut self.text);
        self.rows += 1;
        self.replacement.write(|file| file.write_all(&self.text))
    }
}

/// Merges the inputs into `out`, which may be one of them. Any other file at `out` is replaced only
/// if the merged rows include all of its own, or with `force`.
pub fn merge(given: Inputs, out: &Path, force: bool) -> Result<Merged> {
    let Inputs { paths, monitor, .. } = given;
    let recorded = recorded_plans(paths)?;
    let lock = || check_run_file_is_its_own(out).and_then(|()| Locked::open(out, monitor));
    let mut locked = if output::is_pipe_like(out) { None } else { Some(lock()?) };
    let mut all = paths.to_vec();
    if !force && locked.as_ref().is_some_and(|locked| locked.len() > 0) {
        check_replaceable(out, monitor)?;
        all.extend(
            (!paths.iter().any(|path| output::same_file(path, out))).then(|| out.to_owned()),
        );
    }

    let scratch = if locked.is_some() { output::folder_of(out).to_owned() } else { given.scratch };
    let inputs = Inputs { paths: &all, scratch, ..given };
    let add = |(draft, coverage, lost): &mut (Draft, Coverage, Option<Entry>), entry: &Entry| {
        if entry.file == paths.len() {
            lost.get_or_insert(*entry);
        }
        coverage.add(&entry.row);
        draft.add(&entry.row)
    };
    let ((Draft { replacement, rows, .. }, coverage, lost), duplicates) =
        inputs.fold(|| Ok((Draft::new(out, Form::BASIC)?, Coverage::default(), None)), add)?;
    if let Some(lost) = lost {
        refuse!(
            "{}, is in no input and would be lost; list that file as an input too, use another \
             --out, or overwrite it with --force",
            inputs.place(&lost)
        );
    }
    match &mut locked {
        Some(locked) => locked.replace(replacement, monitor)?,
        None => replacement.commit()?,
    }

    if locked.is_some() {
        let own = if force { Vec::new() } else { recorded_plans(&[out.to_owned()])? };
        let plans = recorded.iter().chain(&own).map(|recorded| &recorded.plan);
        record_plan(out, &plans.collect::<Vec<_>>(), &coverage, monitor)?;
    }
    if let Some(shortfall) = coverage.shortfall(&recorded) {
        monitor.warn(&shortfall);
    }
    Ok(Merged { rows, duplicates: duplicates[..paths.len()].iter().sum() })
}

/// Gives the merged file a plan that covers its rows, or else none: an earlier one would mislead.
fn record_plan(
    out: &Path,
    plans: &[&Plan],
    coverage: &Coverage,
    monitor: &dyn Monitor,
) -> Result<()> {
    let union = plans.split_first().and_then(|(&first, others)| {
        others.iter().try_fold(first.clone(), |union, other| union.union(other))
    });
    let candidates = union.iter().chain(plans.iter().copied());
    match candidates.filter(|plan| coverage.is_within(plan)).max_by_key(|plan| plan.rows()) {
        Some(plan) => write_run_file(out, plan, None),
        None if recorded_settings(out).is_ok_and(|recorded| recorded.is_none()) => Ok(()),
        None => {
            let run_file = run_file_path(out);
            if let Ok(Some(old)) = recorded_plan(out) {
                monitor.inform(&format!(
                    "No one plan covers the merged rows, so {} is removed. Its plan was: {}",
                    run_file.display(),
                    as_flags(&old)
                ));
            }
            std::fs::remove_file(&run_file).map_err(|cause| Error::writing(&run_file, &cause))
        }
    }
}

fn check_replaceable(out: &Path, monitor: &dyn Monitor) -> Result<()> {
    let problem = match RowReader::open(out, |_, _| false, monitor) {
        Ok(reader) if reader.has_extra_columns() => {
            format!("{} has extra columns, which would be lost", out.display())
        }
        Ok(_) => return Ok(()),
        Err(Error::Input(cause)) => cause,
        Err(other) => return Err(other),
    };
    refuse!(
        "{problem}. The output is left as it was; use another --out, or overwrite it with --force"
    )
}

/// Drafts a sweep's own file in order and in a given form, and shows its rows to a new sink.
pub(in crate::experiment) fn sorted_copy<S: RowSink>(
    path: &Path,
    form: Form,
    new_sink: impl Fn() -> S,
    monitor: &dyn Monitor,
) -> Result<(Replacement, S)> {
    let (paths, scratch) = (&[path.to_owned()], output::folder_of(path).to_owned());
    // A sweep has cut off any torn row already.
    let inputs = Inputs { paths, scratch, was_cut: |_, _| false, monitor };
    let add = |(draft, sink): &mut (Draft, S), entry: &Entry| {
        draft.add(&entry.row).and_then(|()| sink.add(&entry.row))
    };
    let ((draft, sink), _) = inputs.fold(|| Ok((Draft::new(path, form)?, new_sink())), add)?;
    Ok((draft.replacement, sink))
}
