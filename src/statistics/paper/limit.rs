//! What the paper's quantities tend to as N grows, with k = κ√N and d = c√N.
//!
//! All of this is a heuristic, and no theorem of the paper. `docs/algorithms.md` has the derivation.
//!
//! ```text
//! h1 + h2  →  X·√N, for a random X whose mean is L(c) and which is never below μ = 1/(2c)
//! so 2X·√N rectangles overflow, which is 2X/κ for each pile
//! H        →  1 + ℓ, where ℓ is the level that a pile has passed after that many
//! E[S_sp]  →  k·E[H], since the containers have the mean area of the rectangles
//! ```

use std::f64::consts::PI;

use crate::plan::Cell;
use crate::statistics::measure::Measure;

/// From this level on, [`rectangles_to_pass`] is a straight line to within 1e-8.
const STRAIGHT_FROM: f64 = 8.0;
/// The points that describe a limiting distribution.
pub(crate) const DISTRIBUTION_POINTS: u32 = 60;

/// The limits for one cell, from its own k and d.
#[derive(Clone, Copy)]
pub(crate) struct Limits {
    /// The number of piles of overflow, over √N. That is κ, unless the algorithm packs one strip.
    kappa: f64,
    /// 1/(2c), which is the limit of h2/√N.
    mu: f64,
    /// The width of each pile's strip.
    span: f64,
}

/// L(c) for a cell that has containers and is of the paper's model.
pub(crate) fn overflow_limit(cell: &Cell) -> Option<f64> {
    let d = cell.d.filter(|_| cell.series.is_papers_model())?;
    Some(mean_overflow(0.5 / (d as f64 / (cell.n as f64).sqrt())))
}

impl Limits {
    /// There are none outside the paper's model, or where a container is lower than a rectangle can be.
    pub(crate) fn of(cell: &Cell) -> Option<Self> {
        let d = cell.d.filter(|&d| cell.series.is_papers_model() && d <= cell.n / 2)?;
        let (setup, root) =
            (cell.setup().ok().filter(|it| it.d().is_some())?, (cell.n as f64).sqrt());
        Some(Self {
            kappa: setup.strip_count() as f64 / root,
            mu: 0.5 / (d as f64 / root),
            span: setup.strip_span() as f64,
        })
    }

    /// The limit of a measure's mean, over its unit. For the waste this is W(κ, c).
    pub(crate) fn mean(self, measure: Measure) -> Option<f64> {
        Some(match measure {
            Measure::Waste => self.span * self.kappa * self.mean_height(),
            Measure::OverflowHeight => self.mean_height(),
            Measure::H2 => self.mu,
            Measure::N2 => 2.0 * self.mu,
            _ => self.value(measure, mean_overflow(self.mu))?,
        })
    }

    /// Points on the limit of a measure's distribution: a value over its unit, and the share of trials
    /// up to it. Points of one value are a jump.
    pub(crate) fn distribution(self, measure: Measure) -> Option<Vec<[f64; 2]>> {
        let (least, most) = (self.mu, self.largest_overflow(14.0));
        let even =
            |step| least + (most - least) * f64::from(step) / f64::from(DISTRIBUTION_POINTS - 2);
        let mut overflows = Vec::from_iter((0..DISTRIBUTION_POINTS - 1).map(even));
        // Up to here some piles stay empty, so H is 1.
        overflows.extend(Some(self.kappa / 2.0).filter(|corner| (least..most).contains(corner)));
        overflows.sort_by(f64::total_cmp);
        let point = |x: f64| Some([self.value(measure, x)?, 1.0 - overflow_tail(x, self.mu)]);
        overflows.into_iter().map(point).collect()
    }

    /// The measure over its unit in a trial whose X is `x`, if X decides it.
    fn value(self, measure: Measure, x: f64) -> Option<f64> {
        match measure {
            Measure::Overflow => Some(x),
            Measure::H1 => Some(x - self.mu),
            Measure::N1 => Some(2.0 * (x - self.mu)),
            Measure::OverflowHeight => Some(1.0 + self.level(x)),
            _ => None,
        }
    }

    /// E[H] = 1 + ∫ P(X > κ·R(ℓ)/2) dℓ.
    fn mean_height(self) -> f64 {
        // Every trial reaches the first level, and next to none passes the last.
        let [first, last] = [self.mu, self.largest_overflow(25.0)].map(|x| self.level(x));
        // R has a corner at each whole number, so Simpson's rule takes the stretches between those.
        let corners =
            (1..=STRAIGHT_FROM as u32).map(f64::from).filter(|&it| first < it && it < last);
        let ends = Vec::from_iter([first].into_iter().chain(corners).chain([last]));
        let is_passed =
            |level| overflow_tail(self.kappa * rectangles_to_pass(level) / 2.0, self.mu);
        let stretches = ends.windows(2).map(|it| simpson(it[0], it[1], 128, is_passed));
        1.0 + first + stretches.sum::<f64>()
    }

