//! Where rectangles lie.

use std::fmt;

use super::{Outcome, Scale, Setup};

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
        }
    }
}

/// The position of a rectangle's lower left corner.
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

/// The parts into which an algorithm divides a unit, so that its positions are whole numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parts {
    pub(super) x: u64,
    pub(super) y: u64,
}

/// An exact position, in [`Parts`] of a unit. Strips count from 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub(super) strip: u32,
    pub(super) x: u128,
    pub(super) y: u128,
    pub(super) slot: Slot,
}

impl Spot {
    pub(super) const UNSET: Self = Self { strip: 0, x: 0, y: 0, slot: Slot::Wide };

    pub(super) fn rounded(self, scale: &Scale, parts: Parts) -> Placement {
        let (x, y) = (scale.width(self.x, parts.x), scale.height(self.y, parts.y));
        Placement { strip: self.strip + 1, x, y, slot: self.slot }
    }
}

/// A packing with every placement, checked to be free of overlaps.
#[derive(Clone, Debug)]
pub struct Packing {
    pub(crate) setup: Setup,
    pub(crate) scale: Scale,
    pub(super) outcome: Outcome,
    pub(super) spots: Vec<Spot>,
}

impl Packing {
    /// The packing's figures.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The placements in arrival order. `lower-bound` has none.
    pub fn placements(&self) -> impl ExactSizeIterator<Item = Placement> {
        let parts = self.setup.parts();
        self.spots.iter().map(move |spot| spot.rounded(&self.scale, parts))
    }

    /// The corner, width and height of each container.
    pub(crate) fn containers(&self) -> impl Iterator<Item = (Placement, f64, f64)> {
        let parts = self.setup.parts();
        let layout = super::containers::Layout::new(&self.setup, self.scale);
        layout.into_iter().flat_map(move |layout| {
            (0..layout.d).map(move |index| {
                let (width, height) = layout.container_size(index);
                let corner = layout.spot_in(index, 0, false).rounded(&self.scale, parts);
                (corner, self.scale.width(width, parts.x), self.scale.height(height, parts.y))
            })
        })
    }

    /// The number of strips, and the width of each.
    pub(crate) fn strips(&self) -> (u64, f64) {
        let (count, span) = self.setup.strips();
        (count, self.scale.width(u128::from(self.scale.strip_width) * u128::from(span), 1))
    }
}
