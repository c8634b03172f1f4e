//! A contest: the contestants that ran one problem at one N, each in its best form.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::finding::Versus;
use crate::plan::{Axis, Cell, SeriesKey};
use crate::report::series::SeriesSummary;
use crate::report::summary::{CellSummary, ReportTally};
use crate::statistics::Standing;
use crate::support::products::products;

pub(super) struct Contests<'a> {
    pub(super) series: &'a [SeriesSummary],
    tally: &'a ReportTally,
    /// For each problem, its contests by ascending N.
    pub(super) by_problem: Vec<Vec<Contest<'a>>>,
}

pub(super) struct Contest<'a> {
    /// The forms of each contestant, the best first, whether it competes or not.
    pub(super) forms: Vec<Vec<&'a CellSummary>>,
    /// `None` with fewer than two contestants that compete.
    pub(super) ranking: Option<Ranking<'a>>,
}

pub(super) struct Ranking<'a> {
    /// The one with the least mean, and those that it has not surely beaten.
    pub(super) leaders: Vec<&'a CellSummary>,
    /// The others, by ascending mean.
    pub(super) beaten: Vec<&'a CellSummary>,
    /// Whether there are several leaders, and they agree on every trial.
    pub(super) are_equal: bool,
}

/// The leaders of a contest, for the table of winners.
pub(in crate::report) struct Outcome {
    pub(in crate::report) leaders: Vec<Cell>,
    pub(in crate::report) has_beaten_any: bool,
}

/// The algorithm and the version of a series.
pub(super) fn contestant(series: &SeriesKey) -> SeriesKey {
    Axis::PROGRAM.copied(series, Axis::ALGO.copied(series, SeriesKey::PLAIN))
}

impl<'a> Contests<'a> {
    pub(super) fn new(series: &'a [SeriesSummary], tally: &'a ReportTally) -> Self {
        let mut cells = Vec::from_iter(series.iter().flat_map(|series| &series.cells));
        let problem = |it: &CellSummary| it.cell.series.without_algorithm();
        cells.sort_by_key(|it| (problem(it), it.n, contestant(&it.cell.series)));
        let mut contests = Self { series, tally, by_problem: Vec::new() };
        for of_problem in cells.chunk_by(|a, b| problem(a) == problem(b)) {
            let by_n = of_problem.chunk_by(|a, b| a.n == b.n).map(|cells| contests.contest(cells));
            contests.by_problem.push(by_n.collect());
        }
        contests
    }

    fn contest(&self, cells: &[&'a CellSummary]) -> Contest<'a> {
        let same = |a: &&CellSummary, b: &&CellSummary| {
            contestant(&a.cell.series) == contestant(&b.cell.series)
        };
        let forms = Vec::from_iter(cells.chunk_by(same).map(|forms| by_mean(forms.to_vec())));
        let rivals = forms.iter().map(|forms| forms[0]).filter(|it| it.cell.competes());
        Contest { ranking: self.rank(rivals.collect()), forms }
    }

    pub(super) fn rank(&self, entrants: Vec<&'a CellSummary>) -> Option<Ranking<'a>> {
        let mut others = by_mean(entrants);
        // With unequal trials, the least mean may lose on the trials that two cells share.
        let beats_first = |it: &&CellSummary| self.standing(it, others[0]) == Standing::Less;
        let best = others.get(1..).filter(|rest| !rest.is_empty())?.iter().position(beats_first);
        let leader = others.remove(best.map_or(0, |place| place + 1));
        let (beaten, mut leaders): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|it| self.standing(leader, it) == Standing::Less);
        let are_equal = !leaders.is_empty()
            && leaders.iter().all(|it| self.standing(leader, it) == Standing::Equal);
        leaders.insert(0, leader);
        Some(Ranking { leaders, beaten, are_equal })
    }

    pub(super) fn standing(&self, ours: &CellSummary, theirs: &CellSummary) -> Standing {
        self.tally.contrast(&ours.cell, &theirs.cell).standing
    }

    pub(super) fn versus(&self, ours: &CellSummary, theirs: &CellSummary) -> Versus {
        let (places, reliable) =
            ([self.place(ours), self.place(theirs)], ours.ci_reliable && theirs.ci_reliable);
        Versus::new(places, self.tally.contrast(&ours.cell, &theirs.cell), reliable)
    }

    /// The place of a cell's series in the report.
    pub(super) fn place(&self, summary: &CellSummary) -> usize {
        self.series.partition_point(|series| series.key < summary.cell.series)
    }

    pub(super) fn places<'b>(
        &self,
        cells: impl IntoIterator<Item = &'b CellSummary>,
    ) -> Vec<usize> {
        cells.into_iter().map(|summary| self.place(summary)).collect()
    }

    pub(super) fn baseline_of(&self, summary: &CellSummary) -> Option<&'a CellSummary> {
        let Cell { series, n, .. } = summary.ratio_partner?;
        self.series[self.series.partition_point(|it| it.key < series)].at(n)
    }

