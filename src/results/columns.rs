//! The one table of columns. The header, the writer, the parser and `pack`'s JSON all follow it.

use std::str::FromStr;

use itertools::Itertools;

use super::row::Row;
use crate::algorithms::Algorithm;
use crate::files::input::{Numerals, Wanted};
use crate::model::{Overflow, Params};
use crate::plan::{Cell, Plan};
use crate::support::error::{Error, Result, refuse};

pub(super) struct CsvColumn {
    pub(super) name: &'static str,
    pub(super) group: Group,
    numeric: bool,
    /// A file has an optional column only if a row needs it. All come after the others.
    pub(super) optional: bool,
    pub(super) get: fn(&Row) -> Field,
    pub(super) set: fn(&mut Row, &mut Numerals, &str) -> Result<()>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Group {
    /// The same in all rows of a cell, so it is spelt and parsed once.
    Cell,
    Trial,
    /// Given or absent together.
    Overflow,
}

pub(super) enum Field {
    Absent,
    Whole(u64),
    Float(f64),
    Text(String),
}

/// A column that holds one member of a row, read by `$read` and written as `$field`.
macro_rules! column {
    ($name:literal, Overflow, $member:ident, $read:expr, $field:expr) => {
        CsvColumn {
            name: $name,
            group: Group::Overflow,
            numeric: true,
            optional: false,
            get: |row| row.outcome.overflow.map_or(Field::Absent, |it| $field(it.$member)),
            set: |row, numerals, text| {
                row.outcome.overflow.get_or_insert(NO_OVERFLOW).$member = $read(numerals, text)?;
                Ok(())
            },
        }
    };
    ($name:literal, $group:ident, $($member:ident).+, $read:expr, $field:expr) => {
        CsvColumn {
            name: $name,
            group: Group::$group,
            numeric: true,
            optional: false,
            get: |row| $field(row.$($member).+),
            set: |row, numerals, text| {
                row.$($member).+ = $read(numerals, text)?;
                Ok(())
            },
        }
    };
}

pub(super) static COLUMNS: [CsvColumn; 23] = [
    column!("algo", Cell, cell.series.algo, |_, text| Algorithm::from_stored(text), text).textual(),
    column!("engine", Cell, cell.series.engine, |_, text| str::parse(text), text).textual(),
    column!("n", Cell, cell.n, positive, Field::Whole),
    column!("k_rule", Cell, cell.series.k_rule, rule, text).textual(),
    column!("k", Cell, cell.k, positive, Field::Whole),
    column!("d_rule", Cell, cell.series.d_rule, or_absent(rule), maybe(text)).textual(),
    column!("d", Cell, cell.d, or_absent(Numerals::whole), maybe(Field::Whole)),
    column!("seed", Trial, seed, Numerals::whole, Field::Whole),
    column!("trial", Trial, trial, Numerals::whole, Field::Whole),
    column!("s_sp", Trial, outcome.s_sp, Numerals::float, Field::Float),
    column!("height", Trial, outcome.height, Numerals::float, Field::Float),
    column!("area", Trial, outcome.area, Numerals::float, Field::Float),
    column!("h1", Overflow, h1, Numerals::float, Field::Float),
    column!("h2", Overflow, h2, Numerals::float, Field::Float),
    column!("n1", Overflow, n1, Numerals::whole, Field::Whole),
    column!("n2", Overflow, n2, Numerals::whole, Field::Whole),
    column!("overflow_height", Overflow, height, Numerals::float, Field::Float),
    column!("container_waste", Overflow, container_waste, Numerals::float, Field::Float),
    column!("first_spill", Overflow, first_spill, or_absent(Numerals::whole), maybe(Field::Whole)),
    column!("sizes", Cell, cell.series.sizes, |_, text| str::parse(text), text)
        .textual()
        .optional(),
    column!("params", Cell, cell.series.params, |_, text| str::parse(text), |it: Params| maybe(
        text
    )(
        it.text()
    ))
    .textual()
    .optional(),
    column!("strips", Cell, cell.series.strips, |_, text| str::parse(text).map(Some), maybe(text))
        .textual()
        .optional(),
    column!(
        "program",
        Cell,
        cell.series.program,
        |_, text| str::parse(text).map(Some),
        maybe(text)
    )
    .textual()
    .optional(),
];

const NO_OVERFLOW: Overflow = Overflow {
    h1: 0.0,
    h2: 0.0,
    n1: 0,
    n2: 0,
    height: 0.0,
    container_waste: 0.0,
    first_spill: None,
};

impl CsvColumn {
    const fn textual(self) -> Self {
        Self { numeric: false, ..self }
    }

