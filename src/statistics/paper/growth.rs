//! Fits mean = c·√N·(ln N)^β, and judges β against the paper's 1.

use serde::Serialize;

use crate::plan::grammar::Rule;
use crate::statistics::fit::{self, Coordinates, FittedLine, Point};
use crate::statistics::moments::Moments;
use crate::support::text::{Text, text};

const LEAST_SIZES: usize = 3;
const LEAST_SPAN: u64 = 100;
const LEAST_TRIALS: u64 = 10;

/// The rates of growth that are compared: a name, and the exponents of N and of ln N.
const RATES: [(&str, f64, f64); 6] = [
    ("√N", 0.5, 0.0),
    ("√(N ln N)", 0.5, 0.5),
    ("√N ln N", 0.5, 1.0),
    ("√N (ln N)^1.5", 0.5, 1.5),
    ("N^(2/3)", 2.0 / 3.0, 0.0),
    ("N", 1.0, 0.0),
];

/// With many trials, the terms of lower order refute every rate. So a rate is given up only if, besides,
/// some mean is surely this factor away from it.
const TOLERATED_FACTOR: f64 = 1.1;

const POWER_OF_LOG: Coordinates = |point| (libm::log(point.ln_n), point.ln_mean - point.ln_n / 2.0);
const POWER_OF_N: Coordinates = |point| (point.ln_n, point.ln_mean);

/// How the growth of a mean with N stands to the paper's bound of √N ln N.
///
/// The mean is fitted as c·√N·(ln N)^β. A verdict is evidence over a finite range of N, not a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// The 95% interval of β lies below 1.
    Within,
    /// That interval holds 1.
    Borderline,
    /// That interval lies above 1.
    Exceeds,
    /// There are too few data to say.
    #[default]
    Insufficient,
    /// k grows faster than √N, so the paper's bound does not apply. The fit has not passed it yet.
    Uncovered,
}

/// The fitted growth of a mean with N. All but the verdict are absent when it is insufficient.
#[derive(Clone, Default, Serialize)]
pub(crate) struct Growth {
    pub(crate) verdict: Verdict,
    pub(crate) beta: Option<f64>,
    pub(crate) beta_low: Option<f64>,
    pub(crate) beta_high: Option<f64>,
    pub(crate) c: Option<f64>,
    /// The χ² of one line through all the cells.
    pub(crate) chi_squared: Option<f64>,
    /// Whether that line misfits, so that β's interval is widened or is that of the large end.
    pub(crate) misfit: Option<bool>,
    /// `None` also if no rate fits.
    #[serde(rename = "best_law")]
    pub(crate) best_rate: Option<&'static str>,
    pub(crate) beta_from_n: Option<u64>,
    pub(crate) fit_to_n: Option<u64>,
    pub(crate) n_exponent: Option<f64>,
    pub(crate) n_exponent_low: Option<f64>,
    pub(crate) n_exponent_high: Option<f64>,
    pub(crate) n_exponent_from_n: Option<u64>,
}

/// One rate, c·N^a·(ln N)^b, with only c fitted.
#[derive(Clone, Serialize)]
pub(crate) struct RateFit {
    #[serde(rename = "law")]
    pub(crate) rate: &'static str,
    pub(crate) n_exponent: f64,
    log_exponent: f64,
    pub(crate) c: f64,
    pub(crate) chi_squared: f64,
    /// Whether the rate is surely wrong, and by too much to serve even as a description.
    #[serde(skip)]
    is_refuted: bool,
}

/// The cells that a fit can use.
pub(crate) struct Points(Vec<Point>);

impl Points {
    /// Takes cells by ascending N, and keeps those from `min_n` on. Otherwise it says what they lack.
    pub(crate) fn new(
        cells: impl Iterator<Item = (u64, Moments)>,
        min_n: u64,
    ) -> Result<Self, Text> {
        type Test<'a> = &'a dyn Fn(&(u64, Moments)) -> bool;
        // Neither ln ln 1 nor ln 0 exists.
        let needs: [(Test, _); 5] = [
            (&|_| true, ""),
            (
                &|(n, _)| *n >= min_n,
                "three values of $N$ from the least one asked for, over two decades",
            ),
            (&|(n, _)| *n > 1, "three values of $N$ above 1, over two decades"),
            (
                &|(_, it)| it.mean() > Some(0.0),
                "a mean above zero at three values of $N$, over two decades",
            ),
            (
                &|(_, it)| it.count >= LEAST_TRIALS,
                "at least ten trials at each of three values of $N$, over two decades",
            ),
        ];
        let mut cells: Vec<_> = cells.collect();
        for (test, need) in needs {
            cells.retain(test);
            let mut sizes: Vec<u64> = cells.iter().map(|&(n, _)| n).collect();
            sizes.dedup();
            let too_few = sizes.len() < LEAST_SIZES;
            if too_few || sizes[sizes.len() - 1] / sizes[0] < LEAST_SPAN {
                return Err(match need {
                    "" if too_few => text!("at least three values of $N$"),
                    "" => text!("values of $N$ that span two decades"),
                    need => Text::from_template(need, &[]),
                });
            }
        }
        Ok(Self(fit::points(&cells)))
    }

