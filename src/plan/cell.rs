//! A cell: one series at one N.

use std::cmp::Ordering;
use std::fmt;

use super::axis::{Defaults, SeriesKey};
use crate::algorithms::{Algorithm, Setup, SetupError};
use crate::support::error::Result;
use crate::support::text::{Text, text};
use crate::workload::{Engine, Law, Order, Sizes};

/// One combination of a plan's choices: all that identifies a row but its seed and trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub(crate) series: SeriesKey,
    pub(crate) n: u64,
    pub(crate) k: u64,
    pub(crate) d: Option<u64>,
}

impl Cell {
    /// Applies a series' rules to `n`. An algorithm without containers loses its rule for d.
    pub(crate) fn new(series: SeriesKey, n: u64) -> std::result::Result<Self, SetupError> {
        let SeriesKey { algo, k_rule, d_rule, .. } = series;
        let (k, mut d) = (k_rule.at(n), None);
        // A stored plan may name an algorithm of another program. Its cells can still be counted.
        if algo.definition().is_some() {
            // This is the first thing to mend, so it is checked first.
            if series.strips.is_some() && !algo.takes_unequal_strips() {
                return Err(SetupError::UnequalStrips(algo));
            }
            let setup = Setup::checked(algo, n, k, d_rule.and_then(|rule| rule.at(n, k)))?;
            setup.check_draws(series.engine, series.sizes.is_uniform(), series.order)?;
            d = setup.d();
        }
        Ok(Self { series: SeriesKey { d_rule: d.and(d_rule), ..series }, n, k, d })
    }

    /// The algorithm.
    pub fn algorithm(&self) -> Algorithm {
        self.series.algo
    }

    /// How its trials are carried out.
    pub fn engine(&self) -> Engine {
        self.series.engine
    }

    /// The number of rectangles.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The number of strips.
    pub fn k(&self) -> u64 {
        self.k
    }

    /// The number of containers, for the algorithms that have the paper's.
    pub fn d(&self) -> Option<u64> {
        self.d
    }

    /// The laws of widths and of heights. A sample has none. Nor have rows of a `cdf` law that were
    /// read from a file, unless this process has built the same table.
    pub fn laws(&self) -> Option<(Law, Law)> {
        match self.series.sizes {
            Sizes::Laws { widths, heights } if widths.is_at_hand() && heights.is_at_hand() => {
                Some((widths, heights))
            }
            _ => None,
        }
    }

    /// Its laws or its sample, as the column `sizes` spells them.
    pub fn sizes(&self) -> String {
        self.series.sizes.to_string()
    }

    /// The order in which its rectangles arrive.
    pub fn order(&self) -> Order {
        self.series.order
    }

    /// A parameter's value, or its default if the algorithm is registered and declares it.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        self.series.parameter(name, &Defaults::new())
    }

    pub(crate) fn with_engine(self, engine: Engine) -> Self {
        Self { series: SeriesKey { engine, ..self.series }, ..self }
    }

    /// Whether it has more strips than the paper allows.
    pub(crate) fn has_k_above_sqrt(&self) -> bool {
        self.k > self.n.isqrt()
    }

    /// What the paper's proof assumes of k and d, and this cell lacks.
    pub(crate) fn unmet_hypothesis(&self) -> Option<Text> {
        if self.has_k_above_sqrt() {
            Some(text!("$k ≤ √N$"))
        } else if self.d.is_some_and(|d| d > self.n / 2) {
            Some("containers as tall as a rectangle".into())
        } else {
            None
        }
    }

    /// Whether its algorithm packs into one strip although k is greater, as `a1` does.
    pub(crate) fn is_in_one_strip(&self) -> bool {
        let uses_fewer = |setup: Setup| setup.strip_count() != self.k;
        self.series.algo.has_containers() && self.setup().is_ok_and(uses_fewer)
    }

    /// A bound packs nothing, and a packing into one strip does not solve the problem of several.
    pub(crate) fn competes(&self) -> bool {
        !self.series.algo.is_bound() && !self.is_in_one_strip()
    }

    /// The algorithm with its sizes and parameters.
    pub(crate) fn setup(&self) -> Result<Setup> {
        let setup = Setup::new(self.series.algo, self.n, self.k, self.d)?
            .with_widths(self.series.strips)?;
        self.series
            .params
            .iter()
            .try_fold(setup, |setup, (name, value)| setup.with_parameter(name, value))
    }
}

/// The order of a trial's rows in a file, after N.
impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        // Naming every axis here makes sure that a new one is given its place.
        let SeriesKey { sizes, order, algo, engine, k_rule, d_rule, params, strips, version } =
            &self.series;
        let theirs = &other.series;
        (self.n.cmp(&other.n))
            .then_with(|| cmp_if_unequal(sizes, &theirs.sizes))
            .then_with(|| (order, algo, engine).cmp(&(&theirs.order, &theirs.algo, &theirs.engine)))
            .then_with(|| self.k.cmp(&other.k))
            .then_with(|| {
                cmp_if_unequal(
                    (k_rule, self.d, d_rule, params, strips, version),
                    (
                        &theirs.k_rule,
                        other.d,
                        &theirs.d_rule,
                        &theirs.params,
                        &theirs.strips,
                        &theirs.version,
                    ),
                )
            })
    }
}

/// For values that are nearly always equal, which is quicker to see than their order.
#[inline(always)]
fn cmp_if_unequal<T: Ord>(ours: T, theirs: T) -> Ordering {
    if ours == theirs { Ordering::Equal } else { ours.cmp(&theirs) }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// For messages.
impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SeriesKey { algo, engine, k_rule, d_rule, .. } = self.series;
        write!(formatter, "algo {algo}, engine {engine}, n {}, k {k_rule}", self.n)?;
        d_rule.map_or(Ok(()), |d_rule| write!(formatter, ", d {d_rule}"))?;
        formatter.write_str(&self.series.unusual_choices())
    }
}
