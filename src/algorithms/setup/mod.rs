//! An algorithm with sizes that it can run. `run` runs it.

mod error;
mod run;

use super::any_method::AnyMethod;
use super::definition::{Definition, FORECAST};
use super::registry::{Algorithm, known_parameter};
use crate::model::{Params, Problem, Scale, StripWidths, Strips};
use crate::support::error::refuse;
use crate::support::limits;
use crate::support::words::compact;
use crate::workload::{Engine, Order};

pub(crate) use error::SetupError;

/// An algorithm with its sizes: N rectangles, k strips and, where it has them, d containers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    algorithm: Algorithm,
    n: u64,
    k: u64,
    d: Option<u64>,
    pub(crate) params: Params,
    pub(crate) strip_widths: Option<StripWidths>,
}

impl Setup {
    /// Checks the sizes. `d` is rounded down to a multiple of 2k, at least 2k; `None` stands for
    /// the paper's 2k⌊√N / k⌋. Algorithms without containers ignore it.
    ///
    /// # Errors
    /// A size is zero or past its limit, or k > √N leaves the paper's d at zero.
    pub fn new(algorithm: Algorithm, n: u64, k: u64, d: Option<u64>) -> crate::Result<Self> {
        Ok(Self::checked(algorithm, n, k, d)?)
    }

    /// The same setup, with another value of one of its algorithm's parameters.
    ///
    /// # Errors
    /// The algorithm has no such parameter, or the value is outside its range.
    pub fn with_parameter(self, name: &str, value: f64) -> crate::Result<Self> {
        let name = known_parameter(name, &[self.algorithm])?;
        let declared = self.definition().parameters().into_iter().find(|it| it.name == name);
        let setup =
            Self { params: declared.expect("the name is known").set(value, self.params)?, ..self };
        let most = self.definition().max_n;
        if setup.forecast_n() > most {
            refuse!(
                "`{}` cannot be told of more than {} rectangles; lower the forecast",
                self.algorithm,
                compact(most)
            );
        }
        Ok(setup)
    }

    /// The same setup in strips of these relative widths, in place of its k equal ones. The widest has
    /// the scale's width.
    ///
    /// # Errors
    /// A width is unusable, or the widths differ and the algorithm takes only equal ones.
    pub fn with_strips(self, widths: &[f64]) -> crate::Result<Self> {
        let widths: StripWidths = itertools::join(widths, ",").parse()?;
        let setup = Self::new(self.algorithm, self.n, widths.count().into(), self.d)?;
        Ok(Self { params: self.params, ..setup }.with_widths(widths.if_unequal())?)
    }

    pub(crate) fn with_widths(self, strip_widths: Option<StripWidths>) -> Result<Self, SetupError> {
        if strip_widths.is_some() && !self.method().takes_unequal_strips() {
            return Err(SetupError::UnequalStrips(self.algorithm));
        }
        Ok(Self { strip_widths, ..self })
    }

    /// The number of rectangles that the algorithm is told will come.
    fn forecast_n(&self) -> u64 {
        self.params
            .get(FORECAST.name)
            .map_or(self.n, |forecast| ((forecast * self.n as f64).round() as u64).max(1))
    }

    pub(crate) fn checked(
        algorithm: Algorithm,
        n: u64,
        k: u64,
        d: Option<u64>,
    ) -> Result<Self, SetupError> {
        let definition = algorithm.definition().ok_or(SetupError::Unregistered(algorithm))?;
        let max_n = definition.max_n.min(limits::N);
        if !(1..=max_n).contains(&n) {
            return Err(SetupError::NOutOfRange { algorithm, n, max_n });
        } else if !(1..=limits::K).contains(&k) {
            return Err(SetupError::KOutOfRange { k });
        }
        let regions = d.map_or(n.isqrt() / k, |d| (d / (2 * k)).max(1));
        match definition.any_method().has_containers().then_some(2 * k * regions) {
            Some(0) => Err(SetupError::NoContainers { n, k }),
            Some(d) if d > limits::D => Err(SetupError::TooManyContainers { d }),
            d => Ok(Self { algorithm, n, k, d, params: Params::DEFAULTS, strip_widths: None }),
        }
    }

    /// Checks that its random trials can be carried out in this way.
    pub(crate) fn check_draws(
        &self,
        engine: Engine,
        uniform: bool,
        order: Order,
    ) -> Result<(), SetupError> {
        match engine {
            Engine::Leap if !self.method().leaps() => Err(SetupError::CannotLeap(self.algorithm)),
            Engine::Leap if !uniform => Err(SetupError::LeapNeedsUniformSizes),
            Engine::Leap if order != Order::Given => Err(SetupError::LeapNeedsGivenOrder),
            Engine::Direct if order != Order::Given && self.n > limits::HELD => {
                Err(SetupError::TooManyToHold { order, n: self.n })
            }
            Engine::Direct | Engine::Leap => Ok(()),
        }
    }

    /// The algorithm.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The number of rectangles.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The number of strips.
    pub fn k(&self) -> u64 {
        self.k
    }

    /// The number of containers, for the algorithms that have them.
    pub fn d(&self) -> Option<u64> {
        self.d
    }

    /// The strips that are really packed, which may be fewer than k.
    pub(crate) fn strip_count(&self) -> u64 {
        self.method().strips(self.k).count
    }

    /// The width of each of those, in unit strips.
    pub(crate) fn strip_span(&self) -> u64 {
        self.method().strips(self.k).span
    }

    pub(crate) fn definition(&self) -> &'static Definition {
        self.algorithm.definition().expect("only a registered algorithm has a setup")
    }

    fn method(&self) -> &'static dyn AnyMethod {
        self.definition().any_method()
    }

    pub(crate) fn problem(&self, scale: Scale) -> Problem {
        Problem {
            n: self.forecast_n(),
            arrivals: self.n,
            strips: Strips { widths: self.strip_widths, ..self.method().strips(self.k) },
            d: self.d,
            scale,
            params: self.params,
            seed: 0,
            algorithm: self.algorithm.name(),
        }
    }
}
