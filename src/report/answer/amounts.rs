//! How much a contestant wastes: by itself, or as a multiple of its baseline.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::contest::{Contests, alike, contestant};
use super::finding::{Finding, Versus, at_most};
use crate::algorithms::Algorithm;
use crate::plan::{Axis, SeriesKey};
use crate::report::summary::CellSummary;

/// Up to this many problems of one contestant get a line each. More share one, which gives a range.
const MOST_WASTES_APART: usize = 3;
const MOST_WASTES: usize = 6;
/// With more lines than this, the table of ratios says it better.
const MOST_RATIOS: usize = 4;
const MOST_RATIOS_OF_OWN_ALGORITHMS: usize = 8;

/// For the problems that have no contest.
pub(super) fn wastes(contests: &Contests) -> Vec<Finding> {
    let problem = |summary: &CellSummary| summary.cell.series.without_algorithm();
    let rankings = contests.by_problem.iter().flatten().filter_map(|it| it.ranking.as_ref());
    let contested = BTreeSet::from_iter(rankings.map(|ranking| problem(ranking.leaders[0])));
    let mut alone = Vec::from_iter(contests.last_forms(|_| true).iter().map(|forms| forms[0]));
    // One that does not compete is given as a share of its baseline, if it has one.
    alone.retain(|it| {
        !contested.contains(&problem(it)) && (it.cell.competes() || it.ratio_partner.is_none())
    });
    let rivals = alone.iter().filter(|it| it.cell.competes());
    let has_several = !rivals.map(|it| contestant(&it.cell.series)).all_equal();

    let groups = alike(alone, |it| (contestant(&it.cell.series), it.n), |it| it.cell.series);
    let lines = groups.iter().flat_map(|group| {
        group.chunks(if group.len() > MOST_WASTES_APART { group.len() } else { 1 })
    });
    let finding = |cells: &[&CellSummary]| Finding::Waste {
        n: cells[0].n,
        series: contests.places(cells.iter().copied()),
        reliable: !matches!(cells, [only] if only.trials > 1 && only.max > 0.0 && !only.ci_reliable),
    };
    let mut findings = at_most(MOST_WASTES, lines.map(finding).collect());
    findings.extend((has_several && contested.is_empty()).then_some(Finding::NotCompared));
    findings
}

/// Each contestant's best form against its baseline, unless the `earlier` findings have said that.
pub(super) fn ratios(contests: &Contests, earlier: &[Finding]) -> Vec<Finding> {
    let pair = |it: &Versus| (it.series.min(it.against), it.series.max(it.against));
    let told = BTreeSet::from_iter(earlier.iter().flat_map(Finding::comparisons).map(pair));
    let last = contests.last_forms(|forms| forms.iter().any(|it| it.ratio_partner.is_some()));
    let compared = last.iter().filter_map(|forms| {
        let baseline = contests.baseline_of(forms[0])?;
        // That ratio is the unavoidable share of the baseline's waste, which has a line of its own.
        let is_told = forms[0].cell.series.algo == Algorithm::LpBound
            && baseline.excess.unavoidable_share.is_some();
        (!is_told).then(|| (forms[0], baseline, contests.versus(forms[0], baseline)))
    });
    let gist = |(ours, theirs, versus): &(&CellSummary, &CellSummary, Versus)| {
        let (ours_key, theirs_key) = (ours.cell.series, theirs.cell.series);
        (
            ours.n,
            without_shared_problem(ours_key, &ours_key),
            without_shared_problem(theirs_key, &ours_key),
            versus.standing,
        )
    };
    let mut groups = alike(compared, gist, |(ours, ..)| ours.cell.series);
    groups.retain(|group| !group.iter().all(|(.., versus)| told.contains(&pair(versus))));
    if groups.len() > MOST_RATIOS {
        groups.retain(|group| !group[0].0.cell.series.algo.is_built_in());
    }
    groups.sort_by(|a, b| {
        let [(a, _, x), (b, _, y)] = [a[0], b[0]];
        let ratio = |it: Versus| it.ratio.unwrap_or(f64::MAX);
        (a.cell.series.algo.is_bound().cmp(&b.cell.series.algo.is_bound()))
            .then(ratio(x).total_cmp(&ratio(y)))
    });
    let finding = |group: Vec<(&CellSummary, _, Versus)>| Finding::Ratio {
        n: group[0].0.n,
        comparisons: group.iter().map(|(.., versus)| *versus).collect(),
    };
    at_most(MOST_RATIOS_OF_OWN_ALGORITHMS, groups.into_iter().map(finding).collect())
}

/// What a sentence must say of a series once it has named the problem of `ours`.
fn without_shared_problem(series: SeriesKey, ours: &SeriesKey) -> (SeriesKey, Vec<Option<String>>) {
    let axes = || Axis::ALL.iter().filter(|axis| axis.is_of_problem());
    let own_value = |axis: &Axis| {
        let value = (axis.stored)(&series);
        (value != (axis.stored)(ours)).then(|| value.unwrap_or_default())
    };
    (
        axes().fold(series, |it, axis| axis.copied(&SeriesKey::PLAIN, it)),
        axes().map(own_value).collect(),
    )
}
