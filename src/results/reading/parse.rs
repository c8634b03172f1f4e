//! Turns a block of lines into rows.

use std::borrow::Cow;
use std::sync::Mutex;

use foldhash::HashMap;
use itertools::Itertools;

use super::entry::Entry;
use super::layout::Layout;
use super::record::{Record, for_each_record};
use crate::files::input::{Block, Delimiter, Numerals};
use crate::model::{Outcome, Overflow};
use crate::plan::{Cell, SeriesKey};
use crate::results::columns::{Column, DEFAULT_PARAMS};
use crate::results::row::Row;
use crate::support::error::{Error, Result, refuse};
use crate::support::lock::locked;

/// The rows of one N come together, so few cells are in use at a time.
const MOST_KNOWN_CELLS: usize = 4096;

/// The cells that have been parsed from the rows of one file.
#[derive(Default)]
struct KnownCells {
    cells: Vec<Cell>,
    /// The place in `cells` for the text of each cell's fields.
    numbers: HashMap<String, usize>,
    /// That text for the latest row.
    key: String,
}

#[derive(Default)]
pub(super) struct ParsedBlock {
    pub(super) entries: Vec<Entry>,
    pub(super) has_comments: bool,
}

/// Parses the blocks of one file, on any number of threads at once.
pub(super) struct FileParser {
    pub(super) layout: Layout,
    /// The file's place among those that are read together.
    file: usize,
    /// A thread takes one of these for a block, and puts it back afterwards.
    spare: Mutex<Vec<KnownCells>>,
}

impl FileParser {
    pub(super) fn new(layout: Layout, file: usize) -> Self {
        Self { layout, file, spare: Mutex::default() }
    }

    pub(super) fn parse(&self, block: &Block) -> Result<ParsedBlock> {
        let mut known = locked(&self.spare).pop().unwrap_or_default();
        let parsed = parse_block(block, &self.layout, self.file, &mut known);
        locked(&self.spare).push(known);
        parsed
    }
}

fn parse_block(
    block: &Block,
    layout: &Layout,
    file: usize,
    known: &mut KnownCells,
) -> Result<ParsedBlock> {
    let (text, delimiter) = text_for_csv(block, layout);
    let mut numerals = layout.numerals.clone();
    let mut parsed = ParsedBlock::default();
    parsed.entries.reserve(block.lines as usize);
    // Another core may have had this memory last. Claiming it in one go is faster than row by row.
    parsed.entries.spare_capacity_mut().fill(std::mem::MaybeUninit::zeroed());
    for_each_record(&text, delimiter, layout.names.len(), block.first_line, &mut |record| {
        let mut fields = Fields { record, layout, numerals: &mut numerals };
        match fields.add_row(file, known, &mut parsed.entries) {
            Ok(()) => {}
            Err(_) if record.is_comment() => parsed.has_comments = true,
            Err(_) if record.is_blank() || record.is_header(&layout.names) => {}
            Err(error) => return Err(error.at(layout.place(record.line))),
        }
        Ok(())
    })?;
    Ok(parsed)
}

/// The block as UTF-8, with a delimiter of one byte.
fn text_for_csv<'a>(block: &'a Block, layout: &Layout) -> (Cow<'a, str>, u8) {
    let text = match str::from_utf8(&block.text) {
        Ok(text) => text.into(),
        Err(_) => layout.encoding.decode_without_bom_handling(&block.text).0,
    };
    match layout.delimiter {
        Delimiter::Char(byte) => (text, byte),
        Delimiter::Blanks => {
            let lines = text.lines().map(|line| line.split_whitespace().join(" ") + "\n");
            (lines.collect(), b' ')
        }
    }
}

/// The fields of one line.
struct Fields<'a> {
    record: &'a Record<'a>,
    layout: &'a Layout,
    numerals: &'a mut Numerals,
}

impl<'a> Fields<'a> {
    #[inline(always)]
    fn add_row(
        &mut self,
        file: usize,
        known: &mut KnownCells,
        rows: &mut Vec<Entry>,
    ) -> Result<()> {
        self.record.check_count(self.layout.names.len())?;
        let cell = self.known_cell(known)?;
        let (seed, trial) = (self.whole(Column::Seed)?, self.whole(Column::Trial)?);
        let outcome = if self.can_pass_over_outcome() {
            Outcome::ZERO
        } else {
            Outcome {
                s_sp: self.float(Column::SSp)?,
                height: self.float(Column::Height)?,
                area: self.float(Column::Area)?,
                overflow: self.overflow()?,
            }
        };
        let row = Row { cell: *cell, seed, trial, outcome };
        rows.push(Entry { row, file, line: self.record.line, is_copy: false });
        Ok(())
    }

