//! Reads a results file as people save it.

use std::path::Path;

use super::columns::{COLUMNS, ColumnSet, CsvColumn};
use super::cut_row::was_cut_short;
use super::parse::RowParser;
use super::row::Row;
use super::run_file::has_run_file;
use crate::files::input::{Found, Line, Lines, Record, Table};
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;

/// What to make of a last row that has no line end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LastRow {
    /// Find out whether it was cut inside its last field.
    Checked,
    Trusted,
}

pub(super) struct RowReader<'a> {
    /// `None` for a file that was cut off before the end of its header.
    table: Option<(Box<Table>, RowParser)>,
    record: Record,
    /// Whether the columns are in a sweep's order, so that most lines can take a shortcut.
    learns_lines: bool,
    last_row: LastRow,
    listener: &'a dyn Listener,
}

impl<'a> RowReader<'a> {
    pub(super) fn open(path: &Path, last_row: LastRow, listener: &'a dyn Listener) -> Result<Self> {
        has_run_file(path)?;
        let mut lines = Lines::open(path, u64::MAX)?;
        let unfinished =
            lines.peek(0)?.is_none_or(|line| !line.ended && ColumnSet::starts_a_header(&line.text));
        let is_report =
            |line: &Line| line.text.contains("per_sqrt_n") && !line.text.contains("seed");
        if lines.peek(0)?.is_some_and(is_report) {
            refuse!(
                "{} is a report, not a trials file; give the CSV that `msp-sim sweep` wrote",
                lines.name
            );
        }
        let table = match Table::find(lines, COLUMNS.iter().map(CsvColumn::expected).collect())? {
            Found::Table(table, numerals) => Some((table, RowParser::new(numerals))),
            Found::NoHeader(lines, _) if unfinished => {
                listener.warn(&format!("{} is empty", lines.name));
                None
            }
            Found::NoHeader(_, Some(partial)) => refuse!("{partial}; add or rename it"),
            Found::NoHeader(lines, None) => refuse!(
                "{} is not a results file: no line names the columns algo, engine, n and so on; give \
                 a CSV that `msp-sim sweep` wrote",
                lines.name
            ),
        };
        let learns_lines = table.as_ref().is_some_and(|(table, _)| table.is_as_expected());
        Ok(Self { table, record: Record::default(), learns_lines, last_row, listener })
    }

    pub(super) fn has_extra_columns(&self) -> bool {
        self.table.as_ref().is_some_and(|(table, _)| table.unused_names().next().is_some())
    }

    /// The next row, with its line.
    #[inline(always)]
    pub(super) fn next(&mut self) -> Result<Option<(Row, u64)>> {
        if let Some((table, parser)) = self.table.as_mut().filter(|_| self.learns_lines)
            && let Some(familiar) = table.next_if(|line| parser.parse_familiar(line))
        {
            return Ok(Some(familiar));
        }
        self.next_in_full()
    }

    /// Takes a row in any form, and says what is wrong with it.
    fn next_in_full(&mut self) -> Result<Option<(Row, u64)>> {
        let Some((table, parser)) = &mut self.table else { return Ok(None) };
        let record = &mut self.record;
        if !table.next(record)? {
            return Ok(None);
        }
        let fields = std::array::from_fn(|column| table.field(record, column));
        let (row, line) = (parser.parse(&fields), record.line.number);
        let columns = ColumnSet::having(|column| table.place_of(column).is_some());
        let is_short = record.len() < table.width();
        let is_cut = || match &row {
            Ok(_) if columns == ColumnSet::FORMAT_2 && record.filled_len() < table.width() => true,
            Ok(row) => self.last_row == LastRow::Checked && was_cut_short(row, columns),
            Err(_) => columns != ColumnSet::FORMAT_1,
        };
        if !record.line.ended && (is_short || is_cut()) {
            let cause = match is_short || ColumnSet::FORMAT_2.covers(columns) {
                true => "is cut short",
                false => "has no line end and so may be cut short; if it is whole, add one",
            };
            self.listener.warn(&format!(
                "{}: ignoring the last row, which {cause}",
                table.lines.place(line)
            ));
            return Ok(None);
        }
        // An empty optional field means its default, so a missing one must not pass for empty.
        let is_missing = |&column: &usize| {
            COLUMNS[column].is_optional() && table.place_of(column) >= Some(record.len())
        };
        if let Some(column) = (0..COLUMNS.len()).find(is_missing) {
            refuse!(
                "{}: the row stops before the column {}; complete or remove it",
                table.lines.place(line),
                COLUMNS[column].name
            );
        }
        let row = row.map_err(|error| error.at(table.lines.place(line)))?;
        if self.learns_lines {
            parser.learn(&record.line.text, row.cell);
        }
        Ok(Some((row, line)))
    }
}

#[cfg(test)]
mod tests;
