//! Fits mean = c·√N·(ln N)^β, and judges β against the paper's 1.

use serde::Serialize;
use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::moments::{Moments, student_t};

const LEAST_SIZES: usize = 3;
const LEAST_SPAN: u64 = 100;
const LEAST_TRIALS: u64 = 10;
/// Below this p-value of χ², the model misfits.
const MISFIT_LEVEL: f64 = 0.05;

/// The laws that are compared: a name, and the exponents of N and of ln N.
const LAWS: [(&str, f64, f64); 5] = [
    ("√N", 0.5, 0.0),
    ("√(N ln N)", 0.5, 0.5),
    ("√N ln N", 0.5, 1.0),
    ("√N (ln N)^1.5", 0.5, 1.5),
    ("N^(2/3)", 2.0 / 3.0, 0.0),
];

/// Where β's interval lies.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Below 1.
    Within,
    /// Around 1.
    Borderline,
    /// Above 1.
    Exceeds,
    /// There are too few data to say.
    #[default]
    Insufficient,
}

/// The fitted growth of a mean with N. All but the verdict are absent when it is insufficient.
#[derive(Clone, Default, Serialize)]
pub struct Growth {
    pub verdict: Verdict,
    pub beta: Option<f64>,
    pub beta_low: Option<f64>,
    pub beta_high: Option<f64>,
    pub c: Option<f64>,
    pub chi_squared: Option<f64>,
    /// Whether the model misfits, so that the interval was widened.
    pub misfit: Option<bool>,
    pub best_law: Option<&'static str>,
}

/// One law, c·N^a·(ln N)^b, with only c fitted.
#[derive(Clone, Serialize)]
pub struct LawFit {
    pub law: &'static str,
    pub n_exponent: f64,
    pub log_exponent: f64,
    pub c: f64,
    pub chi_squared: f64,
}

struct Point {
    ln_n: f64,
    ln_mean: f64,
    weight: f64,
    freedom: f64,
}

pub(super) struct Points(Vec<Point>);

impl Points {
    /// Takes the samples by ascending N, or says what they lack.
    pub(super) fn new(samples: impl Iterator<Item = (u64, Moments)>) -> Result<Self, &'static str> {
        let (mut points, mut sizes) = (Vec::new(), Vec::new());
        for (n, moments) in samples {
            if moments.count < LEAST_TRIALS {
                return Err("at least ten trials in every cell");
            }
            // Neither ln ln 1 nor ln 0 exists.
            if let Some((mean, error)) = moments.mean().zip(moments.standard_error())
                && n > 1
                && mean > 0.0
            {
                // The floor keeps the weight of a cell without scatter finite.
                let weight = (error / mean).max(1e-9).powi(-2);
                let freedom = (moments.count - 1) as f64;
                points.push(Point {
                    ln_n: libm::log(n as f64),
                    ln_mean: libm::log(mean),
                    weight,
                    freedom,
                });
                sizes.push(n);
            }
        }
        sizes.dedup();
        if sizes.len() < LEAST_SIZES {
            Err("at least three values of N")
        } else if sizes[sizes.len() - 1] / sizes[0] < LEAST_SPAN {
            Err("values of N that span two decades")
        } else {
            Ok(Self(points))
        }
    }

    /// Weighted least squares of ln(mean/√N) on ln ln N.
    pub(super) fn growth(&self) -> Growth {
        let x = |point: &Point| libm::log(point.ln_n);
        let y = |point: &Point| point.ln_mean - point.ln_n / 2.0;
        let (x_mean, y_mean) = (self.mean(x), self.mean(y));
        let leverage = |point: &Point| (x(point) - x_mean).powi(2);
        let spread = self.sum(leverage);
        let beta = self.sum(|point| (x(point) - x_mean) * (y(point) - y_mean)) / spread;
        let chi_squared =
            self.sum(|point| (y(point) - y_mean - beta * (x(point) - x_mean)).powi(2));

        // The weights are themselves estimates: Welch and Satterthwaite's degrees of freedom.
        let freedom = spread.powi(2)
            / self.sum(|point| point.weight * leverage(point).powi(2) / point.freedom);
        let mut margin = student_t(freedom) / spread.sqrt();
        let spare = (self.0.len() - 2) as f64;
        let misfit = ChiSquared::new(spare).is_ok_and(|law| law.sf(chi_squared) < MISFIT_LEVEL);
        if misfit {
            margin = margin.max(student_t(spare) * (chi_squared / spare / spread).sqrt());
        }
        let verdict = match (beta + margin < 1.0, beta - margin > 1.0) {
            (true, _) => Verdict::Within,
            (_, true) => Verdict::Exceeds,
            _ => Verdict::Borderline,
        };
        let best = self.laws().into_iter().min_by(|a, b| a.chi_squared.total_cmp(&b.chi_squared));
        Growth {
            verdict,
            beta: Some(beta),
            beta_low: Some(beta - margin),
            beta_high: Some(beta + margin),
            c: Some(libm::exp(y_mean - beta * x_mean)),
            chi_squared: Some(chi_squared),
            misfit: Some(misfit),
            best_law: best.map(|best| best.law),
        }
    }

    pub(super) fn laws(&self) -> Vec<LawFit> {
        let fit = |(law, n_exponent, log_exponent): (&'static str, f64, f64)| {
            let ln_ratio = |point: &Point| {
                point.ln_mean - n_exponent * point.ln_n - log_exponent * libm::log(point.ln_n)
            };
            let ln_c = self.mean(ln_ratio);
            let chi_squared = self.sum(|point| (ln_ratio(point) - ln_c).powi(2));
            LawFit { law, n_exponent, log_exponent, c: libm::exp(ln_c), chi_squared }
        };
        LAWS.map(fit).into()
    }

    fn sum(&self, term: impl Fn(&Point) -> f64) -> f64 {
        self.0.iter().map(|point| point.weight * term(point)).sum()
    }

    fn mean(&self, term: impl Fn(&Point) -> f64) -> f64 {
        self.sum(term) / self.sum(|_| 1.0)
    }
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Within => "within",
            Self::Borderline => "borderline",
            Self::Exceeds => "exceeds",
            Self::Insufficient => "insufficient",
        }
    }
}

