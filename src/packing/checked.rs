//! A packing that has passed the overlap check.

use super::outcome::Outcome;
use super::placement::{Arrangement, FloorPlan, Placement};
use super::problem::Problem;
use super::setup::Setup;

/// A packing with every placement, checked to be free of overlaps.
#[derive(Clone, Debug)]
pub struct Packing {
    pub(crate) setup: Setup,
    pub(crate) problem: Problem,
    pub(super) arrangement: Arrangement,
}

impl Packing {
    /// The packing's figures.
    pub fn outcome(&self) -> Outcome {
        self.arrangement.outcome
    }

    /// The placements in arrival order. `lower-bound` has none.
    pub fn placements(&self) -> impl ExactSizeIterator<Item = Placement> {
        let Arrangement { placements, denominators, .. } = &self.arrangement;
        placements.iter().map(|exact| exact.rounded(&self.problem.scale, *denominators))
    }

    pub(crate) fn floor_plan(&self) -> Option<&dyn FloorPlan> {
        self.arrangement.floor_plan.as_deref()
    }

    /// The number of strips, and the width of each.
    pub(crate) fn strips(&self) -> (u64, f64) {
        let Problem { strips, scale, .. } = self.problem;
        (strips.count, scale.width(u128::from(scale.strip_width) * u128::from(strips.span), 1))
    }
}
