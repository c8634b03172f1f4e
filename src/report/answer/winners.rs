//! Who wins at the largest N, and where the lead changes.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::contest::{Contest, Contests, Ranking, alike, contestant};
use super::finding::{Ending, Finding, Stretch, at_most};
use crate::algorithms::Kind;
use crate::plan::SeriesKey;
use crate::report::summary::CellSummary;

const MOST_WINNERS: usize = 8;
const MOST_ONLINE_WINNERS: usize = 3;
const MOST_LEADS: usize = 6;

fn contestants<'a>(cells: impl IntoIterator<Item = &'a &'a CellSummary>) -> BTreeSet<SeriesKey> {
    BTreeSet::from_iter(cells.into_iter().map(|summary| contestant(&summary.cell.series)))
}

fn field(ranking: &Ranking) -> BTreeSet<SeriesKey> {
    contestants(ranking.leaders.iter().chain(&ranking.beaten))
}

/// The ranking of a problem at the largest N that has one.
struct LastRanking<'a, 'r> {
    ranking: &'r Ranking<'a>,
    /// A cell of each contestant that ran only at other N.
    absent: Vec<&'a CellSummary>,
}

pub(super) fn at_the_largest_n(contests: &Contests) -> Vec<Finding> {
    let last = Vec::from_iter(contests.by_problem.iter().filter_map(|it| last_ranking(it)));
    // That an offline algorithm wins is no news to someone who needs an online one.
    let online = Vec::from_iter(last.iter().filter_map(|LastRanking { ranking, absent }| {
        let kind = |it: &CellSummary| it.cell.series.algo.built_in_kind();
        let entrants = || ranking.leaders.iter().chain(&ranking.beaten).copied();
        let is_wanted = ranking.leaders.iter().all(|it| kind(it) == Some(Kind::Offline))
            && entrants().all(|it| kind(it).is_some());
        let ranking = contests
            .rank(entrants().filter(|it| is_wanted && kind(it) == Some(Kind::Online)).collect())?;
        let absent = absent.iter().copied().filter(|it| kind(it) != Some(Kind::Offline));
        Some((ranking, Vec::from_iter(absent)))
    }));
    let online =
        online.iter().map(|(ranking, absent)| LastRanking { ranking, absent: absent.clone() });
    let mut findings = at_most(MOST_WINNERS, endings(contests, last, false));
    findings.extend(at_most(MOST_ONLINE_WINNERS, endings(contests, online.collect(), true)));
    findings
}

fn last_ranking<'a, 'r>(contests: &'r [Contest<'a>]) -> Option<LastRanking<'a, 'r>> {
    let ranking = contests.iter().rev().find_map(|contest| contest.ranking.as_ref())?;
    let mut known = field(ranking);
    let everyone = contests.iter().flat_map(|contest| &contest.forms).map(|forms| forms[0]);
    let absent =
        everyone.filter(|it| it.cell.competes() && known.insert(contestant(&it.cell.series)));
    Some(LastRanking { ranking, absent: absent.collect() })
}

fn endings(contests: &Contests, last: Vec<LastRanking>, online_only: bool) -> Vec<Finding> {
    let gist = |LastRanking { ranking, absent }: &LastRanking| {
        let Ranking { leaders, are_equal, .. } = ranking;
        (leaders[0].n, contestants(leaders), *are_equal, contestants(absent))
    };
    let mut groups = alike(last, gist, |it| it.ranking.leaders[0].cell.series);
    if groups.len() > MOST_WINNERS {
        // Some will be left out. Each winner's largest group goes before anyone's second.
        groups.sort_by_key(|group| Reverse(group.len()));
        let mut named = BTreeSet::new();
        groups.sort_by_cached_key(|group| match &group[0].ranking.leaders[..] {
            winner @ [_] => !named.insert(contestants(winner)),
            _ => true,
        });
    }
    let finding = |group: Vec<LastRanking>| {
        let closest = Vec::from_iter(group.iter().map(|LastRanking { ranking, .. }| {
            let Ranking { leaders, beaten, .. } = ranking;
            match leaders[..] {
                [winner] => [winner, beaten[0]],
                // The same one comes first in every problem, whichever has the lower mean there.
                _ if leaders[1].cell < leaders[0].cell => [leaders[1], leaders[0]],
                _ => [leaders[0], leaders[1]],
            }
        }));
        // The ratio is to the baseline if that is one of the two, as in the tables.
        let is_turned =
            closest.iter().all(|[first, second]| second.ratio_partner == Some(first.cell));
        let versus = |&[first, second]: &[&CellSummary; 2]| match is_turned {
            true => contests.versus(second, first),
            false => contests.versus(first, second),
        };
        let Ranking { leaders, are_equal, .. } = group[0].ranking;
        let ending = Ending {
            n: leaders[0].n,
            series: contests.places(group.iter().flat_map(|it| it.ranking.leaders.iter().copied())),
            comparisons: closest.iter().map(versus).collect(),
            online_only,
            are_equal: *are_equal,
            absent: contests.places(group[0].absent.iter().copied()),
        };
        if leaders.len() == 1 { Finding::Winner(ending) } else { Finding::Tie(ending) }
    };
    groups.into_iter().map(finding).collect()
}

