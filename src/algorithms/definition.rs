//! The one interface to all algorithms.

use std::fmt;
use std::panic::RefUnwindSafe;

use super::external::Program;
use crate::model::{Packing, Parameter, Position, Problem, Rectangle, Simulated, Strips};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Distribution, Draws};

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
#[derive(Debug)]
#[non_exhaustive]
pub enum Method {
    /// Starts a packing that is then handed one rectangle at a time.
    Online(fn(&Problem) -> Box<dyn Online>),
    /// Sees every rectangle first.
    Offline(Offline),
    /// A built-in algorithm with loops of its own.
    Tuned(Tuned),
    /// As `Online`, with parameters, errors and state of its own.
    CustomOnline(&'static dyn OnlineMethod),
    /// As `Offline`, with parameters and state of its own.
    CustomOffline(&'static dyn OfflineMethod),
    /// Another program, which the command line's `--program` has named.
    Program(&'static Program),
}

/// An online packing in progress.
pub trait Online {
    /// Places the next rectangle for good.
    fn place(&mut self, rectangle: Rectangle) -> Position;
}

/// Returns the position of each rectangle, in the order given.
pub type Offline = fn(&Problem, &[Rectangle], Progress) -> Result<Vec<Position>>;

/// An online algorithm that has parameters, can fail, or holds state that was chosen at run time.
///
/// ```
/// use msp_sim::{Error, OnlineMethod, Parameter, Placer, Position, Problem, Result};
///
/// const GAP: Parameter = Parameter::new("gap", 0.0, 0.0, 9.0, "Units between rectangles");
///
/// struct Tower { ceiling: u128 }
///
/// impl OnlineMethod for Tower {
///     fn parameters(&self) -> &[Parameter] { &[GAP] }
///
///     fn start(&self, problem: &Problem) -> Result<Placer<'_>> {
///         let (gap, mut top) = (problem.parameter(GAP) as u128, 0);
///         Ok(Box::new(move |rectangle| {
///             let y = top;
///             top += u128::from(rectangle.height) + gap;
///             if top > self.ceiling {
///                 return Err(Error::Failure("the tower is too tall".into()));
///             }
///             Ok(Position { strip: 0, x: 0, y })
///         }))
///     }
/// }
/// ```
pub trait OnlineMethod: Sync + RefUnwindSafe {
    /// The numbers that [`Problem::parameter`] may be asked for.
    fn parameters(&self) -> &[Parameter] {
        &[]
    }

    /// Whether it reads [`Problem::n`]. If so, it also takes the parameter `forecast`.
    fn uses_n(&self) -> bool {
        true
    }

    /// Whether it heeds [`Problem::width_of`]. If not, strips of unequal width are refused.
    fn takes_unequal_strips(&self) -> bool {
        false
    }

    /// Starts one packing.
    ///
    /// # Errors
    /// Any error, here or from the placer, ends the run. Finished rows are kept.
    fn start(&self, problem: &Problem) -> Result<Placer<'_>>;
}

/// Places each rectangle of one packing for good, as it arrives.
pub type Placer<'a> = Box<dyn FnMut(Rectangle) -> Result<Position> + 'a>;

/// An offline algorithm that has parameters, or holds state that was chosen at run time.
pub trait OfflineMethod: Sync + RefUnwindSafe {
    /// The numbers that [`Problem::parameter`] may be asked for.
    fn parameters(&self) -> &[Parameter] {
        &[]
    }

    /// Whether it heeds [`Problem::width_of`]. If not, strips of unequal width are refused.
    fn takes_unequal_strips(&self) -> bool {
        false
    }

    /// Returns the position of each rectangle, in the order given.
    ///
    /// # Errors
    /// Any error ends the run. Finished rows are kept.
    fn pack(
        &self,
        problem: &Problem,
        rectangles: &[Rectangle],
        progress: Progress,
    ) -> Result<Vec<Position>>;
}

impl fmt::Debug for dyn OnlineMethod {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("OnlineMethod")
    }
}

impl fmt::Debug for dyn OfflineMethod {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("OfflineMethod")
    }
}

/// The method of a built-in algorithm that works in fractions of a unit, or has a faster way to
/// run a trial than to place each rectangle.
#[derive(Debug)]
pub struct Tuned {
    pub(super) kind: Kind,
    /// Whether it takes a d, and fills the containers of the paper's §3.2.
    pub(super) has_containers: bool,
    /// Whether the leap engine serves it.
    pub(super) leaps: bool,
    /// The strips that it packs for a given k.
    pub(super) strips: fn(u64) -> Strips,
    /// The bytes that it holds beyond [`Definition::memory`], which depend on the law of sizes.
    /// Rectangles from a file have no law.
    pub(super) memory_for_law: fn(&Problem, Option<&Distribution>) -> u64,
    pub(super) pack: Pack,
    pub(super) simulate: fn(&Problem, &Draws, Progress) -> Result<Simulated>,
}

/// Packs the given rectangles, which follow the distribution if there is one.
pub(super) type Pack =
    fn(&Problem, &[Rectangle], Option<&Distribution>, Progress) -> Result<Packing>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Online,
    Offline,
    /// Figures without placements.
    Bound,
}

impl Definition {
    pub(super) fn kind(&self) -> Kind {
        match &self.method {
            Method::Online(_) | Method::CustomOnline(_) => Kind::Online,
            Method::Offline(_) | Method::CustomOffline(_) => Kind::Offline,
            Method::Tuned(tuned) => tuned.kind,
            Method::Program(program) => program.kind,
        }
    }

    /// `online`, `offline` or `bound`.
    pub(crate) fn kind_name(&self) -> &'static str {
        match self.kind() {
            Kind::Online => "online",
            Kind::Offline => "offline",
            Kind::Bound => "bound",
        }
    }

    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        let declared = match &self.method {
            Method::CustomOnline(method) => method.parameters(),
            Method::CustomOffline(method) => method.parameters(),
            Method::Program(program) => &program.parameters,
            Method::Online(_) | Method::Offline(_) | Method::Tuned(_) => &[],
        };
        let is_blind = matches!(self.method, Method::CustomOnline(method) if !method.uses_n());
        let takes_forecast = self.kind() == Kind::Online && !is_blind;
        declared.iter().copied().chain(takes_forecast.then_some(FORECAST)).collect()
    }

    pub(crate) fn takes_unequal_strips(&self) -> bool {
        match &self.method {
            Method::CustomOnline(method) => method.takes_unequal_strips(),
            Method::CustomOffline(method) => method.takes_unequal_strips(),
            Method::Program(_) => true,
            Method::Online(_) | Method::Offline(_) | Method::Tuned(_) => self.kind() == Kind::Bound,
        }
    }

    /// Whether it gives placements.
    pub(crate) fn places(&self) -> bool {
        self.kind() != Kind::Bound
    }

    pub(crate) fn has_containers(&self) -> bool {
        matches!(self.method, Method::Tuned(Tuned { has_containers: true, .. }))
    }

    pub(crate) fn leaps(&self) -> bool {
        matches!(self.method, Method::Tuned(Tuned { leaps: true, .. }))
    }

    pub(super) fn strips(&self, k: u64) -> Strips {
        match &self.method {
            Method::Tuned(tuned) => (tuned.strips)(k),
            _ => Strips::separate(k),
        }
    }
}
