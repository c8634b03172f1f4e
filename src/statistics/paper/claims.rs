//! The paper's claims besides its theorem, each tested on the algorithms that it is about.

use serde::Serialize;
use statrs::distribution::{DiscreteCDF, Poisson};

use super::growth::{Growth, Points, Verdict};
use super::tally::{Inequality, PaperTally};
use crate::algorithms::Algorithm;
use crate::plan::Cell;
use crate::plan::grammar::DRule;
use crate::statistics::moments::Moments;
use crate::support::text::{Text, text};
use crate::support::words::{compact, counted, grouped};
use crate::workload::Engine;

/// Frozen: the `section` of a claim from the paper of 2019.
pub(crate) const PAPER_OF_2019: &str = "sequel";

/// A series' cells, by ascending N.
type SeriesCells<'a> = [(&'a Cell, &'a PaperTally)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Status {
    Held,
    Failed,
    /// The claim says nothing at these sizes.
    Vacuous,
    /// These data cannot test the claim.
    Untested,
    /// The data allow both the claim and its failure.
    Inconclusive,
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Held => "held",
            Self::Failed => "failed",
            Self::Vacuous => "vacuous",
            Self::Untested => "untested",
            Self::Inconclusive => "inconclusive",
        }
    }
}

/// One claim, tested on one series.
#[derive(Serialize)]
pub(crate) struct Claim {
    pub(crate) claim: Text,
    pub(crate) section: &'static str,
    /// Whether it is an inequality that must hold on every trial.
    pub(crate) per_trial: bool,
    pub(crate) status: Status,
    #[serde(rename = "figure")]
    pub(crate) evidence: Text,
    /// The fit, for a claim about growth.
    pub(crate) growth: Option<Growth>,
}

/// Claims about growth are fitted from `min_n` on.
pub(crate) fn test_claims(cells: &SeriesCells, min_n: u64) -> Vec<Claim> {
    let series = cells[0].0.series;
    let growth =
        |claim, section, cells: &SeriesCells, sample| growth(claim, section, cells, min_n, sample);
    let mut claims = Vec::new();
    if !series.algo.has_containers()
        || !series.is_papers_model()
        || cells.iter().any(|(_, tally)| tally.overflow.count == 0)
    {
        return claims;
    }
    if series.algo == Algorithm::A {
        claims.push(on_every_trial("(H − 1)k ≤ h1 + h2", cells, |tally| tally.level_strips));
        claims.push(on_every_trial("S_sp ≤ container_waste + kH", cells, |tally| {
            tally.split_waste
        }));
        claims.push(growth("E[kH] = O(√N ln N)", "§3.3", cells, |tally| tally.k_times_height));
    }
    let section = if series.algo == Algorithm::Trushnikov { "§2" } else { "§3.3" };
    claims.push(growth("E[container_waste] = O(√N ln N)", section, cells, |tally| {
        tally.container_waste
    }));
    claims.push(growth("E[h1 + h2] = O(√N ln N)", section, cells, |tally| tally.overflow));
    claims.push(growth("E[n1] = O(√N ln N)", "Lemma 4", cells, |tally| tally.n1));
    claims.push(lemma2(cells));
    if series.algo == Algorithm::A {
        claims.extend(bounds_of_2019(cells));
    }
    claims
}

fn on_every_trial(
    claim: &'static str,
    cells: &SeriesCells,
    record: fn(&PaperTally) -> Inequality,
) -> Claim {
    let records = || cells.iter().map(|(cell, tally)| (cell.n, record(tally)));
    let trials = counted(cells.iter().map(|(_, tally)| tally.overflow.count).sum::<u64>(), "trial");
    let (status, evidence) = match records()
        .find_map(|(n, record)| Some((n, record.first_failure?)))
    {
        Some((n, (seed, trial))) => {
            let failures = grouped(records().map(|(_, record)| record.failures).sum::<u64>());
            (
                Status::Failed,
                format!("on {failures} of {trials}; first at n {n}, seed {seed}, trial {trial}")
                    .into(),
            )
        }
        None => {
            let slack =
                records().filter_map(|(_, record)| record.least_slack).fold(f64::MAX, f64::min);
            (Status::Held, format!("on {trials}; least slack {slack:.3}").into())
        }
    };
    Claim {
        claim: Text::formula(claim),
        section: "§3.3",
        per_trial: true,
        status,
        evidence,
        growth: None,
    }
}

