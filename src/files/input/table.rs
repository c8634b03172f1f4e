//! A table with a header, read row by row.

use std::collections::VecDeque;

use super::header::Header;
use super::lines::{Line, Lines};
use super::names::{ExpectedColumn, is_unit};
use super::numerals::Numerals;
use super::record::{Delimiter, Record};
use crate::support::error::{Result, refuse};

/// Rows whose numbers are looked at before the first is read, to learn the decimal mark.
pub(super) const PREVIEWED_ROWS: usize = 200;

pub(crate) struct Table {
    pub(crate) lines: Lines,
    columns: Vec<ExpectedColumn>,
    header: Header,
    previewed: VecDeque<Record>,
}

pub(crate) enum Found {
    Table(Box<Table>, Numerals),
    /// No line names all required columns. The text tells of the line that names some.
    NoHeader(Box<Lines>, Option<String>),
}

impl Table {
    pub(crate) fn find(mut lines: Lines, expected: Vec<ExpectedColumn>) -> Result<Found> {
        let columns = &expected;
        let Some(header) = Header::search(&mut lines, columns)? else {
            return Ok(Found::NoHeader(Box::new(lines), None));
        };
        let place = lines.place(header.record.line.number);
        let missing = header.missing(columns);
        if !missing.is_empty() {
            let missing = missing.join("`, `");
            let partial = format!("{place}: the header has no column `{missing}`");
            return Ok(Found::NoHeader(Box::new(lines), Some(partial)));
        }
        header.check_no_repeats(columns).map_err(|error| error.at(&place))?;

        let mut above = Record::default();
        for _ in 0..header.lines {
            lines.next(&mut above.line)?;
            above.split(header.delimiter);
            let has_one = above.line.number == header.record.line.number
                && header.numeric_fields(&above, columns).any(Numerals::accepts);
            if has_one {
                refuse!(
                    "{place}: this is neither a header nor a row of numbers; correct or remove it"
                );
            } else if header.has_numbers(&above, columns) && !above.is_comment() {
                refuse!(
                    "{}: a row stands above the header; move it below",
                    lines.place(above.line.number)
                );
            }
        }

        let mut numerals = Numerals::new(header.delimiter);
        let mut table =
            Self { lines, columns: expected.clone(), header, previewed: VecDeque::new() };
        let mut record = Record::default();
        while table.previewed.len() < PREVIEWED_ROWS && table.read(&mut record)? {
            if table.previewed.is_empty()
                && table.header.numeric_fields(&record, columns).all(is_unit)
            {
                continue;
            }
            table.header.numeric_fields(&record, columns).for_each(|field| numerals.observe(field));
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
        let (fields, expected) = (record.filled_len(), self.width());
        let shifted = self.header.delimiter == Delimiter::Blanks && record.len() < expected;
        if fields > expected || shifted {
            refuse!(
                "{}: the row has {fields} cells, but the header has {expected}; check for a stray \
                 or missing separator, a decimal comma outside quotes, or a column that the header \
                 does not name",
                self.lines.place(record.line.number)
            );
        } else if self.hides_rows(record) {
            refuse!(
                "{}: a quote that opens here takes in the rows that follow; remove it, or close it on this line",
                self.lines.place(record.line.number)
            );
        }
        Ok(true)
    }

    pub(crate) fn delimiter(&self) -> Delimiter {
        self.header.delimiter
    }

    /// The lines above the first row, with the header.
    pub(crate) fn header_lines(&self) -> u64 {
        self.header.lines as u64
    }

    /// Whether a quoted field runs over lines of which at least two would be rows without the
    /// quotes. Not every program quotes its fields, so the quotes may be plain text.
    fn hides_rows(&self, record: &Record) -> bool {
        let is_row = |text: &&str| {
            let line = Line { text: text.replace('"', ""), ..Line::default() };
            let row = Record::of(&line, self.header.delimiter);
            row.len() == self.header.record.len() && self.header.has_numbers(&row, &self.columns)
        };
        record.line.text.contains('\n') && record.line.text.lines().filter(is_row).count() > 1
    }

    /// The header's names, if the file has a header.
    pub(crate) fn names(&self) -> Option<Vec<String>> {
        (!self.header.is_made_up).then(|| {
            // A column that was chosen by its position may have an empty name, even the last.
            let chosen = self.header.fields.iter().flatten().map(|place| place + 1);
            self.header.record.owned_fields()[..chosen.fold(self.width(), usize::max)].to_vec()
        })
    }

    /// The first rows, before any has been taken.
    pub(crate) fn first_rows(&self) -> Vec<Vec<String>> {
        self.previewed.iter().map(Record::owned_fields).collect()
    }

    /// The position of the expected column `column`, if the table has it.
    pub(crate) fn place_of(&self, column: usize) -> Option<usize> {
        self.header.fields[column]
    }

    /// The field of `record` in the expected column `column`; empty if the table lacks it.
    pub(crate) fn field<'a>(&self, record: &'a Record, column: usize) -> &'a str {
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

    /// Whether a line that starts with `#` is a comment, and not a row with an id such as `#7`.
    fn is_remark(&self, record: &Record) -> bool {
        if !record.is_comment() {
            return false;
        }
        let mut numbers = self.header.numeric_fields(record, &self.columns);
        if !record.line.text.trim_start().starts_with("# ") {
            return numbers.clone().any(|field| field.starts_with('#'))
                || !numbers.any(Numerals::accepts);
        }
        // With a space after the `#` it must be a whole row, and its first field only a label.
        let mut places = self.columns.iter().zip(&self.header.fields);
        let starts_with_label = !places.any(|(column, place)| column.required && *place == Some(0));
        let is_whole = record.len() == self.header.record.len()
            && self.header.has_numbers(record, &self.columns);
        !(starts_with_label && is_whole && record.get(0) != "#")
    }
}
