//! The packer for callers who hand over one rectangle at a time.

use super::algorithm_a::AlgorithmA;
use crate::algorithms::setup::Setup;
use crate::containers::Geometry;
use crate::model::{Outcome, Placement, Rectangle, Scale};
use crate::support::error::{Result, refuse};

/// Algorithm A, `a1` or `trushnikov`, placing each rectangle at once in O(d + k) memory.
pub struct OnlinePacker {
    algorithm: AlgorithmA,
    n: u64,
}

impl OnlinePacker {
    /// Lays out empty containers.
    ///
    /// # Errors
    /// The setup's algorithm is another, or N rectangles of this scale are too large to sum.
    pub fn new(setup: &Setup, scale: Scale) -> Result<Self> {
        if setup.d().is_none() {
            refuse!(
                "`{}` has none of the paper's containers; use `Setup::pack`",
                setup.algorithm()
            );
        }
        let largest = Rectangle { width: scale.strip_width, height: scale.max_height };
        if largest.area().checked_mul(setup.n().into()).is_none() {
            refuse!(
                "the area of {} rectangles could pass 2^128 units; use a coarser scale",
                setup.n()
            );
        }
        Ok(Self { algorithm: AlgorithmA::new(Geometry::of(&setup.problem(scale))), n: setup.n() })
    }

    /// Places the next rectangle for good.
    ///
    /// # Errors
    /// The rectangle is outside the scale, or all N have been placed.
    pub fn place(&mut self, rectangle: Rectangle) -> Result<Placement> {
        let (geometry @ Geometry { scale, .. }, n) = (self.algorithm.geometry, self.n);
        scale.check(rectangle)?;
        if self.algorithm.totals.arrived == n {
            refuse!("all {n} rectangles have been placed; start with a larger N");
        }
        Ok(self.algorithm.place(rectangle).rounded(&scale, geometry.denominators()))
    }

    /// The outcome of the rectangles placed so far.
    pub fn outcome(&self) -> Outcome {
        self.algorithm.outcome()
    }
}
