//! What tells some cells apart, in words.

use itertools::Itertools;

use crate::plan::{Cell, SeriesKey};

/// The names of the axes on which the cells differ.
pub(crate) fn varying_axes<'a>(cells: impl IntoIterator<Item = &'a Cell>) -> Vec<&'static str> {
    let series = Vec::from_iter(cells.into_iter().map(|cell| cell.series).sorted().dedup());
    let keys = Vec::from_iter(series.iter().map(SeriesKey::axes));
    let varies = |&(at, name): &(usize, &str)| match name {
        // An algorithm without a d does not differ in it.
        "d_rule" => !keys.iter().filter_map(|axes| axes[at].1.as_ref()).all_equal(),
        // A version matters only where one name has two.
        "program" => series
            .iter()
            .map(|it| (it.algo, it.program))
            .sorted()
            .dedup()
            .tuple_windows()
            .any(|(a, b)| a.0 == b.0),
        _ => !keys.iter().map(|axes| &axes[at].1).all_equal(),
    };
    keys.first()
        .into_iter()
        .flatten()
        .map(|(name, _)| *name)
        .enumerate()
        .filter(varies)
        .map(|(_, name)| name)
        .collect()
}

/// A series' values on some axes, other than its algorithm, such as `k = 1, effort = 3`.
pub(crate) fn describe(series: &SeriesKey, axes: &[&str]) -> String {
    let word = |(name, value): (&str, Option<String>)| {
        let value = value.filter(|_| axes.contains(&name))?;
        match name {
            "algo" => None,
            "engine" => Some(format!("{value} engine")),
            "k_rule" | "d_rule" => Some(format!("{name:.1} = {value}")),
            "params" => Some(value.replace(' ', ", ").replace('=', " = ")),
            "program" => Some(format!("version {value:.7}")),
            _ => Some(format!("{name} {value}")),
        }
    };
    series.axes().into_iter().filter_map(word).join(", ")
}
