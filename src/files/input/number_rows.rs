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
    started: bool,
    /// The number and the text of the first line that was passed over as a title, and their count.
    pub(crate) title: Option<(u64, String, u64)>,
}

impl<'a> NumberRows<'a> {
    pub(crate) fn new(lines: &'a mut Lines) -> Result<Self> {
        let mut preview = Vec::new();
        for offset in 0..PREVIEWED_ROWS {
            let numeric = |text: &str| {
                text.trim_start().starts_with(|c: char| c.is_ascii_digit() || "\".+-".contains(c))
            };
            preview.extend(lines.peek(offset)?.filter(|line| numeric(&line.text)).cloned());
        }
        // In `0,5 0,25` and `0,5;0,25` the commas are decimal; in `0.5, 0.25` one separates.
        let splits = |delimiter: Delimiter| {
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
            (_, true) if !splits(Delimiter::Blanks) => Delimiter::Char(b','),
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
                self.title.get_or_insert_with(|| (line.number, quoted(line.text.trim()), 0)).2 += 1;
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
        let could_be_fields = record.filled_len() == 2 || self.delimiter != Delimiter::Blanks;
        !(numeric(record.get(0)) || (could_be_fields && record.fields().any(numeric)))
    }
}
