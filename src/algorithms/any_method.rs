//! The one interface through which every algorithm is run.

use std::panic::RefUnwindSafe;

use crate::model::{
    Checked, Packing, Parameter, Problem, Rectangle, Simulated, Strips, check_packing,
};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Distribution, Draws};

/// An algorithm without tuned loops may take about this many times as long for a rectangle.
const UNTUNED_COST: u64 = 1 << 10;
/// A rectangle and its position, in the lists that an offline algorithm is given and returns.
const BYTES_LISTED: u64 = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Online,
    Offline,
    /// An outcome without placements.
    Bound,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Online => "online",
            Self::Offline => "offline",
            Self::Bound => "bound",
        }
    }
}

/// Rectangles that are all at hand.
#[derive(Clone, Copy)]
pub(super) struct PackInput<'a> {
    pub(super) rectangles: &'a [Rectangle],
    /// What they were drawn from. Those of a file have none.
    pub(super) distribution: Option<&'a Distribution>,
}

/// Each variant of the public [`Method`](crate::Method) is a way into this. The built-in algorithms
/// that work in fractions of a unit, or have loops of their own, implement it directly.
pub(super) trait AnyMethod: Sync + RefUnwindSafe {
    fn kind(&self) -> Kind;

    /// Packs the given rectangles, and keeps every placement.
    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing>;

    /// Runs one random trial for its outcome alone.
    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated>;

    /// As [`pack`](Self::pack), with the check that nothing overlaps.
    fn pack_and_check(
        &self,
        problem: &Problem,
        input: PackInput,
        progress: Progress,
    ) -> Result<Checked> {
        check_packing(input.rectangles, self.pack(problem, input, progress)?)
    }

    /// As [`simulate`](Self::simulate), with the checks that would cost too much in every trial.
    fn simulate_strictly(
        &self,
        problem: &Problem,
        draws: &Draws,
        progress: Progress,
    ) -> Result<Simulated> {
        let rectangles = &draws.collect()?;
        let input = PackInput { rectangles, distribution: Some(draws.distribution) };
        Ok(self.pack_and_check(problem, input, progress)?.sound()?.outcome.into())
    }

    fn parameters(&self) -> &[Parameter] {
        &[]
    }

    /// Whether it reads [`Problem::n`].
    fn uses_n(&self) -> bool {
        true
    }

    fn takes_unequal_strips(&self) -> bool {
        false
    }

    /// Whether it takes a d, and fills the containers of the paper's §3.2.
    fn has_containers(&self) -> bool {
        false
    }

    /// Whether the leap engine serves it.
    fn leaps(&self) -> bool {
        false
    }

    /// The strips that it packs for a given k.
    fn strips(&self, k: u64) -> Strips {
        Strips::separate(k)
    }

    /// The bytes that it holds on top of what its definition states.
    fn further_memory(&self, problem: &Problem, _: Option<&Distribution>) -> u64 {
        if self.kind() == Kind::Offline { BYTES_LISTED * problem.arrivals } else { 0 }
    }

    /// Roughly how long a trial takes, where one rectangle of Algorithm A takes 1. A sweep bundles
    /// cheap trials by this.
    fn trial_cost(&self, problem: &Problem) -> u64 {
        UNTUNED_COST * problem.arrivals
    }
}
