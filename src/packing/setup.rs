//! The one interface to all algorithms.

use std::cell::Cell;

use super::containers::{self, Layout, OnlinePacker};
use super::placement::{Parts, Spot};
use super::{Algorithm, Engine, Outcome, Packing, Pulse, Scale};
use super::{lower_bound, offline, shelf, verify};
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::stream::{Kernel, Rectangle, Trial};
use crate::words::{compact, grouped};

/// An algorithm with its sizes: N rectangles, k strips and, where it has them, d containers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    algorithm: Algorithm,
    n: u64,
    k: u64,
    d: Option<u64>,
}

/// A finished random trial.
pub(crate) struct Simulated {
    pub(crate) outcome: Outcome,
    /// A container filled during the leap, so the trial ran directly instead.
    pub(crate) leap_abandoned: bool,
}

impl Setup {
    /// Checks the sizes. `d` is rounded down to a multiple of 2k, at least 2k; `None` stands for
    /// the paper's 2k⌊√N / k⌋. Algorithms without containers ignore it.
    ///
    /// # Errors
    /// A size is zero or past its limit, or k > √N leaves the paper's d at zero.
    pub fn new(algorithm: Algorithm, n: u64, k: u64, d: Option<u64>) -> Result<Self> {
        if !(1..=algorithm.largest_n()).contains(&n) {
            let limit = compact(algorithm.largest_n());
            refuse!("`{algorithm}` takes N from 1 to {limit}, not {}; change --n", compact(n));
        }
        if !(1..=limits::K).contains(&k) {
            refuse!("k must be from 1 to {}, not {}; change --k", compact(limits::K), compact(k));
        }
        let regions = d.map_or(n.isqrt() / k, |d| (d / (2 * k)).max(1));
        let d = algorithm.has_containers().then_some(2 * k * regions);
        match d {
            Some(0) => refuse!(
                "k = {k} is above √N for N = {n}, which leaves no containers; use a --k of at \
                 most {}, or set the number of containers with --d",
                n.isqrt()
            ),
            Some(d) if d > limits::D => refuse!(
                "d = {} is past the limit of {} containers; use a smaller --d or --k",
                grouped(d),
                grouped(limits::D)
            ),
            _ => Ok(Self { algorithm, n, k, d }),
        }
    }

    /// The algorithm.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The number of rectangles.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The number of strips.
    pub fn k(&self) -> u64 {
        self.k
    }

    /// The number of containers, for the algorithms that have them.
    pub fn d(&self) -> Option<u64> {
        self.d
    }

    /// Runs one random trial without keeping its placements.
    ///
    /// # Errors
    /// The leap engine serves only algorithms with containers.
    pub fn simulate(
        &self,
        seed: u64,
        trial: u64,
        engine: Engine,
        kernel: Kernel,
    ) -> Result<Outcome> {
        engine.check_serves(self.algorithm)?;
        Ok(self.simulate_with(seed, trial, engine, kernel, &|_| true)?.outcome)
    }

    pub(crate) fn simulate_with(
        &self,
        seed: u64,
        trial: u64,
        engine: Engine,
        kernel: Kernel,
        pulse: Pulse,
    ) -> Result<Simulated> {
        let trial = Trial { seed, n: self.n, trial };
        if let Some(layout) = Layout::new(self, Scale::RANDOM) {
            return containers::simulate(layout, trial, engine, kernel, pulse);
        }
        let passes = if self.algorithm == Algorithm::LowerBound { 2.0 } else { 1.0 };
        let (drawn, going) = (Cell::new(0u64), Cell::new(true));
        let rectangles = trial.rectangles().take_while(|_| {
            drawn.set(drawn.get() + 1);
            if drawn.get() % (1 << 16) == 0 {
                going.set(pulse(drawn.get() as f64 / (passes * self.n as f64)));
            }
            going.get()
        });
        let outcome = self.run(rectangles, Scale::RANDOM, |_, _| ())?;
        if going.get() {
            Ok(Simulated { outcome, leap_abandoned: false })
        } else {
            Err(Error::Interrupted)
        }
    }

    /// Packs the given rectangles, keeps every placement, and checks that none overlap.
    ///
    /// # Errors
    /// There must be N rectangles, each within the scale.
    pub fn pack(&self, rectangles: &[Rectangle], scale: Scale) -> Result<Packing> {
        if rectangles.len() as u64 != self.n {
            refuse!("the setup is for {} rectangles, but {} were given", self.n, rectangles.len());
        }
        rectangles.iter().try_for_each(|&rectangle| scale.check(rectangle))?;
        let placed = if self.algorithm == Algorithm::LowerBound { 0 } else { rectangles.len() };
        let mut spots = vec![Spot::UNSET; placed];
        let outcome =
            self.run(rectangles.iter().copied(), scale, |index, spot| spots[index] = spot)?;
        let packing = Packing { setup: *self, scale, outcome, spots };
        verify::check(&packing, rectangles)?;
        Ok(packing)
    }

    /// What no packing of `rectangles` into this setup's strips can beat.
    pub(crate) fn lower_bound(
        &self,
        rectangles: impl Iterator<Item = Rectangle> + Clone,
        scale: Scale,
    ) -> Outcome {
        lower_bound::waste(rectangles, self.n, self.strips(), &scale)
    }

    fn run(
        &self,
        rectangles: impl Iterator<Item = Rectangle> + Clone,
        scale: Scale,
        mut record: impl FnMut(usize, Spot),
    ) -> Result<Outcome> {
        Ok(match self.algorithm {
            Algorithm::A | Algorithm::A1 | Algorithm::Trushnikov => {
                let mut packer = OnlinePacker::new(self, scale)?;
                rectangles.enumerate().for_each(|(index, next)| record(index, packer.spot(next)));
                packer.outcome()
            }
            Algorithm::Shelf => shelf::pack(rectangles, self.n, self.k, &scale, record),
            Algorithm::Offline => offline::pack(rectangles, self.n, self.k, &scale, record),
            Algorithm::LowerBound => lower_bound::waste(rectangles, self.n, self.strips(), &scale),
        })
    }

    /// The number of strips that are packed, and the width of each in unit strips.
    pub(super) fn strips(&self) -> (u64, u64) {
        match self.algorithm {
            Algorithm::A1 => (1, 1),
            Algorithm::Trushnikov => (1, self.k),
            _ => (self.k, 1),
        }
    }

    pub(super) fn parts(&self) -> Parts {
        match (self.d, self.algorithm) {
            (Some(d), _) => Layout::parts(d),
            (None, Algorithm::Shelf) => Parts { x: 1, y: shelf::height_classes(self.n) },
            (None, _) => Parts { x: 1, y: self.k },
        }
    }

    /// Roughly the most memory that one random trial holds, in bytes.
    pub(crate) fn memory(&self) -> u64 {
        match self.algorithm {
            Algorithm::Shelf => 24 * self.n + (80 * self.n).min(40 << 20),
            Algorithm::Offline => 16 * self.n,
            Algorithm::LowerBound => (16 * self.n).min(64 << 20),
            _ => 13 * self.d.unwrap_or(0) + 16 * self.k,
        }
    }
}
