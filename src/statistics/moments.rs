//! Running means and variances, and Student's intervals.

use std::cell::Cell;

use statrs::distribution::{ContinuousCDF, StudentsT};

/// Welford's running sums.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moments {
    pub(crate) count: u64,
    mean: f64,
    squared_deviations: f64,
    cubed_deviations: f64,
}

impl Moments {
    pub(crate) fn add(&mut self, value: f64) {
        self.count += 1;
        let deviation = value - self.mean;
        let (count, shift) = (self.count as f64, deviation / self.count as f64);
        self.cubed_deviations += shift
            * (deviation * shift * (count - 1.0) * (count - 2.0) - 3.0 * self.squared_deviations);
        self.mean += shift;
        self.squared_deviations += deviation * (value - self.mean);
    }

    /// The sums of the same values with the opposite sign.
    pub(super) fn negated(self) -> Self {
        Self { mean: -self.mean, cubed_deviations: -self.cubed_deviations, ..self }
    }

    pub(crate) fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    pub(crate) fn standard_deviation(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squared_deviations / (self.count - 1) as f64).sqrt())
    }

    /// Zero if the values do not scatter.
    pub(super) fn skewness(&self) -> f64 {
        let (count, squares) = (self.count as f64, self.squared_deviations);
        if squares > 0.0 {
            count.sqrt() * self.cubed_deviations / (squares * squares.sqrt())
        } else {
            0.0
        }
    }

    pub(super) fn standard_error(&self) -> Option<f64> {
        Some(self.standard_deviation()? / (self.count as f64).sqrt())
    }

    /// The ends of the mean's 95% interval.
    pub(crate) fn interval(&self) -> (Option<f64>, Option<f64>) {
        let margin = self.standard_error().map(|error| error * student_t((self.count - 1) as f64));
        margin.map(|margin| (self.mean - margin, self.mean + margin)).unzip()
    }
}

/// The 97.5% point of Student's t.
pub(crate) fn student_t(freedom: f64) -> f64 {
    thread_local! {
        /// Finding one is slow, and a report asks for the same one many times in a row.
        static LATEST: Cell<(f64, f64)> = const { Cell::new((f64::NAN, f64::NAN)) };
    }
    if LATEST.get().0 != freedom {
        LATEST.set((freedom, find_student_t(freedom)));
    }
    LATEST.get().1
}

fn find_student_t(freedom: f64) -> f64 {
    const Z: f64 = 1.959_963_984_540_054;
    if freedom < 2000.0 {
        return StudentsT::new(0.0, 1.0, freedom).map_or(f64::NAN, |law| law.inverse_cdf(0.975));
    }
    // The general routine loses digits here, where Fisher's series in 1/ν has converged.
    let first = (Z.powi(3) + Z) / 4.0;
    let second = (5.0 * Z.powi(5) + 16.0 * Z.powi(3) + 3.0 * Z) / 96.0;
    Z + (first + second / freedom) / freedom
}

#[cfg(test)]
mod tests {
    #[test]
    fn t_points_match_scipy() {
        for (freedom, expected) in [
            (1.0, 12.706204736175),
            (2.5, 3.574654842004),
            (9.0, 2.262157162798),
            (99.0, 1.984216951586),
            (1999.0, 1.961151420171),
            (2000.0, 1.961150826099),
            (100000000.0, 1.959964008263),
        ] {
            assert!((super::student_t(freedom) / expected - 1.0).abs() < 1e-9, "{freedom}");
        }
    }
}
