//! What tells some cells apart, in words.

use itertools::Itertools;

use crate::plan::{Axis, Cell, Scope, SeriesKey};

/// The axes on which the cells differ.
pub(super) fn varying_axes<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Vec<Axis> {
    let series = Vec::from_iter(cells.into_iter().map(|cell| cell.series).sorted().dedup());
    let varies = |axis: &Axis| {
        let mut values = series.iter().map(axis.stored);
        match axis.scope {
            Scope::All | Scope::Declared => !values.all_equal(),
            Scope::Containers => !values.flatten().all_equal(),
            Scope::Own => {
                let forms = series.iter().map(|it| it.algo).zip(values).sorted().dedup();
                forms.tuple_windows().any(|((algo, _), (next, _))| algo == next)
            }
        }
    };
    Axis::ALL.iter().copied().filter(varies).collect()
}

/// A series' values on some axes, other than its algorithm, such as `k = 1, effort = 3`.
pub(super) fn describe(series: &SeriesKey, axes: &[Axis]) -> String {
    axes.iter().filter(|axis| **axis != Axis::ALGO).filter_map(|axis| axis.shown(series)).join(", ")
}

/// An algorithm's title, with its values on some axes.
pub(super) fn titled(cell: &Cell, axes: &[Axis]) -> String {
    match describe(&cell.series, axes) {
        values if values.is_empty() => cell.series.algo.title().into(),
        values => format!("{} with {values}", cell.series.algo.title()),
    }
}
