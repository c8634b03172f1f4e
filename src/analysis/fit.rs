//! Fits a straight line to the logarithms of some means, with an interval for its slope.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use crate::moments::{Moments, student_t};

/// Below this p-value, a line misfits.
const MISFIT_LEVEL: f64 = 0.05;
/// Below this one, the smallest N are set aside. A line that is chosen for its misfit is an extreme
/// one, so doing that at the usual level would spoil the intervals of true models.
const REJECTION_LEVEL: f64 = 0.002;
/// The trend of the cells' variances counts for this many trials in the weight of each.
const TREND_TRIALS: f64 = 200.0;
/// Skewed trials give a noisier variance than normal ones, so they are worth fewer degrees of freedom.
const SKEW_DISCOUNT: f64 = 0.6;
/// Keeps the weight of a cell without scatter finite.
const LEAST_VARIANCE: f64 = 1e-18;
/// The large end of the data spans at least this factor of N.
const LEAST_TAIL_SPAN: u64 = 10;

#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) n: u64,
    pub(super) ln_n: f64,
    pub(super) ln_mean: f64,
    /// The variance of `ln_mean`, from the cell's own trials.
    variance: f64,
    trials: f64,
    pub(super) weight: f64,
}

/// Takes cells by ascending N, each with a mean above zero and at least two trials.
///
/// With few trials a cell's own variance is a poor weight: it is noisy, and in skewed data it rises
/// and falls with the mean. So each is first drawn towards the trend of all the cells.
pub(super) fn points(cells: &[(u64, Moments)]) -> Vec<Point> {
    let point = |&(n, moments): &(u64, Moments)| {
        let mean = moments.mean().unwrap_or(f64::NAN);
        let variance =
            (moments.standard_error().unwrap_or(f64::NAN) / mean).powi(2).max(LEAST_VARIANCE);
        let (ln_n, trials) = (libm::log(n as f64), moments.count as f64);
        // The logarithm of a mean is too low by half its variance.
        Point {
            n,
            ln_n,
            ln_mean: libm::log(mean) + variance / 2.0,
            variance,
            trials,
            weight: trials - 1.0,
        }
    };
    let mut points: Vec<Point> = cells.iter().map(point).collect();
    let scattered: Vec<Point> =
        points.iter().copied().filter(|point| point.variance > LEAST_VARIANCE).collect();
    let per_trial = |point: &Point| point.variance * point.trials;

    let centre = mean(&scattered, |point| point.ln_n);
    let spread = sum(&scattered, |point| (point.ln_n - centre).powi(2));
    let slope =
        sum(&scattered, |point| (point.ln_n - centre) * libm::log(per_trial(point))) / spread;
    // A slope that chance could explain is left out. A log-variance has a variance of about 4/ν.
    let slope =
        if spread > 0.0 { slope * (1.0 - 16.0 / (spread * slope * slope)).max(0.0) } else { 0.0 };
    let shape = |point: &Point| libm::exp(slope * (point.ln_n - centre));
    let level = mean(&scattered, |point| per_trial(point) / shape(point));
    for point in &mut points {
        let trend = if scattered.is_empty() { per_trial(point) } else { level * shape(point) };
        let blend = (point.weight * per_trial(point) + TREND_TRIALS * trend)
            / (point.weight + TREND_TRIALS);
        point.weight = point.trials / blend;
    }
    points
}

/// A weighted least-squares line.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub(super) slope: f64,
    /// Half the width of the slope's 95% interval.
    pub(super) margin: f64,
    pub(super) intercept: f64,
    pub(super) chi_squared: f64,
    p_value: f64,
    pub(super) least_n: u64,
}

/// A point's x and y.
pub(super) type Axes = fn(&Point) -> (f64, f64);

impl Line {
    pub(super) fn through(points: &[Point], axes: Axes) -> Self {
        let (x, y) = (|point: &Point| axes(point).0, |point: &Point| axes(point).1);
        let (x_mean, y_mean) = (mean(points, x), mean(points, y));
        let spread = sum(points, |point| (x(point) - x_mean).powi(2));
        let slope = sum(points, |point| (x(point) - x_mean) * (y(point) - y_mean)) / spread;
        let chi_squared =
            sum(points, |point| (y(point) - y_mean - slope * (x(point) - x_mean)).powi(2));

        // The slope is a weighted sum of the points, so its variance follows from their own,
        // whether or not the weights are right. Its degrees of freedom are Welch and Satterthwaite's.
        let share =
            |point: &Point| (point.weight * (x(point) - x_mean) / spread).powi(2) * point.variance;
        let variance: f64 = points.iter().map(share).sum();
        let doubt: f64 = points
            .iter()
            .map(|point| (share(point) / variance).powi(2) / (point.trials - 1.0))
            .sum();

        let spare = (points.len() - 2) as f64;
        let pooled = points.iter().map(|point| point.trials - 1.0).sum::<f64>().min(1e6);
        let p_value =
            FisherSnedecor::new(spare, pooled).map_or(1.0, |law| law.sf(chi_squared / spare));
        let widening = if p_value < MISFIT_LEVEL { chi_squared / spare } else { 1.0 };
        Self {
            slope,
            margin: student_t(SKEW_DISCOUNT / doubt) * (variance * widening).sqrt(),
            intercept: y_mean - slope * x_mean,
            chi_squared,
            p_value,
            least_n: points[0].n,
        }
    }

    pub(super) fn misfits(&self) -> bool {
        self.p_value < MISFIT_LEVEL
    }

    /// The line through the most points at the large end that one line fits. If none fits the last
    /// decade, it is the line through that decade's ends.
    pub(super) fn at_large_end(points: &[Point], axes: Axes) -> Self {
        let last = points[points.len() - 1];
        let latest = points.partition_point(|point| point.n <= last.n / LEAST_TAIL_SPAN).max(1) - 1;
        // A very fine grid of N is tried at a hundred starts only.
        let starts = (0..=latest).step_by(latest / 100 + 1);
        let fitting = starts
            .map(|start| Self::through(&points[start..], axes))
            .find(|line| line.p_value >= REJECTION_LEVEL);
        fitting.unwrap_or_else(|| Self::through(&[points[latest], last], axes))
    }
}

pub(super) fn sum(points: &[Point], term: impl Fn(&Point) -> f64) -> f64 {
    points.iter().map(|point| point.weight * term(point)).sum()
}

pub(super) fn mean(points: &[Point], term: impl Fn(&Point) -> f64) -> f64 {
    sum(points, term) / sum(points, |_| 1.0)
}
