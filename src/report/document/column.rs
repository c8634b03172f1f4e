//! A column of a table.

use itertools::Itertools;

use super::wrap::wrapped;
use crate::support::words::grouped;

#[derive(Clone)]
pub(crate) struct Column {
    /// The title, then one entry for each row.
    pub(super) entries: Vec<String>,
    pub(super) is_numeric: bool,
    /// Whether it names the rows, and so is repeated where a table goes on below.
    pub(super) is_key: bool,
    /// The width at which its entries are broken into lines.
    pub(super) wrap_at: Option<usize>,
}

impl Column {
    pub(crate) fn words(title: &str, entries: impl Iterator<Item = impl ToString>) -> Self {
        let entries = std::iter::once(title.to_owned())
            .chain(entries.map(|entry| entry.to_string()))
            .collect();
        Self { entries, is_numeric: false, is_key: false, wrap_at: None }
    }

    pub(crate) fn numbers(title: &str, entries: impl Iterator<Item = Option<String>>) -> Self {
        Self { is_numeric: true, ..Self::words(title, entries.map(Option::unwrap_or_default)) }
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

    pub(super) fn is_empty(&self) -> bool {
        self.entries[1..].iter().all(String::is_empty)
    }

    pub(super) fn is_margin(&self) -> bool {
        self.entries[0].starts_with('±')
    }

    pub(super) fn width(&self) -> usize {
        self.wrap_at.unwrap_or_else(|| {
            self.entries.iter().map(|entry| entry.chars().count()).max().unwrap_or(0)
        })
    }
}

/// Each row with its entries padded. Only the last column may be wrapped.
pub(super) fn aligned(columns: &[Column], between: &str) -> Vec<String> {
    let widths = Vec::from_iter(columns.iter().map(Column::width));
    let indent = " ".repeat(widths.iter().rev().skip(1).map(|width| width + between.len()).sum());
    let pad = |column: &Column, entry: &str, width: usize| match column.wrap_at {
        Some(_) => wrapped(entry, width).replace('\n', &format!("\n{indent}")),
        None if column.is_numeric => format!("{entry:>width$}"),
        None => format!("{entry:width$}"),
    };
    let row = |at: usize| {
        columns
            .iter()
            .zip(&widths)
            .map(|(column, &width)| pad(column, &column.entries[at], width))
            .join(between)
    };
    (0..columns[0].entries.len()).map(row).collect()
}
