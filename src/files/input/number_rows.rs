//! A file of numbers without a header, read row by row.

use super::lines::Lines;
use super::numerals::Numerals;
use super::record::{Delimiter, Record};
use super::table::PREVIEWED_ROWS;
use crate::support::decimal::Decimal;
use crate::support::error::Result;
use crate::support::words::quoted;

#[derive(Clone)]
pub(crate) struct NumberRow {
    pub(crate) numbers: Vec<Decimal>,
    pub(crate) line: u64,
}

pub(crate) struct NumberRows<'a> {
    lines: &'a mut Lines,
    delimiter: Delimiter,
    numerals: Numerals,
    record: Record,
    /// Whether a row has been read. Only lines before the first can be a title.
    started: bool,
    pub(crate) title: Option<Title>,
}

/// The lines of prose that were passed over before the first row.
pub(crate) struct Title {
    /// The number of the first of them, and its text in quotes.
    pub(crate) line: u64,
    pub(crate) text: String,
    pub(crate) line_count: u64,
}

impl<'a> NumberRows<'a> {
    /// Finds the delimiter and the decimal mark from the first lines that start like a number.
    pub(crate) fn new(lines: &'a mut Lines) -> Result<Self> {
        let mut preview = Vec::new();
        for offset in 0..PREVIEWED_ROWS {
            let numeric = |text: &str| {
                text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "\".+-".contains(c))
            };
            preview.extend(lines.peek(offset)?.filter(|line| numeric(&line.text)).cloned());
        }
        // A comma may be a decimal mark, as in `0,5 0,25` and `0,5;0,25`. It is the delimiter only
        // if blanks do not split a line into numbers, as they do not in `0.5, 0.25`.
        let splits_into_numbers = |delimiter: Delimiter| {
            preview.iter().map(|line| Record::of(line, delimiter)).any(|record| {
                let clean = |field: &str| {
                    Numerals::accepts(field) && !field.starts_with(',') && !field.ends_with(',')
                };
                record.filled_len() > 1 && record.fields().take(record.filled_len()).all(clean)
            })
        };
        let contains = |byte: u8| preview.iter().any(|line| line.text.contains(char::from(byte)));
        let delimiter = match (contains(b';'), contains(b',')) {
            (true, _) => Delimiter::Char(b';'),
            (_, true) if !splits_into_numbers(Delimiter::Blanks) => Delimiter::Char(b','),
            _ => Delimiter::Blanks,
        };
        let mut numerals = Numerals::new(delimiter);
        for line in &preview {
            Record::of(line, delimiter).fields().for_each(|field| numerals.observe(field));
        }
        Ok(Self {
            lines,
            delimiter,
            numerals,
            record: Record::default(),
            started: false,
            title: None,
        })
    }

    pub(crate) fn place(&self, line: u64) -> String {
        self.lines.place(line)
    }

    /// The number of the line last read, if it does not start with a number.
    pub(crate) fn prose_line(&self) -> Option<u64> {
        (!self.record.get(0).starts_with(|c: char| c.is_ascii_digit()))
            .then_some(self.record.line.number)
    }

    pub(crate) fn next(&mut self) -> Result<Option<NumberRow>> {
        while self.record.read(self.lines, self.delimiter)? {
            let Record { line, .. } = &self.record;
            if self.record.is_comment() || (!self.started && line.text.starts_with("sep=")) {
                continue;
            } else if !self.started && self.is_title() {
                let first =
                    || Title { line: line.number, text: quoted(line.text.trim()), line_count: 0 };
                self.title.get_or_insert_with(first).line_count += 1;
                continue;
            }
            self.started = true;
            let line = self.record.line.number;
            let fields = self.record.fields().take(self.record.filled_len());
            let numbers: Result<_> = fields.map(|field| self.numerals.decimal(field)).collect();
            return Ok(Some(NumberRow {
                numbers: numbers.map_err(|error| error.at(self.place(line)))?,
                line,
            }));
        }
        Ok(None)
    }

    /// Whether a line above the first row is prose. One that could be a damaged row is not.
    fn is_title(&self) -> bool {
        let record = &self.record;
        let numeric =
            |field: &str| Numerals::accepts(field) || field.parse::<f64>().is_ok() || field == "NA";
        // `Instance 7 of Hopper` is a title, but `x 4` and `x,4,2` are rows with a damaged field.
        let could_be_fields = record.filled_len() == 2 || self.delimiter != Delimiter::Blanks;
        !(numeric(record.get(0)) || (could_be_fields && record.fields().any(numeric)))
    }
}