    const fn optional(self) -> Self {
        Self { optional: true, ..self }
    }

    pub(super) fn wanted(&self) -> Wanted {
        Wanted::named(&[self.name], !self.optional, self.numeric)
    }
}

/// The columns that a file has: one bit for each of [`COLUMNS`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Form(u32);

impl Form {
    /// Format 1.
    pub(crate) const BASIC: Self = Self((1 << 19) - 1);
    /// Format 2.
    pub(super) const WITH_SIZES: Self = Self((1 << 20) - 1);
    pub(crate) const FULL: Self = Self((1 << COLUMNS.len()) - 1);

    /// The fewest columns that hold a cell's rows.
    pub(super) fn needed_by(cell: &Cell) -> Self {
        let given = cell.series.optional_axes();
        Self::having(|index| given.iter().any(|(name, _)| *name == COLUMNS[index].name))
    }

    pub(crate) fn of(plan: &Plan) -> Self {
        plan.cells.iter().map(Self::needed_by).fold(Self::BASIC, Self::union)
    }

    /// The columns that every file has, and the optional ones whose index passes a test.
    pub(super) fn having(has: impl Fn(usize) -> bool) -> Self {
        let present = (0..COLUMNS.len()).filter(|&index| !COLUMNS[index].optional || has(index));
        Self(present.map(|index| 1 << index).sum())
    }

    /// Every form that a file can have.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        (Self::BASIC.0..=Self::FULL.0).step_by(Self::BASIC.0 as usize + 1).map(Self)
    }

    /// Whether a text is the start of some header.
    pub(super) fn starts_a_header(text: &str) -> bool {
        Self::all().any(|form| form.header().starts_with(text))
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn covers(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub(super) fn has(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    pub(super) fn columns(self) -> Vec<&'static CsvColumn> {
        COLUMNS
            .iter()
            .enumerate()
            .filter(|&(index, _)| self.has(index))
            .map(|(_, column)| column)
            .collect()
    }

    /// The header line, with its line end.
    pub(crate) fn header(self) -> String {
        self.columns().iter().map(|column| column.name).join(",") + "\n"
    }
}

fn text(value: impl ToString) -> Field {
    Field::Text(value.to_string())
}

fn maybe<T>(field: fn(T) -> Field) -> impl Fn(Option<T>) -> Field {
    move |value| value.map_or(Field::Absent, field)
}

/// R writes `NA` for an empty field.
pub(super) fn is_absent(text: &str) -> bool {
    text.is_empty() || text == "NA"
}

fn or_absent<T>(
    read: fn(&mut Numerals, &str) -> Result<T>,
) -> impl Fn(&mut Numerals, &str) -> Result<Option<T>> {
    move |numerals, text| (!is_absent(text)).then(|| read(numerals, text)).transpose()
}

fn positive(numerals: &mut Numerals, text: &str) -> Result<u64> {
    match numerals.whole(text)? {
        0 => refuse!("0 is too small; it must be at least 1"),
        value => Ok(value),
    }
}

/// A spreadsheet takes a rule that is a plain number for one, and may reformat it.
fn rule<T: FromStr<Err = Error>>(numerals: &mut Numerals, text: &str) -> Result<T> {
    if Numerals::accepts(text) { numerals.whole(text)?.to_string().parse() } else { text.parse() }
}
