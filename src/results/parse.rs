//! Turns the fields of a line into a row.

use std::collections::HashMap;

use super::columns::{COLUMNS, ColumnSet, Group, is_absent};
use super::familiar_lines::{FamiliarLines, REMEMBERED};
use super::row::Row;
use crate::files::input::{Delimiter, Numerals};
use crate::model::Outcome;
use crate::plan::{Cell, SeriesKey};
use crate::support::error::{Result, refuse};

/// The text under each of [`COLUMNS`]; empty for a column that the file lacks.
type Fields<'a> = [&'a str; COLUMNS.len()];

/// Where parsing starts. It holds the default of each optional column.
const BLANK: Row = Row {
    cell: Cell { series: SeriesKey::PLAIN, n: 1, k: 1, d: None },
    seed: 0,
    trial: 0,
    outcome: Outcome::ZERO,
};

pub(super) struct RowParser {
    numerals: Numerals,
    cells: HashMap<String, Cell>,
    key: String,
    familiar: FamiliarLines,
}

impl RowParser {
    pub(super) fn new(numerals: Numerals) -> Self {
        let (cells, key, familiar) = Default::default();
        Self { numerals, cells, key, familiar }
    }

    /// A parser for lines that msp-sim itself wrote.
    pub(super) fn canonical() -> Self {
        Self::new(Numerals::new(Delimiter::Char(b',')))
    }

    pub(super) fn parse_line(&mut self, line: &[u8], columns: ColumnSet) -> Result<Row> {
        let line = line.trim_ascii_end();
        if let Some(row) = self.parse_familiar(line) {
            return Ok(row);
        }
        let line = String::from_utf8_lossy(line);
        let mut fields = line.split(',');
        let row = self.parse(&std::array::from_fn(|index| {
            columns.has(index).then(|| fields.next()).flatten().unwrap_or("")
        }))?;
        self.learn(&line, row.cell);
        Ok(row)
    }

    /// What [`Self::parse`] would make of the line's fields, if lines like it have been learnt.
    #[inline(always)]
    pub(super) fn parse_familiar(&mut self, line: &[u8]) -> Option<Row> {
        if self.numerals.has_only_points() { self.familiar.recognise(line) } else { None }
    }

    /// See [`FamiliarLines::learn`].
    pub(super) fn learn(&mut self, line: &str, cell: Cell) {
        self.familiar.learn(line, cell);
    }

    pub(super) fn parse(&mut self, fields: &Fields) -> Result<Row> {
        let in_group =
            |group| COLUMNS.iter().zip(fields).filter(move |(column, _)| column.group == group);
        let read = |group, row: &mut Row, numerals: &mut Numerals| {
            let mut given =
                in_group(group).filter(|(column, text)| !(column.is_optional() && is_absent(text)));
            given.try_for_each(|(column, text)| {
                (column.set)(row, numerals, text)
                    .map_err(|error| error.at(format_args!("column {}", column.name)))
            })
        };
        let mut row = BLANK;
        self.key.clear();
        self.key.extend(in_group(Group::Cell).flat_map(|(_, text)| [text, "\0"]));
        if let Some(&cell) = self.cells.get(&self.key) {
            row.cell = cell;
        } else {
            read(Group::Cell, &mut row, &mut self.numerals)?;
            // The Python package's frames have a d of 0 for an algorithm without containers.
            row.cell.d = row.cell.d.filter(|&d| d > 0 || row.cell.series.d_rule.is_some());
            match (row.cell.series.d_rule, row.cell.d) {
                (Some(_), Some(0)) => refuse!("column d: 0 is too small; it must be at least 1"),
                (Some(_), None) => refuse!("column d: the cell is empty; give a number"),
                (None, Some(_)) => refuse!(
                    "column d_rule: the cell is empty, but d is not; give the rule, such as paper"
                ),
                _ if self.cells.len() == REMEMBERED => self.cells.clear(),
                _ => _ = self.cells.insert(self.key.clone(), row.cell),
            }
        }
        read(Group::Trial, &mut row, &mut self.numerals)?;
        if !in_group(Group::Overflow).all(|(_, text)| is_absent(text)) {
            read(Group::Overflow, &mut row, &mut self.numerals)?;
        }
        Ok(row)
    }
}
