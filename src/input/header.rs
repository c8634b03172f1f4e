//! Finds a table's header line, its delimiter and its columns.

use super::{Delimiter, Lines, Numerals, Record};
use crate::error::{Result, refuse};

/// Lines searched for a header.
const SEARCHED_LINES: usize = 200;

/// A column that a table is expected to have.
pub(crate) struct Column {
    /// Its name, then any others it goes by, in lower case.
    pub(crate) names: &'static [&'static str],
    pub(crate) required: bool,
    pub(crate) numeric: bool,
}

pub(super) struct Header {
    pub(super) record: Record,
    pub(super) delimiter: Delimiter,
    /// The field of each expected column.
    pub(super) fields: Vec<Option<usize>>,
    /// Lines above it.
    pub(super) offset: usize,
}

impl Header {
    /// The line near the top that names the most required columns, if any names one.
    pub(super) fn search(lines: &mut Lines, columns: &[Column]) -> Result<Option<Self>> {
        let mut best: Option<(usize, Self)> = None;
        for offset in 0..SEARCHED_LINES {
            let Some(line) = lines.peek(offset)? else { break };
            // Among equals the later wins: a title may mention the columns above their header.
            for delimiter in Delimiter::ALL.into_iter().rev() {
                let record = Record::of(line, delimiter);
                let fields = locate(&record, columns);
                let named = |(column, field): &(&Column, &Option<usize>)| {
                    column.required && field.is_some()
                };
                let score = columns.iter().zip(&fields).filter(named).count();
                let prose =
                    record.is_comment() && record.len() > 1 + fields.iter().flatten().count();
                if score > 0 && !prose && best.as_ref().is_none_or(|(most, _)| score >= *most) {
                    best = Some((score, Self { record, delimiter, fields, offset }));
                }
            }
            let is_data =
                |header: &Self| header.has_numbers(&Record::of(line, header.delimiter), columns);
            if best.as_ref().is_some_and(|(_, header)| is_data(header)) {
                break;
            }
        }
        Ok(best.map(|(_, header)| header.without_comment_mark()))
    }

    /// NumPy writes `# width height`, where the `#` heads no column.
    fn without_comment_mark(mut self) -> Self {
        if self.delimiter == Delimiter::Blanks && self.record.get(0) == "#" {
            self.record.line.text = self.record.line.text.replacen('#', "", 1);
            self.record.split(self.delimiter);
            self.fields.iter_mut().flatten().for_each(|field| *field -= 1);
        }
        self
    }

    /// The cells of `record` under the required numeric columns.
    pub(super) fn numeric_cells<'a>(
        &'a self,
        record: &'a Record,
        columns: &'a [Column],
    ) -> impl Iterator<Item = &'a str> + Clone {
        let wanted = columns
            .iter()
            .zip(&self.fields)
            .filter(|(column, _)| column.required && column.numeric);
        wanted.filter_map(|(_, field)| Some(record.get((*field)?)))
    }

    /// Whether `record` reads as a row of this table.
    pub(super) fn has_numbers(&self, record: &Record, columns: &[Column]) -> bool {
        let mut filled = self.numeric_cells(record, columns).filter(|cell| !cell.is_empty());
        filled.clone().count() >= 2 && filled.all(Numerals::accepts)
    }

    pub(super) fn missing(&self, columns: &[Column]) -> Vec<&'static str> {
        let absent = columns
            .iter()
            .zip(&self.fields)
            .filter(|(column, field)| column.required && field.is_none());
        absent.map(|(column, _)| column.names[0]).collect()
    }

    pub(super) fn check_no_repeats(&self) -> Result<()> {
        for &field in self.fields.iter().flatten() {
            let name = plain(self.record.get(field));
            if self.record.fields().filter(|other| plain(other) == name).count() > 1 {
                refuse!("two columns are called `{name}`; rename or remove one");
            }
        }
        Ok(())
    }
}

fn locate(record: &Record, columns: &[Column]) -> Vec<Option<usize>> {
    let names: Vec<String> = record.fields().map(plain).collect();
    let position = |wanted: &&str| names.iter().position(|name| name == wanted);
    columns.iter().map(|column| column.names.iter().find_map(position)).collect()
}

/// A column's name without its case, its unit or its style of word breaks.
fn plain(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name);
    let name = name.trim_matches(|c: char| c.is_whitespace() || "#*`':".contains(c));
    name.to_lowercase().replace(|c: char| c.is_whitespace() || c == '-', "_")
}
