//! The report: cells gathered into series, and the answer that they give.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use serde::Serialize;

use super::answer::{Circumstances, Line, Outcome, answer};
use super::doubts::Doubts;
use super::series::SeriesSummary;
use super::summary::{CellSummary, ReportTally};
use super::used_d::UsedD;
use crate::algorithms::FORECAST;
use crate::plan::{Cell, Defaults};
use crate::statistics::paper::{Status, Verdict};
use crate::statistics::{AxisLabels, Measure};
use crate::workload::ContentId;

/// What some rows show: a summary of each cell, and the growth of each series with N.
#[derive(Serialize)]
pub struct Report {
    pub(crate) series: Vec<SeriesSummary>,
    answer: String,
    pub(super) findings: Vec<Line>,
    pub(super) unfinished: bool,
    pub(super) of: Measure,
    of_labels: AxisLabels,
    #[serde(skip)]
    pub(super) outcomes: Vec<Outcome>,
    #[serde(skip)]
    pub(super) doubts: Doubts,
    #[serde(skip)]
    pub(super) used_d: UsedD,
}

/// Two samples or tables with one name get the start of their hashes in their labels.
fn tell_namesakes_apart(tally: &mut ReportTally) {
    let ids = tally.cells.keys().flat_map(|cell| cell.series.sizes.contents());
    let named = BTreeSet::from_iter(ids.map(|id| (id.kind(), id.name(), id)));
    let shared =
        BTreeSet::from_iter(named.iter().map(|&(kind, name, _)| (kind, name)).duplicates());
    if !shared.is_empty() {
        let marked = |id: ContentId| {
            if shared.contains(&(id.kind(), id.name())) { id.told_apart() } else { id }
        };
        let with_marks = |(mut cell, sums): (Cell, _)| {
            cell.series.sizes = cell.series.sizes.with_contents(marked);
            (cell, sums)
        };
        tally.cells =
            BTreeMap::from_iter(std::mem::take(&mut tally.cells).into_iter().map(with_marks));
    }
}

impl Report {
    /// The report of a sweep that has just run.
    pub(crate) fn of_sweep(tally: ReportTally) -> Self {
        Self::new(tally, &Defaults::new(), 1, Circumstances::default())
    }

    /// Growth is fitted from `min_n` on. `defaults` serve for algorithms that this program lacks.
    pub(super) fn new(
        mut tally: ReportTally,
        defaults: &Defaults,
        min_n: u64,
        circumstances: Circumstances,
    ) -> Self {
        tally.finish();
        tell_namesakes_apart(&mut tally);
        let (mut by_series, mut set_names) =
            (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, BTreeSet<_>>::new());
        for (cell, sums) in &tally.cells {
            by_series.entry(cell.series).or_default().push((cell, &**sums));
            set_names
                .entry(cell.series.algo)
                .or_default()
                .extend(cell.series.params.iter().map(|(name, _)| name));
        }
        let (mut doubts, used_d) = (Doubts::default(), UsedD::of(tally.cells.keys()));
        by_series.values().for_each(|series| doubts.judge(series, tally.measure));
        let summarise = |cells: &Vec<(&Cell, _)>| {
            let key = cells[0].0.series;
            let value = |name| {
                key.parameter(name, defaults)
                    .or((name == FORECAST.name).then_some(FORECAST.default))
            };
            let parameters =
                BTreeMap::from_iter(set_names[&key.algo].iter().map(|&name| (name, value(name))));
            let summaries = cells.iter().map(|(cell, _)| CellSummary::new(cell, &tally, &doubts));
            SeriesSummary::new(&tally, min_n, parameters, &used_d, summaries.collect())
        };
        let series: Vec<_> = by_series.values().map(summarise).collect();
        let unfinished = circumstances.unfinished.is_some();
        let (findings, outcomes) =
            answer(&series, &tally, &used_d, circumstances, doubts.trials_to_trust());
        let answer = findings.iter().map(|line| &line.text).join(" ");
        let of_labels = tally.measure.labels();
        Self {
            series,
            answer,
            findings,
            unfinished,
            of: tally.measure,
            of_labels,
            outcomes,
            doubts,
            used_d,
        }
    }

    /// What the rows show, in a few sentences.
    pub fn answer(&self) -> &str {
        &self.answer
    }

    /// The sentences of the [answer](Self::answer), one for each finding.
    pub fn findings(&self) -> impl Iterator<Item = &str> {
        self.findings.iter().map(|line| line.text.plain())
    }

    /// Every number, as `msp-sim report --format json` gives it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string")
    }

    /// Each series, with its verdict and its exponents.
    pub fn series(&self) -> &[SeriesSummary] {
        &self.series
    }

    /// All the cells, in the order of rows in a file.
    pub fn cells(&self) -> Vec<&CellSummary> {
        let mut cells: Vec<_> = self.series.iter().flat_map(|series| &series.cells).collect();
        cells.sort_by_key(|summary| summary.cell);
        cells
    }

    /// What fails a check: a series that exceeds the bound, or an inequality broken on a trial.
    /// The paper promises neither outside its own model.
    pub(crate) fn violations(&self) -> Vec<String> {
        let mut violations = Vec::new();
        for SeriesSummary { key, growth, claims, .. } in &self.series {
            if growth.verdict == Verdict::Exceeds && key.is_papers_model() {
                violations.push(format!("{key}: the mean waste exceeds √N ln N"));
            }
            let broken =
                claims.iter().filter(|claim| claim.per_trial && claim.status == Status::Failed);
            violations.extend(
                broken.map(|claim| format!("{key}: {} fails {}", claim.claim, claim.evidence)),
            );
        }
        violations
    }
}
