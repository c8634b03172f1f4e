//! What an algorithm is told before the first rectangle.

use super::parameter::{Parameter, Params};
use super::scale::Scale;
use super::strip_widths::StripWidths;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::words::compact;

/// N rectangles, to be packed into k strips. Sizes are in whole units.
#[derive(Clone, Copy, Debug)]
pub struct Problem {
    /// The number of rectangles that the algorithm is told will come.
    pub(crate) n: u64,
    /// The number that do come.
    pub(crate) arrivals: u64,
    pub(crate) strips: Strips,
    /// The number of containers, for the algorithms that take one.
    pub(crate) d: Option<u64>,
    pub(crate) scale: Scale,
    pub(crate) params: Params,
    pub(crate) seed: u32,
    /// The name of the algorithm, on which any fault in the packing is blamed.
    pub(crate) algorithm: &'static str,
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
            arrivals: n,
            strips: Strips::separate(k),
            d: None,
            scale,
            params: Params::DEFAULTS,
            seed: 0,
            algorithm: "",
        })
    }

    /// The same problem in strips of these relative widths. The widest has the scale's width.
    ///
    /// # Errors
    /// There is no width, or one is not from 1e-6 to 1e9 with at most six decimals.
    pub fn with_strips(self, widths: &[f64]) -> Result<Self> {
        let widths: StripWidths = itertools::join(widths, ",").parse()?;
        Ok(Self {
            strips: Strips {
                widths: widths.if_unequal(),
                ..Strips::separate(widths.count().into())
            },
            ..self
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

    /// The number of rectangles. With a `forecast` other than 1, more or fewer really come.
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

    /// The width of a strip, or of the widest if they differ. No rectangle is wider.
    pub fn strip_width(&self) -> u64 {
        self.scale.strip_width
    }

    /// The width of one strip, from 0.
    ///
    /// # Panics
    /// The strips differ in width, and there is no such strip.
    #[inline]
    pub fn width_of(&self, strip: u32) -> u64 {
        self.strips.widths.map_or(self.scale.strip_width, |widths| {
            widths.in_units(widths.given_width(strip), self.scale.strip_width)
        })
    }

    /// Each run of neighbouring strips of one width, with that width.
    pub(crate) fn runs_of_strips(&self) -> impl Iterator<Item = (std::ops::Range<u32>, u64)> {
        let (widest, widths) = (self.scale.strip_width, self.strips.widths);
        let unequal = widths.into_iter().flat_map(move |widths| {
            widths.runs().map(move |(strips, width)| (strips, widths.in_units(width, widest)))
        });
        unequal.chain(widths.is_none().then_some((0..self.k() as u32, widest)))
    }

    pub(crate) fn in_one_strip(self) -> Self {
        Self { strips: Strips::separate(1), ..self }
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
    /// Present if they differ.
    pub(crate) widths: Option<StripWidths>,
}

impl Strips {
    /// k strips of width 1.
    pub(crate) fn separate(k: u64) -> Self {
        Self { count: k, span: 1, widths: None }
    }
}
