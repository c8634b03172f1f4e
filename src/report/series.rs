//! One series in a report, with its fit, verdict and claims.

use std::collections::BTreeMap;

use serde::Serialize;

use super::summary::CellSummary;
use crate::plan::{Axis, Cell, Scope, SeriesKey};
use crate::statistics::CellTally;
use crate::statistics::paper::{Claim, Growth, LawFit, PaperTally, Points, Verdict, test_claims};
use crate::support::text::Text;
use crate::support::words::compact;
use crate::workload::Sizes;

/// A template. The rows do not say how large a sample is.
pub(super) const SAMPLE_CAVEAT: &str = "Once $N$ is far above a sample's size, its rectangles \
    repeat; so that growth is true of the sample, and need not be of the law behind it.";

/// The cells that differ only in N, and how their mean waste grows with it.
// `docs/formats.md` defines the fields.
#[derive(Serialize)]
pub struct SeriesSummary {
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
    /// What the cells lack for a fit, if there is none.
    #[serde(skip)]
    pub(super) fit_needs: Option<Text>,
}

impl SeriesSummary {
    /// Its cells, by ascending N. There is at least one.
    pub fn cells(&self) -> &[CellSummary] {
        &self.cells
    }

    /// Whether the mean waste stays within the paper's bound of √N ln N.
    pub fn verdict(&self) -> Verdict {
        self.growth.verdict
    }

    /// The exponent β in a fit of the mean waste as c·√N·(ln N)^β, if the data allow a fit.
    pub fn beta(&self) -> Option<f64> {
        self.growth.beta
    }

    /// The ends of the 95% interval of [β](Self::beta).
    pub fn beta_interval(&self) -> Option<(f64, f64)> {
        self.growth.beta_low.zip(self.growth.beta_high)
    }

    /// The exponent in a fit of the mean waste as a plain power of N, if the data allow a fit.
    pub fn n_exponent(&self) -> Option<f64> {
        self.growth.n_exponent
    }

    /// The ends of the 95% interval of [that exponent](Self::n_exponent).
    pub fn n_exponent_interval(&self) -> Option<(f64, f64)> {
        self.growth.n_exponent_low.zip(self.growth.n_exponent_high)
    }

    pub(super) fn new(
        tallies: &[(&Cell, &CellTally<PaperTally>)],
        min_n: u64,
        parameters: BTreeMap<&'static str, Option<f64>>,
        cells: Vec<CellSummary>,
    ) -> Self {
        let points = Points::new(tallies.iter().map(|(cell, tally)| (cell.n, tally.values)), min_n);
        let key = tallies[0].0.series;
        let further = Vec::from_iter(tallies.iter().map(|(cell, tally)| (*cell, &tally.further)));
        let series = Self {
            key,
            growth: points.as_ref().map(Points::growth).unwrap_or_default(),
            sentence: String::new(),
            title: key.algo.title(),
            labels: labels(&key),
            colour: key.algo.definition().map(|definition| definition.colour),
            parameters,
            laws: points.as_ref().map(Points::laws).unwrap_or_default(),
            claims: test_claims(&further, min_n),
            cells,
            fit_needs: points.err(),
        };
        Self { sentence: series.verdict_in_words(), ..series }
    }

    pub(super) fn at(&self, n: u64) -> Option<&CellSummary> {
        self.cells.get(self.cells.binary_search_by_key(&n, |cell| cell.n).ok()?)
    }

    pub(super) fn grows_like_n(&self) -> bool {
        self.growth.verdict == Verdict::Exceeds && self.growth.is_linear()
    }

    /// Whether its fast growth may be that of a sample alone.
    pub(super) fn needs_sample_caveat(&self) -> bool {
        self.growth.verdict == Verdict::Exceeds && matches!(self.key.sizes, Sizes::Sample(_))
    }

    pub(super) fn wastes_nothing(&self) -> bool {
        self.cells.iter().all(|cell| cell.max == 0.0)
    }

    fn verdict_in_words(&self) -> String {
        let growth = &self.growth;
        let (least_n, finding) = match (growth.verdict, &self.fit_needs) {
            (_, Some(_)) if self.wastes_nothing() => {
                return "No trial wasted anything, so there is no growth to fit.".into();
            }
            (_, Some(needs)) => {
                return format!("The data are too few to judge the growth: the fit needs {needs}.");
            }
            _ if self.grows_like_n() => {
                (growth.n_exponent_from_n, "grows like N, which is faster than")
            }
            (Verdict::Exceeds, _) => (growth.beta_from_n, "grows faster than"),
            (Verdict::Within, _) => (growth.beta_from_n, "grows more slowly than"),
            _ => (growth.beta_from_n, "cannot be told from a multiple of"),
        };
        let caveat = match self.needs_sample_caveat() {
            true => format!(" {}", Text::from_template(SAMPLE_CAVEAT, &[])),
            false => String::new(),
        };
        format!(
            "From N = {} to {}, the mean waste {finding} √N ln N. This is evidence over a finite \
             range, not a proof.{caveat}",
            compact(least_n.unwrap_or_default()),
            compact(growth.fit_to_n.unwrap_or_default())
        )
    }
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
