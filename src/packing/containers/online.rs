//! The packer for callers who hand over one rectangle at a time.

use super::Layout;
use super::packer::{Fate, Packer};
use crate::error::{Result, refuse};
use crate::packing::placement::Spot;
use crate::packing::{Outcome, Placement, Scale, Setup, Slot};
use crate::stream::{Rectangle, Scalar};

/// Algorithm A, `a1` or `trushnikov`, placing each rectangle at once in O(d + k) memory.
pub struct OnlinePacker(Packer<i64>);

impl OnlinePacker {
    /// Lays out empty containers.
    ///
    /// # Errors
    /// The setup's algorithm has no containers, or N rectangles of this scale are too large to sum.
    pub fn new(setup: &Setup, scale: Scale) -> Result<Self> {
        let Some(layout) = Layout::new(setup, scale) else {
            refuse!("`{}` has no containers; use `Setup::pack`", setup.algorithm());
        };
        let largest = Rectangle { width: scale.strip_width, height: scale.max_height };
        if largest.area().checked_mul(setup.n().into()).is_none() {
            refuse!(
                "the area of {} rectangles could pass 2^128 units; use a coarser scale",
                setup.n()
            );
        }
        Ok(Self(Packer::new(layout)))
    }

    /// Places the next rectangle for good.
    ///
    /// # Errors
    /// The rectangle is outside the scale, or all N have been placed.
    pub fn place(&mut self, rectangle: Rectangle) -> Result<Placement> {
        let Layout { d, n, scale, .. } = self.0.layout;
        scale.check(rectangle)?;
        if self.0.arrived == n {
            refuse!("all {n} rectangles have been placed; start with a larger N");
        }
        Ok(self.spot(rectangle).rounded(&scale, Layout::parts(d)))
    }

    /// The figures of the rectangles placed so far.
    pub fn outcome(&self) -> Outcome {
        self.0.outcome()
    }

    pub(in crate::packing) fn spot(&mut self, rectangle: Rectangle) -> Spot {
        let packer = &mut self.0;
        let layout = packer.layout;
        let class = layout.class(rectangle.width);
        packer.arrived += 1;
        packer.area += rectangle.area();
        match packer.place(Scalar, rectangle, class, packer.arrived) {
            Fate::Container(index) => {
                let below = packer.fill(index) - u128::from(rectangle.height);
                layout.spot_in(index as u64, below, index != class)
            }
            Fate::Overflow(strip, below) => {
                let slot =
                    if class < layout.d as usize { Slot::Overflow1 } else { Slot::Overflow2 };
                layout.spot_above(strip, below, slot)
            }
        }
    }
}
