//! What an algorithm is told before the first rectangle.

use super::parameter::Parameter;
use super::params::Params;
use crate::error::{Result, refuse};
use crate::limits;
use crate::sizes::Scale;
use crate::words::compact;

/// N rectangles, to be packed into k strips. Sizes are in whole units.
#[derive(Clone, Copy, Debug)]
pub struct Problem {
    pub(crate) n: u64,
    pub(crate) strips: Strips,
    /// The number of containers, for the algorithms that take one.
    pub(crate) d: Option<u64>,
    pub(crate) scale: Scale,
    pub(crate) params: Params,
    pub(crate) seed: u32,
}

impl Problem {
    /// A problem to hand to your own algorithm, such as in a unit test.
    ///
    /// # Errors
    /// N or k is zero, or past its limit.
    pub fn new(n: u64, k: u64, scale: Scale) -> Result<Self> {
        if !(1..=limits::N).contains(&n) || !(1..=limits::K).contains(&k) {
            refuse!(
                "N must be from 1 to {}, and k from 1 to {}",
                compact(limits::N),
                compact(limits::K)
            );
        }
        Ok(Self {
            n,
            strips: Strips::separate(k),
            d: None,
            scale,
            params: Params::DEFAULTS,
            seed: 0,
        })
    }

    /// The same problem, with another value of a parameter.
    ///
    /// # Errors
    /// The value is outside the parameter's range.
    pub fn with_parameter(self, parameter: Parameter, value: f64) -> Result<Self> {
        Ok(Self { params: parameter.set(value, self.params)?, ..self })
    }

    /// The value that a parameter has been given, or else its default.
    pub fn parameter(&self, parameter: Parameter) -> f64 {
        self.params.get(parameter.name).unwrap_or(parameter.default)
    }

    /// The number of rectangles.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// A seed for the algorithm's own random choices. It differs by trial, and says nothing of the
    /// rectangles. It is 0 for rectangles that were given, and not drawn.
    pub fn seed(&self) -> u32 {
        self.seed
    }

    /// The number of strips.
    pub fn k(&self) -> u64 {
        self.strips.count
    }

    /// The width of a strip. No rectangle is wider.
    pub fn strip_width(&self) -> u64 {
        self.scale.strip_width
    }

    /// The height that the paper calls 1. No rectangle is taller.
    pub fn max_height(&self) -> u64 {
        self.scale.max_height
    }
}

/// The strips that an algorithm really packs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Strips {
    pub(crate) count: u64,
    /// The width of each, in unit strips.
    pub(crate) span: u64,
}

impl Strips {
    /// k strips of width 1.
    pub(crate) fn separate(k: u64) -> Self {
        Self { count: k, span: 1 }
    }
}
