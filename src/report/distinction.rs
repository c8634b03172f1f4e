//! What tells some cells apart, and what they rest on.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::summary::CellSummary;
use crate::plan::{Axis, Cell, Scope};
use crate::support::text::{Text, text};
use crate::support::words::{counted, grouped};

/// The axes on which the cells differ.
pub(super) fn varying_axes<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Vec<Axis> {
    let series = BTreeSet::from_iter(cells.into_iter().map(|cell| cell.series));
    let varies = |axis: &Axis| {
        let mut values = series.iter().map(axis.stored);
        match axis.scope {
            Scope::All | Scope::Declared => !values.all_equal(),
            Scope::Containers => !values.flatten().all_equal(),
            Scope::Own => {
                let forms =
                    BTreeSet::from_iter(series.iter().map(|it| it.algo).zip(values)).into_iter();
                forms.tuple_windows().any(|((algo, _), (next, _))| algo == next)
            }
        }
    };
    Axis::ALL.iter().copied().filter(varies).collect()
}

/// Such as `100 trials at each N, seed 1.`
pub(super) fn basis<'a>(cells: impl IntoIterator<Item = &'a CellSummary>) -> Text {
    let cells = Vec::from_iter(cells);
    let seeds =
        BTreeSet::from_iter(cells.iter().flat_map(|it| [it.seeds.least, it.seeds.greatest]));
    // A cell knows only its least and its greatest seed.
    let are_all_known = cells.iter().all(|cell| cell.seeds.count <= 2);
    let seeds = match Vec::from_iter(seeds)[..] {
        [only] => format!("seed {only}"),
        [least, .., greatest] if !are_all_known => format!("seeds from {least} to {greatest}"),
        ref all => {
            format!("seeds {}", Text::first_few(all.iter().map(|it| it.to_string().into()), "and"))
        }
    };
    text!("{} at each $N$, {}.", trials(cells.iter().map(|cell| cell.trials)), seeds)
}

/// Such as `1 trial` or `30 to 100 trials`.
pub(super) fn trials(counts: impl Iterator<Item = u64>) -> String {
    match counts.minmax().into_option().unwrap_or_default() {
        (least, most) if least == most => counted(least, "trial"),
        (least, most) => format!("{} to {} trials", grouped(least), grouped(most)),
    }
}
