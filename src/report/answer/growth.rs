//! How the waste grows with N: whether Algorithm A is within the paper's bound, and who grows like N.

use std::collections::BTreeSet;

use super::contest::{Contests, alike, contestant};
use super::finding::{Finding, at_most};
use crate::algorithms::Algorithm;
use crate::report::series::SeriesSummary;
use crate::statistics::paper::{Verdict, can_test_theorem};

const MOST_VERDICTS: usize = 4;
const MOST_LINEAR: usize = 3;

pub(super) fn papers_bound(contests: &Contests) -> Vec<Finding> {
    // Beside someone's own algorithm A is only the baseline, and its bound is news only if it fails.
    let is_subject = contests.series.iter().all(|series| series.key.algo.is_built_in());
    let covered = contests.series.iter().enumerate().filter(|(_, series)| {
        can_test_theorem(series.cells.iter().map(|summary| &summary.cell))
            && (is_subject || series.growth.verdict == Verdict::Exceeds)
    });
    let gist = |(_, it): &(_, &SeriesSummary)| (it.growth.verdict, it.fit_needs.clone());
    let mut groups = alike(covered, gist, |(_, series)| series.key);
    // That the data are too few is worth a line only if there is nothing else to say.
    let is_judged = |group: &Vec<(usize, &SeriesSummary)>| group[0].1.fit_needs.is_none();
    if groups.iter().any(is_judged) || contests.series.iter().any(|it| it.key.algo != Algorithm::A)
    {
        groups.retain(is_judged);
    }
    groups.sort_by_key(|group| group[0].1.growth.verdict != Verdict::Exceeds);
    let finding = |group: Vec<(usize, &SeriesSummary)>| Finding::Bound {
        series: group.iter().map(|(place, _)| *place).collect(),
        verdict: group[0].1.growth.verdict,
    };
    at_most(MOST_VERDICTS, groups.into_iter().map(finding).collect())
}

/// A constant of √N means little for these. Each contestant counts in its best form.
pub(super) fn linear_growth(contests: &Contests) -> Vec<Finding> {
    let key = |place: &usize| contests.series[*place].key;
    let mut linear = contests.places(contests.last_forms(|_| true).iter().map(|forms| forms[0]));
    linear.retain(|&place| contests.series[place].grows_like_n());
    let has_sample = linear.iter().any(|&place| contests.series[place].needs_sample_caveat());

    let by_problem =
        linear.chunk_by(|a, b| key(a).without_algorithm() == key(b).without_algorithm());
    let gist =
        |places: &&[usize]| BTreeSet::from_iter(places.iter().map(|it| contestant(&key(it))));
    let groups = alike(by_problem, gist, |places| key(&places[0]));
    let findings = groups.into_iter().map(|group| Finding::Linear { series: group.concat() });
    let mut findings = at_most(MOST_LINEAR, findings.collect());
    findings.extend(has_sample.then_some(Finding::Sample));
    findings
}
