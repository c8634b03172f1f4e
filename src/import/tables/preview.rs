//! The names and first rows of a table, and what they show of each column.

use super::columns::Places;
use crate::files::input::{Numerals, clock_seconds, plain_name};
use crate::support::decimal::Decimal;
use crate::support::words::quoted;

pub(crate) struct TablePreview {
    /// Without a header, each column is named by its position.
    pub(crate) names: Vec<String>,
    pub(crate) has_header: bool,
    pub(crate) rows: Vec<Vec<String>>,
}

impl TablePreview {
    pub(crate) fn without_header(columns: usize, rows: Vec<Vec<String>>) -> Self {
        let names = (1..=columns).map(|position| format!("column{position}")).collect();
        Self { names, has_header: false, rows }
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.names.iter().map(String::as_str).collect()
    }

    /// A column as a message names it.
    pub(crate) fn title(&self, column: usize) -> String {
        match &*self.names[column] {
            name if self.has_header && !name.is_empty() => quoted(name),
            _ => format!("column {}", column + 1),
        }
    }

    /// Whether a column has one of these names, which must be in lower case.
    pub(crate) fn is_called(&self, column: usize, names: &[&str]) -> bool {
        names.contains(&&*plain_name(&self.names[column]))
    }

    /// The column that gives the strip's width, unless it has been chosen for a role.
    pub(super) fn strip_width_column(&self, places: Places) -> Option<usize> {
        (0..self.names.len()).find(|&column| {
            self.is_called(column, &["stripwidth", "strip_width", "strip.width"])
                && !places.contains(&Some(column))
        })
    }

    /// The fields of a column that are not empty.
    pub(crate) fn values(&self, column: usize) -> impl Iterator<Item = &str> {
        let fields = self.rows.iter().filter_map(move |row| row.get(column));
        fields.map(String::as_str).filter(|field| !field.is_empty())
    }

    /// Whether a column has values, and all pass a test.
    pub(crate) fn holds_only(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.values(column).next().is_some() && self.values(column).all(test)
    }

    /// Whether most of a column's values are numbers or clock times. A few may be such as `n/a`.
    pub(super) fn holds_numbers(&self, column: usize) -> bool {
        let is_number = |value: &&str| Numerals::accepts(value) || clock_seconds(value).is_some();
        let numbers = self.values(column).filter(is_number).count();
        numbers > 0 && 2 * numbers >= self.values(column).count()
    }

    pub(crate) fn holds_clock_times(&self, column: usize) -> bool {
        self.values(column).any(|value| clock_seconds(value).is_some())
    }

    /// Whether a column labels the rows: it is called something like `job_id` or `Part No.`, has no
    /// name at all, or counts up by one through at least three rows.
    pub(super) fn holds_ids(&self, column: usize) -> bool {
        const LABELS: [&str; 13] = [
            "", "no", "nr", "num", "number", "index", "idx", "key", "code", "name", "job", "item",
            "part",
        ];
        let name = plain_name(&self.names[column]);
        let last_word = name.rsplit('_').next().unwrap_or_default();
        let numbers: Option<Vec<u64>> =
            self.values(column).map(|value| Decimal::parse(value)?.to_u64()).collect();
        let counts_up = numbers.is_some_and(|numbers| {
            numbers.len() >= 3 && numbers.windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) == 1)
        });
        LABELS.contains(&last_word)
            || name.split('_').any(|word| word.ends_with("id") || word.ends_with("idraw"))
            || name.ends_with("number")
            || counts_up
    }
}
