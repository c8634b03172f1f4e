//! Reads a results file as people save it.

use std::path::Path;

use super::parse::RowParser;
use super::row::{COLUMNS, Row, header};
use crate::error::{Result, refuse};
use crate::experiment::config::recorded_settings;
use crate::input::{Found, Lines, Record, Table};
use crate::monitor::Monitor;
use crate::stream::Kernel;

/// The largest N at which a doubtful last row is checked by running its trial again.
const LARGEST_RERUN: u64 = 100_000_000;

pub(super) struct RowReader<'a> {
    /// `None` for a file that was cut off before the end of its header.
    table: Option<(Box<Table>, RowParser)>,
    record: Record,
    monitor: &'a dyn Monitor,
}

impl<'a> RowReader<'a> {
    pub(super) fn open(path: &Path, monitor: &'a dyn Monitor) -> Result<Self> {
        recorded_settings(path)?;
        let mut lines = Lines::open(path, u64::MAX)?;
        let unfinished =
            lines.peek(0)?.is_none_or(|line| !line.ended && header().starts_with(&line.text));
        let table = match Table::find(lines, COLUMNS)? {
            Found::Table(table, numerals) => Some((table, RowParser::new(numerals))),
            Found::NoHeader(lines, _) if unfinished => {
                monitor.warn(&format!("{} is empty", lines.name));
                None
            }
            Found::NoHeader(_, Some(missing_column)) => return Err(missing_column),
            Found::NoHeader(lines, None) => refuse!(
                "{} is not a results file: no line names the columns algo, engine, n and so on; give \
                 a CSV that `msp-sim sweep` wrote",
                lines.name
            ),
        };
        Ok(Self { table, record: Record::default(), monitor })
    }

    pub(super) fn has_extra_columns(&self) -> bool {
        self.table.as_ref().is_some_and(|(table, _)| table.width() > COLUMNS.len())
    }

    /// The next row, with its line.
    pub(super) fn next(&mut self) -> Result<Option<(Row, u64)>> {
        let Some((table, parser)) = &mut self.table else { return Ok(None) };
        let record = &mut self.record;
        if !table.next(record)? {
            return Ok(None);
        }
        let row = parser.parse(&std::array::from_fn(|column| table.cell(record, column)));
        let line = record.line.number;
        if !record.line.ended
            && (record.len() < table.width() || row.as_ref().is_ok_and(lost_digits))
        {
            self.monitor.warn(&format!(
                "{}: ignoring the last row, which is cut short",
                table.lines.place(line)
            ));
            return Ok(None);
        }
        Ok(Some((row.map_err(|error| error.at(table.lines.place(line)))?, line)))
    }
}

/// Whether a row with no line end was cut inside its last cell, `first_spill`. Editors also drop
/// the final line end, so that alone proves nothing.
fn lost_digits(row: &Row) -> bool {
    let Some(overflow) = row.outcome.overflow else { return false };
    if overflow.first_spill.is_some_and(|position| position > row.cell.n / 10) {
        return false;
    } else if row.cell.n > LARGEST_RERUN {
        return true;
    }
    let rerun = row
        .cell
        .setup()
        .and_then(|setup| setup.simulate(row.seed, row.trial, row.cell.engine, Kernel::default()));
    rerun.is_ok_and(|rerun| {
        rerun.area == row.outcome.area
            && rerun.overflow.is_some_and(|rerun| rerun.first_spill != overflow.first_spill)
    })
}
