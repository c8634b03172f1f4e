//! Splits lines into fields. The `csv` crate cannot do this part: it takes neither runs of blanks
//! as one delimiter nor padding before a quote.

use std::ops::Range;

use super::lines::{Line, Lines};
use crate::support::error::{Result, refuse};
use crate::support::limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Delimiter {
    Char(u8),
    Blanks,
}

impl Delimiter {
    pub(super) const ALL: [Self; 5] =
        [Self::Char(b','), Self::Char(b';'), Self::Char(b'\t'), Self::Char(b'|'), Self::Blanks];

    fn matches(self, c: char) -> bool {
        match self {
            Self::Char(byte) => c == char::from(byte),
            Self::Blanks => c.is_whitespace(),
        }
    }
}

/// One row of a table. Fields are trimmed and unquoted.
#[derive(Clone, Default)]
pub(crate) struct Record {
    pub(crate) line: Line,
    /// The fields' text, where quotes keep them from being slices of the line.
    unquoted: Option<String>,
    spans: Vec<Range<usize>>,
}

impl Record {
    pub(crate) fn of(line: &Line, delimiter: Delimiter) -> Self {
        let mut record = Self { line: line.clone(), ..Self::default() };
        record.split(delimiter);
        record
    }

    /// Reads the next row that holds anything; false at the end of the file.
    pub(crate) fn read(&mut self, lines: &mut Lines, delimiter: Delimiter) -> Result<bool> {
        while lines.next(&mut self.line)? {
            let mut closed = self.split(delimiter) || self.is_comment();
            while !closed {
                let mut more = Line::default();
                if !lines.next(&mut more)? || self.line.text.len() > limits::LINE_BYTES {
                    refuse!("{}: a quote is never closed; close it", lines.place(self.line.number));
                }
                self.line.text.extend(["\n", &more.text]);
                self.line.ended = more.ended;
                closed = more.text.matches('"').count() % 2 == 1 && self.split(delimiter);
            }
            if !self.is_decoration() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    /// The field at `index`; empty past the end.
    pub(crate) fn get(&self, index: usize) -> &str {
        let text = self.unquoted.as_ref().unwrap_or(&self.line.text);
        self.spans.get(index).map_or("", |span| text[span.clone()].trim())
    }

    pub(crate) fn fields(
        &self,
    ) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(crate) fn owned_fields(&self) -> Vec<String> {
        self.fields().map(String::from).collect()
    }

    /// For a line that was split by other rules.
    pub(crate) fn set_fields(&mut self, fields: &[String]) {
        let text = self.unquoted.insert(String::new());
        self.spans.clear();
        for field in fields {
            self.spans.push(text.len()..text.len() + field.len());
            text.push_str(field);
        }
    }

    /// The number of fields up to the last that holds anything.
    pub(crate) fn filled_len(&self) -> usize {
        self.fields().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether it starts with a `#` that is no spreadsheet error, such as `#N/A` or `#REF!`.
    pub(super) fn is_comment(&self) -> bool {
        let first = self.get(0);
        let is_error = first == "#N/A" || (first.ends_with(['!', '?']) && !first.contains(' '));
        let too_narrow =
            self.filled_len() > 1 && first.len() > 2 && first.bytes().all(|byte| byte == b'#');
        first.starts_with('#') && !is_error && !too_narrow
    }

    /// Whether it is blank, a ruled line or a Markdown fence.
    pub(super) fn is_decoration(&self) -> bool {
        let text = self.line.text.trim_start();
        let ruled = |field: &str| field.chars().all(|c| "-=_:+| ".contains(c));
        self.fields().all(str::is_empty)
            || text.starts_with("```")
            || (self.fields().all(ruled)
                && ["---", "===", "___"].iter().any(|rule| text.contains(rule)))
    }

    /// Returns whether every quote was closed.
    pub(crate) fn split(&mut self, delimiter: Delimiter) -> bool {
        self.spans.clear();
        self.unquoted = None;
        let text = &self.line.text;
        if let Delimiter::Char(byte) = delimiter
            && memchr::memchr(b'"', text.as_bytes()).is_none()
        {
            let mut start = 0;
            for end in memchr::memchr_iter(byte, text.as_bytes()).chain([text.len()]) {
                self.spans.push(start..end);
                start = end + 1;
            }
            return true;
        }

        let unquoted = self.unquoted.insert(String::with_capacity(text.len()));
        let (mut start, mut inside, mut begun) = (0, false, false);
        let mut chars = text.chars().peekable();
        while let Some(c) = chars.next() {
            if c == '"' && inside {
                inside = chars.next_if_eq(&'"').inspect(|&quote| unquoted.push(quote)).is_some();
            } else if c == '"' && !begun {
                (inside, begun) = (true, true);
            } else if inside || !delimiter.matches(c) {
                unquoted.push(c);
                begun |= !c.is_whitespace();
            } else if begun || delimiter != Delimiter::Blanks {
                self.spans.push(start..unquoted.len());
                (start, begun) = (unquoted.len(), false);
            }
        }
        if begun || delimiter != Delimiter::Blanks {
            self.spans.push(start..unquoted.len());
        }
        !inside
    }
}
