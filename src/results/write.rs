//! The one spelling of a row.

use std::ops::Range;

use serde_json::{Map, Value};

use super::columns::{ColumnSet, CsvColumn, Field, TRIAL_COLUMNS};
use super::row::Row;
use crate::plan::CellNumbers;
use crate::support::limits;

/// Writes rows as CSV. No field ever needs quotes.
pub(crate) struct RowWriter {
    /// The columns of a cell that start a line, the columns of a trial, and those that end it.
    parts: [Vec<&'static CsvColumn>; 3],
    /// The cells of the latest N.
    numbers: CellNumbers,
    /// The start and the end of their lines.
    spelt: Vec<[Vec<u8>; 2]>,
}

impl RowWriter {
    pub(crate) fn new(columns: ColumnSet) -> Self {
        let (all, Range { start: first, end }) = (columns.to_vec(), TRIAL_COLUMNS);
        Self {
            parts: [&all[..first], &all[first..end], &all[end..]].map(<[_]>::to_vec),
            numbers: CellNumbers::default(),
            spelt: Vec::new(),
        }
    }

    pub(crate) fn append(&mut self, row: &Row, text: &mut Vec<u8>) {
        let is_other_n = self.numbers.cells().first().is_some_and(|it| it.n != row.cell.n);
        if is_other_n || self.spelt.len() as u64 > limits::CELLS {
            (self.numbers, self.spelt) = Default::default();
        }
        let [first, middle, last] = &self.parts;
        let number = self.numbers.number_of(&row.cell);
        if number == self.spelt.len() {
            self.spelt.push([first, last].map(|columns| {
                let mut text = Vec::new();
                append_fields(columns, row, &mut text);
                text
            }));
        }
        let [start, end] = &self.spelt[number];
        text.extend_from_slice(&start[1..]);
        append_fields(middle, row, text);
        text.extend_from_slice(end);
        text.push(b'\n');
    }
}

/// Each field follows a comma.
fn append_fields(columns: &[&CsvColumn], row: &Row, text: &mut Vec<u8>) {
    for column in columns {
        text.push(b',');
        match (column.get)(row) {
            Field::Absent => {}
            Field::Whole(value) => {
                text.extend_from_slice(itoa::Buffer::new().format(value).as_bytes())
            }
            Field::Float(value) => {
                text.extend_from_slice(zmij::Buffer::new().format(value).as_bytes())
            }
            Field::Text(value) => text.extend_from_slice(value.as_bytes()),
        }
    }
}

/// The row's fields by the names of their columns.
pub(crate) fn as_json(row: &Row) -> Map<String, Value> {
    let entry = |column: &CsvColumn| {
        let value = match (column.get)(row) {
            Field::Absent => Value::Null,
            Field::Whole(value) => value.into(),
            Field::Float(value) => value.into(),
            Field::Text(value) => value.into(),
        };
        (column.name.to_owned(), value)
    };
    ColumnSet::needed_by(&row.cell).to_vec().into_iter().map(entry).collect()
}
