//! The answer with which a report opens: who wins, by how much, where that changes, and how surely.
//!
//! The files here turn the summaries into [`Finding`]s, which are data. Only the two files of
//! wording make sentences of them. A *problem* is a choice of k, sizes, order, strips and engine. A *contestant* is an
//! algorithm, or one version of a program; its *forms* differ in d or in parameters.

mod amounts;
mod best_value;
mod contest;
mod finding;
mod growth;
mod names;
mod paper;
mod paper_wording;
mod winners;
mod wording;

use std::collections::BTreeSet;

use serde::Serialize;

use super::series::SeriesSummary;
use super::summary::ReportTally;
use super::used_d::UsedD;
use crate::statistics::Measure;
use crate::support::text::Text;
use contest::Contests;
use names::Names;

pub(super) use contest::Outcome;
pub(super) use finding::{Finding, Unfinished};
pub(super) use wording::{doubt_note, weak_bound_note};

/// A finding with its sentence.
#[derive(Serialize)]
pub(super) struct Line {
    pub(super) text: Text,
    #[serde(flatten)]
    pub(super) finding: Finding,
}

/// What the summaries cannot tell of the rows behind them.
#[derive(Default)]
pub(super) struct Circumstances {
    pub(super) unfinished: Option<Unfinished>,
    /// The series that the user did not choose.
    pub(super) series_left_out: usize,
}

/// The lines of the answer, and how every contest ended.
pub(super) fn answer(
    series: &[SeriesSummary],
    tally: &ReportTally,
    used_d: &UsedD,
    Circumstances { unfinished, series_left_out }: Circumstances,
    trials_to_trust: Option<u64>,
) -> (Vec<Line>, Vec<Outcome>) {
    let contests = Contests::new(series, tally);
    let cells = || series.iter().flat_map(|series| &series.cells);
    let trials = || cells().map(|cell| cell.trials);
    let mut findings = Vec::from_iter(unfinished.map(Finding::Unfinished));
    findings.push(Finding::Setting {
        least_trials: trials().min().unwrap_or(0),
        most_trials: trials().max().unwrap_or(0),
        series_left_out,
        without_column: tally.without_measure.iter().map(|algo| algo.name()).collect(),
    });
    let leaps = cells().filter(|cell| cell.is_pooled_leap()).map(|cell| cell.n);
    let sizes = Vec::from_iter(BTreeSet::from_iter(leaps));
    findings.extend((!sizes.is_empty()).then_some(Finding::Pooled { sizes }));
    findings.extend(winners::at_the_largest_n(&contests));
    findings.extend(winners::leads(&contests));
    findings.extend(best_value::best_values(&contests));
    findings.extend(amounts::wastes(&contests));
    findings.extend(growth::unavoidable(&contests));
    findings.extend(amounts::ratios(&contests, &findings));
    findings.extend(
        cells().any(|it| it.has_competitive_ratio(tally.measure)).then_some(Finding::WeakBound),
    );
    findings.extend(paper::limit(series));
    if tally.measure == Measure::Waste {
        findings.extend(paper::uncovered(series));
        findings.extend(paper::bound(series));
    }
    findings.extend(growth::linear_growth(&contests));
    findings.extend(best_value::rounded_d(series));
    let has_mark = findings.iter().any(Finding::is_doubtful);
    findings.extend(trials_to_trust.filter(|_| has_mark).map(|trials| Finding::Doubt { trials }));

    let names = Names::new(series, tally.measure, used_d);
    let line = |finding| Line { text: wording::sentence(&finding, &names), finding };
    (findings.into_iter().map(line).collect(), contests.into_outcomes())
}
