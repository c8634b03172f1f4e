//! What the top of a results file says about the rest: where each column is, and how fields and
//! numbers are spelt.

use std::io::Cursor;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};

use crate::algorithms::Algorithm;
use crate::files::input::{Delimiter, ExpectedColumn, Found, Lines, Numerals, Table};
use crate::results::columns::Column;
use crate::support::error::{Result, refuse};

pub(super) struct Layout {
    /// The file's name in messages.
    pub(super) name: String,
    /// The lines above the first row, with the header.
    pub(super) header_lines: u64,
    /// The header's fields.
    pub(super) names: Vec<String>,
    pub(super) delimiter: Delimiter,
    pub(super) numerals: Numerals,
    /// For lines that are not UTF-8.
    pub(super) encoding: &'static Encoding,
    /// The place of each column among a row's fields. An earlier format lacks some.
    places: [Option<usize>; Column::Order as usize + 1],
    /// The places of the columns that name a row's cell, as runs of neighbours.
    pub(super) places_of_cell: Vec<Range<usize>>,
    /// See [`Self::pass_over_outcomes`].
    pub(super) places_passed_over: Option<Range<usize>>,
}

impl Layout {
    /// `top` is the first lines of the file.
    pub(super) fn find(name: &str, top: &[u8]) -> Result<Self> {
        let mut lines = Lines::new(name.into(), Box::new(Cursor::new(top.to_vec())), u64::MAX)?;
        if let Some(first) = lines.peek(0)?
            && first.text.contains("per_sqrt_n")
            && !first.text.contains("seed")
        {
            refuse!(
                "{name} is a report, not a trials file; give the CSV that `msp-sim sweep` wrote"
            );
        }
        let expected = |column: Column| {
            ExpectedColumn::named(&[column.name()], !column.is_optional(), column.axis().is_none())
        };
        match Table::find(lines, Column::all().map(expected).collect())? {
            Found::Table(table, numerals) => Ok(Self {
                name: name.into(),
                header_lines: table.header_lines(),
                names: table.names().unwrap_or_default(),
                delimiter: table.delimiter(),
                numerals,
                encoding: table.lines.legacy.unwrap_or(UTF_8),
                places: std::array::from_fn(|column| table.place_of(column)),
                places_of_cell: places_of_cell(&table),
                places_passed_over: None,
            }),
            Found::NoHeader(_, Some(partial)) => refuse!("{partial}; add or rename it"),
            Found::NoHeader(_, None) => refuse!(
                "{name} is not a results file: no line names the columns algo, engine, n and so on; \
                 give a CSV that `msp-sim sweep` wrote"
            ),
        }
    }

    pub(super) fn place_of(&self, column: Column) -> Option<usize> {
        self.places[column as usize]
    }

    /// Leaves the rows' outcomes unread where that saves time, which is where they stand side by side
    /// as a sweep writes them.
    pub(super) fn pass_over_outcomes(&mut self) {
        let last = if self.place_of(Column::EmptyRoom).is_some() {
            Column::EmptyRoom
        } else {
            Column::FirstSpill
        };
        let places = Column::SSp as usize..last as usize + 1;
        let is_in_place = |place: usize| self.places[place] == Some(place);
        self.places_passed_over = places.clone().all(is_in_place).then_some(places);
    }

    /// The names of the columns that are not msp-sim's.
    pub(super) fn extra_columns(&self) -> Vec<String> {
        let extra = (0..self.names.len()).filter(|&place| self.column_at(place).is_none());
        extra.map(|place| self.names[place].clone()).collect()
    }

    /// Whether a row that is cut short can be told from a whole one. It cannot if the last field is a
    /// number, say, since `12` may be the start of `125`.
    pub(super) fn shows_a_cut(&self) -> bool {
        matches!(self.column_at(self.names.len() - 1), None | Some(Column::Order))
    }

    /// An empty `order` would be read as `given`, but is what a cut after the last delimiter leaves.
    pub(super) fn lacks_its_order(&self, line: &[u8]) -> bool {
        let last_byte = line.trim_ascii_end().iter().rfind(|&&byte| byte != b'"');
        self.place_of(Column::Order) == Some(self.names.len() - 1)
            && !last_byte.is_some_and(u8::is_ascii_alphabetic)
    }

    /// Whether a line has the start of an algorithm's name where a row has its `algo`.
    pub(super) fn starts_like_a_row(&self, line: &[u8]) -> bool {
        let delimiter = match self.delimiter {
            Delimiter::Char(byte) => char::from(byte),
            Delimiter::Blanks => ' ',
        };
        let line = String::from_utf8_lossy(line);
        let place = self.place_of(Column::Algo).expect("every format has this column");
        let Some(field) = line.split(delimiter).nth(place) else { return false };
        let start = field.trim().trim_matches('"');
        Algorithm::registered().any(|algorithm| algorithm.name().starts_with(start))
    }

    fn column_at(&self, place: usize) -> Option<Column> {
        Column::all().find(|&column| self.place_of(column) == Some(place))
    }

    /// Names a line in a message.
    pub(super) fn place(&self, line: u64) -> String {
        format!("{}, line {line}", self.name)
    }
}

fn places_of_cell(table: &Table) -> Vec<Range<usize>> {
    let columns = Column::LEADING.into_iter().chain(Column::TRAILING);
    let places = Vec::from_iter(columns.filter_map(|column| table.place_of(column as usize)));
    places.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
}
