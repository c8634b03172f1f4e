//! The sentences with which a report opens. Each says only what its intervals support.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::best_value::best_values;
use super::distinction::{titled, varying_axes};
use super::series::Series;
use super::summary::{CellSummary, WasteTally};
use crate::algorithms::Algorithm;
use crate::plan::{Axis, Cell, Scope};
use crate::statistics::paper::{Verdict, can_test_theorem};
use crate::support::words::{compact, counted, figure, with_interval};

/// With more cells than this to speak of, each algorithm gets one clause for all of its own.
const MOST_CLAUSES: usize = 4;

pub(super) fn answer(series: &[Series], tally: &WasteTally) -> String {
    let opening = comparison(series, tally).or_else(|| constants(series));
    opening.into_iter().chain(best_values(series, tally)).chain(bound(series)).join(" ")
}

/// The other algorithms against the baseline, at the largest N that has both.
fn comparison(series: &[Series], tally: &WasteTally) -> Option<String> {
    let all = || series.iter().flat_map(|series| &series.cells);
    let partner = |summary: &CellSummary| {
        summary.ratio_partner.filter(|it| it.series.algo != summary.cell.series.algo)
    };
    let n = all().filter(|summary| partner(summary).is_some()).map(|summary| summary.n).max()?;
    let mut compared =
        Vec::from_iter(all().filter(|it| it.n == n).filter_map(|it| Some((it, partner(it)?))));
    compared
        .sort_by(|a, b| a.0.ratio.unwrap_or(f64::MAX).total_cmp(&b.0.ratio.unwrap_or(f64::MAX)));
    let axes = varying_axes(all().filter(|it| it.n == n).map(|it| &it.cell));
    let shared = if all().any(|it| it.n > n) { ", the largest with a comparison" } else { "" };
    let clauses = match compared.len() {
        ..=MOST_CLAUSES => compared
            .iter()
            .map(|(summary, partner)| {
                one_ratio(summary, partner, &axes, tally) + &crossing(summary, series)
            })
            .collect(),
        _ => by_algorithm(&compared, &axes, tally),
    };
    Some(format!("At N = {}{shared}, {}.", compact(n), clauses.join("; ")))
}

fn one_ratio(summary: &CellSummary, partner: &Cell, axes: &[Axis], tally: &WasteTally) -> String {
    // The baseline has the same strips and sizes, so only its own d and parameters need naming.
    let own_axes = Vec::from_iter(axes.iter().copied().filter(|axis| axis.scope != Scope::All));
    let (ours, theirs) = (titled(&summary.cell, axes), titled(partner, &own_axes));
    let Some(ratio) = summary.ratio else {
        return match (summary.max, tally.cells[partner].max) {
            (0.0, Some(0.0)) => format!("neither {ours} nor {theirs} wastes anything"),
            (_, Some(0.0)) => {
                format!("{ours} wastes {} on average, and {theirs} nothing", figure(summary.mean))
            }
            _ => format!("{theirs} wastes nothing on the trials that it shares with {ours}"),
        };
    };
    let mut remarks = Vec::from_iter((summary.ratio_pairs == Some(0)).then_some("unpaired"));
    remarks.extend((summary.ratio_reliable == Some(false)).then_some("doubtful"));
    match summary.ratio_low.zip(summary.ratio_high) {
        Some((1.0, 1.0)) => format!("{ours} wastes the same as {theirs}"),
        Some((low, high)) => {
            let undecided = if (low..=high).contains(&1.0) {
                ", so the data cannot tell which wastes less"
            } else {
                ""
            };
            let (ratio, interval) = with_interval(ratio, (low, high), 1.0);
            format!(
                "{ours} wastes {ratio} times what {theirs} does ({}){undecided}",
                [&*interval].into_iter().chain(remarks).join(", ")
            )
        }
        None => format!(
            "{ours} wastes {} times what {theirs} does, in too few trials to tell which wastes less",
            figure(ratio)
        ),
    }
}

/// Whether a cell surely wastes less than its baseline, or surely more.
fn wastes_less(summary: &CellSummary) -> Option<bool> {
    let (low, high) = summary.ratio_low.zip(summary.ratio_high)?;
    (high < 1.0 || low > 1.0).then_some(high < 1.0)
}

/// Names the largest smaller N at which the two stood the other way round.
fn crossing(summary: &CellSummary, series: &[Series]) -> String {
    let own = series.iter().filter(|it| it.key == summary.cell.series).flat_map(|it| &it.cells);
    let reversed = |it: &&CellSummary| {
        it.n < summary.n
            && it.ratio_to == summary.ratio_to
            && wastes_less(it).is_some_and(|less| wastes_less(summary) == Some(!less))
    };
    own.filter(reversed).max_by_key(|it| it.n).map_or(String::new(), |it| {
        format!(
            ", though it wastes {} at N = {}",
            if wastes_less(it) == Some(true) { "less" } else { "more" },
            compact(it.n)
        )
    })
}

