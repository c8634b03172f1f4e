//! The problem and its solutions: rectangles, strips, packings and their outcomes.
//!
//! Sizes are whole numbers, so every fit test and sum is exact.

mod misplacement;
mod outcome;
mod parameter;
mod placement;
mod positions;
mod problem;
mod rectangle;
mod scale;
mod strip_widths;
mod verify;

pub(crate) use misplacement::{Checked, GivenCorner, Misplacement};
pub(crate) use outcome::Simulated;
pub use outcome::{Outcome, Overflow};
pub use parameter::Parameter;
pub(crate) use parameter::{ParamValue, Params};
pub(crate) use placement::{Denominators, ExactPlacement, FloorPlan};
pub use placement::{Packing, Placement, Position, Slot};
pub(crate) use positions::{PositionTotals, to_packing};
pub use problem::Problem;
pub(crate) use problem::Strips;
pub use rectangle::Rectangle;
pub use scale::Scale;
pub(crate) use scale::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS, product, ratio};
pub(crate) use strip_widths::StripWidths;
pub(crate) use verify::check_packing;
