//! Joins results files into one that is in order, with each row once.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use super::columns::ColumnSet;
use super::completion::{RecordedPlans, is_within};
use super::held_rows::HeldRows;
use super::parse::RowParser;
use super::reader::{LastRow, RowReader};
use super::row::{Entry, Row, RowSink};
use super::run_file::{
    HEADER_START, admit_run_file, check_run_file_is_its_own, has_run_file, recorded_plan,
    run_file_path, with_run_files, write_run_file,
};
use super::sorted::{Irregularities, TrialFiles};
use super::write::RowWriter;
use crate::files::input::{self, Lines};
use crate::files::output::{self, FileFormat, Gate, Locked, Replacement};
use crate::plan::{SeriesKey, StoredPlan};
use crate::support::command::settings_text;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::setting::Setting::{Force, Out};

/// What a merge did.
pub(crate) struct Merged {
    /// Rows written.
    pub(crate) rows: u64,
    /// Exact duplicates dropped.
    pub(crate) duplicates: u64,
}

/// A results file that is being written.
struct Draft {
    replacement: Replacement,
    columns: ColumnSet,
    writer: RowWriter,
    /// The series whose columns the draft is known to have.
    series: BTreeSet<SeriesKey>,
    text: Vec<u8>,
    rows: u64,
}

impl Draft {
    fn new(path: &Path, columns: ColumnSet) -> Result<Self> {
        let mut replacement = Replacement::new(path)?;
        replacement.write(|file| file.write_all(columns.header().as_bytes()))?;
        Ok(Self {
            replacement,
            columns,
            writer: RowWriter::new(columns),
            series: BTreeSet::new(),
            text: Vec::new(),
            rows: 0,
        })
    }

    /// Writes the rows so far again, with the defaults of further columns.
    fn widen(&mut self, columns: ColumnSet) -> Result<()> {
        let (narrow, mut parser) = (self.columns, RowParser::canonical());
        (self.columns, self.writer) = (columns, RowWriter::new(columns));
        self.replacement.rewrite(|old, new| {
            new.write_all(columns.header().as_bytes())?;
            for line in BufReader::new(old).split(b'\n').skip(1) {
                let row = parser.parse_line(&line?, narrow).map_err(std::io::Error::other)?;
                self.text.clear();
                self.writer.append(&row, &mut self.text);
                new.write_all(&self.text)?;
            }
            Ok(())
        })
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        if self.series.insert(row.cell.series)
            && !self.columns.covers(ColumnSet::needed_by(&row.cell))
        {
            self.widen(self.columns.union(ColumnSet::needed_by(&row.cell)))?;
        }
        self.text.clear();
        self.writer.append(row, &mut self.text);
        self.rows += 1;
        self.replacement.write(|file| file.write_all(&self.text))
    }
}

/// Merges the inputs into `out`, which may be one of them. Any other file at `out` is replaced only
/// if the merged rows include all of its own, or with `force`.
pub(crate) fn merge_files(given: TrialFiles, out: &Path, force: bool) -> Result<Merged> {
    let TrialFiles { paths, listener, .. } = given;
    let recorded = RecordedPlans::read(paths)?;
    let (mut locked, mut format) = (None, FileFormat::Csv);
    if !output::is_pipe_like(out) {
        format = pass_gate(paths, out, !recorded.is_empty(), force, listener)?;
        locked = Some(Locked::open(out, listener)?);
    }
    let mut all = paths.to_vec();
    if !force && locked.as_ref().is_some_and(|locked| locked.len() > 0) {
        check_replaceable(out, listener)?;
        all.extend(
            (!paths.iter().any(|path| output::same_file(path, out))).then(|| out.to_owned()),
        );
    }

    let scratch = if locked.is_some() { output::folder_of(out).to_owned() } else { given.scratch };
    let inputs = TrialFiles { paths: &all, scratch, ..given };
    let add = |(draft, held, lost): &mut (Draft, HeldRows, Option<Entry>), entry: &Entry| {
        if entry.file == paths.len() {
            lost.get_or_insert(*entry);
        }
        held.add(&entry.row)?;
        draft.add(&entry.row)
    };
    let ((Draft { mut replacement, rows, .. }, held, lost), Irregularities { duplicates, .. }) =
        inputs
            .fold(|| Ok((Draft::new(out, ColumnSet::FORMAT_1)?, HeldRows::default(), None)), add)?;
    if let Some(lost) = lost {
        refuse!(
            "{}, is in no input and would be lost; list that file as an input too, {}",
            inputs.place(&lost),
            other_ways_out(listener)
        );
    }
    if format == FileFormat::GzippedCsv {
        replacement.rewrite(|mut plain, zipped| {
            let mut encoder = GzEncoder::new(zipped, Compression::default());
            std::io::copy(&mut plain, &mut encoder).and_then(|_| encoder.try_finish())
        })?;
    }
    match &mut locked {
        Some(locked) => locked.replace(replacement, listener)?,
        None => replacement.commit()?,
    }

    if locked.is_some() {
        let own = RecordedPlans::read(&Vec::from_iter((!force).then(|| out.to_owned())))?;
        let plans = recorded.whole_plans().chain(own.whole_plans());
        record_plan(out, &plans.collect::<Vec<_>>(), &held, listener)?;
    }
    if let Some(shortfall) = recorded.shortfall(&held, listener.spelling()) {
        listener.warn(&shortfall);
    }
    Ok(Merged { rows, duplicates: duplicates[..paths.len()].iter().sum() })
}