fn growth(
    claim: &'static str,
    section: &'static str,
    cells: &SeriesCells,
    min_n: u64,
    sample: fn(&PaperTally) -> Moments,
) -> Claim {
    let fit = |cells: &SeriesCells| {
        Points::new(cells.iter().map(|(cell, tally)| (cell.n, sample(tally))), min_n)
    };
    let (covered, unmet) = within_the_proof(cells);
    let points = fit(&covered).map_err(|need| unmet.clone().unwrap_or(need));
    let (status, evidence, growth) = match points.map(|points| points.growth()) {
        Ok(growth) => {
            let left_out = cells.len() - covered.len();
            let since = unmet.map_or(String::new(), |_| {
                format!("; {} left out", counted(left_out as u64, "cell"))
            });
            let status = match growth.verdict {
                Verdict::Within => Status::Held,
                Verdict::Exceeds => Status::Failed,
                _ => Status::Inconclusive,
            };
            (
                status,
                text!(
                    "{}: {}{}",
                    growth.beta_text().unwrap_or_default(),
                    growth.verdict.name(),
                    since
                ),
                Some(growth),
            )
        }
        Err(need) => (Status::Untested, text!("needs {}", need), None),
    };
    Claim { claim: Text::formula(claim), section, per_trial: false, status, evidence, growth }
}

/// The cells that meet the hypotheses of the paper's proof, and one that the others lack.
fn within_the_proof<'a>(
    cells: &SeriesCells<'a>,
) -> (Vec<(&'a Cell, &'a PaperTally)>, Option<Text>) {
    // The paper's own d/√N lies between 1 and 2. A d that was rounded up to 2k may stray further.
    let d_per_root = |cell: &Cell| cell.d.unwrap_or(0) as f64 / (cell.n as f64).sqrt();
    let last = d_per_root(cells[cells.len() - 1].0);
    let unmet = |cell: &Cell| {
        let has_order =
            cell.series.d_rule.is_some_and(|rule| rule.grows_like_sqrt(cell.series.k_rule))
                && (0.5..=2.0).contains(&(d_per_root(cell) / last));
        cell.unmet_hypothesis().or_else(|| (!has_order).then(|| text!("$d$ of order $√N$")))
    };
    let covered = cells.iter().copied().filter(|(cell, _)| unmet(cell).is_none());
    (covered.collect(), cells.iter().find_map(|(cell, _)| unmet(cell)))
}

fn lemma2(cells: &SeriesCells) -> Claim {
    let direct = || cells.iter().filter(|(cell, _)| cell.series.engine == Engine::Direct);
    let covered = || direct().filter(|(cell, _)| cell.unmet_hypothesis().is_none());
    let tested = || covered().filter(|(_, tally)| tally.lemma2_threshold.is_some());
    let trials: u64 = tested().map(|(_, tally)| tally.overflow.count).sum();
    let early: u64 = tested().map(|(_, tally)| tally.early_spills).sum();
    let (status, evidence) = if direct().next().is_none() {
        (Status::Untested, "the leap engine assumes it".into())
    } else if let Some(need) = direct().find_map(|(cell, _)| cell.unmet_hypothesis())
        && covered().next().is_none()
    {
        (Status::Untested, text!("needs {}", need))
    } else if trials == 0 {
        (Status::Vacuous, text!("the early phase is empty at these $N$"))
    } else {
        // The proof allows each of at most N containers a chance of N^−2.1.
        let allowed = tested()
            .map(|(cell, tally)| tally.overflow.count as f64 * libm::pow(cell.n as f64, -1.1));
        let plausible =
            early == 0 || Poisson::new(allowed.sum()).is_ok_and(|law| law.sf(early - 1) >= 0.01);
        let vacuous = covered().rfind(|(_, tally)| tally.lemma2_threshold.is_none());
        let vacuous = vacuous
            .map_or(Text::default(), |(cell, _)| text!("; vacuous at $N ≤ {}$", compact(cell.n)));
        let evidence = text!("{} of {} early{}", grouped(early), grouped(trials), vacuous);
        (if plausible { Status::Held } else { Status::Failed }, evidence)
    };
    Claim {
        claim: "no spill in the early phase".into(),
        section: "Lemma 2",
        per_trial: false,
        status,
        evidence,
        growth: None,
    }
}

