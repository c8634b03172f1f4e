//! The limit L(c) of E[h1 + h2]/√N, for c = d/√N. It is a heuristic, not a theorem of the paper.

use std::f64::consts::PI;

use crate::plan::Cell;

/// L(c) for a cell that has containers and is of the paper's model.
pub(crate) fn overflow_limit(cell: &Cell) -> Option<f64> {
    let d = cell.d.filter(|_| cell.series.is_papers_model())?;
    Some(limit_at(d as f64 / (cell.n as f64).sqrt()))
}

/// L(c) = μ + E[M(b)], with μ = 1/(2c) and b ~ Normal(−μ, 1/12), by Simpson's rule.
fn limit_at(c: f64) -> f64 {
    const PANELS: i32 = 512;
    const REACH: f64 = 8.0;
    let mu = 0.5 / c;
    let step = 2.0 * REACH / f64::from(PANELS);
    let term = |index: i32| {
        let z = f64::from(index) * step - REACH;
        let weight = if index % PANELS == 0 { 1.0 } else { f64::from(2 + 2 * (index % 2)) };
        weight * libm::exp(-z * z / 2.0) * bridge_maximum(z / 12f64.sqrt() - mu)
    };
    mu + (0..=PANELS).map(term).sum::<f64>() * step / 3.0 / (2.0 * PI).sqrt()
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

#[cfg(test)]
mod tests {
    use super::limit_at;

    #[test]
    fn the_limit_has_its_known_values() {
        for (c, expected) in [(1.0, 0.71823), (2.0, 0.53860), (4.0, 0.46125), (0.005, 100.00167)] {
            assert!((limit_at(c) - expected).abs() < 6e-6, "{c}: {}", limit_at(c));
        }
    }
}
