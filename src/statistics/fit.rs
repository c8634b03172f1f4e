//! Fits a straight line to the logarithms of some means, with an interval for its slope.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::moments::{Moments, student_t};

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
    let trend = VarianceTrend::of(&points);
    for point in &mut points {
        let (own, own_share) = (point.variance_of_a_trial(), point.trials - 1.0);
        let expected = trend.as_ref().map_or(own, |trend| trend.at(point));
        let blend = (own_share * own + TREND_TRIALS * expected) / (own_share + TREND_TRIALS);
        point.weight = point.trials / blend;
    }
    points
}

impl Point {
    fn variance_of_a_trial(&self) -> f64 {
        self.variance * self.trials
    }
}

/// How the relative variance of one trial changes with N, as a power of N.
struct VarianceTrend {
    level: f64,
    exponent: f64,
    centre_ln_n: f64,
}

impl VarianceTrend {
    /// The weight of each point must be its degrees of freedom. Returns `None` if no cell's trials
    /// differ from each other.
    fn of(points: &[Point]) -> Option<Self> {
        let scattered =
            Vec::from_iter(points.iter().copied().filter(|point| point.variance > LEAST_VARIANCE));
        let centre_ln_n = mean(&scattered, |point| point.ln_n);
        let spread = sum(&scattered, |point| (point.ln_n - centre_ln_n).powi(2));
        let slope = sum(&scattered, |point| {
            (point.ln_n - centre_ln_n) * libm::log(point.variance_of_a_trial())
        }) / spread;
        // The slope's own variance is about 4/spread. A slope within two standard errors of zero is
        // dropped, and a larger one is shrunk towards zero.
        let exponent = if spread > 0.0 {
            slope * (1.0 - 16.0 / (spread * slope * slope)).max(0.0)
        } else {
            0.0
        };
        let shape = Self { level: 1.0, exponent, centre_ln_n };
        let level = mean(&scattered, |point| point.variance_of_a_trial() / shape.at(point));
        (!scattered.is_empty()).then_some(Self { level, ..shape })
    }

    fn at(&self, point: &Point) -> f64 {
        self.level * libm::exp(self.exponent * (point.ln_n - self.centre_ln_n))
    }
}

/// A weighted least-squares line.
#[derive(Clone, Copy)]
pub(super) struct FittedLine {
    pub(super) slope: f64,
    /// Half the width of the slope's 95% interval.
    pub(super) margin: f64,
    pub(super) intercept: f64,
    pub(super) chi_squared: f64,
    p_value: f64,
    pub(super) least_n: u64,
}

/// A point's x and y.
pub(super) type Coordinates = fn(&Point) -> (f64, f64);

impl FittedLine {
    pub(super) fn through(points: &[Point], coordinates: Coordinates) -> Self {
        let (x, y) = (|point: &Point| coordinates(point).0, |point: &Point| coordinates(point).1);
        let (x_mean, y_mean) = (mean(points, x), mean(points, y));
        let spread = sum(points, |point| (x(point) - x_mean).powi(2));
        let slope = sum(points, |point| (x(point) - x_mean) * (y(point) - y_mean)) / spread;
        let chi_squared =
            sum(points, |point| (y(point) - y_mean - slope * (x(point) - x_mean)).powi(2));

        // The slope is a weighted sum of the points. So its variance is a sum of one part for each,
        // whether or not the weights are the best ones.
        let part =
            |point: &Point| (point.weight * (x(point) - x_mean) / spread).powi(2) * point.variance;
        let slope_variance: f64 = points.iter().map(part).sum();
        // Each part is itself estimated from a cell's trials. Welch and Satterthwaite's formula gives
        // the degrees of freedom of their sum: few, if one cell with few trials dominates it.
        let noise = |point: &Point| (part(point) / slope_variance).powi(2) / (point.trials - 1.0);
        let inverse_freedom: f64 = points.iter().map(noise).sum();
        let (p_value, excess_scatter) =
            (p_value(points, 2, chi_squared), chi_squared / (points.len() - 2) as f64);
        let widening = if p_value < MISFIT_LEVEL { excess_scatter } else { 1.0 };
        Self {
            slope,
            margin: student_t(SKEW_DISCOUNT / inverse_freedom) * (slope_variance * widening).sqrt(),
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
    pub(super) fn at_large_end(points: &[Point], coordinates: Coordinates) -> Self {
        let last = points[points.len() - 1];
        // The last point that leaves a whole decade after it.
        let latest_start =
            points.partition_point(|point| point.n <= last.n / LEAST_TAIL_SPAN).max(1) - 1;
        // A very fine grid of N is tried at a hundred starts only.
        let starts = (0..=latest_start).step_by(latest_start / 100 + 1);
        let fitting = starts
            .map(|start| Self::through(&points[start..], coordinates))
            .find(|line| line.p_value >= REJECTION_LEVEL);
        fitting.unwrap_or_else(|| Self::through(&[points[latest_start], last], coordinates))
    }
}

/// An F test asks whether the points lie further from a curve than their own errors allow. The curve
/// has this many fitted numbers.
fn p_value(points: &[Point], fitted: usize, chi_squared: f64) -> f64 {
    let residual_freedom = (points.len() - fitted) as f64;
    let trials_freedom = points.iter().map(|point| point.trials - 1.0).sum::<f64>().min(1e6);
    FisherSnedecor::new(residual_freedom, trials_freedom)
        .map_or(1.0, |law| law.sf(chi_squared / residual_freedom))
}

/// Whether that test leaves little doubt that the curve is wrong.
pub(super) fn rejects(points: &[Point], fitted: usize, chi_squared: f64) -> bool {
    p_value(points, fitted, chi_squared) < REJECTION_LEVEL
}

/// The weighted sum of a term.
pub(super) fn sum(points: &[Point], term: impl Fn(&Point) -> f64) -> f64 {
    points.iter().map(|point| point.weight * term(point)).sum()
}

/// The weighted mean of a term.
pub(super) fn mean(points: &[Point], term: impl Fn(&Point) -> f64) -> f64 {
    sum(points, term) / sum(points, |_| 1.0)
}
