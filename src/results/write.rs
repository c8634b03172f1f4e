//! The one spelling of a row.

use serde_json::{Map, Value};

use super::columns::{Column, DEFAULT_PARAMS};
use super::row::Row;
use crate::plan::CellNumbers;
use crate::support::limits;

/// Writes rows as CSV. No field ever needs quotes.
#[derive(Default)]
pub(crate) struct RowWriter {
    /// The cells of the latest N.
    numbers: CellNumbers,
    /// By the numbers of those cells.
    spelt_cells: Vec<SpeltCell>,
}

/// The fields that all the lines of one cell share, each with the comma or the line end after it.
struct SpeltCell {
    start: Vec<u8>,
    end: Vec<u8>,
}

enum Field {
    Absent,
    Whole(u64),
    Float(f64),
    Text(String),
}

impl RowWriter {
    pub(crate) fn append(&mut self, row: &Row, text: &mut Vec<u8>) {
        let is_other_n = self.numbers.cells().first().is_some_and(|it| it.n != row.cell.n);
        if is_other_n || self.spelt_cells.len() as u64 > limits::CELLS {
            *self = Self::default();
        }
        let number = self.numbers.number_of(&row.cell);
        if number == self.spelt_cells.len() {
            let (mut start, mut end) = (Vec::new(), Vec::new());
            append_fields(&Column::LEADING, row, &mut start);
            append_fields(&Column::TRAILING, row, &mut end);
            self.spelt_cells.push(SpeltCell { start, end });
        }
        text.extend_from_slice(&self.spelt_cells[number].start);
        append_fields(&Column::OF_TRIAL, row, text);
        append_fields(&Column::OF_OVERFLOW, row, text);
        text.extend_from_slice(&self.spelt_cells[number].end);
    }
}

/// Some rows as lines of CSV.
pub(super) fn spelt(rows: &[Row]) -> Vec<u8> {
    let (mut writer, mut text) = (RowWriter::default(), Vec::with_capacity(256 * rows.len()));
    for row in rows {
        writer.append(row, &mut text);
    }
    text
}

fn append_fields(columns: &[Column], row: &Row, text: &mut Vec<u8>) {
    for &column in columns {
        match field(row, column) {
            Field::Absent => {}
            Field::Whole(value) => text.extend(itoa::Buffer::new().format(value).as_bytes()),
            Field::Float(value) => text.extend(zmij::Buffer::new().format(value).as_bytes()),
            Field::Text(value) => text.extend(value.as_bytes()),
        }
        text.push(if column == Column::Order { b'\n' } else { b',' });
    }
}

#[inline(always)]
fn field(Row { cell, seed, trial, outcome }: &Row, column: Column) -> Field {
    let overflow = outcome.overflow.as_ref();
    let field = match column {
        Column::N => Some(Field::Whole(cell.n)),
        Column::K => Some(Field::Whole(cell.k)),
        Column::D => cell.d.map(Field::Whole),
        Column::Seed => Some(Field::Whole(*seed)),
        Column::Trial => Some(Field::Whole(*trial)),
        Column::SSp => Some(Field::Float(outcome.s_sp)),
        Column::Height => Some(Field::Float(outcome.height)),
        Column::Area => Some(Field::Float(outcome.area)),
        Column::H1 => overflow.map(|it| Field::Float(it.h1)),
        Column::H2 => overflow.map(|it| Field::Float(it.h2)),
        Column::N1 => overflow.map(|it| Field::Whole(it.n1)),
        Column::N2 => overflow.map(|it| Field::Whole(it.n2)),
        Column::OverflowHeight => overflow.map(|it| Field::Float(it.height)),
        Column::ContainerWaste => overflow.map(|it| Field::Float(it.container_waste)),
        Column::FirstSpill => overflow.and_then(|it| it.first_spill).map(Field::Whole),
        Column::EmptyRoom => overflow.and_then(|it| it.empty_room).map(Field::Float),
        Column::Params => {
            Some(Field::Text(cell.series.params.text().unwrap_or(DEFAULT_PARAMS.into())))
        }
        _ => column.axis().and_then(|axis| (axis.stored)(&cell.series)).map(Field::Text),
    };
    field.unwrap_or(Field::Absent)
}

/// The row's fields by the names of their columns.
pub(crate) fn as_json(row: &Row) -> Map<String, Value> {
    let mut fields = Map::new();
    for column in Column::all() {
        let value = match field(row, column) {
            Field::Absent => Value::Null,
            Field::Whole(value) => value.into(),
            Field::Float(value) => value.into(),
            Field::Text(value) => value.into(),
        };
        fields.insert(column.name().into(), value);
    }
    fields
}
