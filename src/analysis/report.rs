//! The report: cells gathered into series, each with its fit, verdict and claims.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::claims::{Cells, claims};
use super::fit::Points;
use super::{CellSummary, Claim, Growth, LawFit, Status, Tally, Verdict};
use crate::words::compact;

#[derive(Serialize)]
pub struct Report {
    pub series: Vec<Series>,
}

/// What the cells of a series share.
#[derive(Serialize)]
pub struct SeriesName {
    pub algo: &'static str,
    pub engine: &'static str,
    pub k_rule: String,
    pub d_rule: Option<String>,
}

#[derive(Serialize)]
pub struct Series {
    #[serde(flatten)]
    pub name: SeriesName,
    #[serde(flatten)]
    pub growth: Growth,
    /// The verdict in plain words.
    pub sentence: String,
    pub laws: Vec<LawFit>,
    pub claims: Vec<Claim>,
    pub cells: Vec<CellSummary>,
}

impl Report {
    pub fn new(tally: &Tally) -> Self {
        let mut series = BTreeMap::<_, Vec<_>>::new();
        for (cell, sums) in &tally.cells {
            series
                .entry((cell.algo, cell.engine, cell.k_rule, cell.d_rule))
                .or_default()
                .push((cell, sums));
        }
        Self { series: series.values().map(|cells| Series::new(cells)).collect() }
    }

    /// What fails a check: a series that exceeds the bound, or an inequality broken on a trial.
    pub fn violations(&self) -> Vec<String> {
        let mut violations = Vec::new();
        for Series { name, growth, claims, .. } in &self.series {
            if growth.verdict == Verdict::Exceeds {
                violations.push(format!("{name}: the mean waste exceeds √N ln N"));
            }
            let broken =
                claims.iter().filter(|claim| claim.per_trial && claim.status == Status::Failed);
            violations.extend(
                broken.map(|claim| format!("{name}: {} fails {}", claim.claim, claim.figure)),
            );
        }
        violations
    }
}

impl Series {
    fn new(cells: &Cells) -> Self {
        let (first, last) = (cells[0].0, cells[cells.len() - 1].0);
        let points = Points::new(cells.iter().map(|(cell, tally)| (cell.n, tally.s_sp)));
        let growth = points.as_ref().map(Points::growth).unwrap_or_default();
        let sentence = match &points {
            Ok(_) => sentence(&growth, first.n, last.n),
            Err(need) => format!("The data are too few to judge the growth: the fit needs {need}."),
        };
        Self {
            name: SeriesName {
                algo: first.algo.name(),
                engine: first.engine.name(),
                k_rule: first.k_rule.to_string(),
                d_rule: first.d_rule.map(|rule| rule.to_string()),
            },
            growth,
            sentence,
            laws: points.as_ref().map(Points::laws).unwrap_or_default(),
            claims: claims(cells),
            cells: cells.iter().map(|(cell, tally)| CellSummary::new(cell, tally)).collect(),
        }
    }
}

fn sentence(growth: &Growth, least_n: u64, greatest_n: u64) -> String {
    let finding = match growth.verdict {
        Verdict::Within => "grows more slowly than",
        Verdict::Exceeds => "grows faster than",
        _ => "cannot be told from a multiple of",
    };
    format!(
        "From N = {} to {}, the mean waste {finding} √N ln N. This is evidence over a finite range, \
         not a proof.",
        compact(least_n),
        compact(greatest_n)
    )
}

impl fmt::Display for SeriesName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "algo {}, k = {}", self.algo, self.k_rule)?;
        if let Some(d_rule) = &self.d_rule {
            write!(formatter, ", d = {d_rule}")?;
        }
        write!(formatter, ", engine {}", self.engine)
    }
}
