//! Finds which of a plan's rows a results file already holds, and whether a sweep can append to it.

use std::collections::BTreeMap;
use std::path::Path;

use super::columns::HEADER;
use super::reading::{Batches, Entry, FileForm, LastLine, RowReader};
use super::row::{Row, RowSink};
use super::run_file::check_format;
use super::workers::Workers;
use super::write::RowWriter;
use crate::files::input::{file_starts_with, is_gzipped};
use crate::files::output::is_missing_or_empty;
use crate::plan::{Cell, Difference, StoredPlan, Takeover, Task};
use crate::support::error::{Error, Result};
use crate::support::events::Listener;
use crate::workload::ContentId;

/// A program that saves a file again spells all its rows alike, so this many bytes show its hand.
const BYTES_COMPARED: usize = 1 << 16;

#[derive(Default)]
pub(crate) struct Checkpoint {
    pub(crate) rows_by_cell: Vec<u64>,
    pub(crate) rectangles: u128,
    /// For each N with more trials than a pilot has asked for, the number that covers them.
    pub(crate) surplus: BTreeMap<u64, u64>,
    /// Whether some row has another name for its sample or its table than the plan has.
    pub(crate) has_other_names: bool,
    pub(crate) condition: Condition,
    /// The first stored trial of each cell whose algorithm is not built in, by the cell's index.
    first_rows: BTreeMap<usize, FirstRow>,
    /// One bit for each position in the plan.
    held: Vec<u64>,
    greatest_position: Option<u64>,
    out_of_order: bool,
}

/// What a sweep must do to a file before it can append rows.
#[derive(Default)]
pub(crate) struct Condition {
    pub(crate) form: Form,
    /// The bytes to keep: in a file of today's form, all but a last line that was cut.
    pub(crate) length: u64,
    /// Whether it has a title or comments.
    pub(crate) has_notes: bool,
    /// Whether rewriting it would drop those, an index or what may be a row.
    pub(crate) holds_more_than_rows: bool,
    /// A column of the user's own, which no rewritten file could hold.
    pub(crate) extra_column: Option<String>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Form {
    /// As a sweep writes it, so rows can be appended.
    #[default]
    Current,
    /// Gzipped, or of an earlier format. It is rewritten only if it has to change.
    Archived,
    /// Saved again by another program.
    Resaved,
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
        Self { rows_by_cell: vec![0; plan.cells.len()], ..Self::default() }
    }

    /// Refuses a file with a row outside the plan. `sink` gets the rows for as long as they are in order.
    pub(crate) fn read(
        path: &Path,
        plan: &StoredPlan,
        takeover: &Takeover,
        threads: usize,
        sink: &mut impl RowSink,
        listener: &dyn Listener,
    ) -> Result<Self> {
        let mut checkpoint = Self::empty(plan);
        if is_missing_or_empty(path) {
            return Ok(checkpoint);
        }
        let [out, force] = listener.spelling().names(["out", "force"]);
        let ways_out = format!("use another {out}, or start afresh with {force}");
        let untouched = |error: Error| match error {
            Error::Input(cause) => Error::Input(format!(
                "{cause}. {} is left as it was; or {ways_out}",
                path.display()
            )),
            other => other,
        };
        check_format(path).map_err(untouched)?;
        let workers = Workers::new(threads);
        let mut reader = RowReader::open(path, &workers).map_err(untouched)?;
        let (mut writer, mut start_as_written) = (RowWriter::default(), Vec::from(HEADER));
        let mut row_lines = 0;
        while let batch @ [_, ..] = &mut reader.next_batch().map_err(untouched)?[..] {
            listener.check()?;
            row_lines += batch.len() as u64;
            for Entry { row, line, .. } in batch {
                if start_as_written.len() < BYTES_COMPARED {
                    writer.append(row, &mut start_as_written);
                }
                if let Err(difference) = checkpoint.add(row, plan, takeover) {
                    let place = format!("{}, line {line}", path.display());
                    return Err(outside_the_plan(&place, difference, listener));
                }
                if !checkpoint.out_of_order {
                    sink.add(row)?;
                }
            }
        }
        let form = reader.form;
        if let Some(LastLine::Foreign) = form.last_line {
            let cause = format!("{}: this is no row; remove it", form.place_of_last_line());
            return Err(untouched(Error::Input(cause)));
        } else if let Some(LastLine::Doubtful(_)) = form.last_line {
            form.warning().inspect(|warning| listener.warn(warning));
        }
        let is_as_written = form.ended_lines == 0
            || (form.ended_lines == row_lines + 1 && file_starts_with(path, &start_as_written));
        checkpoint.condition = Condition::of(path, &form, is_as_written, plan)?;
        Ok(checkpoint)
    }

