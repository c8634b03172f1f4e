//! The report: cells gathered into series, and the answer that they give.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::answer;
use super::series::Series;
use super::summary::{CellSummary, WasteTally};
use crate::algorithms::FORECAST;
use crate::plan::{Cell, Defaults};
use crate::statistics::paper::{Status, Verdict};
use crate::statistics::reliable_intervals;

/// What some rows show: the figures of each cell, and the growth of each series with N.
#[derive(Serialize)]
pub struct Report {
    pub(crate) series: Vec<Series>,
    pub(crate) answer: String,
}

impl Report {
    /// The report of a sweep that has just run.
    pub(crate) fn of_sweep(tally: WasteTally) -> Self {
        Self::new(tally, &Defaults::new(), 1)
    }

    /// Growth is fitted from `min_n` on. `defaults` serve for algorithms that this program lacks.
    pub(super) fn new(mut tally: WasteTally, defaults: &Defaults, min_n: u64) -> Self {
        tally.finish();
        let (mut by_series, mut set_names) =
            (BTreeMap::<_, Vec<_>>::new(), BTreeMap::<_, BTreeSet<_>>::new());
        for (cell, sums) in &tally.cells {
            by_series.entry(cell.series).or_default().push((cell, &**sums));
            set_names
                .entry(cell.series.algo)
                .or_default()
                .extend(cell.series.params.iter().map(|(name, _)| name));
        }
        let mut reliable = BTreeSet::new();
        for cells in by_series.values() {
            let answers =
                reliable_intervals(&Vec::from_iter(cells.iter().map(|(_, sums)| sums.values)));
            reliable.extend(
                cells
                    .iter()
                    .zip(answers)
                    .filter(|(_, is_reliable)| *is_reliable)
                    .map(|((cell, _), _)| **cell),
            );
        }
        let summarise = |cells: &Vec<(&Cell, _)>| {
            let (cell, algo) = (cells[0].0, cells[0].0.series.algo);
            let value = |name| {
                let recorded = defaults.get(&(algo, name)).map(|default| default.get());
                cell.parameter(name)
                    .or(recorded)
                    .or((name == FORECAST.name).then_some(FORECAST.default))
            };
            let parameters = set_names[&algo].iter().map(|&name| (name, value(name))).collect();
            let summaries = cells.iter().map(|(cell, _)| CellSummary::new(cell, &tally, &reliable));
            Series { parameters, cells: summaries.collect(), ..Series::new(cells, min_n) }
        };
        let series: Vec<_> = by_series.values().map(summarise).collect();
        Self { answer: answer::answer(&series, &tally), series }
    }

    /// What the rows show, in a few sentences.
    pub fn answer(&self) -> &str {
        &self.answer
    }

    /// Every figure, as `msp-sim report --format json` gives it.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every key is a string")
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
        for Series { key, growth, claims, .. } in &self.series {
            if growth.verdict == Verdict::Exceeds && key.is_papers_model() {
                violations.push(format!("{key}: the mean waste exceeds √N ln N"));
            }
            let broken =
                claims.iter().filter(|claim| claim.per_trial && claim.status == Status::Failed);
            violations.extend(
                broken.map(|claim| format!("{key}: {} fails {}", claim.claim, claim.figure)),
            );
        }
        violations
    }
}