/// Returns the format to write: a gzipped file stays so, unless it is only in the way.
fn pass_gate(
    paths: &[PathBuf],
    out: &Path,
    has_plans: bool,
    force: bool,
    listener: &dyn Listener,
) -> Result<FileFormat> {
    let (in_place, others): (Vec<_>, Vec<_>) =
        paths.iter().partition(|input| output::is_read_as(out, input));
    let stays_gzipped = input::is_gzipped(out)
        && (!in_place.is_empty() || FileFormat::GzippedCsv.is_promised_by(out));
    let format = if stays_gzipped { FileFormat::GzippedCsv } else { FileFormat::Csv };
    let mut gate = Gate::new(with_run_files(others), force, listener);
    gate.admit_stored(out, format)?;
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
    if has_plans || !matches!(has_run_file(out), Ok(false)) {
        admit_run_file(out, &mut gate, force, listener.spelling())?;
    }
    Ok(format)
}

/// The reader would pass over a title, which a merge would then lose.
fn opens_with_header(path: &Path) -> bool {
    let Ok(mut lines) = Lines::open(path, u64::MAX) else { return false };
    let Ok(Some(first)) = lines.peek(0) else { return false };
    // A sweep can be stopped even inside its header.
    first.text.starts_with(HEADER_START)
        || (!first.ended && ColumnSet::starts_a_header(&first.text))
}

/// Gives the merged file a plan that covers its rows, or else none: an earlier one would mislead.
fn record_plan(
    out: &Path,
    plans: &[&StoredPlan],
    held: &HeldRows,
    listener: &dyn Listener,
) -> Result<()> {
    let union = plans.split_first().and_then(|(&first, others)| {
        others.iter().try_fold(first.clone(), |union, other| union.union(other))
    });
    let candidates = union.iter().chain(plans.iter().copied());
    match candidates.filter(|plan| is_within(held, plan)).max_by_key(|plan| plan.rows()) {
        Some(plan) => write_run_file(out, plan, None),
        None if has_run_file(out).is_ok_and(|has_one| !has_one) => Ok(()),
        None => {
            let run_file = run_file_path(out);
            if let Ok(Some(old)) = recorded_plan(out) {
                listener.inform(&format!(
                    "No one plan covers the merged rows, so {} is removed. Its plan was: {}",
                    run_file.display(),
                    settings_text(old.choices.typed(), listener.spelling())
                ));
            }
            std::fs::remove_file(&run_file).map_err(|cause| Error::writing(&run_file, &cause))
        }
    }
}

fn check_replaceable(out: &Path, listener: &dyn Listener) -> Result<()> {
    let problem = match RowReader::open(out, LastRow::Trusted, listener) {
        Ok(reader) if reader.has_extra_columns() => {
            format!("{} has extra columns, which would be lost", out.display())
        }
        Ok(_) => return Ok(()),
        Err(Error::Input(cause)) => cause,
        Err(other) => return Err(other),
    };
    refuse!("{problem}. The output is left as it was; {}", other_ways_out(listener))
}

fn other_ways_out(listener: &dyn Listener) -> String {
    let [out, force] = listener.spelling().names([Out, Force]);
    format!("use another {out}, or overwrite it with {force}")
}

/// Drafts a sweep's own file in order, with the plan's columns, its versions and its names for
/// samples and tables, and shows its rows to a new sink.
pub(crate) fn sorted_copy<S: RowSink>(
    path: &Path,
    plan: &StoredPlan,
    new_sink: impl Fn() -> S,
    listener: &dyn Listener,
) -> Result<(Replacement, S)> {
    let (paths, scratch) = (&[path.to_owned()], output::folder_of(path).to_owned());
    // A sweep has cut off any torn row already.
    let inputs =
        TrialFiles { paths, scratch, last_row: LastRow::Trusted, plan: Some(plan), listener };
    let add = |(draft, sink): &mut (Draft, S), entry: &Entry| {
        draft.add(&entry.row).and_then(|()| sink.add(&entry.row))
    };
    let columns = ColumnSet::of(plan);
    let ((draft, sink), _) = inputs.fold(|| Ok((Draft::new(path, columns)?, new_sink())), add)?;
    Ok((draft.replacement, sink))
}
