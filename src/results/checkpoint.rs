//! Finds which of a plan's rows a results file already holds.
//!
//! Rows are kept as they stand, so this accepts only the exact bytes that a sweep writes.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use super::columns::ColumnSet;
use super::parse::RowParser;
use super::reader::{LastRow, RowReader};
use super::row::Row;
use super::run_file::has_run_file;
use super::write::RowWriter;
use crate::algorithms::Algorithm;
use crate::files::input::is_gzipped;
use crate::plan::{Cell, Difference, StoredPlan, Takeover, Task};
use crate::support::command::CommandText;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::limits;
use crate::support::setting::Setting::{Force, Out};
use crate::workload::ContentId;

pub(crate) struct Checkpoint {
    pub(crate) columns: ColumnSet,
    pub(crate) rows_by_cell: Vec<u64>,
    pub(crate) rectangles: u128,
    /// The bytes to keep: everything but a torn last line.
    pub(crate) length: u64,
    /// For each N with more trials than a pilot has asked for, the number that covers them.
    pub(crate) surplus: BTreeMap<u64, u64>,
    /// The first stored trial of each cell whose algorithm is not built in, by the cell's index.
    first_rows: BTreeMap<usize, FirstRow>,
    /// Whether some row has another name for its sample or its table than the plan has.
    pub(crate) has_other_names: bool,
    /// One bit for each position in the plan.
    held: Vec<u64>,
    last: Option<u64>,
    out_of_order: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct FirstRow {
    /// With the plan's version.
    pub(crate) row: Row,
    /// Whether the file has a shorter version for it.
    pub(crate) is_taken_over: bool,
}

impl FirstRow {
    /// A row that is taken over goes before any other, since no probe has vouched for it.
    fn rank(&self) -> (bool, u64) {
        (!self.is_taken_over, self.row.trial)
    }
}

impl Checkpoint {
    pub(crate) fn empty(plan: &StoredPlan) -> Self {
        Self {
            columns: ColumnSet::FORMAT_1,
            rows_by_cell: vec![0; plan.cells.len()],
            rectangles: 0,
            length: 0,
            surplus: BTreeMap::new(),
            first_rows: BTreeMap::new(),
            has_other_names: false,
            held: Vec::new(),
            last: None,
            out_of_order: false,
        }
    }

    /// Reads `file`, which is open at its start and is called `path`.
    pub(crate) fn read(
        file: &File,
        path: &Path,
        plan: &StoredPlan,
        takeover: &Takeover,
        listener: &dyn Listener,
    ) -> Result<Self> {
        let (name, [out, force]) = (path.display(), listener.spelling().names([Out, Force]));
        let ways_out = format!("use another {out}, or start afresh with {force}");
        let untouched = |error: Error| match error {
            Error::Input(cause) => {
                Error::Input(format!("{cause}. {name} is left as it was; or {ways_out}"))
            }
            other => other,
        };
        if file.metadata().is_ok_and(|metadata| metadata.len() > 0) {
            has_run_file(path).map_err(untouched)?;
        }
        let mut input = BufReader::with_capacity(1 << 16, file);
        let (mut parser, mut writer) =
            (RowParser::canonical(), RowWriter::new(ColumnSet::FORMAT_1));
        let (mut checkpoint, mut line, mut canonical) =
            (Self::empty(plan), Vec::new(), ColumnSet::FORMAT_1.header().into_bytes());
        for number in 1u64.. {
            listener.check()?;
            line.clear();
            let read = input.by_ref().take(limits::LINE_BYTES as u64).read_until(b'\n', &mut line);
            read.map_err(|cause| Error::reading(&name, &cause))?;
            if !line.ends_with(b"\n") && line.len() < limits::LINE_BYTES && is_torn(&line, number) {
                break;
            } else if number == 1
                && let Some(columns) =
                    ColumnSet::possible().find(|columns| line == columns.header().as_bytes())
            {
                (checkpoint.columns, writer, canonical) =
                    (columns, RowWriter::new(columns), line.clone());
            }
            let mut row =
                if number > 1 { parser.parse_line(&line, checkpoint.columns).ok() } else { None };
            if let Some(row) = &row {
                canonical.clear();
                writer.append(row, &mut canonical);
            }
            if line != canonical || (number > 1 && row.is_none()) {
                return Err(untouched(explain(path, number, listener)));
            } else if let Some(row) = &mut row {
                if !row.cell.series.algo.is_built_in() {
                    let is_taken_over = takeover.apply(&mut row.cell.series);
                    checkpoint.keep_if_first(FirstRow { row: *row, is_taken_over }, plan);
                }
                if let Some(task) = plan.locate(&row.cell, row.seed, row.trial) {
                    checkpoint.mark(task, row.cell.n);
                    let names = |cell: &Cell| cell.series.sizes.contents().map(ContentId::name);
                    checkpoint.has_other_names |=
                        names(&row.cell).ne(names(&plan.cells[task.cell_index]));
                } else if let Some(difference) = plan.difference(&row.cell, row.seed, row.trial) {
                    let (cause, fix) = match difference {
                        Difference::Gap(cause) => {
                            (cause, format!("widen the plan to cover its rows, {ways_out}"))
                        }
                        Difference::Conflict(cause) => (
                            cause,
                            format!(
                                "no one plan covers both, so use another {out} and then join the two files with `msp-sim merge`, or start afresh with {force}"
                            ),
                        ),
                    };
                    refuse!(
                        "{name}, line {number}, is outside the plan: {cause}. The file is left as it was; {fix}"
                    );
                } else {
                    let count = checkpoint.surplus.entry(row.cell.n).or_default();
                    *count = row.trial.saturating_add(1).max(*count);
                }
            }
            checkpoint.length += line.len() as u64;
        }
        Ok(checkpoint)
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows_by_cell.iter().sum()
    }

