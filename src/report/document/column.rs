//! A column of a table.

use itertools::Itertools;

use super::wrap::wrapped;
use crate::support::text::Text;
use crate::support::words::grouped;

/// The spaces between two columns.
pub(super) const GAP: usize = 2;
/// A last column of words is wrapped if it can be this wide, and otherwise goes on below.
const NARROWEST_WRAPPED: usize = 20;

/// Of a column that holds the interval of the one before it.
pub(in crate::report) const INTERVAL_TITLE: &str = "its 95% interval";

#[derive(Clone)]
pub(crate) struct Column {
    pub(super) title: Text,
    pub(super) entries: Vec<Text>,
    pub(super) is_numeric: bool,
    /// Whether it names the rows, and so is repeated where a table goes on below.
    pub(super) is_key: bool,
    /// In LaTeX, whether each of its values stands above its rows, which takes no width.
    pub(super) heads_rows: bool,
    /// The width at which its entries are broken into lines.
    pub(super) wrap_at: Option<usize>,
}

impl Column {
    pub(crate) fn words(
        title: impl Into<Text>,
        entries: impl Iterator<Item = impl Into<Text>>,
    ) -> Self {
        let (title, entries) = (title.into(), entries.map(Into::into).collect());
        Self { title, entries, is_numeric: false, is_key: false, heads_rows: false, wrap_at: None }
    }

    pub(crate) fn numbers(
        title: impl Into<Text>,
        entries: impl Iterator<Item = Option<impl Into<Text>>>,
    ) -> Self {
        let entries = entries.map(|entry| entry.map_or_else(Text::default, Into::into));
        Self { is_numeric: true, ..Self::words(title, entries) }
    }

    /// Heights or areas in any units. They get four decimals, unless they are whole, large or tiny.
    pub(crate) fn amounts(title: &str, values: &[Option<f64>]) -> Self {
        let largest = values.iter().flatten().fold(0.0, |most: f64, value| most.max(value.abs()));
        // The digits before the point. It is −2 for 0.005, which then gets six decimals.
        let digits = largest.log10().floor() as i32 + 1;
        let places = match digits {
            _ if values.iter().flatten().all(|value| value.fract() == 0.0) => 0,
            ..0 => 4 - digits,
            _ => (8 - digits).clamp(0, 4),
        } as usize;
        let spell = |value: f64| {
            let text = format!("{value:.places$}");
            let (whole, fraction) = text.split_at(text.find('.').unwrap_or(text.len()));
            whole.parse::<u128>().map_or(whole.into(), grouped) + fraction
        };
        Self::numbers(title, values.iter().map(|value| value.map(spell)))
    }

    pub(crate) fn key(self) -> Self {
        Self { is_key: true, ..self }
    }

    pub(in crate::report) fn heading_rows(self, heads_rows: bool) -> Self {
        Self { heads_rows, ..self }
    }

    pub(in crate::report) fn is_empty(&self) -> bool {
        self.entries.iter().all(Text::is_empty)
    }

    pub(in crate::report) fn rows(&self) -> usize {
        self.entries.len()
    }

    pub(in crate::report) fn keep_rows(&mut self, rows: &[usize]) {
        self.entries = rows.iter().map(|&row| self.entries[row].clone()).collect();
    }

    fn is_margin(&self) -> bool {
        self.title.plain().starts_with('±') || self.title.plain() == INTERVAL_TITLE
    }

    /// The title, and then the entries.
    fn lines(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.title).chain(&self.entries).map(Text::plain)
    }

    fn width(&self) -> usize {
        self.wrap_at.unwrap_or_else(|| self.lines().map(|it| it.chars().count()).max().unwrap_or(0))
    }
}

pub(super) fn total_width(columns: &[Column]) -> usize {
    let widths = columns.iter().filter(|column| !column.heads_rows).map(Column::width);
    widths.map(|width| width + GAP).sum::<usize>().saturating_sub(GAP)
}

/// Cuts a table into parts that fit across a page. Each has the first column and the keys after it,
/// and none has an empty column.
pub(super) fn split(columns: &[Column], page: usize) -> Vec<Vec<Column>> {
    let columns = Vec::from_iter(columns.iter().filter(|column| !column.is_empty()).cloned());
    let keys = columns.iter().skip(1).take_while(|column| column.is_key).count() + 1;
    let Some((keys, mut rest)) = columns.split_at_checked(keys) else { return Vec::new() };
    let mut parts = Vec::new();
    while !rest.is_empty() {
        let used = |count: usize| {
            total_width(keys) + if count > 0 { GAP + total_width(&rest[..count]) } else { 0 }
        };
        let count = (1..=rest.len()).take_while(|&count| used(count) <= page).count();
        let room = page.saturating_sub(used(count) + GAP);
        let mut part = [keys, &rest[..count]].concat();
        if let [last] = &rest[count..]
            && !last.is_numeric
            && (room >= NARROWEST_WRAPPED || count == 0)
        {
            part.push(Column { wrap_at: Some(room.max(1)), ..last.clone() });
        } else if count == 0 {
            part.push(rest[0].clone());
        } else if count > 1 && rest.get(count).is_some_and(Column::is_margin) {
            // An interval stays with its number.
            part.pop();
        }
        rest = &rest[part.len() - keys.len()..];
        parts.push(part);
    }
    parts
}

/// The titles, and then each row, with their entries padded. Only the last column may be wrapped.
pub(super) fn aligned(columns: &[Column], between: &str) -> Vec<String> {
    let widths = Vec::from_iter(columns.iter().map(Column::width));
    let indent = " ".repeat(widths.iter().rev().skip(1).map(|width| width + between.len()).sum());
    let pad = |column: &Column, line: usize, width: usize| {
        let entry = line.checked_sub(1).map_or(&column.title, |row| &column.entries[row]).plain();
        match column.wrap_at {
            Some(_) => wrapped(entry, width).replace('\n', &format!("\n{indent}")),
            None if column.is_numeric => format!("{entry:>width$}"),
            None => format!("{entry:width$}"),
        }
    };
    let line =
        |line| columns.iter().zip(&widths).map(|(it, &width)| pad(it, line, width)).join(between);
    (0..=columns[0].rows()).map(line).collect()
}
