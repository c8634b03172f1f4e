//! The one table of columns. The header, the writer, the parser and `pack`'s JSON all follow it.
//!
//! A new column needs a field of `Outcome`, with its value in `ZERO`; an entry at the end of
//! `COLUMNS`, of the form `CsvColumn { first_format, is_needed_by, ..column!(…) }`; and its type in
//! `python/msp_sim/frames.py`. No cell that a release could run may need it, since those files keep
//! their bytes.

use std::ops::Range;

use itertools::Itertools;

use super::row::Row;
use crate::files::input::{ExpectedColumn, Numerals};
use crate::model::Overflow;
use crate::plan::{Axis, Cell, StoredPlan};
use crate::support::error::{Error, Result, refuse};

pub(super) struct CsvColumn {
    pub(super) name: &'static str,
    pub(super) group: Group,
    numeric: bool,
    /// The first format of files that has it.
    first_format: u32,
    /// Whether a cell's rows need it. A column after format 1 is in a file only if some row does.
    is_needed_by: fn(&Cell) -> bool,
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
            first_format: 1,
            is_needed_by: |_| true,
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
            first_format: 1,
            is_needed_by: |_| true,
            get: |row| $field(row.$($member).+),
            set: |row, numerals, text| {
                row.$($member).+ = $read(numerals, text)?;
                Ok(())
            },
        }
    };
}

/// The column of an axis. `$mend` undoes what another program may have done to a field.
macro_rules! axis_column {
    ($axis:expr) => {
        axis_column!($axis, |_, text: &str| Ok::<_, Error>(text.to_owned()))
    };
    ($axis:expr, $mend:expr) => {
        CsvColumn {
            name: $axis.column,
            group: Group::Cell,
            numeric: false,
            first_format: $axis.first_format,
            is_needed_by: |cell| $axis.unusual_value(&cell.series).is_some(),
            get: |row| ($axis.stored)(&row.cell.series).map_or(Field::Absent, Field::Text),
            set: |row, numerals, text| ($axis.parse)(&mut row.cell.series, &$mend(numerals, text)?),
        }
    };
}

/// Frozen: no column ever changes its name or its place, so a new one goes at the end.
pub(super) const COLUMNS: &[CsvColumn] = &[
    axis_column!(Axis::ALGO),
    axis_column!(Axis::ENGINE),
    column!("n", Cell, cell.n, positive, Field::Whole),
    axis_column!(Axis::K, rule),
    column!("k", Cell, cell.k, positive, Field::Whole),
    axis_column!(Axis::D, rule_or_nothing),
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
    axis_column!(Axis::SIZES),
    axis_column!(Axis::PARAMS),
    axis_column!(Axis::STRIPS),
    axis_column!(Axis::PROGRAM),
    axis_column!(Axis::ORDER),
];

/// The places of the columns that differ from trial to trial. Every file has them all.
pub(super) const TRIAL_COLUMNS: Range<usize> = 7..19;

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
    pub(super) fn is_optional(&self) -> bool {
        self.first_format > 1
    }

    pub(super) fn expected(&self) -> ExpectedColumn {
        ExpectedColumn::named(&[self.name], !self.is_optional(), self.numeric)
    }
}

/// The columns that a file has: one bit for each of [`COLUMNS`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct ColumnSet(u32);

impl ColumnSet {
    pub(super) const FORMAT_1: Self = Self::of_format(1);
    pub(super) const FORMAT_2: Self = Self::of_format(2);
    pub(crate) const ALL: Self = Self::of_format(u32::MAX);

    /// All the columns that a format knows.
    const fn of_format(format: u32) -> Self {
        let mut count = 0;
        while count < COLUMNS.len() && COLUMNS[count].first_format <= format {
            count += 1;
        }
        Self((1 << count) - 1)
    }

    /// The fewest columns that hold a cell's rows.
    pub(super) fn needed_by(cell: &Cell) -> Self {
        Self::having(|index| (COLUMNS[index].is_needed_by)(cell))
    }

    pub(crate) fn of(plan: &StoredPlan) -> Self {
        plan.cells.iter().map(Self::needed_by).fold(Self::FORMAT_1, Self::union)
    }

    /// The columns that every file has, and the optional ones whose index passes a test.
    pub(super) fn having(has: impl Fn(usize) -> bool) -> Self {
        let optional =
            (Self::FORMAT_1.0.count_ones() as usize..COLUMNS.len()).filter(|&index| has(index));
        Self(Self::FORMAT_1.0 | optional.map(|index| 1 << index).sum::<u32>())
    }

    /// Every set that a file can have. The optional columns are the highest bits, so counting in
    /// steps of the lowest of them gives each choice of them once.
    pub(super) fn possible() -> impl Iterator<Item = Self> {
        (Self::FORMAT_1.0..=Self::ALL.0).step_by(Self::FORMAT_1.0 as usize + 1).map(Self)
    }

    /// The oldest format that has all of these columns.
    pub(super) fn oldest_format(self) -> u32 {
        self.to_vec().iter().map(|column| column.first_format).fold(1, u32::max)
    }

    /// Whether a text is the start of some header.
    pub(super) fn starts_a_header(text: &str) -> bool {
        Self::possible().any(|columns| columns.header().starts_with(text))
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

    pub(super) fn to_vec(self) -> Vec<&'static CsvColumn> {
        COLUMNS
            .iter()
            .enumerate()
            .filter(|&(index, _)| self.has(index))
            .map(|(_, column)| column)
            .collect()
    }

    /// The header line, with its line end.
    pub(crate) fn header(self) -> String {
        self.to_vec().iter().map(|column| column.name).join(",") + "\n"
    }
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
fn rule(numerals: &mut Numerals, text: &str) -> Result<String> {
    Ok(if Numerals::accepts(text) { numerals.whole(text)?.to_string() } else { text.to_owned() })
}

fn rule_or_nothing(numerals: &mut Numerals, text: &str) -> Result<String> {
    or_absent(rule)(numerals, text).map(Option::unwrap_or_default)
}

#[cfg(test)]
mod tests {
    use super::{COLUMNS, Group, TRIAL_COLUMNS};

    #[test]
    fn the_trial_columns_are_all_that_are_not_a_cells() {
        for (place, column) in COLUMNS.iter().enumerate() {
            assert_eq!(TRIAL_COLUMNS.contains(&place), column.group != Group::Cell);
            assert!(column.group == Group::Cell || !column.is_optional());
        }
    }
}
