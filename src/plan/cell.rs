//! The keys of results: a series, and its cell at each N.

use std::cmp::Ordering;
use std::fmt;

use super::grammar::{DRule, Rule};
use crate::algorithms::{Algorithm, FORECAST, ProgramVersion, Setup, SetupError};
use crate::model::{Params, StripWidths};
use crate::support::error::Result;
use crate::workload::{Engine, Law, Sizes};

/// A choice on every axis but N. It names a series in plans, rows, reports and file names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SeriesKey {
    pub(crate) sizes: Sizes,
    pub(crate) algo: Algorithm,
    pub(crate) engine: Engine,
    pub(crate) k_rule: Rule,
    /// For the algorithms that have containers.
    pub(crate) d_rule: Option<DRule>,
    pub(crate) params: Params,
    /// For strips of unequal width.
    pub(crate) strips: Option<StripWidths>,
    /// For an algorithm that is a program.
    pub(crate) program: Option<ProgramVersion>,
}

/// One combination of a plan's choices: all that identifies a row but its seed and trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub(crate) series: SeriesKey,
    pub(crate) n: u64,
    pub(crate) k: u64,
    pub(crate) d: Option<u64>,
}

impl SeriesKey {
    /// The name of each axis, and this series' value on it, as the trials CSV spells them.
    pub(crate) fn axes(&self) -> Vec<(&'static str, Option<String>)> {
        let Self { sizes, algo, engine, k_rule, d_rule, params, strips, program } = self;
        vec![
            ("algo", Some(algo.to_string())),
            ("engine", Some(engine.to_string())),
            ("k_rule", Some(k_rule.to_string())),
            ("d_rule", d_rule.map(|rule| rule.to_string())),
            ("sizes", Some(sizes.to_string())),
            ("params", params.text()),
            ("strips", strips.map(|widths| widths.to_string())),
            ("program", program.map(|version| version.to_string())),
        ]
    }

    /// Whether the paper's claims could apply: uniform sizes, equal strips, and the true N.
    pub(crate) fn is_papers_model(&self) -> bool {
        self.sizes.is_uniform() && self.strips.is_none() && self.params.get(FORECAST.name).is_none()
    }

    /// Those of the axes after d that are not at their defaults.
    pub(crate) fn optional_axes(&self) -> Vec<(&'static str, String)> {
        let given =
            self.axes().into_iter().skip(4).filter_map(|(name, value)| Some((name, value?)));
        given.filter(|(name, _)| *name != "sizes" || !self.sizes.is_uniform()).collect()
    }

    /// Such as `, sizes power:2/uniform, params effort=3`. File names hash this text.
    pub(crate) fn optional_text(&self) -> String {
        self.optional_axes().iter().map(|(name, value)| format!(", {name} {value}")).collect()
    }

    /// Applies the rules to `n`. An algorithm without containers loses its rule for d.
    pub(crate) fn at(self, n: u64) -> std::result::Result<Cell, SetupError> {
        let (k, mut d) = (self.k_rule.at(n), None);
        // A stored plan may name an algorithm of another program. Its cells can still be counted.
        if self.algo.definition().is_some() {
            // This is the first thing to mend, so it is checked first.
            if self.strips.is_some() && !self.algo.takes_unequal_strips() {
                return Err(SetupError::UnequalStrips(self.algo));
            }
            let setup = Setup::checked(self.algo, n, k, self.d_rule.and_then(|rule| rule.at(n)))?;
            setup.check_engine(self.engine, self.sizes.is_uniform())?;
            d = setup.d();
        }
        Ok(Cell { series: Self { d_rule: d.and(self.d_rule), ..self }, n, k, d })
    }
}

impl Cell {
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

    /// The laws of widths and of heights. A sample from a file has none.
    pub fn laws(&self) -> Option<(Law, Law)> {
        match self.series.sizes {
            Sizes::Laws { widths, heights } => Some((widths, heights)),
            Sizes::Sample(_) => None,
        }
    }

    /// A parameter's value, or its default if the algorithm is registered and declares it.
    pub fn parameter(&self, name: &str) -> Option<f64> {
        let declared = || self.series.algo.parameters().into_iter().find(|it| it.name == name);
        self.series.params.get(name).or_else(|| Some(declared()?.default))
    }

    /// What the paper's proof assumes of k and d, and this cell lacks.
    pub(crate) fn unmet_hypothesis(&self) -> Option<&'static str> {
        if self.k > self.n.isqrt() {
            Some("k ≤ √N")
        } else if self.d.is_some_and(|d| d > self.n / 2) {
            Some("containers as tall as a rectangle")
        } else {
            None
        }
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
        let (ours, theirs) = (&self.series, &other.series);
        (self.n.cmp(&other.n))
            .then_with(|| ours.sizes.cmp(&theirs.sizes))
            .then_with(|| {
                (ours.algo, ours.engine, self.k).cmp(&(theirs.algo, theirs.engine, other.k))
            })
            .then_with(|| {
                (ours.k_rule, self.d, ours.d_rule).cmp(&(theirs.k_rule, other.d, theirs.d_rule))
            })
            // The axes that are left come in the order of their fields.
            .then_with(|| ours.cmp(theirs))
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Each axis as the trials CSV spells it.
impl serde::Serialize for SeriesKey {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(self.axes())
    }
}

impl fmt::Display for SeriesKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { algo, engine, k_rule, d_rule, .. } = self;
        write!(formatter, "algo {algo}, k = {k_rule}")?;
        d_rule.map_or(Ok(()), |d_rule| write!(formatter, ", d = {d_rule}"))?;
        write!(formatter, ", engine {engine}{}", self.optional_text())
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SeriesKey { algo, engine, k_rule, d_rule, .. } = self.series;
        write!(formatter, "algo {algo}, engine {engine}, n {}, k {k_rule}", self.n)?;
        d_rule.map_or(Ok(()), |d_rule| write!(formatter, ", d {d_rule}"))?;
        formatter.write_str(&self.series.optional_text())
    }
}
