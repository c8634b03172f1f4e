//! The report: cells gathered into series, each with its fit, verdict and claims.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::answer;
use super::summary::CellSummary;
use crate::algorithms::FORECAST;
use crate::plan::{Axis, Cell, Scope, SeriesKey};
use crate::statistics::paper::{
    Claim, Growth, LawFit, Points, SeriesCells, Status, Verdict, test_claims,
};
use crate::statistics::{Tally, reliable_intervals};
use crate::support::words::compact;

/// What some rows show: the figures of each cell, and the growth of each series with N.
#[derive(Serialize)]
pub struct Report {
    pub(crate) series: Vec<Series>,
    pub(crate) answer: String,
}

#[derive(Serialize)]
pub(crate) struct Series {
    #[serde(flatten)]
    pub(crate) key: SeriesKey,
    #[serde(flatten)]
    pub(crate) growth: Growth,
    /// The verdict in plain words.
    pub(crate) sentence: String,
    /// The algorithm's name and colour in figures, as far as this program knows them.
    pub(crate) title: &'static str,
    pub(crate) colour: Option<&'static str>,
    pub(crate) labels: serde_json::Map<String, serde_json::Value>,
    /// Each parameter that any series of this algorithm sets. `None` is a default that is not known.
    pub(crate) parameters: BTreeMap<&'static str, Option<f64>>,
    pub(crate) laws: Vec<LawFit>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) cells: Vec<CellSummary>,
}

impl Report {
    /// Growth is fitted from `min_n` on.
    pub(crate) fn new(mut tally: Tally, min_n: u64) -> Self {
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
                reliable_intervals(&Vec::from_iter(cells.iter().map(|(_, sums)| sums.s_sp)));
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
                let recorded = tally.defaults.get(&(algo, name)).map(|default| default.get());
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

impl Series {
    fn new(cells: &SeriesCells, min_n: u64) -> Self {
        let points = Points::new(cells.iter().map(|(cell, tally)| (cell.n, tally.s_sp)), min_n);
        let growth = points.as_ref().map(Points::growth).unwrap_or_default();
        let sentence = match &points {
            Ok(_) => sentence(&growth),
            Err(_) if cells.iter().all(|(_, tally)| tally.max == Some(0.0)) => {
                "No trial wasted anything, so there is no growth to fit.".into()
            }
            Err(need) => format!("The data are too few to judge the growth: the fit needs {need}."),
        };
        let key = cells[0].0.series;
        let title = key.algo.title();
        Self {
            key,
            growth,
            sentence,
            title,
            labels: labels(&key),
            colour: key.algo.definition().map(|definition| definition.colour),
            parameters: BTreeMap::new(),
            laws: points.as_ref().map(Points::laws).unwrap_or_default(),
            claims: test_claims(cells, min_n),
            cells: Vec::new(),
        }
    }
}

fn sentence(growth: &Growth) -> String {
    let (least_n, finding) = match growth.verdict {
        Verdict::Exceeds if growth.is_linear() => {
            (growth.n_exponent_from_n, "grows like N, which is faster than")
        }
        Verdict::Exceeds => (growth.beta_from_n, "grows faster than"),
        Verdict::Within => (growth.beta_from_n, "grows more slowly than"),
        Verdict::Borderline | Verdict::Insufficient => {
            (growth.beta_from_n, "cannot be told from a multiple of")
        }
    };
    let misfit = if growth.misfit == Some(true) {
        "One power of ln N does not fit all the cells. "
    } else {
        ""
    };
    format!(
        "{misfit}From N = {} to {}, the mean waste {finding} √N ln N. This is evidence over a finite \
         range, not a proof.",
        compact(least_n.unwrap_or_default()),
        compact(growth.fit_to_n.unwrap_or_default())
    )
}

/// For each axis: its `text` in a figure, and whether it `is_usual`, and so need not be shown when
/// all the curves agree.
fn labels(key: &SeriesKey) -> serde_json::Map<String, serde_json::Value> {
    let label = |axis: &Axis| {
        let text = axis.label(key).unwrap_or_default();
        let is_usual = axis.is_usual_in(key) || axis.scope == Scope::Own;
        (axis.column.to_owned(), serde_json::json!({ "text": text, "is_usual": is_usual }))
    };
    Axis::ALL.iter().map(label).collect()
}