impl Growth {
    /// Such as `β = 0.07 (0.02 to 0.12)`.
    pub fn figure(&self) -> Option<String> {
        let (beta, low, high) = (self.beta?, self.beta_low?, self.beta_high?);
        Some(format!("β = {beta:.3} ({low:.3} to {high:.3})"))
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_distr::{Distribution, StandardNormal};

    use super::*;

    fn synthetic(generator: &mut rand_pcg::Pcg64, trials: u64, law: impl Fn(f64) -> f64) -> Growth {
        let sample = |n: u64| {
            let mut moments = Moments::default();
            for _ in 0..trials {
                let noise: f64 = StandardNormal.sample(generator);
                moments.add(law(n as f64) * (1.0 + 0.25 * noise));
            }
            (n, moments)
        };
        Points::new((3..=7).map(|decade| 10u64.pow(decade)).map(sample)).unwrap().growth()
    }

    #[test]
    fn the_interval_covers_the_true_beta_about_95_percent_of_the_time() {
        let mut generator = rand_pcg::Pcg64::seed_from_u64(1);
        for trials in [10, 100] {
            for beta in [0.0, 0.5, 1.0, 1.5] {
                let covers = |_: &u32| {
                    let fit = synthetic(&mut generator, trials, |n| n.sqrt() * n.ln().powf(beta));
                    (fit.beta_low.unwrap()..=fit.beta_high.unwrap()).contains(&beta)
                };
                let coverage = (0..4000).filter(covers).count() as f64 / 4000.0;
                println!("{trials} trials, β = {beta}: coverage {coverage}");
                assert!((0.93..0.97).contains(&coverage));
            }
        }
    }

    #[test]
    fn each_law_is_recognised() {
        let mut generator = rand_pcg::Pcg64::seed_from_u64(2);
        use Verdict::*;
        for ((name, a, b), verdict) in
            LAWS.into_iter().zip([Within, Within, Borderline, Exceeds, Exceeds])
        {
            let fit = synthetic(&mut generator, 5000, |n| 3.0 * n.powf(a) * n.ln().powf(b));
            assert_eq!((fit.best_law, fit.verdict), (Some(name), verdict));
        }
    }

    #[test]
    fn a_misfit_is_flagged_for_a_wrong_model_and_seldom_for_the_right_one() {
        let mut generator = rand_pcg::Pcg64::seed_from_u64(3);
        let mut misfits = |exponent: f64| {
            let mut fit = || synthetic(&mut generator, 1000, |n| n.powf(exponent));
            (0..1000).filter(|_| fit().misfit.unwrap()).count()
        };
        assert!((30..75).contains(&misfits(0.5)));
        assert_eq!(misfits(2.0 / 3.0), 1000);
    }
}
