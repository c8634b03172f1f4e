//! The ratio of two means, with Fieller's 95% interval.

use super::moments::{Moments, student_t};
use super::pairing::Pairs;

#[derive(Clone, Copy, Default)]
pub(crate) struct Ratio {
    /// `None` if the baseline's mean is zero.
    pub(crate) value: Option<f64>,
    /// `None` for one trial, or if the baseline's own mean cannot be told from zero.
    pub(crate) interval: Option<(f64, f64)>,
    /// Zero if the two were compared as separate samples.
    pub(crate) pairs: u64,
}

impl Ratio {
    /// It uses the pairs, unless they are under half of the smaller cell's trials.
    pub(crate) fn of(ours: Moments, theirs: Moments, pairs: &Pairs) -> Self {
        let is_paired = 2 * pairs.differences.count >= ours.count.min(theirs.count);
        let [ours, theirs] = if is_paired { pairs.values } else { [ours, theirs] };
        let value = ours.mean().zip(theirs.mean()).filter(|&(_, y)| y > 0.0).map(|(x, y)| x / y);
        let interval = value
            .and_then(|ratio| fieller(ratio, ours, theirs, is_paired.then_some(pairs.differences)));
        Self { value, interval, pairs: if is_paired { ours.count } else { 0 } }
    }
}

/// The ratios r for which the mean of x − r·y cannot be told from zero. Squaring that test gives
/// a·r² − 2b·r + c ≤ 0.
fn fieller(ratio: f64, x: Moments, y: Moments, differences: Option<Moments>) -> Option<(f64, f64)> {
    let variance = |it: Moments| Some(it.standard_error()?.powi(2));
    let (x_variance, y_variance) = (variance(x)?, variance(y)?);
    let covariance = match differences {
        Some(differences) if differences.mean() == Some(0.0) && variance(differences)? == 0.0 => {
            return Some((1.0, 1.0));
        }
        Some(differences) => (x_variance + y_variance - variance(differences)?) / 2.0,
        None => 0.0,
    };
    let t_squared = student_t((x.count.min(y.count) - 1) as f64).powi(2);
    let (x, y) = (x.mean()?, y.mean()?);
    let (a, b) = (y * y - t_squared * y_variance, x * y - t_squared * covariance);
    // This is (b² − a·c)/t², without the terms that cancel. They would swamp it where the means
    // are huge beside their errors, as heights are.
    let spread = x * x * y_variance + y * y * x_variance
        - 2.0 * x * y * covariance
        - t_squared * (x_variance * y_variance - covariance * covariance);
    let root = (t_squared * spread).max(0.0).sqrt();
    (a > 0.0).then(|| (((b - root) / a).max(0.0).min(ratio), ((b + root) / a).max(ratio)))
}
