//! Whose mean grows like N.

use std::collections::BTreeSet;

use super::contest::{Contests, alike, contestant};
use super::finding::{Finding, at_most};

const MOST_LINEAR: usize = 3;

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
