//! A file of numbers without a header, read row by row.

use super::table::PREVIEWED_ROWS;
use super::{Decimal, Delimiter, Lines, Numerals, Record};
use crate::error::{Result, refuse};
use crate::monitor::Monitor;
use crate::words::quoted;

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
    monitor: &'a dyn Monitor,
}

impl<'a> NumberRows<'a> {
    pub(crate) fn new(lines: &'a mut Lines, monitor: &'a dyn Monitor) -> Result<Self> {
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
        Ok(Self { lines, delimiter, numerals, record: Record::default(), started: false, monitor })
    }

    pub(crate) fn place(&self, line: u64) -> String {
        self.lines.place(line)
    }

    pub(crate) fn next(&mut self) -> Result<Option<NumberRow>> {
        while self.record.read(self.lines, self.delimiter)? {
            if self.record.is_comment() || (!self.started && self.is_title()?) {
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

    /// Whether a line above the first row is prose. One that could be a row or a header is not.
    fn is_title(&self) -> Result<bool> {
        let record = &self.record;
        let numeric =
            |field: &str| Numerals::accepts(field) || field.parse::<f64>().is_ok() || field == "NA";
        let place = self.place(record.line.number);
        let text = quoted(record.line.text.trim());
        if record.line.text.starts_with("sep=") {
            return Ok(true);
        } else if numeric(record.get(0)) || (record.filled_len() == 2 && numeric(record.get(1))) {
            return Ok(false);
        } else if record.filled_len() == 2
            || (record.filled_len() > 2 && self.delimiter != Delimiter::Blanks)
        {
            refuse!(
                "{place}: {text} is neither numbers nor a known header; name the columns width and height"
            );
        }
        self.monitor.warn(&format!("{place}: taking {text} for a title"));
        Ok(true)
    }
}
