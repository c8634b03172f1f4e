//! The keys of results: a series, and its cell at each N.

use std::cmp::Ordering;
use std::fmt;

use super::grammar::{DRule, Rule};
use crate::error::{Error, Result};
use crate::packing::{Algorithm, Engine, Setup, SetupError};
use crate::sizes::Sizes;

/// A choice on every axis but N. It names a series in plans, rows, reports and file names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SeriesKey {
    pub sizes: Sizes,
    pub algo: Algorithm,
    pub engine: Engine,
    pub k_rule: Rule,
    /// For the algorithms that have containers.
    pub d_rule: Option<DRule>,
}

/// A series at one N: all that identifies a row but its seed and trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub series: SeriesKey,
    pub n: u64,
    pub k: u64,
    pub d: Option<u64>,
}

impl SeriesKey {
    /// The name of each axis, and this series' value on it.
    pub fn axes(&self) -> [(&'static str, Option<String>); 5] {
        let Self { sizes, algo, engine, k_rule, d_rule } = self;
        [
            ("algo", Some(algo.to_string())),
            ("engine", Some(engine.to_string())),
            ("k_rule", Some(k_rule.to_string())),
            ("d_rule", d_rule.map(|rule| rule.to_string())),
            ("sizes", Some(sizes.to_string())),
        ]
    }

    /// Applies the rules to `n`. An algorithm without containers loses its rule for d.
    pub fn at(self, n: u64) -> Result<Cell> {
        self.checked_at(n).map_err(with_flags)
    }

    pub fn checked_at(self, n: u64) -> std::result::Result<Cell, SetupError> {
        let (k, mut d) = (self.k_rule.at(n), None);
        // A stored plan may name an algorithm of another program. Its cells can still be counted.
        if self.algo.definition().is_some() {
            let setup = Setup::checked(self.algo, n, k, self.d_rule.and_then(|rule| rule.at(n)))?;
            setup.check_engine(self.engine, self.sizes.is_uniform())?;
            d = setup.d();
        }
        Ok(Cell { series: Self { d_rule: d.and(self.d_rule), ..self }, n, k, d })
    }
}

impl Cell {
    /// What the paper's proof assumes of k and d, and this cell lacks.
    pub fn unmet_hypothesis(&self) -> Option<&'static str> {
        if self.k > self.n.isqrt() {
            Some("k ≤ √N")
        } else if self.d.is_some_and(|d| d > self.n / 2) {
            Some("containers as tall as a rectangle")
        } else {
            None
        }
    }

    /// The algorithm with its sizes.
    pub fn setup(&self) -> Result<Setup> {
        Setup::checked(self.series.algo, self.n, self.k, self.d).map_err(with_flags)
    }
}

fn with_flags(mistake: SetupError) -> Error {
    let fix = match mistake {
        SetupError::Unregistered(_) => "use the program that has it".into(),
        SetupError::NOutOfRange { .. } => "change --n".into(),
        SetupError::KOutOfRange { .. } => "change --k".into(),
        SetupError::NoContainers { n, .. } => {
            format!("use a --k of at most {}, or set the number of containers with --d", n.isqrt())
        }
        SetupError::TooManyContainers { .. } => "use a smaller --d or --k".into(),
        SetupError::CannotLeap(_) => {
            format!("run it with --engine direct, or choose {}", SetupError::leaping_algorithms())
        }
        SetupError::LeapNeedsUniformSizes => "run other sizes with --engine direct".into(),
    };
    Error::Input(format!("{}; {fix}", mistake.cause()))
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
        let Self { sizes, algo, engine, k_rule, d_rule } = self;
        write!(formatter, "algo {algo}, k = {k_rule}")?;
        d_rule.map_or(Ok(()), |d_rule| write!(formatter, ", d = {d_rule}"))?;
        write!(formatter, ", engine {engine}")?;
        if sizes.is_uniform() { Ok(()) } else { write!(formatter, ", sizes {sizes}") }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let SeriesKey { sizes, algo, engine, k_rule, d_rule } = self.series;
        write!(formatter, "algo {algo}, engine {engine}, n {}, k {k_rule}", self.n)?;
        d_rule.map_or(Ok(()), |d_rule| write!(formatter, ", d {d_rule}"))?;
        if sizes.is_uniform() { Ok(()) } else { write!(formatter, ", sizes {sizes}") }
    }
}
