//! Finds a table's header line, its delimiter and its columns.

use itertools::Itertools;

use super::clock::clock_seconds;
use super::lines::{Line, Lines};
use super::names::{ExpectedColumn, check_no_repeats, locate};
use super::numerals::Numerals;
use super::record::{Delimiter, Record};
use crate::support::error::Result;

pub(super) struct Header {
    pub(super) record: Record,
    pub(super) delimiter: Delimiter,
    /// The field of each expected column.
    pub(super) fields: Vec<Option<usize>>,
    /// The lines above the first row.
    pub(super) lines: usize,
    /// The file has no header, and this one only numbers the columns.
    pub(super) is_made_up: bool,
}

impl Header {
    /// The line near the top that names the most required columns, if any names one.
    pub(super) fn search(lines: &mut Lines, columns: &[ExpectedColumn]) -> Result<Option<Self>> {
        let top = lines.top()?;
        if columns.iter().all(|column| !column.required || column.position.is_some()) {
            return Ok(Self::above_first_row(&top, columns));
        }
        let mut best: Option<(usize, Self)> = None;
        for (offset, line) in top.iter().enumerate() {
            // Among equals the later wins: a title may mention the columns above their header.
            for delimiter in Delimiter::ALL.into_iter().rev() {
                let header = Self::of(Record::of(line, delimiter), delimiter, columns, offset + 1);
                let named = |(column, field): &(&ExpectedColumn, &Option<usize>)| {
                    column.required && column.position.is_none() && field.is_some()
                };
                let score = columns.iter().zip(&header.fields).filter(named).count();
                if score > 0
                    && !header.is_prose(&top[offset + 1..])
                    && best.as_ref().is_none_or(|(most, _)| score >= *most)
                {
                    best = Some((score, header));
                }
            }
            if best.as_ref().is_some_and(|(_, header)| {
                header.has_numbers(&Record::of(line, header.delimiter), columns)
            }) {
                break;
            }
        }
        Ok(best.map(|(_, header)| header.without_comment_mark().with_row_names(&top, columns)))
    }

    fn of(record: Record, delimiter: Delimiter, columns: &[ExpectedColumn], lines: usize) -> Self {
        let fields = locate(&record.fields().collect::<Vec<_>>(), columns);
        Self { record, delimiter, fields, lines, is_made_up: false }
    }

    /// With columns chosen by position, the header is whatever stands above the first row, if
    /// anything does.
    fn above_first_row(top: &[Line], columns: &[ExpectedColumn]) -> Option<Self> {
        let by_position =
            |record: &Record, delimiter| Self::of(record.clone(), delimiter, columns, 0);
        let (offset, row, delimiter) = top.iter().enumerate().find_map(|(offset, line)| {
            Delimiter::ALL.into_iter().find_map(|delimiter| {
                let row = Record::of(line, delimiter);
                let is_row =
                    !row.is_comment() && by_position(&row, delimiter).has_numbers(&row, columns);
                is_row.then_some((offset, row, delimiter))
            })
        })?;
        let above = top[..offset]
            .iter()
            .map(|line| Record::of(line, delimiter))
            .rfind(|it| !it.is_decoration());
        let is_header =
            |above: &Record| above.filled_len() >= row.filled_len() && !above.is_comment();
        let above = above.filter(is_header);
        let is_made_up = above.is_none();
        let record = above.unwrap_or_else(|| {
            let text = (1..=row.len()).map(|number| format!("column{number}")).join(",");
            Record::of(&Line { text, ..row.line.clone() }, Delimiter::Char(b','))
        });
        Some(Self { is_made_up, ..Self::of(record, delimiter, columns, offset) })
    }

    /// Whether this is a comment or a title that only mentions the columns.
    fn is_prose(&self, below: &[Line]) -> bool {
        let record = &self.record;
        // A title may run over several lines, so the row to compare with is the first with a number.
        let next = || {
            below
                .iter()
                .map(|line| Record::of(line, self.delimiter))
                .find(|it| !it.is_decoration() && it.fields().any(Numerals::accepts))
        };
        let is_short_row =
            |next: Record| next.len() + 1 < record.len() && next.fields().all(Numerals::accepts);
        let is_title = self.delimiter == Delimiter::Blanks
            && !record.line.text.contains(['(', '['])
            && next().is_some_and(is_short_row);
        is_title || (record.is_comment() && record.len() > 1 + self.fields.iter().flatten().count())
    }

    /// NumPy writes `# width height`, where the `#` heads no column.
    fn without_comment_mark(mut self) -> Self {
        if self.delimiter == Delimiter::Blanks && self.record.get(0) == "#" {
            self.record.line.text = self.record.line.text.replacen('#', "", 1);
            self.record.split(self.delimiter);
            self.fields
                .iter_mut()
                .for_each(|field| *field = field.and_then(|field| field.checked_sub(1)));
        }
        self
    }

    /// Gives the header an empty name for the rows' names, if they have any.
    fn with_row_names(mut self, top: &[Line], columns: &[ExpectedColumn]) -> Self {
        let rows = rows_below(&self.record, &top[self.lines..], self.delimiter);
        let reads_unshifted = rows.first().is_some_and(|row| self.has_numbers(row, columns));
        if has_row_names(
            &self.record,
            &rows,
            self.delimiter == Delimiter::Char(b',') && reads_unshifted,
        ) {
            self.record.set_fields(&[vec![String::new()], self.record.owned_fields()].concat());
            self.fields.iter_mut().flatten().for_each(|field| *field += 1);
        }
        self
    }