/// `compared` is in order of the ratios, and so are the clauses.
fn by_algorithm(
    compared: &[(&CellSummary, Cell)],
    axes: &[Axis],
    tally: &WasteTally,
) -> Vec<String> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (place, &(summary, partner)) in compared.iter().enumerate() {
        groups
            .entry((summary.cell.series.algo, partner.series.algo))
            .or_default()
            .push((place, summary, partner));
    }
    let clause = |group: &Vec<(usize, &CellSummary, Cell)>| {
        let (_, first, partner) = group[0];
        if group.len() == 1 {
            return one_ratio(first, &partner, axes, tally);
        }
        let count = |less| group.iter().filter(|it| wastes_less(it.1) == Some(less)).count();
        let ratios = group.iter().filter_map(|it| it.1.ratio).minmax().into_option();
        let range = ratios.map_or(String::new(), |(least, most)| {
            format!(" (ratios from {least:.2} to {most:.2})")
        });
        let untold = match group.len() - count(true) - count(false) {
            0 => String::new(),
            rest => format!(", with {rest} too close to tell"),
        };
        format!(
            "{} wastes less than {} in {} of {} and more in {}{untold}{range}",
            first.cell.series.algo.title(),
            partner.series.algo.title(),
            count(true),
            counted(group.len() as u64, "cell"),
            count(false)
        )
    };
    // A bound is no packing, so it must not lead the list.
    let in_order = groups.iter().sorted_by_key(|((algo, _), group)| (algo.is_bound(), group[0].0));
    let mut clauses =
        Vec::from_iter(in_order.take(MOST_CLAUSES - 1).map(|(_, group)| clause(group)));
    if groups.len() > clauses.len() {
        clauses.push(format!("the tables have the other {}", groups.len() - clauses.len()));
    }
    clauses
}

/// With nothing to compare, the waste of each series at the largest N.
fn constants(series: &[Series]) -> Option<String> {
    let n = series.iter().flat_map(|series| &series.cells).map(|summary| summary.n).max()?;
    let last = Vec::from_iter(
        series.iter().filter_map(|series| series.cells.last()).filter(|it| it.n == n),
    );
    let axes = varying_axes(series.iter().map(|series| &series.cells[0].cell));
    let clause = |summary: &&CellSummary| {
        let name = titled(&summary.cell, &axes);
        match summary.per_sqrt_n_low.zip(summary.per_sqrt_n_high) {
            _ if summary.max == 0.0 => format!("{name} wastes nothing"),
            Some((low, high)) => {
                let (mean, interval) =
                    with_interval(summary.per_sqrt_n, (low.max(0.0), high), f64::NAN);
                format!(
                    "{name} wastes {mean} √N on average ({interval}{})",
                    if summary.ci_reliable { "" } else { ", doubtful" }
                )
            }
            None => format!("{name} wastes {} √N in its one trial", figure(summary.per_sqrt_n)),
        }
    };
    let (least, most) = last.iter().map(|it| it.per_sqrt_n).minmax().into_option()?;
    let text = match last.len() {
        ..MOST_CLAUSES => last.iter().map(clause).join("; "),
        count => {
            format!("the mean waste is from {least:.3} √N to {most:.3} √N in the {count} cells")
        }
    };
    let unlike = if axes.contains(&Axis::ALGO) {
        " No algorithm shares its N, strips, sizes and engine with a baseline, so none is compared."
    } else {
        ""
    };
    Some(format!("At N = {}, {text}.{unlike}", compact(n)))
}

/// The verdicts on those series of `a` that the paper's theorem is about.
fn bound(series: &[Series]) -> Option<String> {
    let is_covered = |it: &&Series| can_test_theorem(it.cells.iter().map(|summary| &summary.cell));
    let verdicts = Vec::from_iter(series.iter().filter(is_covered).map(|it| it.growth.verdict));
    let (total, count) =
        (verdicts.len(), |verdict| verdicts.iter().filter(|&&it| it == verdict).count());
    // Other series of `a` may well grow faster, as on other laws, and the sentence is not about them.
    let has_others = series.iter().any(|it| it.key.algo == Algorithm::A && !is_covered(&it));
    let scope = if has_others {
        "Over these N, and where the paper's assumptions hold"
    } else {
        "Over these N"
    };
    Some(match (count(Verdict::Within), count(Verdict::Exceeds)) {
        _ if total == 0 => return None,
        (within, _) if within == total => {
            format!("{scope}, Algorithm A is within the paper's bound.")
        }
        (0, 0) => "The data cannot tell whether Algorithm A is within the paper's bound.".into(),
        (within, 0) => format!(
            "Algorithm A is within the paper's bound in {within} of {total} series; for the rest the data cannot tell."
        ),
        (_, exceeds) => format!(
            "{scope}, Algorithm A's waste grows faster than the paper's bound in {exceeds} of {total} series."
        ),
    })
}
