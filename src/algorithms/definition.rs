//! What an algorithm states of itself.

use std::fmt;

use super::any_method::{AnyMethod, Kind};
use super::external::Program;
use super::public_methods::{Offline, OfflineMethod, Online, OnlineMethod};
use crate::model::{Parameter, Problem};

pub(crate) const FORECAST: Parameter = Parameter::new(
    "forecast",
    1.0,
    0.01,
    100.0,
    "The N that it is told, as a multiple of the true N",
);

/// All that msp-sim knows of an algorithm. `examples/next_fit.rs` shows a whole one.
#[derive(Debug)]
pub struct Definition {
    /// Its name in lists and files: a lower-case letter, then letters, digits and hyphens.
    pub name: &'static str,
    /// Its name in figures.
    pub title: &'static str,
    /// One line of help.
    pub help: &'static str,
    /// Its colour in pictures and figures, as `#rrggbb`.
    pub colour: &'static str,
    /// The largest N that it takes.
    pub max_n: u64,
    /// Roughly the most bytes that it holds. Trials wait for each other to stay within a budget.
    pub memory: fn(&Problem) -> u64,
    /// How it packs.
    pub method: Method,
}

/// How an algorithm packs. The result must depend on the problem and the rectangles alone.
///
/// Building a plan tries the method on a few trials of up to 256 rectangles. A hash of their
/// placements is its version in the rows. An error or a panic there is no fault, and is not shown.
#[derive(Debug)]
#[non_exhaustive]
pub enum Method {
    /// Starts a packing that is then handed one rectangle at a time.
    Online(fn(&Problem) -> Box<dyn Online>),
    /// Sees every rectangle first.
    Offline(Offline),
    /// A built-in algorithm with loops of its own.
    #[doc(hidden)]
    Tuned(Tuned),
    /// As `Online`, with parameters, errors and state of its own.
    CustomOnline(&'static dyn OnlineMethod),
    /// As `Offline`, with parameters and state of its own.
    CustomOffline(&'static dyn OfflineMethod),
    /// Another program, which the command line's `--program` has named.
    #[doc(hidden)]
    Program(&'static Program),
}

/// The method of a built-in algorithm. Nothing outside this crate can name, make or use one.
pub struct Tuned(pub(super) &'static dyn AnyMethod);

impl fmt::Debug for Tuned {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Tuned")
    }
}

impl Definition {
    /// Its method, whichever variant holds it.
    pub(super) fn any_method(&self) -> &dyn AnyMethod {
        match &self.method {
            Method::Online(start) => start,
            Method::Offline(pack) => pack,
            Method::Tuned(Tuned(method)) => *method,
            Method::CustomOnline(method) => method,
            Method::CustomOffline(method) => method,
            Method::Program(program) => *program,
        }
    }

    /// Those that its method declares, and `forecast` if it is told N in advance.
    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        let method = self.any_method();
        let takes_forecast = method.kind() == Kind::Online && method.uses_n();
        method.parameters().iter().copied().chain(takes_forecast.then_some(FORECAST)).collect()
    }
}
