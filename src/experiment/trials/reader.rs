//! Reads a results file as people save it.

use std::path::Path;

use super::columns::{COLUMNS, Column, Form};
use super::parse::RowParser;
use super::row::Row;
use crate::error::{Result, refuse};
use crate::experiment::run_file::recorded_settings;
use crate::input::{Found, Line, Lines, Record, Table};
use crate::monitor::Monitor;

/// Says whether a last row with no line end was cut inside its last field, given whether the file
/// has the `sizes` column.
pub type CutTest = fn(&Row, bool) -> bool;

pub(super) struct RowReader<'a> {
    /// `None` for a file that was cut off before the end of its header.
    table: Option<(Box<Table>, RowParser)>,
    record: Record,
    was_cut: CutTest,
    monitor: &'a dyn Monitor,
}

impl<'a> RowReader<'a> {
    pub(super) fn open(path: &Path, was_cut: CutTest, monitor: &'a dyn Monitor) -> Result<Self> {
        recorded_settings(path)?;
        let mut lines = Lines::open(path, u64::MAX)?;
        let unfinished = lines
            .peek(0)?
            .is_none_or(|line| !line.ended && Form::FULL.header().starts_with(&line.text));
        let is_report =
            |line: &Line| line.text.contains("per_sqrt_n") && !line.text.contains("seed");
        if lines.peek(0)?.is_some_and(is_report) {
            refuse!(
                "{} is a report, not a trials file; give the CSV that `msp-sim sweep` wrote",
                lines.name
            );
        }
        let table = match Table::find(lines, COLUMNS.iter().map(Column::wanted).collect())? {
            Found::Table(table, numerals) => Some((table, RowParser::new(numerals))),
            Found::NoHeader(lines, _) if unfinished => {
                monitor.warn(&format!("{} is empty", lines.name));
                None
            }
            Found::NoHeader(_, Some(partial)) => refuse!("{partial}; add or rename it"),
            Found::NoHeader(lines, None) => refuse!(
                "{} is not a results file: no line names the columns algo, engine, n and so on; give \
                 a CSV that `msp-sim sweep` wrote",
                lines.name
            ),
        };
        Ok(Self { table, record: Record::default(), was_cut, monitor })
    }

    pub(super) fn has_extra_columns(&self) -> bool {
        self.table.as_ref().is_some_and(|(table, _)| table.unused_names().next().is_some())
    }

    /// The next row, with its line.
    pub(super) fn next(&mut self) -> Result<Option<(Row, u64)>> {
        let Some((table, parser)) = &mut self.table else { return Ok(None) };
        let record = &mut self.record;
        if !table.next(record)? {
            return Ok(None);
        }
        let fields = std::array::from_fn(|column| table.field(record, column));
        let (row, line) = (parser.parse(&fields), record.line.number);
        let has_sizes = table.place_of(COLUMNS.len() - 1).is_some();
        if !record.line.ended
            && (record.len() < table.width()
                || (has_sizes && record.filled_len() < table.width())
                || row.as_ref().map_or(has_sizes, |row| (self.was_cut)(row, has_sizes)))
        {
            self.monitor.warn(&format!(
                "{}: ignoring the last row, which is cut short",
                table.lines.place(line)
            ));
            return Ok(None);
        } else if has_sizes && fields[COLUMNS.len() - 1].is_empty() && record.len() < table.width()
        {
            refuse!(
                "{}: the row stops before the column sizes; complete or remove it",
                table.lines.place(line)
            );
        }
        Ok(Some((row.map_err(|error| error.at(table.lines.place(line)))?, line)))
    }
}