    /// For each problem and contestant: its forms at the largest N at which they pass a test.
    pub(super) fn last_forms(
        &self,
        test: impl Fn(&[&CellSummary]) -> bool,
    ) -> Vec<&[&'a CellSummary]> {
        let mut last = BTreeMap::new();
        for (problem, contests) in self.by_problem.iter().enumerate() {
            for forms in contests.iter().flat_map(|contest| &contest.forms).filter(|it| test(it)) {
                last.insert((problem, contestant(&forms[0].cell.series)), &forms[..]);
            }
        }
        last.into_values().collect()
    }

    pub(super) fn into_outcomes(self) -> Vec<Outcome> {
        let outcome = |Ranking { leaders, beaten, .. }| Outcome {
            leaders: leaders.iter().map(|summary| summary.cell).collect(),
            has_beaten_any: !beaten.is_empty(),
        };
        self.by_problem.into_iter().flatten().filter_map(|it| it.ranking).map(outcome).collect()
    }
}

fn by_mean(mut cells: Vec<&CellSummary>) -> Vec<&CellSummary> {
    cells.sort_by(|a, b| a.mean.total_cmp(&b.mean));
    cells
}

/// Gathers the items that one sentence can speak of. They have the same `gist`, and their problems
/// are all the combinations of some values, which the sentence can list. No two items with the
/// same gist may have the same problem. The groups come in the order of their first items.
pub(super) fn alike<Item, Gist: Ord>(
    items: impl IntoIterator<Item = Item>,
    gist: impl Fn(&Item) -> Gist,
    series: impl Fn(&Item) -> SeriesKey,
) -> Vec<Vec<Item>> {
    let items = Vec::from_iter(items);
    let gists = Vec::from_iter(items.iter().map(gist));
    let series = Vec::from_iter(items.iter().map(series));
    let groups = places_alike(&series, &|a, b| gists[a].cmp(&gists[b]));
    let mut items = Vec::from_iter(items.into_iter().map(Some));
    let mut take = |place: usize| items[place].take().expect("an item is in one group");
    groups.into_iter().map(|group| group.into_iter().map(&mut take).collect()).collect()
}

/// The work of [`alike`], on the items' places, so that it is compiled only once.
fn places_alike(
    series: &[SeriesKey],
    compare_gists: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<Vec<usize>> {
    let mut places = Vec::from_iter(0..series.len());
    places.sort_by(|&a, &b| compare_gists(a, b));
    let coordinates = |&place: &usize| {
        let axes = Axis::ALL.iter().filter(|axis| axis.is_of_problem());
        Vec::from_iter(axes.map(|axis| (axis.stored)(&series[place])))
    };
    let by_gist = places.chunk_by(|&a, &b| compare_gists(a, b).is_eq());
    let groups = by_gist.flat_map(|places| products(places.iter().copied(), coordinates));
    groups.map(|group| group.into_iter().sorted().collect_vec()).sorted().collect()
}
