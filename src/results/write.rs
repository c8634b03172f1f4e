//! The one spelling of a row.

use std::collections::BTreeMap;
use std::ops::Range;

use serde_json::{Map, Value};

use super::columns::{ColumnSet, CsvColumn, Field, TRIAL_COLUMNS};
use super::row::Row;
use crate::plan::Cell;
use crate::support::limits;

/// Writes rows as CSV. No field ever needs quotes.
pub(crate) struct RowWriter {
    /// The columns of a cell that start a line, the columns of a trial, and those that end it.
    parts: [Vec<&'static CsvColumn>; 3],
    /// The start and the end of each cell's lines.
    spelt: BTreeMap<Cell, [Vec<u8>; 2]>,
}

impl RowWriter {
    pub(crate) fn new(columns: ColumnSet) -> Self {
        let (all, Range { start: first, end }) = (columns.to_vec(), TRIAL_COLUMNS);
        Self {
            parts: [&all[..first], &all[first..end], &all[end..]].map(<[_]>::to_vec),
            spelt: BTreeMap::new(),
        }
    }

    pub(crate) fn append(&mut self, row: &Row, text: &mut Vec<u8>) {
        if self.spelt.len() as u64 > limits::CELLS {
            self.spelt.clear();
        }
        let [first, middle, last] = &self.parts;
        let [start, end] = self.spelt.entry(row.cell).or_insert_with(|| {
            [first, last].map(|columns| {
                let mut text = Vec::new();
                append_fields(columns, row, &mut text);
                text
            })
        });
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
