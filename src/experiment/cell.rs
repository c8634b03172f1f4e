//! A cell: one combination of the axes of a sweep.

use std::fmt;

use super::grammar::{DRule, Rule};
use crate::error::Result;
use crate::packing::{Algorithm, Engine, Setup};

/// All that identifies a row but its seed and trial. The fields stand in sorting order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    /// The number of rectangles.
    pub n: u64,
    /// The algorithm.
    pub algo: Algorithm,
    /// The engine.
    pub engine: Engine,
    /// The number of strips.
    pub k: u64,
    /// The rule that gave `k`.
    pub k_rule: Rule,
    /// The number of containers, for the algorithms that have them.
    pub d: Option<u64>,
    /// The rule that gave `d`.
    pub d_rule: Option<DRule>,
}

impl Cell {
    /// Applies the rules to `n`.
    pub fn new(
        algo: Algorithm,
        engine: Engine,
        n: u64,
        k_rule: Rule,
        d_rule: DRule,
    ) -> Result<Self> {
        engine.check_serves(algo)?;
        let setup = Setup::new(algo, n, k_rule.at(n), d_rule.at(n))?;
        Ok(Self {
            n,
            algo,
            engine,
            k: setup.k(),
            k_rule,
            d: setup.d(),
            d_rule: setup.d().map(|_| d_rule),
        })
    }

    /// The algorithm with its sizes.
    pub fn setup(&self) -> Result<Setup> {
        Setup::new(self.algo, self.n, self.k, self.d)
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "algo {}, engine {}, n {}, k {}",
            self.algo, self.engine, self.n, self.k_rule
        )?;
        self.d_rule.map_or(Ok(()), |d_rule| write!(formatter, ", d {d_rule}"))
    }
}
