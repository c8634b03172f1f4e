//! Splits a block of lines into records, and says which of those are no rows.
//!
//! The `csv` crate takes three times as long for this as `simd-csv`, and longer than all the rest of
//! a report.

use std::ops::Range;

use simd_csv::{ZeroCopyByteRecord, ZeroCopyReaderBuilder};

use crate::support::error::{Result, refuse};

pub(super) struct Record<'a> {
    /// The line on which it starts.
    pub(super) line: u64,
    /// As it stands in the block.
    text: &'a str,
    fields: &'a ZeroCopyByteRecord<'a>,
}

/// Shows each record of a text whose lines end in LF. A row has `count` fields.
pub(super) fn for_each_record(
    text: &str,
    delimiter: u8,
    count: usize,
    first_line: u64,
    visit: &mut impl FnMut(&Record) -> Result<()>,
) -> Result<()> {
    let mut reader = ZeroCopyReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let has_quotes = memchr::memchr(b'"', text.as_bytes()).is_some();
    // The reader passes over a byte order mark, and over empty lines.
    let (mut rest, mut line) = (text.strip_prefix('\u{feff}').unwrap_or(text), first_line);
    // Moving the fields out of the result would stall the processor on every row.
    while let Some(fields) = reader.read_byte_record().as_ref().expect("the text is in memory") {
        while let Some(after_line_end) = rest.strip_prefix('\n') {
            rest = after_line_end;
            line += 1;
        }
        let (text, after_record) = rest.split_at(fields.as_slice().len());
        let line_ends = if has_quotes { text.matches('\n').count() as u64 } else { 0 };
        let record = Record { line, text, fields };
        if line_ends > 0 && record.hides_rows(delimiter, count) {
            for (line, text) in (line..).zip(text.lines()) {
                for_each_record(text, delimiter, count, line, visit)?;
            }
        } else {
            visit(&record)?;
        }
        rest = after_record;
        line += line_ends;
    }
    Ok(())
}

impl<'a> Record<'a> {
    fn len(&self) -> usize {
        self.fields.len()
    }

    /// Some neighbouring fields, with their delimiters, padding and quotes.
    #[inline(always)]
    pub(super) fn raw(&self, places: Range<usize>) -> &'a str {
        &self.text[self.bytes_of(places.start).start..self.bytes_of(places.end - 1).end]
    }

    /// Where a field lies in `text`. The reader gives only bytes, and checking each field to be UTF-8
    /// would take as long as splitting the line.
    #[inline(always)]
    fn bytes_of(&self, place: usize) -> Range<usize> {
        let field = self.fields.get(place).expect("the fields have been counted");
        let start = field.as_ptr().addr() - self.fields.as_slice().as_ptr().addr();
        start..start + field.len()
    }

    /// A field without its padding and its quotes. No field that is read has a quote inside.
    #[inline(always)]
    pub(super) fn field(&self, place: usize) -> &'a str {
        let field = &self.text[self.bytes_of(place)];
        let is_text = |byte: Option<&u8>| byte.is_none_or(|byte| (b'#'..=b'~').contains(byte));
        if is_text(field.as_bytes().first()) && is_text(field.as_bytes().last()) {
            return field;
        }
        field.trim_matches(|c: char| c.is_whitespace() || matches!(c, '"' | '\u{feff}'))
    }

    fn filled_fields(&self) -> impl Iterator<Item = &'a str> {
        (0..self.len()).map(|place| self.field(place)).filter(|field| !field.is_empty())
    }

    /// Checks that it has a field for each of a header's `count` names.
    #[inline(always)]
    pub(super) fn check_count(&self, count: usize) -> Result<()> {
        if self.len() < count && self.text.matches('"').count() % 2 == 1 {
            refuse!("a quote that opens here is never closed; remove it, or close it on this line");
        } else if self.len() < count {
            refuse!(
                "the row stops after {} of its {count} cells; complete or remove it",
                self.len()
            );
        }
        if (count..self.len()).any(|place| !self.field(place).is_empty()) {
            refuse!(
                "the row has {} cells, but the header has {count}; check for a stray separator or \
                 a decimal comma outside quotes, and join files with `msp-sim merge`",
                self.len()
            );
        }
        Ok(())
    }

    /// A note in quotes may run over several lines. One that holds a row's worth of delimiters was
    /// opened by a stray quote, as in `5" nail`.
    fn hides_rows(&self, delimiter: u8, count: usize) -> bool {
        let hides_a_row = |field: &str| {
            field.contains('\n') && field.matches(char::from(delimiter)).count() + 1 >= count
        };
        self.filled_fields().any(hides_a_row)
    }

    /// A spreadsheet's error, such as `#N/A` or `#REF!`, stands in a row and starts no comment.
    pub(super) fn is_comment(&self) -> bool {
        let first = self.field(0);
        let is_error = first == "#N/A" || (first.ends_with(['!', '?']) && !first.contains(' '));
        first.starts_with('#') && !is_error
    }

    /// A ruled line and a Markdown fence count as blank.
    pub(super) fn is_blank(&self) -> bool {
        self.filled_fields().all(|field| field.chars().all(|c| "-=_:+|` ".contains(c)))
    }

    /// Files that were joined with `cat` repeat their header.
    pub(super) fn is_header(&self, names: &[String]) -> bool {
        self.filled_fields().eq(names.iter().filter(|name| !name.is_empty()))
    }
}
