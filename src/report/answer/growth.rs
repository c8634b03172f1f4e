//! Whose mean grows like N, and how much of that no packing could avoid.

use std::collections::BTreeSet;

use super::contest::{Contests, alike, contestant};
use super::finding::{ExcessGrowth, Finding, at_most};
use crate::algorithms::Algorithm;
use crate::report::summary::CellSummary;
use crate::statistics::paper::Verdict;

const MOST_LINEAR: usize = 3;
const MOST_UNAVOIDABLE: usize = 6;

/// Each contestant counts in its best form, at the largest N at which `lp-bound` ran too.
pub(super) fn unavoidable(contests: &Contests) -> Vec<Finding> {
    let growth = |cell: &CellSummary| match &contests.series[contests.place(cell)].excess_growth {
        Some(growth) if growth.is_linear() => ExcessGrowth::Linear,
        growth => {
            ExcessGrowth::Other(growth.as_ref().map_or(Verdict::Insufficient, |it| it.verdict))
        }
    };
    let last = contests.last_forms(|forms| forms[0].excess.unavoidable_share.is_some());
    let gist = |it: &&CellSummary| (contestant(&it.cell.series), it.n, growth(it));
    let groups = alike(last.iter().map(|forms| forms[0]), gist, |it| it.cell.series);
    let finding = |cells: Vec<&CellSummary>| Finding::Unavoidable {
        n: cells[0].n,
        excess_growth: growth(cells[0]),
        series: contests.places(cells),
    };
    at_most(MOST_UNAVOIDABLE, groups.into_iter().map(finding).collect())
}

/// A constant of √N means little for these. Each contestant counts in its best form.
pub(super) fn linear_growth(contests: &Contests) -> Vec<Finding> {
    let key = |place: &usize| contests.series[*place].key;
    let mut linear = contests.places(contests.last_forms(|_| true).iter().map(|forms| forms[0]));
    linear.retain(|&place| contests.series[place].growth.is_linear());
    let has_sample = linear.iter().any(|&place| contests.series[place].needs_sample_caveat());
    // Where the bound itself grows like N, that is said of every packing, and of no one algorithm.
    let (bounds, mut others): (Vec<_>, Vec<_>) =
        linear.into_iter().partition(|place| key(place).algo == Algorithm::LpBound);
    let hard = BTreeSet::from_iter(bounds.iter().map(|place| key(place).without_algorithm()));
    others.retain(|place| {
        contests.series[*place].last().cell.is_in_one_strip()
            || !hard.contains(&key(place).without_algorithm())
    });

    let lines = |linear: &[usize]| {
        let by_problem =
            linear.chunk_by(|a, b| key(a).without_algorithm() == key(b).without_algorithm());
        let gist =
            |places: &&[usize]| BTreeSet::from_iter(places.iter().map(|it| contestant(&key(it))));
        let groups = alike(by_problem, gist, |places| key(&places[0]));
        Vec::from_iter(groups.into_iter().map(|group| Finding::Linear { series: group.concat() }))
    };
    let mut findings =
        at_most(MOST_LINEAR, lines(&bounds).into_iter().chain(lines(&others)).collect());
    findings.extend(has_sample.then_some(Finding::Sample));
    findings
}