    pub(crate) fn holds(&self, position: u64) -> bool {
        self.held.get(position as usize / 64).is_some_and(|word| word >> (position % 64) & 1 == 1)
    }

    /// Whether the file is in order, and stays so when rows are appended from `next` on.
    pub(crate) fn stays_in_order(&self, next: Option<u64>) -> bool {
        !self.out_of_order && (next.is_none() || next > self.last)
    }

    /// One row of each cell whose algorithm is not built in, for the spot check.
    pub(crate) fn first_rows(&self) -> Vec<FirstRow> {
        self.first_rows.values().copied().collect()
    }

    /// Whether the plan takes over some row's version. Such a row is always the first of its cell.
    pub(crate) fn has_other_versions(&self) -> bool {
        self.first_rows.values().any(|first| first.is_taken_over)
    }

    /// Whether the file must be written again, to give its rows the plan's names and versions.
    pub(crate) fn has_other_spellings(&self) -> bool {
        self.has_other_names || self.has_other_versions()
    }

    fn keep_if_first(&mut self, found: FirstRow, plan: &StoredPlan) {
        if let Ok(cell_index) = plan.cells.binary_search(&found.row.cell)
            && self.first_rows.get(&cell_index).is_none_or(|first| found.rank() < first.rank())
        {
            self.first_rows.insert(cell_index, found);
        }
    }

    fn mark(&mut self, Task { position, cell_index, .. }: Task, n: u64) {
        self.out_of_order |= Some(position) <= self.last;
        self.last = Some(position);
        if !self.holds(position) {
            let word = position as usize / 64;
            self.held.resize(self.held.len().max(word + 1), 0);
            self.held[word] |= 1 << (position % 64);
            self.rows_by_cell[cell_index] += 1;
            self.rectangles += u128::from(n);
        }
    }
}

/// Whether a last line with no line end is the start of one that a sweep was writing.
/// Anything else is the user's, and must not be cut.
fn is_torn(line: &[u8], number: u64) -> bool {
    // A crash can leave zeros where data had not reached the disk.
    let written = &line[..line.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    let text = match str::from_utf8(written) {
        Ok(text) => text.into(),
        // The cut may fall inside a letter of a name.
        Err(error) if error.error_len().is_none() => String::from_utf8_lossy(written),
        Err(_) => return false,
    };
    let text = &*text;
    if number == 1 {
        return ColumnSet::starts_a_header(text) && (!text.is_empty() || line.is_empty());
    }
    let mut names = Algorithm::registered().map(Algorithm::name);
    match text.split_once(',') {
        Some((first, _)) => names.any(|name| name == first) && !text.contains('\r'),
        None => names.any(|name| name.starts_with(text)),
    }
}

/// Says what is wrong with a file whose line `number` is not as a sweep writes it.
fn explain(path: &Path, number: u64, listener: &dyn Listener) -> Error {
    let read_up_to_it = || {
        let mut reader = RowReader::open(path, LastRow::Trusted, listener)?;
        while reader.next()?.is_some_and(|(_, line)| line < number) {}
        Ok(())
    };
    let (name, merge) =
        (path.display(), CommandText::new("merge").path(path).word("--out").path(path));
    read_up_to_it().err().unwrap_or_else(|| {
        if is_gzipped(path) {
            return Error::Input(format!(
                "{name} is gzipped, and a sweep adds rows only to plain CSV; unpack it first"
            ));
        }
        Error::Input(format!(
            "{name}, line {number}, was edited or saved by another program; if its numbers are \
             intact, `{merge}` restores the file's form"
        ))
    })
}