    pub(crate) fn growth(&self) -> Growth {
        let whole = FittedLine::through(&self.0, POWER_OF_LOG);
        let FittedLine { slope: beta, margin, intercept, least_n, .. } =
            FittedLine::at_large_end(&self.0, POWER_OF_LOG);
        let power = FittedLine::at_large_end(&self.0, POWER_OF_N);
        let verdict = match (beta + margin < 1.0, beta - margin > 1.0) {
            (true, _) => Verdict::Within,
            (_, true) => Verdict::Exceeds,
            _ => Verdict::Borderline,
        };
        Growth {
            verdict,
            beta: Some(beta),
            beta_low: Some(beta - margin),
            beta_high: Some(beta + margin),
            c: Some(libm::exp(intercept)),
            chi_squared: Some(whole.chi_squared),
            misfit: Some(whole.misfits()),
            best_rate: best_rate(self.rates()),
            beta_from_n: Some(least_n),
            fit_to_n: self.0.last().map(|point| point.n),
            n_exponent: Some(power.slope),
            n_exponent_low: Some(power.slope - power.margin),
            n_exponent_high: Some(power.slope + power.margin),
            n_exponent_from_n: Some(power.least_n),
        }
    }

    /// The growth of a series whose k follows `k_rule`, and so outgrows √N. The waste then grows like
    /// k in the end, so a slower rate that fits these N would mislead.
    pub(crate) fn growth_with_large_k(&self, k_rule: Rule) -> Growth {
        let (growth, mut rates) = (self.growth(), self.rates());
        rates.retain(|rate| (rate.n_exponent, rate.log_exponent) >= k_rule.exponents());
        let verdict =
            if growth.verdict == Verdict::Exceeds { growth.verdict } else { Verdict::Uncovered };
        Growth { verdict, best_rate: best_rate(rates), ..growth }
    }

    pub(crate) fn rates(&self) -> Vec<RateFit> {
        let fit = |(rate, n_exponent, log_exponent): (&'static str, f64, f64)| {
            let ln_ratio = |point: &Point| {
                point.ln_mean - n_exponent * point.ln_n - log_exponent * libm::log(point.ln_n)
            };
            let ln_c = fit::mean(&self.0, ln_ratio);
            let chi_squared = fit::sum(&self.0, |point| (ln_ratio(point) - ln_c).powi(2));
            let is_far = |point: &Point| {
                (ln_ratio(point) - ln_c).abs() - 2.0 / point.weight.sqrt()
                    > libm::log(TOLERATED_FACTOR)
            };
            let is_refuted = fit::rejects(&self.0, 1, chi_squared) && self.0.iter().any(is_far);
            RateFit { rate, n_exponent, log_exponent, c: libm::exp(ln_c), chi_squared, is_refuted }
        };
        RATES.map(fit).into()
    }
}

fn best_rate(rates: Vec<RateFit>) -> Option<&'static str> {
    let nearest = rates.into_iter().min_by(|a, b| a.chi_squared.total_cmp(&b.chi_squared))?;
    (!nearest.is_refuted).then_some(nearest.rate)
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Within => "within",
            Self::Borderline => "borderline",
            Self::Exceeds => "exceeds",
            Self::Insufficient => "insufficient",
            Self::Uncovered => "uncovered",
        }
    }
}

impl Growth {
    /// Such as `β = 0.07 (0.02 to 0.12)`.
    pub(crate) fn beta_text(&self) -> Option<Text> {
        let [beta, low, high] =
            [self.beta?, self.beta_low?, self.beta_high?].map(|value| format!("{value:.3}"));
        Some(text!("$β = {}$ (${}$ to ${}$)", beta, low, high))
    }

    /// Whether it exceeds the bound, and the whole interval of the exponent of N is within a
    /// twentieth of 1.
    pub(crate) fn is_linear(&self) -> bool {
        self.verdict == Verdict::Exceeds
            && self.n_exponent_low >= Some(0.95)
            && self.n_exponent_high <= Some(1.05)
    }
}

#[cfg(test)]
mod tests;