    /// The level that all the piles have passed when X is `x`: the ℓ with κ·R(ℓ) = 2x, or else 0.
    fn level(self, x: f64) -> f64 {
        let rectangles = 2.0 * x / self.kappa;
        if rectangles <= 1.0 {
            return 0.0;
        } else if rectangles >= rectangles_to_pass(STRAIGHT_FROM) {
            return (rectangles - 2.0 / 3.0) / 2.0;
        }
        let (mut low, mut high) = (0.0, STRAIGHT_FROM);
        for _ in 0..50 {
            let middle = f64::midpoint(low, high);
            if rectangles_to_pass(middle) < rectangles { low = middle } else { high = middle }
        }
        high
    }

    /// An x that X passes with a chance of about exp(−`rarity`).
    fn largest_overflow(self, rarity: f64) -> f64 {
        let mu = self.mu;
        // This solves 4.5m² + 6mμ = rarity.
        mu + rarity / (3.0 * mu + (9.0 * mu * mu + 4.5 * rarity).sqrt())
    }
}

/// R(ℓ): the mean number of uniform heights whose sum first passes `level`. It is e = 2.718 for 1.
fn rectangles_to_pass(level: f64) -> f64 {
    if level >= STRAIGHT_FROM {
        // The sum below would lose its digits here.
        return 2.0 * level + 2.0 / 3.0;
    }
    let term = |j: u32| {
        let excess = level - f64::from(j);
        (1..=j).fold(libm::exp(excess), |product, i| -product * excess / f64::from(i))
    };
    (0..=level as u32).map(term).sum()
}

/// P(X > x).
fn overflow_tail(x: f64, mu: f64) -> f64 {
    let m = x - mu;
    if m <= 0.0 {
        return 1.0;
    }
    // The distribution function of a normal law of variance 1/12.
    let normal = |value: f64| libm::erfc(-value * 6f64.sqrt()) / 2.0;
    normal(-m - mu) + libm::exp(-4.5 * m * m - 6.0 * m * mu) * normal(mu + m / 2.0)
}

/// L(c) = μ + E[M(b)], with b ~ Normal(−μ, 1/12).
fn mean_overflow(mu: f64) -> f64 {
    let term = |z: f64| libm::exp(-z * z / 2.0) * bridge_maximum(z / 12f64.sqrt() - mu);
    mu + simpson(-8.0, 8.0, 512, term) / (2.0 * PI).sqrt()
}

/// M(b): the mean maximum of a Brownian bridge of variance 1/3 that ends at `b`.
fn bridge_maximum(b: f64) -> f64 {
    b.max(0.0) + (PI / 24.0).sqrt() * scaled_erfc(1.5f64.sqrt() * b.abs())
}

/// exp(x²)·erfc(x), by its asymptotic series where the factors would leave the range of floats.
fn scaled_erfc(x: f64) -> f64 {
    if x < 25.0 {
        libm::exp(x * x) * libm::erfc(x)
    } else {
        (1.0 - 0.5 / (x * x)) / (x * PI.sqrt())
    }
}

/// An integral by Simpson's rule. The number of panels must be even.
fn simpson(from: f64, to: f64, panels: u32, function: impl Fn(f64) -> f64) -> f64 {
    let step = (to - from) / f64::from(panels);
    let term = |index: u32| {
        let weight =
            if index.is_multiple_of(panels) { 1.0 } else { f64::from(2 + 2 * (index % 2)) };
        weight * function(f64::from(index) * step + from)
    };
    (0..=panels).map(term).sum::<f64>() * step / 3.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limits(kappa: f64, c: f64) -> Limits {
        Limits { kappa, mu: 0.5 / c, span: 1.0 }
    }

    #[test]
    fn the_overflow_has_its_known_limits() {
        for (c, expected) in [(1.0, 0.71823), (2.0, 0.53860), (4.0, 0.46125), (0.005, 100.00167)] {
            assert!((mean_overflow(0.5 / c) - expected).abs() < 6e-6, "{c}");
        }
    }

    #[test]
    fn the_waste_has_its_known_limits() {
        for (kappa, c, expected) in [
            (1e-9, 2.0, 0.53860),
            (0.125, 2.0, 0.62192),
            (0.25, 2.0, 0.70537),
            (0.5, 2.0, 0.86596),
            (1.0, 2.0, 1.15517),
            (1.0, 4.0, 1.11239),
            (2.0, 4.0, 2.00317),
            (64.0, 128.0, 64.0),
        ] {
            let found = limits(kappa, c).mean(Measure::Waste).unwrap();
            assert!((found - expected).abs() < 6e-6, "{kappa}, {c}: {found}");
        }
    }

    #[test]
    fn each_distribution_has_the_mean_that_is_stated_for_it() {
        for (kappa, c) in [(0.001, 2.0), (0.3, 1.8), (1.0, 2.0), (0.01, 0.1), (8.0, 16.0)] {
            for measure in [Measure::H1, Measure::N1, Measure::Overflow, Measure::OverflowHeight] {
                let points = limits(kappa, c).distribution(measure).unwrap();
                let part = |it: &[[f64; 2]]| (it[0][0] + it[1][0]) / 2.0 * (it[1][1] - it[0][1]);
                let mean: f64 = points.windows(2).map(part).sum();
                let stated = limits(kappa, c).mean(measure).unwrap();
                assert!((mean / stated - 1.0).abs() < 0.01, "{measure:?} at {kappa}, {c}: {mean}");
            }
        }
    }
}
