//! The two bounds of Lazarev and Kuzyurin's paper of 2019, tested on Algorithm A.
//!
//! They are proved for a close analogue of it, with d of order max(k, √N), and for every k and N.

use super::claims::{Claim, SeriesCells, Status};
use crate::plan::Cell;
use crate::support::words::{compact, counted};

pub(crate) fn claims(cells: &SeriesCells) -> [Claim; 2] {
    [
        bound("E[S_sp] ≥ k/8 − √N/4", cells, -1.0, |n, k| k / 8.0 - n.sqrt() / 4.0),
        bound("E[S_sp] ≤ 6√(N ln N) + 3k", cells, 1.0, |n, k| {
            6.0 * (n * libm::log(n)).sqrt() + 3.0 * k
        }),
    ]
}

/// The order's constant is not known to us, so d must be in the range that the first paper's has.
fn has_the_d(cell: &Cell) -> bool {
    let order = (cell.k as f64).max((cell.n as f64).sqrt());
    (order..=2.0 * order).contains(&(cell.d.unwrap_or(0) as f64))
}

/// `side` is 1 for an upper bound, and −1 for a lower one.
fn bound(claim: &'static str, cells: &SeriesCells, side: f64, limit: fn(f64, f64) -> f64) -> Claim {
    let limit = |cell: &Cell| limit(cell.n as f64, cell.k as f64);
    let covered = Vec::from_iter(
        cells.iter().filter(|(cell, tally)| has_the_d(cell) && tally.s_sp.count > 1),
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
    let (status, figure) = match broken.iter().max_by_key(|(_, ends)| ends) {
        None if covered.is_empty() => {
            (Status::Untested, "needs two trials, and d from max(k, √N) to twice that".into())
        }
        None => (Status::Vacuous, "it is not above 0 while k ≤ 2√N".into()),
        Some((_, 0)) => (
            Status::Held,
            format!("in {} of {}", broken.len(), counted(cells.len() as u64, "cell")),
        ),
        Some(&(n, 1)) => {
            (Status::Inconclusive, format!("the interval at N = {} holds it", compact(n)))
        }
        Some(&(n, _)) => (Status::Failed, format!("at N = {}", compact(n))),
    };
    Claim { claim, section: "sequel", per_trial: false, status, figure, growth: None }
}
