//! One series in a report, with its fit, verdict and claims.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde::Serialize;

use super::excess::pairs_with_bound;
use super::summary::{CellSummary, ReportTally};
use super::used_d::UsedD;
use crate::plan::{Axis, Scope, SeriesKey};
use crate::statistics::paper::{Claim, Growth, Limits, Points, RateFit, Verdict, test_claims};
use crate::statistics::{Measure, Unit};
use crate::support::text::{Text, text};
use crate::support::words::compact;
use crate::workload::Sizes;

/// A template. The rows do not say how large a sample is.
pub(super) const SAMPLE_CAVEAT: &str = "Once $N$ is far above a sample's size, its rectangles \
    repeat; so that growth is true of the sample, and need not be of the law behind it.";

/// The cells that differ only in N, and how their mean waste grows with it.
// `docs/reference/formats.md` defines the fields.
#[derive(Serialize)]
pub struct SeriesSummary {
    #[serde(skip)]
    pub(crate) key: SeriesKey,
    /// The key's fields, with the engines that its cells really have.
    #[serde(flatten)]
    stored: serde_json::Value,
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
    #[serde(rename = "laws")]
    pub(crate) rates: Vec<RateFit>,
    pub(crate) claims: Vec<Claim>,
    pub(crate) cells: Vec<CellSummary>,
    /// For its last cell.
    limit_distribution: Option<Vec<[f64; 2]>>,
    /// The same fit for its waste above `lp-bound`, if the data allow one.
    pub(super) excess_growth: Option<Growth>,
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
        tally: &ReportTally,
        min_n: u64,
        parameters: BTreeMap<&'static str, Option<f64>>,
        used_d: &UsedD,
        cells: Vec<CellSummary>,
    ) -> Self {
        let (key, measure) = (cells[0].cell.series, tally.measure);
        let sums = |summary: &CellSummary| &tally.cells[&summary.cell];
        let points = match measure.unit() {
            Unit::SqrtN => Points::new(cells.iter().map(|it| (it.n, sums(it).values)), min_n),
            _ => Err(text!("a column that grows like $√N$, which the {} need not", measure.noun())),
        };
        let growth = |points: &Points| match key.k_rule.outgrows_sqrt() {
            true => points.growth_with_large_k(key.k_rule),
            false => points.growth(),
        };
        let excesses = cells.iter().filter_map(|it| {
            Some((it.n, pairs_with_bound(&it.cell, sums(it), measure)?.differences))
        });
        let excess_growth = Points::new(excesses, min_n).ok().as_ref().map(growth);
        let further = Vec::from_iter(cells.iter().map(|it| (it.cell(), &sums(it).further)));
        let claims = test_claims(&further, min_n);
        let mut stored = serde_json::json!(key);
        stored[Axis::ENGINE.column] =
            cells.iter().map(|it| it.engine).sorted().dedup().join("+").into();
        let series = Self {
            key,
            stored,
            growth: points.as_ref().map(growth).unwrap_or_default(),
            sentence: String::new(),
            title: key.algo.title(),
            labels: labels(&key, used_d),
            colour: key.algo.definition().map(|definition| definition.colour),
            parameters,
            rates: points.as_ref().map(Points::rates).unwrap_or_default(),
            claims,
            limit_distribution: cells
                .last()
                .and_then(|it| Limits::of(&it.cell)?.distribution(measure)),
            cells,
            excess_growth,
            fit_needs: points.err(),
        };
        Self { sentence: series.verdict_in_words(measure), ..series }
    }

    /// Its cell of the largest N.
    pub(super) fn last(&self) -> &CellSummary {
        &self.cells[self.cells.len() - 1]
    }

    /// Its cell of the largest N at which `lp-bound` ran too.
    pub(super) fn last_with_excess(&self) -> Option<&CellSummary> {
        self.cells.iter().rfind(|cell| cell.excess.mean.is_some())
    }

    pub(super) fn at(&self, n: u64) -> Option<&CellSummary> {
        self.cells.get(self.cells.binary_search_by_key(&n, |cell| cell.n).ok()?)
    }

    /// Whether its fast growth may be that of a sample alone.
    pub(super) fn needs_sample_caveat(&self) -> bool {
        self.growth.verdict == Verdict::Exceeds && matches!(self.key.sizes, Sizes::Sample(_))
    }

    pub(super) fn is_always_zero(&self) -> bool {
        self.cells.iter().all(|cell| cell.max == 0.0)
    }

    fn verdict_in_words(&self, measure: Measure) -> String {
        let (growth, noun) = (&self.growth, measure.noun());
        let (least_n, finding) = match (growth.verdict, &self.fit_needs) {
            _ if measure.unit() != Unit::SqrtN => {
                return format!("The {noun} need not grow like √N, so its growth is not fitted.");
            }
            (_, Some(_)) if self.is_always_zero() => {
                return format!(
                    "{}, so there is no growth to fit.",
                    always_zero(measure).capitalized()
                );
            }
            (Verdict::Uncovered, _) => {
                return "Here k grows faster than √N, so the paper's bound does not apply.".into();
            }
            (_, Some(needs)) => {
                return format!("The data are too few to judge the growth: the fit needs {needs}.");
            }
            _ if growth.is_linear() => {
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
            "From N = {} to {}, the mean {noun} {finding} √N ln N. This is evidence over a finite \
             range, not a proof.{caveat}",
            compact(least_n.unwrap_or_default()),
            compact(growth.fit_to_n.unwrap_or_default())
        )
    }
}

/// Says that a measure is 0 throughout.
pub(super) fn always_zero(measure: Measure) -> Text {
    match measure {
        Measure::Waste => "no trial wasted anything".into(),
        other => text!("the {} is 0 in every trial", other.noun()),
    }
}

/// For each axis: its `text` in a figure, and whether it `is_usual`, and so need not be shown when
/// all the curves agree.
fn labels(key: &SeriesKey, used_d: &UsedD) -> serde_json::Map<String, serde_json::Value> {
    let label = |axis: &Axis| {
        let text = used_d.label(axis, key).unwrap_or_default();
        let is_usual = axis.is_usual_in(key) || axis.scope == Scope::Own;
        (axis.column.to_owned(), serde_json::json!({ "text": text, "is_usual": is_usual }))
    };
    Axis::ALL.iter().map(label).collect()
}