    /// For a caller that only counts rows. Fields that are empty or hold more than digits and points
    /// are still read, to find faults.
    fn can_pass_over_outcome(&self) -> bool {
        let Some(places) = &self.layout.places_passed_over else { return false };
        let text = self.record.raw(places.clone()).as_bytes();
        // Without an early exit, the loop takes many bytes at once.
        let mut is_plain = text[0].is_ascii_digit();
        for (&before, &byte) in text.iter().zip(&text[1..]) {
            is_plain &= matches!(byte, b'0'..=b'9' | b'.') | ((byte == b',') & (before != b','));
        }
        is_plain
    }

    #[inline(always)]
    fn overflow(&mut self) -> Result<Option<Overflow>> {
        if Column::OF_OVERFLOW.iter().all(|&column| self.is_absent(column)) {
            return Ok(None);
        }
        Ok(Some(Overflow {
            h1: self.float(Column::H1)?,
            h2: self.float(Column::H2)?,
            n1: self.whole(Column::N1)?,
            n2: self.whole(Column::N2)?,
            height: self.float(Column::OverflowHeight)?,
            container_waste: self.float(Column::ContainerWaste)?,
            first_spill: self.whole_if_present(Column::FirstSpill)?,
            empty_room: self.float_if_present(Column::EmptyRoom)?,
        }))
    }

    #[inline(always)]
    fn known_cell<'k>(&mut self, known: &'k mut KnownCells) -> Result<&'k Cell> {
        known.key.clear();
        for places in &self.layout.places_of_cell {
            known.key.push_str(self.record.raw(places.clone()));
            known.key.push('\n');
        }
        if let Some(&number) = known.numbers.get(&known.key) {
            return Ok(&known.cells[number]);
        }
        if known.cells.len() == MOST_KNOWN_CELLS {
            known.cells.clear();
            known.numbers.clear();
        }
        let number = known.cells.len();
        known.cells.push(self.cell()?);
        known.numbers.insert(known.key.clone(), number);
        Ok(&known.cells[number])
    }

    fn cell(&mut self) -> Result<Cell> {
        let mut series = SeriesKey::PLAIN;
        for column in Column::LEADING.into_iter().chain(Column::TRAILING) {
            self.read_axis(column, &mut series).map_err(|error| in_column(error, column))?;
        }
        let (n, k) = (self.positive(Column::N)?, self.positive(Column::K)?);
        let d = match series.d_rule {
            Some(_) => Some(self.positive(Column::D)?),
            // The Python package's frames have a d of 0 for an algorithm without containers.
            None if self.whole_if_present(Column::D)?.unwrap_or(0) == 0 => None,
            None => refuse!(
                "column d_rule: the cell is empty, but d is not; give the rule, such as paper"
            ),
        };
        Ok(Cell { series, n, k, d })
    }

    /// Leaves the series as it is if the column has no axis, or the field may be left out and is.
    fn read_axis(&mut self, column: Column, series: &mut SeriesKey) -> Result<()> {
        let Some(axis) = column.axis() else { return Ok(()) };
        let text = self.text(column);
        match column {
            Column::Params if text.eq_ignore_ascii_case(DEFAULT_PARAMS) => Ok(()),
            Column::DRule if self.is_absent(column) => Ok(()),
            _ if column.is_optional() && self.is_absent(column) => Ok(()),
            // A spreadsheet takes a rule that is a plain number for one, and may reformat it.
            Column::KRule | Column::DRule if Numerals::accepts(text) => {
                (axis.parse)(series, &self.numerals.whole(text)?.to_string())
            }
            _ => (axis.parse)(series, text),
        }
    }

    /// It is empty if the file lacks the column.
    #[inline(always)]
    fn text(&self, column: Column) -> &'a str {
        match self.layout.place_of(column) {
            Some(place) => self.record.field(place),
            None => "",
        }
    }

    /// R writes `NA` for an empty field.
    #[inline(always)]
    fn is_absent(&self, column: Column) -> bool {
        matches!(self.text(column), "" | "NA")
    }

    #[inline(always)]
    fn float(&mut self, column: Column) -> Result<f64> {
        self.numerals.float(self.text(column)).map_err(|error| in_column(error, column))
    }

    #[inline(always)]
    fn whole(&mut self, column: Column) -> Result<u64> {
        self.numerals.whole(self.text(column)).map_err(|error| in_column(error, column))
    }

    fn positive(&mut self, column: Column) -> Result<u64> {
        match self.whole(column)? {
            0 => refuse!("column {}: 0 is too small; it must be at least 1", column.name()),
            value => Ok(value),
        }
    }

    #[inline(always)]
    fn whole_if_present(&mut self, column: Column) -> Result<Option<u64>> {
        if self.is_absent(column) { Ok(None) } else { Ok(Some(self.whole(column)?)) }
    }

    #[inline(always)]
    fn float_if_present(&mut self, column: Column) -> Result<Option<f64>> {
        if self.is_absent(column) { Ok(None) } else { Ok(Some(self.float(column)?)) }
    }
}

#[cold]
fn in_column(error: Error, column: Column) -> Error {
    error.at(format_args!("column {}", column.name()))
}
