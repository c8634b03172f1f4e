//! Turns the cells of a line into a row.

use std::collections::HashMap;

use super::row::{COLUMNS, Row};
use crate::error::{Result, refuse};
use crate::experiment::Cell;
use crate::experiment::grammar::{DRule, Rule};
use crate::input::{Delimiter, Numerals};
use crate::packing::{Outcome, Overflow};

/// The text under each of [`COLUMNS`].
pub(super) type Cells<'a> = [&'a str; COLUMNS.len()];

/// The leading columns that spell a [`Cell`].
const IDENTITY: usize = 7;
/// Identities remembered at once. Rows of one N come together, so few are in use at a time.
const REMEMBERED: usize = 1024;

pub(super) struct RowParser {
    numerals: Numerals,
    identities: HashMap<String, Cell>,
    key: String,
}

impl RowParser {
    pub(super) fn new(numerals: Numerals) -> Self {
        Self { numerals, identities: HashMap::new(), key: String::new() }
    }

    /// A parser for lines that msp-sim itself wrote.
    pub(super) fn canonical() -> Self {
        Self::new(Numerals::new(Delimiter::Char(b',')))
    }

    pub(super) fn parse_line(&mut self, line: &str) -> Result<Row> {
        let mut cells = line.trim_end().split(',');
        self.parse(&std::array::from_fn(|_| cells.next().unwrap_or("")))
    }

    pub(super) fn parse(&mut self, cells: &Cells) -> Result<Row> {
        self.key.clear();
        self.key.extend(cells[..IDENTITY].iter().flat_map(|cell| [cell, "\0"]));
        let mut cursor = Cursor { cells, next: 0, numerals: &mut self.numerals };
        let cell = match self.identities.get(&self.key) {
            Some(&cell) => cell,
            None => {
                let cell = cursor.identity()?;
                if self.identities.len() == REMEMBERED {
                    self.identities.clear();
                }
                *self.identities.entry(self.key.clone()).or_insert(cell)
            }
        };
        cursor.next = IDENTITY;
        let (seed, trial) = (cursor.read(Numerals::whole)?, cursor.read(Numerals::whole)?);
        Ok(Row { cell, seed, trial, outcome: cursor.outcome()? })
    }
}

/// Reads the cells in column order, and names the column in any error.
struct Cursor<'a> {
    cells: &'a Cells<'a>,
    next: usize,
    numerals: &'a mut Numerals,
}

impl Cursor<'_> {
    fn read<T>(&mut self, parse: impl FnOnce(&mut Numerals, &str) -> Result<T>) -> Result<T> {
        let column = self.next;
        self.next += 1;
        let parsed = parse(self.numerals, self.cells[column]);
        parsed.map_err(|error| error.at(format_args!("column {}", COLUMNS[column].names[0])))
    }

    fn optional<T>(
        &mut self,
        parse: impl FnOnce(&mut Numerals, &str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.read(
            |numerals, text| {
                if is_absent(text) { Ok(None) } else { parse(numerals, text).map(Some) }
            },
        )
    }

    fn identity(&mut self) -> Result<Cell> {
        let algo = self.read(|_, text| text.parse())?;
        let engine = self.read(|_, text| text.parse())?;
        let (n, k_rule, k) = (self.read(positive)?, self.read(rule::<Rule>)?, self.read(positive)?);
        let d_rule = self.optional(rule::<DRule>)?;
        let d =
            if d_rule.is_some() { Some(self.read(positive)?) } else { self.optional(positive)? };
        if d.is_some() && d_rule.is_none() {
            refuse!("column d_rule: the cell is empty, but d is not; give the rule, such as paper");
        }
        Ok(Cell { n, algo, engine, k, k_rule, d, d_rule })
    }

    fn outcome(&mut self) -> Result<Outcome> {
        let (float, whole) = (Numerals::float, Numerals::whole);
        let (s_sp, height, area) = (self.read(float)?, self.read(float)?, self.read(float)?);
        let mut overflow = None;
        if !self.cells[self.next..].iter().all(|text| is_absent(text)) {
            overflow = Some(Overflow {
                h1: self.read(float)?,
                h2: self.read(float)?,
                n1: self.read(whole)?,
                n2: self.read(whole)?,
                height: self.read(float)?,
                container_waste: self.read(float)?,
                first_spill: self.optional(whole)?,
            });
        }
        Ok(Outcome { s_sp, height, area, overflow })
    }
}

/// R writes `NA` for an empty cell.
fn is_absent(text: &str) -> bool {
    text.is_empty() || text == "NA"
}

fn positive(numerals: &mut Numerals, text: &str) -> Result<u64> {
    match numerals.whole(text)? {
        0 => refuse!("0 is too small; it must be at least 1"),
        value => Ok(value),
    }
}

/// A spreadsheet takes a rule that is a plain number for one, and may reformat it.
fn rule<T: std::str::FromStr<Err = crate::Error>>(
    numerals: &mut Numerals,
    text: &str,
) -> Result<T> {
    if Numerals::accepts(text) { numerals.whole(text)?.to_string().parse() } else { text.parse() }
}
