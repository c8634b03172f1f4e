//! How Algorithm A stands to its paper: within its bound or not covered by it, and near its limit or not.

use super::contest::alike;
use super::finding::{Finding, at_most};
use crate::algorithms::Algorithm;
use crate::report::series::SeriesSummary;
use crate::statistics::paper::{Verdict, can_test_theorem};

const MOST_VERDICTS: usize = 4;
const MOST_UNCOVERED: usize = 3;

/// Beside someone's own algorithm A is only the baseline, and is news only if it fails.
fn is_the_subject(all: &[SeriesSummary]) -> bool {
    all.iter().all(|series| series.key.algo.is_built_in())
}

pub(super) fn bound(all: &[SeriesSummary]) -> Vec<Finding> {
    let is_subject = is_the_subject(all);
    let covered = all.iter().enumerate().filter(|(_, series)| {
        can_test_theorem(series.cells.iter().map(|summary| &summary.cell))
            && !series.key.k_rule.outgrows_sqrt()
            && (is_subject || series.growth.verdict == Verdict::Exceeds)
    });
    let gist = |(_, it): &(_, &SeriesSummary)| (it.growth.verdict, it.fit_needs.clone());
    let mut groups = alike(covered, gist, |(_, series)| series.key);
    // That the data are too few is worth a line only if there is nothing else to say.
    let is_judged = |group: &Vec<(usize, &SeriesSummary)>| group[0].1.fit_needs.is_none();
    if groups.iter().any(is_judged) || all.iter().any(|it| it.key.algo != Algorithm::A) {
        groups.retain(is_judged);
    }
    groups.sort_by_key(|group| group[0].1.growth.verdict != Verdict::Exceeds);
    let finding = |group: Vec<(usize, &SeriesSummary)>| Finding::Bound {
        series: group.iter().map(|(place, _)| *place).collect(),
        verdict: group[0].1.growth.verdict,
    };
    at_most(MOST_VERDICTS, groups.into_iter().map(finding).collect())
}

pub(super) fn uncovered(all: &[SeriesSummary]) -> Vec<Finding> {
    let uncovered = all.iter().enumerate().filter(|(_, series)| {
        series.key.algo == Algorithm::A
            && series.key.is_papers_model()
            && series.last().has_too_many_strips()
    });
    let gist = |(_, it): &(_, &SeriesSummary)| {
        (
            it.last().n,
            it.key.d_rule,
            it.key.k_rule.outgrows_sqrt(),
            it.growth.verdict == Verdict::Exceeds,
        )
    };
    let finding = |group: Vec<(usize, &SeriesSummary)>| Finding::Uncovered {
        n: group[0].1.last().n,
        series: group.iter().map(|(place, _)| *place).collect(),
    };
    let groups = alike(uncovered, gist, |(_, series)| series.key);
    at_most(MOST_UNCOVERED, groups.into_iter().map(finding).collect())
}

pub(super) fn limit(all: &[SeriesSummary]) -> Option<Finding> {
    let series = Vec::from_iter((0..all.len()).filter(|&place| all[place].last().limit.is_some()));
    let holds_limit = |&&place: &&usize| {
        let cell = all[place].last();
        cell.scaled_interval()
            .zip(cell.limit)
            .is_some_and(|((low, high), it)| (low..=high).contains(&it))
    };
    let inside = series.iter().filter(holds_limit).count();
    (is_the_subject(all) && !series.is_empty()).then_some(Finding::Limit { series, inside })
}