/// The two bounds of Lazarev and Kuzyurin's paper of 2019. They are proved for a close analogue of
/// Algorithm A, with d of order max(k, √N), and for every k and N.
fn bounds_of_2019(cells: &SeriesCells) -> [Claim; 2] {
    [
        bound("E[S_sp] ≥ k/8 − √N/4", cells, -1.0, |n, k| k / 8.0 - n.sqrt() / 4.0),
        bound("E[S_sp] ≤ 6√(N ln N) + 3k", cells, 1.0, |n, k| {
            6.0 * (n * libm::log(n)).sqrt() + 3.0 * k
        }),
    ]
}

/// We do not know what constant that paper has in its d. So d must be from 1 to 2 times
/// max(k, √N), as the first paper's is.
fn has_d_of_that_order(cell: &Cell) -> bool {
    let order = (cell.k as f64).max((cell.n as f64).sqrt());
    (order..=2.0 * order).contains(&(cell.d.unwrap_or(0) as f64))
}

/// `side` is 1 for an upper bound, and −1 for a lower one.
fn bound(claim: &'static str, cells: &SeriesCells, side: f64, limit: fn(f64, f64) -> f64) -> Claim {
    let limit = |cell: &Cell| limit(cell.n as f64, cell.k as f64);
    let covered = Vec::from_iter(
        cells.iter().filter(|(cell, tally)| has_d_of_that_order(cell) && tally.s_sp.count > 1),
    );
    // For each cell where the bound says something: how many ends of the mean's interval break it.
    let mut broken = Vec::new();
    for (cell, tally) in covered.iter().filter(|(cell, _)| limit(cell) > 0.0) {
        let (low, high) = tally.s_sp.interval();
        broken.push((
            cell.n,
            [low, high]
                .into_iter()
                .flatten()
                .filter(|end| side * (end - limit(cell)) > 0.0)
                .count(),
        ));
    }
    let (status, evidence) = match broken.iter().max_by_key(|(_, ends)| ends) {
        None if covered.is_empty() => {
            (Status::Untested, text!("needs two trials, and $d$ from $max(k, √N)$ to twice that"))
        }
        None => (Status::Vacuous, text!("it is not above 0 while $k ≤ 2√N$")),
        Some((_, 0)) => (
            Status::Held,
            format!("in {} of {}", broken.len(), counted(cells.len() as u64, "cell")).into(),
        ),
        Some(&(n, 1)) => {
            (Status::Inconclusive, text!("the interval at $N = {}$ holds it", compact(n)))
        }
        Some(&(n, _)) => (Status::Failed, text!("at $N = {}$", compact(n))),
    };
    Claim {
        claim: Text::formula(claim),
        section: PAPER_OF_2019,
        per_trial: false,
        status,
        evidence,
        growth: None,
    }
}

/// Whether these cells of one series can test the paper's theorem.
pub(crate) fn can_test_theorem<'a>(mut cells: impl ExactSizeIterator<Item = &'a Cell>) -> bool {
    cells.len() > 1
        && cells.all(|cell @ Cell { series, .. }| {
            series.algo == Algorithm::A
                && series.is_papers_model()
                && series.d_rule == Some(DRule::Paper)
                && cell.unmet_hypothesis().is_none()
        })
}