    /// The fields of `record` under the required numeric columns.
    pub(super) fn numeric_fields<'a>(
        &'a self,
        record: &'a Record,
        columns: &'a [ExpectedColumn],
    ) -> impl Iterator<Item = &'a str> + Clone {
        let wanted = columns
            .iter()
            .zip(&self.fields)
            .filter(|(column, _)| column.required && column.numeric);
        wanted.filter_map(|(_, field)| Some(record.get((*field)?)))
    }

    /// Whether `record` reads as a row of this table.
    pub(super) fn has_numbers(&self, record: &Record, columns: &[ExpectedColumn]) -> bool {
        let mut filled = self.numeric_fields(record, columns).filter(|field| !field.is_empty());
        filled.clone().count() >= 2
            && filled.all(|field| Numerals::accepts(field) || clock_seconds(field).is_some())
    }

    pub(super) fn missing<'a>(&self, columns: &'a [ExpectedColumn]) -> Vec<&'a str> {
        let absent = columns
            .iter()
            .zip(&self.fields)
            .filter(|(column, field)| column.required && field.is_none());
        absent.map(|(column, _)| &*column.names[0]).collect()
    }

    pub(super) fn check_no_repeats(&self, columns: &[ExpectedColumn]) -> Result<()> {
        check_no_repeats(&self.record.fields().collect::<Vec<_>>(), columns, &self.fields)
    }
}

fn rows_below(header: &Record, lines: &[Line], delimiter: Delimiter) -> Vec<Record> {
    let records = lines
        .iter()
        .filter(|line| line.text != header.line.text)
        .map(|line| Record::of(line, delimiter));
    records.filter(|row| !row.is_decoration() && !row.is_comment()).collect()
}

/// R's `write.table` starts each row with its name, and gives that column no header:
///
/// ```text
/// "w" "h"
/// "1" 4 2
/// "2" 3 4
/// ```
///
/// A stray separator also makes a row too long, so the names must be in quotes, or count the rows.
/// Counting proves nothing if the rows `could_have_decimal_commas`, as in `1,5,3` above `2,5,4`.
fn has_row_names(header: &Record, rows: &[Record], could_have_decimal_commas: bool) -> bool {
    // A file that was cut off may have a short last row.
    let whole_rows =
        Vec::from_iter(rows.iter().filter(|row| row.line.ended || row.len() > header.len()));
    let is_quoted = |record: &Record| record.line.text.trim_start().starts_with('"');
    let quotes_every_field = |row: &Record| row.line.text.matches('"').count() >= 2 * row.len();
    let are_quoted = is_quoted(header)
        && whole_rows.iter().all(|row| is_quoted(row) && !quotes_every_field(row));
    let count_from = |first: usize| {
        whole_rows.iter().zip(first..).all(|(row, number)| row.get(0).parse() == Ok(number))
    };
    let count_the_rows = whole_rows.len() > 1 && (count_from(0) || count_from(1));
    whole_rows.iter().all(|row| row.len() == header.len() + 1)
        && whole_rows.iter().any(|row| row.filled_len() > header.filled_len())
        && (are_quoted || (count_the_rows && !could_have_decimal_commas))
}

/// A line of words over a row with as many fields: a header, whatever its names.
pub(crate) struct UnknownHeader {
    pub(crate) line: u64,
    pub(crate) names: Vec<String>,
    /// The first rows below it.
    pub(crate) rows: Vec<Vec<String>>,
}

impl UnknownHeader {
    pub(crate) fn search(lines: &mut Lines) -> Result<Option<Self>> {
        let is_content = |line: &Line| {
            let record = Record::of(line, Delimiter::Char(b','));
            !record.is_decoration() && !record.is_comment()
        };
        let top: Vec<Line> = lines.top()?.into_iter().filter(is_content).collect();
        let starts_with_number =
            |line: &Line| line.text.trim_start().starts_with(|c: char| c.is_ascii_digit());
        let mut candidates =
            top.windows(2).enumerate().take_while(|(_, pair)| !starts_with_number(&pair[0]));
        Ok(candidates.find_map(|(at, pair)| {
            Delimiter::ALL.into_iter().find_map(|delimiter| {
                let [header, row] = [&pair[0], &pair[1]].map(|line| Record::of(line, delimiter));
                let mut names = header.owned_fields()[..header.filled_len()].to_vec();
                // Two words above numbers may well be a title, so here the names must be in quotes.
                if has_row_names(&header, &rows_below(&header, &top[at + 1..], delimiter), true) {
                    names.insert(0, String::new());
                }
                let fits =
                    names.len() >= 2 && (row.filled_len()..=row.len()).contains(&names.len());
                let is_header = fits
                    && row.fields().any(Numerals::accepts)
                    && !header.fields().any(Numerals::accepts);
                let rows = top[at + 1..].iter().filter(|line| line.text != pair[0].text);
                let rows = rows.map(|line| Record::of(line, delimiter).owned_fields());
                is_header.then(|| Self { line: pair[0].number, names, rows: rows.collect() })
            })
        }))
    }
}
