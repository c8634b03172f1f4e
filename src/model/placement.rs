//! Where rectangles lie.
//!
//! | type | units | strips count from | who uses it |
//! |---|---|---|---|
//! | [`Position`] | whole | 0 | An algorithm returns it. |
//! | [`ExactPlacement`] | exact fractions | 0 | A [`Packing`] holds it, and the overlap check reads it. |
//! | [`Placement`] | floats, as reported | 1 | A [`Packing`] gives it to people and files. |

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::outcome::Outcome;
use super::problem::Problem;
use super::scale::Scale;

/// The part of a packing that a rectangle went to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Slot {
    /// A container.
    Container {
        /// Its number, from 1, narrowest first.
        number: u32,
        /// Whether the rectangle's own, narrower container lacked room.
        spilled: bool,
    },
    /// Overflow of type 1: every wide-enough container lacked room.
    Overflow1,
    /// Overflow of type 2: no container is wide enough.
    Overflow2,
    /// A shelf, numbered from 1 in order of opening.
    Shelf(u32),
    /// `offline`'s stack of rectangles wider than half the strip.
    Wide,
    /// `offline`'s stack of the others, beside the wide ones.
    Narrow,
    /// One of `offline`'s two half-width columns above the wide stack, from 1.
    Column(u32),
    /// Wherever the algorithm found room: it divides its packing into no parts.
    Free,
    /// A container of `storeys`.
    Storey {
        /// 1 or 2.
        storey: u8,
        /// The container's number in its storey, from 1, narrowest first.
        number: u32,
    },
}

impl fmt::Display for Slot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Container { number, .. } => write!(formatter, "{number}"),
            Self::Overflow1 => formatter.write_str("overflow1"),
            Self::Overflow2 => formatter.write_str("overflow2"),
            Self::Shelf(number) => write!(formatter, "shelf{number}"),
            Self::Wide => formatter.write_str("wide"),
            Self::Narrow => formatter.write_str("narrow"),
            Self::Column(number) => write!(formatter, "column{number}"),
            Self::Free => formatter.write_str("free"),
            Self::Storey { storey, number } => write!(formatter, "storey{storey}-{number}"),
        }
    }
}

/// A rectangle's lower left corner, in whole units: what an algorithm returns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The strip, from 0.
    pub strip: u32,
    /// The distance from the strip's left wall.
    pub x: u64,
    /// The distance from the strip's floor.
    pub y: u128,
}

/// A rectangle's lower left corner, in the units that are reported: what a [`Packing`] shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// The strip, from 1.
    pub strip: u32,
    /// The distance from the strip's left wall.
    pub x: f64,
    /// The distance from the strip's floor.
    pub y: f64,
    /// The part of the packing.
    pub slot: Slot,
}

/// An algorithm's positions are whole multiples of 1/x of a unit across, and 1/y of one along.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Denominators {
    pub(crate) x: u64,
    pub(crate) y: u64,
}

impl Denominators {
    pub(crate) const WHOLE: Self = Self { x: 1, y: 1 };
}

/// A position as numerators over [`Denominators`]. Strips count from 0.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExactPlacement {
    pub(crate) strip: u32,
    pub(crate) x: u128,
    pub(crate) y: u128,
    pub(crate) slot: Slot,
}

/// Above any packing within the limits, and low enough that no sum overflows.
pub(super) const HIGHEST_Y: u128 = 1 << 100;

impl From<Position> for ExactPlacement {
    fn from(Position { strip, x, y }: Position) -> Self {
        Self { strip, x: x.into(), y, slot: Slot::Free }
    }
}

impl ExactPlacement {
    pub(crate) fn rounded(self, scale: &Scale, denominators: Denominators) -> Placement {
        let (x, y) = (scale.width(self.x, denominators.x), scale.height(self.y, denominators.y));
        Placement { strip: self.strip + 1, x, y, slot: self.slot }
    }
}

/// A packing with every placement. Those that the library returns have passed the overlap check.
#[derive(Clone, Debug)]
pub struct Packing {
    pub(crate) problem: Problem,
    pub(crate) outcome: Outcome,
    /// In arrival order.
    pub(crate) placements: Vec<ExactPlacement>,
    pub(crate) denominators: Denominators,
    pub(crate) floor_plan: Option<Arc<dyn FloorPlan>>,
}

impl Packing {
    /// The packing's height, waste and other measurements.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The placements in arrival order. `lower-bound` has none.
    pub fn placements(&self) -> impl ExactSizeIterator<Item = Placement> {
        self.placements.iter().map(|exact| exact.rounded(&self.problem.scale, self.denominators))
    }

    /// The reported width of a strip, from 0.
    pub(crate) fn strip_width(&self, strip: u32) -> f64 {
        let share = self
            .problem
            .strips
            .widths
            .map_or(1.0, |widths| widths.given_width(strip) as f64 / widths.widest() as f64);
        share * self.strips().1
    }

    /// The number of strips, and the width of the widest.
    pub(crate) fn strips(&self) -> (u64, f64) {
        let Problem { strips, scale, .. } = self.problem;
        (strips.count, scale.width(u128::from(scale.strip_width) * u128::from(strips.span), 1))
    }
}

/// The containers that an algorithm laid out, for the picture.
pub(crate) trait FloorPlan: fmt::Debug + Send + Sync + RefUnwindSafe {
    fn container_count(&self) -> u64;

    /// A container's corner, width and height.
    fn container(&self, index: u64) -> (Placement, f64, f64);

    /// The name and height of each level at which containers end, lowest first.
    fn ceilings(&self) -> Vec<(&'static str, f64)>;

    /// A height of which every container's floor is a multiple, if there is one.
    fn region_height(&self) -> Option<f64>;
}
