//! A table with a header, read row by row.

use std::collections::VecDeque;

use super::header::Header;
use super::{Column, Delimiter, Lines, Numerals, Record};
use crate::error::{Error, Result, refuse};

/// Rows whose numbers are looked at before the first is read, to learn the decimal mark.
pub(super) const PREVIEWED_ROWS: usize = 200;

pub(crate) struct Table {
    pub(crate) lines: Lines,
    columns: &'static [Column],
    header: Header,
    previewed: VecDeque<Record>,
}

pub(crate) enum Found {
    Table(Box<Table>, Numerals),
    /// No line names all required columns. The error tells of the line that names some.
    NoHeader(Box<Lines>, Option<Error>),
}

impl Table {
    pub(crate) fn find(mut lines: Lines, columns: &'static [Column]) -> Result<Found> {
        let Some(header) = Header::search(&mut lines, columns)? else {
            return Ok(Found::NoHeader(Box::new(lines), None));
        };
        let place = lines.place(header.record.line.number);
        let missing = header.missing(columns);
        if !missing.is_empty() {
            let missing = missing.join("`, `");
            let error = format!("{place}: the header has no column `{missing}`; add or rename it");
            return Ok(Found::NoHeader(Box::new(lines), Some(Error::Input(error))));
        }
        header.check_no_repeats().map_err(|error| error.at(&place))?;

        let mut above = Record::default();
        for _ in 0..=header.offset {
            lines.next(&mut above.line)?;
            above.split(header.delimiter);
            if header.has_numbers(&above, columns) && !above.is_comment() {
                refuse!(
                    "{}: a row stands above the header; move it below",
                    lines.place(above.line.number)
                );
            }
        }

        let mut numerals = Numerals::new(header.delimiter);
        let mut table = Self { lines, columns, header, previewed: VecDeque::new() };
        let mut record = Record::default();
        while table.previewed.len() < PREVIEWED_ROWS && table.read(&mut record)? {
            if table.previewed.is_empty()
                && table.header.numeric_cells(&record, columns).all(is_unit)
            {
                continue;
            }
            table.header.numeric_cells(&record, columns).for_each(|cell| numerals.observe(cell));
            table.previewed.push_back(record.clone());
        }
        Ok(Found::Table(Box::new(table), numerals))
    }

    /// Puts the next row in `record`; false at the end of the file.
    pub(crate) fn next(&mut self, record: &mut Record) -> Result<bool> {
        match self.previewed.pop_front() {
            Some(previewed) => *record = previewed,
            None if self.read(record)? => {}
            None => return Ok(false),
        }
        let (cells, expected) = (record.filled_len(), self.width());
        let shifted = self.header.delimiter == Delimiter::Blanks && cells < expected;
        if cells > expected || shifted {
            refuse!(
                "{}: the row has {cells} cells, but the header has {expected}; check for a stray \
                 or missing separator, or a decimal comma outside quotes",
                self.lines.place(record.line.number)
            );
        }
        Ok(true)
    }

    /// The cell of `record` in the expected column `column`; empty if the table lacks it.
    pub(crate) fn cell<'a>(&self, record: &'a Record, column: usize) -> &'a str {
        self.header.fields[column].map_or("", |field| record.get(field))
    }

    /// The number of columns, expected or not.
    pub(crate) fn width(&self) -> usize {
        self.header.record.filled_len()
    }

    fn read(&mut self, record: &mut Record) -> Result<bool> {
        while record.read(&mut self.lines, self.header.delimiter)? {
            // Files that were joined with `cat` repeat their header.
            if record.line.text != self.header.record.line.text && !self.is_remark(record) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a row that starts with `#` is a comment, and not a row with an id such as `#7`.
    fn is_remark(&self, record: &Record) -> bool {
        record.is_comment() && {
            let mut cells = self.header.numeric_cells(record, self.columns);
            let spaced = record.line.text.trim_start().starts_with("# ");
            spaced
                || cells.clone().any(|cell| cell.starts_with('#'))
                || !cells.any(Numerals::accepts)
        }
    }
}

/// Whether a cell under the header gives its column's unit.
fn is_unit(cell: &str) -> bool {
    const UNITS: [&str; 16] = [
        "mm", "cm", "m", "in", "ft", "px", "pt", "ms", "s", "sec", "min", "h", "hours", "cores",
        "nodes", "units",
    ];
    let bracketed = cell.starts_with(['(', '[']) && !cell.contains(|c: char| c.is_ascii_digit());
    bracketed || UNITS.iter().any(|unit| unit.eq_ignore_ascii_case(cell))
}
