//! Lays out one value for each cell, in the first arrangement that fits the page.

use std::collections::{BTreeMap, BTreeSet};

use super::document::{Column, Style};
use super::tables;
use super::used_d::UsedD;
use crate::plan::{Axis, Cell, SeriesKey};
use crate::support::text::{Text, text};
use crate::support::words::compact;

/// No page holds more columns, and the release of format 3 never put more series across.
const MOST_ACROSS: usize = 12;

pub(super) struct Grid<'a> {
    pub(super) entries: Vec<Entry>,
    /// Those that tell the report's series apart.
    pub(super) axes: Vec<Axis>,
    pub(super) used_d: &'a UsedD,
    /// Of the values, where they stand in one column.
    pub(super) title: Text,
    pub(super) is_numeric: bool,
}

pub(super) struct Entry {
    pub(super) cell: Cell,
    pub(super) value: Text,
    /// What the value is a ratio to. It is empty if the table says that once for all.
    pub(super) baseline: Text,
}

/// What gets a column of its own. All the rest goes down the table.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Across {
    Series,
    /// Each algorithm, in each of its forms.
    Algorithms,
    N,
    Nothing,
}

impl Grid<'_> {
    pub(super) fn fitted(&self, style: Style) -> Vec<Column> {
        let mut layouts = [Across::Series, Across::Algorithms, Across::N].into_iter();
        layouts
            .find_map(|across| self.laid_out(across, style))
            .unwrap_or_else(|| self.as_list(style))
    }

    pub(super) fn as_list(&self, style: Style) -> Vec<Column> {
        self.columns(Across::Nothing, style).unwrap_or_default()
    }

    /// `None` if that is too wide, or would be a table of one row or of one N.
    pub(super) fn laid_out(&self, across: Across, style: Style) -> Option<Vec<Column>> {
        let differ = |value: fn(&Cell) -> (SeriesKey, u64)| {
            self.entries.iter().any(|entry| value(&entry.cell) != value(&self.entries[0].cell))
        };
        let names_baselines = self.entries.iter().any(|entry| !entry.baseline.is_empty());
        let suits = match across {
            Across::Series | Across::Algorithms if names_baselines => false,
            Across::Algorithms => differ(|cell| (cell.series.without_algorithm(), 0)),
            _ => differ(|cell| (SeriesKey::PLAIN, cell.n)),
        };
        self.columns(across, style).filter(|columns| suits && style.fits(columns))
    }

    fn columns(&self, across: Across, style: Style) -> Option<Vec<Column>> {
        let is_down = |axis: &Axis| match across {
            Across::Series => false,
            Across::Algorithms => axis.is_of_problem(),
            Across::N | Across::Nothing => true,
        };
        let (down, along): (Vec<Axis>, Vec<Axis>) = self.axes.iter().partition(|it| is_down(it));
        // The problem comes first, so that rivals are neighbours.
        let row_of = |Entry { cell, baseline, .. }: &Entry| {
            let series =
                down.iter().fold(SeriesKey::PLAIN, |it, axis| axis.copied(&cell.series, it));
            (
                series.without_algorithm(),
                (across != Across::N).then_some(cell.n),
                series,
                baseline.clone(),
            )
        };
        let column_of = |Entry { cell, .. }: &Entry| match across {
            Across::N => (SeriesKey::PLAIN, cell.n),
            Across::Nothing => (SeriesKey::PLAIN, 0),
            _ => (down.iter().fold(cell.series, |it, axis| axis.copied(&SeriesKey::PLAIN, it)), 0),
        };
        let heads = BTreeSet::from_iter(self.entries.iter().map(column_of));
        if heads.len() > MOST_ACROSS || heads.is_empty() {
            return None;
        }
        let mut rows = BTreeMap::<_, Vec<&Entry>>::new();
        self.entries.iter().for_each(|entry| rows.entry(row_of(entry)).or_default().push(entry));

        let series = Vec::from_iter(rows.keys().map(|(.., series, _)| *series));
        let (of_problem, own): (Vec<Axis>, Vec<Axis>) =
            down.iter().partition(|it| it.is_of_problem());
        let is_only_key = across == Across::N && down.len() == 1;
        let key = |axis: &Axis| tables::ordered_key(axis, &series, is_only_key, style);
        let mut columns = Vec::from_iter(of_problem.iter().map(key));
        columns.push(
            Column::numbers(text!("$N$"), rows.keys().map(|(_, n, ..)| n.map(tables::size))).key(),
        );
        columns.extend(own.iter().map(key));
        columns.push(Column::words("baseline", rows.keys().map(|(.., baseline)| baseline)).key());
        columns.retain(|column| !column.is_empty());
        if columns.is_empty() {
            return None;
        }
        for head @ (series, n) in &heads {
            let title = match across {
                Across::N => text!("$N = {}$", compact(*n)),
                Across::Nothing => self.title.clone(),
                _ => tables::series_name(series, &along, self.used_d, style),
            };
            let value = |row: &Vec<&Entry>| {
                Some(row.iter().find(|it| column_of(it) == *head)?.value.clone())
            };
            columns.push(match self.is_numeric {
                true => Column::numbers(title, rows.values().map(value)),
                false => {
                    Column::words(title, rows.values().map(|row| value(row).unwrap_or_default()))
                }
            });
        }
        Some(columns)
    }

    /// Frozen: columns as wide and as long as the release of format 3 made them. See `document::labels`.
    pub(super) fn as_in_format_3(
        &self,
        series: impl ExactSizeIterator<Item = SeriesKey>,
    ) -> Vec<Column> {
        let sizes = BTreeSet::from_iter(self.entries.iter().map(|entry| entry.cell.n));
        if series.len() > MOST_ACROSS || sizes.len() == 1 {
            let values = Column::numbers("", self.entries.iter().map(|entry| Some(&entry.value)));
            return vec![values.clone(), values];
        }
        let column = |series: SeriesKey| {
            let values =
                self.axes.iter().filter(|it| **it != Axis::ALGO).filter_map(|it| it.shown(&series));
            let title =
                Text::joined(std::iter::once(series.algo.title().into()).chain(values), ", ");
            let at = |&n: &u64| {
                self.entries.iter().find(|it| (it.cell.series, it.cell.n) == (series, n))
            };
            Column::numbers(title, sizes.iter().map(|n| Some(&at(n)?.value)))
        };
        let n = Column::numbers("N", sizes.iter().map(|&n| Some(compact(n))));
        std::iter::once(n).chain(series.map(column)).collect()
    }
}
