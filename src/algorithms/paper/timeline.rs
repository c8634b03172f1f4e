//! The end of one trial of Algorithm A, beside what the paper's proof allows at each moment.
//!
//! A container is *full* once it is filled above U − 1. Only a rectangle whose own container is in
//! the run of widest full ones can overflow. With r rectangles to come, Lemma 3 bounds that run by
//! d · 10 N ln N / r², for √N ln 10N ≤ r ≤ N^(3/4). The paper states Lemma 4 without a constant, so
//! its bound here is the sum in its proof.

use serde::Serialize;

use super::algorithm_a::AlgorithmA;
use crate::algorithms::setup::Setup;
use crate::containers::Geometry;
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Arrivals, Draws};

const MOMENTS_A_DECADE: f64 = 40.0;

/// The state when some rectangles remain. `docs/reference/formats.md` defines the fields.
#[derive(Serialize)]
pub(crate) struct Snapshot {
    remaining: u64,
    full_containers: u64,
    widest_full_run: u64,
    lemma3_bound: Option<u64>,
    n1: u64,
    lemma4_bound: f64,
    h1: f64,
    h2: f64,
    n: u64,
    d: u64,
}

/// 2N^(3/4)·√(2C ln N) with C = d/√N. Lemma 2 allows no spill until this many rectangles remain.
pub(crate) fn lemma2_remainder(n: f64, d: f64) -> f64 {
    2.0 * libm::pow(n, 0.75) * (2.0 * (d / n.sqrt()) * libm::log(n)).sqrt()
}

/// The setup must have containers, and the draws must be uniform.
pub(crate) fn timeline_of(
    setup: &Setup,
    draws: &Draws,
    progress: Progress,
) -> Result<Vec<Snapshot>> {
    let mut algorithm = AlgorithmA::new(Geometry::of(&setup.problem(draws.distribution.scale())));
    let mut snapshots = vec![Snapshot::of(&algorithm)];
    let next_after =
        |remaining: u64| (remaining as f64 / libm::pow(10.0, 1.0 / MOMENTS_A_DECADE)) as u64;
    let (mut remaining, mut next) = (setup.n(), next_after(setup.n()));
    Arrivals::Drawn(draws).read(progress, (0, 1), |block| {
        for &rectangle in block {
            algorithm.place(rectangle);
            remaining -= 1;
            if remaining == next {
                snapshots.push(Snapshot::of(&algorithm));
                next = next_after(remaining);
            }
        }
    })?;
    Ok(snapshots)
}

impl Snapshot {
    fn of(AlgorithmA { geometry, rooms, totals, .. }: &AlgorithmA) -> Self {
        let Geometry { n, d, scale, .. } = *geometry;
        // The lemmas call a container full once it is filled above U − 1.
        let fullness =
            (0..d as usize).rev().map(|index| rooms.room(index) < u128::from(scale.max_height));
        let (remaining, proof) = (n - totals.arrived, Proof::new(n as f64, d as f64));
        Self {
            remaining,
            full_containers: fullness.clone().filter(|&full| full).count() as u64,
            widest_full_run: fullness.take_while(|&full| full).count() as u64,
            lemma3_bound: proof.lemma3(remaining as f64).map(|share| (share * d as f64) as u64),
            n1: totals.type1.count,
            lemma4_bound: proof.lemma4(remaining as f64),
            h1: scale.height(totals.type1.height, 1),
            h2: scale.height(totals.type2.height, 1),
            n,
            d,
        }
    }
}

/// The lemmas' bounds as functions of r, the number of rectangles that remain.
struct Proof {
    /// 10·N·ln N. With r = N^(1/2 + b), Lemma 3's N^(−γ) is this over r².
    scale: f64,
    /// Lemma 3 holds from r = `last` up to `first`.
    first: f64,
    last: f64,
    lemma2: f64,
}

impl Proof {
    fn new(n: f64, d: f64) -> Self {
        Self {
            scale: 10.0 * n * libm::log(n),
            first: libm::pow(n, 0.75),
            last: n.sqrt() * libm::log(10.0 * n),
            lemma2: lemma2_remainder(n, d).min(n),
        }
    }

    /// The share of the containers that the run of widest full ones stays below.
    fn lemma3(&self, r: f64) -> Option<f64> {
        (self.last..=self.first).contains(&r).then(|| (self.scale / (r * r)).min(1.0))
    }

    /// Lemma 4's sum of the chances of overflow so far, as an integral. A rectangle overflows only
    /// if its own container is in that run. The chance is 0 before Lemma 2's moment, stays at Lemma
    /// 3's first value until that lemma starts, and is 1 once it has ended.
    fn lemma4(&self, r: f64) -> f64 {
        let start = self.lemma2;
        let certain = self.last.max(self.scale.sqrt());
        if certain >= self.first {
            return (start - r).max(0.0);
        }
        let early = (start - r.max(self.first)).max(0.0) * self.scale / (self.first * self.first);
        let middle = (self.scale / r.max(certain) - self.scale / self.first.min(start)).max(0.0);
        early + middle + (certain.min(start) - r).max(0.0)
    }
}
