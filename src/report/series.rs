//! One series in a report, with its fit, verdict and claims.

use std::collections::BTreeMap;

use serde::Serialize;

use super::summary::CellSummary;
use crate::plan::{Axis, Cell, Scope, SeriesKey};
use crate::statistics::CellTally;
use crate::statistics::paper::{Claim, Growth, LawFit, PaperTally, Points, Verdict, test_claims};
use crate::support::words::compact;

#[derive(Serialize)]
pub(crate) struct Series {
    #[serde(flatten)]
    pub(crate) key: SeriesKey,
    #[serde(flatten)]
    pub(crate) growth: Growth,
    /// The verdict in plain words.
    pub(super) sentence: String,
    /// The algorithm's name and colour in figures, as far as this program knows them.
    pub(crate) title: &'static str,
    pub(crate) colour: Option<&'static str>,
    pub(super) labels: serde_json::Map<String, serde_json::Value>,
    /// Each parameter that any series of this algorithm sets. `None` is a default that is not known.
    pub(crate) parameters: BTreeMap<&'static str, Option<f64>>,
    pub(crate) laws: Vec<LawFit>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) cells: Vec<CellSummary>,
}

impl Series {
    pub(super) fn new(cells: &[(&Cell, &CellTally<PaperTally>)], min_n: u64) -> Self {
        let points = Points::new(cells.iter().map(|(cell, tally)| (cell.n, tally.values)), min_n);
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
            claims: test_claims(
                &Vec::from_iter(cells.iter().map(|(cell, tally)| (*cell, &tally.further))),
                min_n,
            ),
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