/// How the lead in one problem goes with N.
struct History {
    /// With the contestants of each.
    stretches: Vec<(BTreeSet<SeriesKey>, Stretch)>,
    has_open_n: bool,
    has_one_field: bool,
    /// Whether it has more to say than who wins at the largest N.
    has_other_winner: bool,
}

pub(super) fn leads(contests: &Contests) -> Vec<Finding> {
    let histories =
        Vec::from_iter(contests.by_problem.iter().filter_map(|it| history(contests, it)));
    let gist = |History { stretches, has_open_n, has_one_field, .. }: &History| {
        let spans =
            stretches.iter().map(|(who, it)| (who.clone(), it.from_n, it.to_n, it.wins, it.sizes));
        (Vec::from_iter(spans), *has_open_n, *has_one_field)
    };
    let first_series = |history: &History| contests.series[history.stretches[0].1.series[0]].key;
    let mut groups = alike(histories, gist, first_series);
    if groups.len() > 1 {
        groups.retain(|group| group.iter().any(|history| history.has_other_winner));
    }
    let finding = |group: Vec<History>| {
        let joined = group.into_iter().reduce(|mut all, history| {
            for ((_, ours), (_, theirs)) in all.stretches.iter_mut().zip(history.stretches) {
                ours.series.extend(theirs.series);
            }
            all
        });
        let History { stretches, has_open_n, has_one_field, .. } = joined?;
        let stretches = stretches.into_iter().map(|(_, stretch)| stretch).collect();
        Some(Finding::Lead { stretches, has_open_n, has_one_field })
    };
    at_most(MOST_LEADS, groups.into_iter().filter_map(finding).collect())
}

/// A stretch runs from a contestant's first win to its last, while nobody else wins. With winners
/// X, nobody, X, Y at four values of N, X has 2 wins in 3 sizes, and then Y has 1 in 1.
fn history(contests: &Contests, by_n: &[Contest]) -> Option<History> {
    let rankings = Vec::from_iter(by_n.iter().filter_map(|contest| contest.ranking.as_ref()));
    let [_, .., last] = rankings[..] else { return None };
    let last_leaders = contestants(&last.leaders);
    let (mut stretches, mut start) = (Vec::<(BTreeSet<_>, Stretch)>::new(), 0);
    for (place, Ranking { leaders, .. }) in rankings.iter().enumerate() {
        let (who, n) = (contestants(leaders), leaders[0].n);
        // A tie counts if it has none of the last leaders, who were then surely behind.
        if who.len() > 1 && !who.is_disjoint(&last_leaders) {
            continue;
        }
        if stretches.last().is_none_or(|(latest, _)| *latest != who) {
            stretches
                .push((who, Stretch { series: Vec::new(), from_n: n, to_n: n, wins: 0, sizes: 0 }));
            start = place;
        }
        let (_, stretch) = stretches.last_mut()?;
        (stretch.to_n, stretch.wins, stretch.sizes) = (n, stretch.wins + 1, place - start + 1);
        stretch.series.extend(contests.places(leaders.iter().copied()));
    }
    (!stretches.is_empty()).then(|| History {
        has_open_n: stretches.iter().map(|(_, it)| it.sizes).sum::<usize>() < rankings.len(),
        has_one_field: rankings.iter().map(|it| field(it)).all_equal(),
        has_other_winner: stretches.iter().any(|(who, _)| *who != last_leaders),
        stretches,
    })
}
