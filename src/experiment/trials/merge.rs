//! Joins results files into one that is in order, with each row once.

use std::path::{Path, PathBuf};

use super::coverage::{Coverage, recorded_plans};
use super::reader::RowReader;
use super::row::{RowWriter, header};
use super::sorted::{Entry, Inputs};
use super::{Row, RowSink};
use crate::error::{Error, Result, refuse};
use crate::experiment::config::{run_file_path, run_file_text};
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
    writer: RowWriter,
    text: Vec<u8>,
    rows: u64,
}

impl Draft {
    fn new(path: &Path) -> Result<Self> {
        let mut replacement = Replacement::new(path)?;
        replacement.write(|file| file.write_all(header().as_bytes()))?;
        Ok(Self { replacement, writer: RowWriter::default(), text: Vec::new(), rows: 0 })
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        self.text.clear();
        self.writer.append(row, &mut self.text);
        self.rows += 1;
        self.replacement.write(|file| file.write_all(&self.text))
    }
}

/// Merges `paths` into `out`, which may be one of them. Any other file at `out` is replaced only if
/// the merged rows include all of its own, or with `force`.
pub fn merge(paths: &[PathBuf], out: &Path, force: bool, monitor: &dyn Monitor) -> Result<Merged> {
    let recorded = recorded_plans(paths)?;
    let locked = if output::is_stream(out) { None } else { Some(Locked::open(out, monitor)?) };
    let mut all = paths.to_vec();
    if !force && locked.as_ref().is_some_and(|locked| locked.len() > 0) {
        check_replaceable(out, monitor)?;
        all.extend(
            (!paths.iter().any(|path| output::same_file(path, out))).then(|| out.to_owned()),
        );
    }

    let scratch =
        if locked.is_some() { output::folder_of(out).to_owned() } else { std::env::temp_dir() };
    let inputs = Inputs { paths: &all, scratch: &scratch, monitor };
    let add = |(draft, coverage, lost): &mut (Draft, Coverage, Option<Entry>), entry: &Entry| {
        if entry.file == paths.len() {
            lost.get_or_insert(*entry);
        }
        coverage.add(&entry.row);
        draft.add(&entry.row)
    };
    let ((Draft { replacement, rows, .. }, coverage, lost), duplicates) =
        inputs.fold(|| Ok((Draft::new(out)?, Coverage::default(), None)), add)?;
    if let Some(lost) = lost {
        refuse!(
            "{}, is in no input and would be lost; list that file as an input too, use another \
             --out, or overwrite it with --force",
            inputs.place(&lost)
        );
    }
    replacement.commit()?;

    let plans = recorded.iter().map(|recorded| &recorded.plan);
    let covering = plans.filter(|plan| coverage.is_within(plan)).max_by_key(|plan| plan.rows());
    match covering.filter(|_| locked.is_some()) {
        Some(plan) => {
            output::write_atomically(&run_file_path(out), run_file_text(plan, None).as_bytes())?
        }
        // What it says of the overwritten rows is no longer true.
        None if force && locked.is_some() => drop(std::fs::remove_file(run_file_path(out))),
        None => {}
    }
    if let Some(shortfall) = coverage.shortfall(&recorded) {
        monitor.warn(&shortfall);
    }
    Ok(Merged { rows, duplicates: duplicates[..paths.len()].iter().sum() })
}

fn check_replaceable(out: &Path, monitor: &dyn Monitor) -> Result<()> {
    let problem = match RowReader::open(out, monitor) {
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

/// Merges a file with itself, and shows its rows to a new sink on the way.
pub(in crate::experiment) fn sort_in_place<S: RowSink + Default>(
    locked: Locked,
    monitor: &dyn Monitor,
) -> Result<S> {
    let path = &locked.path;
    let inputs =
        Inputs { paths: std::slice::from_ref(path), scratch: output::folder_of(path), monitor };
    let add = |(draft, sink): &mut (Draft, S), entry: &Entry| {
        draft.add(&entry.row).and_then(|()| sink.add(&entry.row))
    };
    let ((draft, sink), _) = inputs.fold(|| Ok((Draft::new(path)?, S::default())), add)?;
    draft.replacement.commit()?;
    Ok(sink)
}
