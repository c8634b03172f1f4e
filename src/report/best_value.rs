//! The sentences that name the best k, d or value of a parameter.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::distinction::{titled, varying_axes};
use super::series::Series;
use super::summary::WasteTally;
use crate::plan::Cell;
use crate::plan::grammar::Rule;
use crate::support::words::{all_of, compact, first_few};

const MOST_CLAUSES: usize = 3;

/// A cell with one axis blanked out, and the value that it had there.
type Blanked = Option<(Cell, String)>;

pub(super) fn best_values(series: &[Series], tally: &WasteTally) -> Vec<String> {
    let of_k = |_: &Series, mut cell: Cell| {
        let value = std::mem::replace(&mut cell.series.k_rule, Rule::SQRT).to_string();
        // The paper's d follows from k.
        Some((Cell { k: 0, d: None, ..cell }, value))
    };
    let of_d = |_: &Series, mut cell: Cell| {
        let value = cell.series.d_rule.take()?.to_string();
        Some((Cell { d: None, ..cell }, value))
    };
    let mut sentences = vec![best("k", series, tally, &of_k), best("d", series, tally, &of_d)];
    for &parameter in series.iter().flat_map(|series| series.parameters.keys()).sorted().dedup() {
        sentences.push(best(parameter, series, tally, &|series, mut cell| {
            let value =
                series.parameters.get(parameter)?.map_or("its default".into(), |it| it.to_string());
            cell.series.params = cell.series.params.with(parameter, None).ok()?;
            Some((cell, value))
        }));
    }
    sentences.into_iter().flatten().collect()
}

/// One sentence for an axis, at the largest N where it varies.
fn best(
    axis: &str,
    series: &[Series],
    tally: &WasteTally,
    blank: &dyn Fn(&Series, Cell) -> Blanked,
) -> Option<String> {
    let mut groups = BTreeMap::<Cell, Vec<(Cell, String)>>::new();
    for (series, summary) in
        series.iter().flat_map(|series| series.cells.iter().map(move |it| (series, it)))
    {
        if let Some((rest, value)) = blank(series, summary.cell) {
            groups.entry(rest).or_default().push((summary.cell, value));
        }
    }
    groups.retain(|_, group| group.len() > 1);
    let n = groups.keys().next_back()?.n;
    groups.retain(|rest, _| rest.n == n);
    let axes = varying_axes(groups.keys());
    let mut findings: Vec<(String, Vec<String>)> = Vec::new();
    for (rest, group) in &groups {
        let finding = finding(axis, group, tally);
        // One finding more than is shown is enough to know that there are more.
        match findings.iter().position(|(known, _)| *known == finding) {
            Some(at) => findings[at].1.push(titled(rest, &axes)),
            None if findings.len() > MOST_CLAUSES => {}
            None => findings.push((finding, vec![titled(rest, &axes)])),
        }
    }
    let clause = |(finding, names): &(String, Vec<String>)| match names.len() {
        ..=MOST_CLAUSES => format!("for {}, {finding}", all_of(names)),
        count => format!("for {} and {} others, {finding}", names[0], count - 1),
    };
    let more = if findings.len() > MOST_CLAUSES { "; the tables have the rest" } else { "" };
    Some(format!(
        "At N = {} and {}{more}.",
        compact(n),
        findings.iter().take(MOST_CLAUSES).map(clause).join("; ")
    ))
}

fn finding(axis: &str, group: &[(Cell, String)], tally: &WasteTally) -> String {
    let mean = |cell: &Cell| tally.cells[cell].values.mean().unwrap_or(f64::MAX);
    let (best, value) =
        group.iter().min_by(|a, b| mean(&a.0).total_cmp(&mean(&b.0))).expect("a group has cells");
    let is_tied =
        |cell: &Cell| cell != best && !tally.cells[cell].is_surely_above(&tally.cells[best]);
    let ties = Vec::from_iter(
        group.iter().filter(|(cell, _)| is_tied(cell)).map(|(_, value)| value.clone()),
    );
    match ties.len() {
        0 => format!("the best {axis} is {value}"),
        count if count + 1 == group.len() => format!("the data cannot tell which {axis} is best"),
        count => format!("the best {axis} is {value}, tied with {}", first_few(ties, count as u64)),
    }
}