    /// Marks a row, and gives it the plan's version if that takes its own over.
    fn add(
        &mut self,
        row: &mut Row,
        plan: &StoredPlan,
        takeover: &Takeover,
    ) -> std::result::Result<(), Difference> {
        if !row.cell.series.algo.is_built_in() {
            let is_taken_over = takeover.apply(&mut row.cell.series);
            self.keep_if_first(FirstRow { row: *row, is_taken_over }, plan);
        }
        if let Some(task) = plan.locate(&row.cell, row.seed, row.trial) {
            self.mark(task, row.cell.n);
            self.has_other_names |= have_other_names(&row.cell, &plan.cells[task.cell_index]);
        } else if let Some(difference) = plan.difference(&row.cell, row.seed, row.trial) {
            return Err(difference);
        } else {
            let count = self.surplus.entry(row.cell.n).or_default();
            *count = row.trial.saturating_add(1).max(*count);
            // The plan has no place for it yet, so the file will be read again.
            self.out_of_order = true;
        }
        Ok(())
    }

    pub(crate) fn rows(&self) -> u64 {
        self.rows_by_cell.iter().sum()
    }

    pub(crate) fn holds(&self, position: u64) -> bool {
        self.held.get(position as usize / 64).is_some_and(|word| word >> (position % 64) & 1 == 1)
    }

    /// Whether the file is in order, and stays so when rows are appended from `next` on.
    pub(crate) fn stays_in_order(&self, next: Option<u64>) -> bool {
        !self.out_of_order && (next.is_none() || next > self.greatest_position)
    }

    /// After the file has been written afresh, with `length` bytes.
    pub(crate) fn note_the_rewriting(&mut self, length: u64) {
        self.out_of_order = false;
        self.condition = Condition { length, ..Condition::default() };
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

    /// Whether a sweep of `plan` must write the file afresh before it goes on.
    pub(crate) fn needs_rewriting(&self, plan: &StoredPlan) -> bool {
        let must_change = self.rows() < plan.rows() || self.out_of_order;
        match self.condition.form {
            Form::Current => self.has_other_spellings(),
            Form::Archived => self.has_other_spellings() || must_change,
            Form::Resaved => true,
        }
    }

    fn keep_if_first(&mut self, found: FirstRow, plan: &StoredPlan) {
        if let Ok(cell_index) = plan.cells.binary_search(&found.row.cell)
            && self.first_rows.get(&cell_index).is_none_or(|first| found.rank() < first.rank())
        {
            self.first_rows.insert(cell_index, found);
        }
    }

    fn mark(&mut self, Task { position, cell_index, .. }: Task, n: u64) {
        self.out_of_order |= Some(position) <= self.greatest_position;
        self.greatest_position = self.greatest_position.max(Some(position));
        if !self.holds(position) {
            let word = position as usize / 64;
            self.held.resize(self.held.len().max(word + 1), 0);
            self.held[word] |= 1 << (position % 64);
            self.rows_by_cell[cell_index] += 1;
            self.rectangles += u128::from(n);
        }
    }
}

impl Condition {
    fn of(path: &Path, found: &FileForm, is_as_written: bool, plan: &StoredPlan) -> Result<Self> {
        let is_only_earlier = found.is_of_earlier_format
            && found.last_line.is_none()
            && !found.holds_more_than_rows();
        let form = if is_gzipped(path) || is_only_earlier {
            Form::Archived
        } else if is_as_written && !matches!(found.last_line, Some(LastLine::Whole)) {
            Form::Current
        } else {
            Form::Resaved
        };
        // A doubtful row of the plan is computed again, so nothing of it is lost.
        let drops_a_row = matches!(&found.last_line, Some(LastLine::Doubtful(row))
            if plan.locate(&row.cell, row.seed, row.trial).is_none());
        Ok(Self {
            form,
            length: match form {
                Form::Current => found.ended_bytes,
                _ => {
                    std::fs::metadata(path).map_err(|it| Error::reading(path.display(), &it))?.len()
                }
            },
            has_notes: found.has_notes,
            holds_more_than_rows: found.holds_more_than_rows() || drops_a_row,
            extra_column: found.named_extra_column().map(String::from),
        })
    }
}

/// Equal cells can differ in the names of their samples and tables.
fn have_other_names(ours: &Cell, theirs: &Cell) -> bool {
    let names = |cell: &Cell| cell.series.sizes.contents().map(ContentId::name);
    !ours.series.sizes.is_uniform() && names(ours).ne(names(theirs))
}

fn outside_the_plan(place: &str, difference: Difference, listener: &dyn Listener) -> Error {
    let [out, force] = listener.spelling().names(["out", "force"]);
    let (cause, fix) = match difference {
        Difference::Gap(cause) => {
            (cause, format!("widen the plan to cover its rows, use another {out}"))
        }
        Difference::Conflict(cause) => (
            cause,
            format!(
                "no one plan covers both, so use another {out} and then join the two files with `msp-sim merge`"
            ),
        ),
    };
    Error::Input(format!(
        "{place}, is outside the plan: {cause}. The file is left as it was; {fix}, or start afresh with {force}"
    ))
}
