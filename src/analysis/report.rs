//! The report: cells gathered into series, each with its fit, verdict and claims.

use std::collections::BTreeMap;

use serde::Serialize;

use super::claims::{Cells, Claim, Status, claims};
use super::growth::{Growth, LawFit, Points, Verdict};
use super::summary::CellSummary;
use super::tally::Tally;
use crate::experiment::{Cell, SeriesKey};
use crate::words::compact;

#[derive(Serialize)]
pub struct Report {
    pub series: Vec<Series>,
}

#[derive(Serialize)]
pub struct Series {
    #[serde(flatten)]
    pub key: SeriesKey,
    #[serde(flatten)]
    pub growth: Growth,
    /// The verdict in plain words.
    pub sentence: String,
    /// The algorithm's name and colour in figures, as far as this program knows them.
    pub title: &'static str,
    pub colour: Option<&'static str>,
    pub laws: Vec<LawFit>,
    pub claims: Vec<Claim>,
    pub cells: Vec<CellSummary>,
}

impl Report {
    /// Growth is fitted from `min_n` on.
    pub fn new(tally: &Tally, min_n: u64) -> Self {
        let (mut series, mut firsts) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
        let peers = |cell: &Cell| (cell.n, cell.series.sizes, cell.series.engine);
        for (cell, sums) in &tally.cells {
            series.entry(cell.series).or_default().push((cell, sums));
            firsts.entry(peers(cell)).or_insert(cell);
        }
        let with_summaries = |cells: &Vec<_>| {
            let summary = |&(cell, sums)| CellSummary::new(cell, sums, firsts[&peers(cell)]);
            Series::new(cells, cells.iter().map(summary).collect(), min_n)
        };
        Self { series: series.values().map(with_summaries).collect() }
    }

    /// All the cells, in the order of rows in a file.
    pub fn cells(&self) -> Vec<&CellSummary> {
        let mut cells: Vec<_> = self.series.iter().flat_map(|series| &series.cells).collect();
        cells.sort_by_key(|summary| summary.cell);
        cells
    }

    /// What fails a check: a series that exceeds the bound, or an inequality broken on a trial.
    /// The paper promises neither for other sizes than uniform ones.
    pub fn violations(&self) -> Vec<String> {
        let mut violations = Vec::new();
        for Series { key, growth, claims, .. } in &self.series {
            if growth.verdict == Verdict::Exceeds && key.sizes.is_uniform() {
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
    fn new(cells: &Cells, summaries: Vec<CellSummary>, min_n: u64) -> Self {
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
        Self {
            key,
            growth,
            sentence,
            title: key.algo.definition().map_or(key.algo.name(), |definition| definition.title),
            colour: key.algo.definition().map(|definition| definition.colour),
            laws: points.as_ref().map(Points::laws).unwrap_or_default(),
            claims: claims(cells, min_n),
            cells: summaries,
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
