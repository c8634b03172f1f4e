//! Where the containers and the piles of overflow stand.

use crate::packing::placement::{Parts, Slot, Spot};
use crate::packing::{Scale, Setup};

/// Containers are indexed from 0 here: index i is the paper's container i + 1.
#[derive(Clone, Copy)]
pub(in crate::packing) struct Layout {
    pub(in crate::packing) d: u64,
    pub(super) n: u64,
    pub(super) scale: Scale,
    /// Strips, each with one pile of overflow.
    pub(super) strips: u64,
    /// Columns of containers, each a unit strip wide, in every strip.
    pub(super) span: u64,
}

impl Layout {
    /// `None` for an algorithm without containers.
    pub(in crate::packing) fn new(setup: &Setup, scale: Scale) -> Option<Self> {
        let (strips, span) = setup.strips();
        Some(Self { d: setup.d()?, n: setup.n(), scale, strips, span })
    }

    /// Widths are multiples of 1/(d+1), and heights of U = N/(2d).
    pub(in crate::packing) fn parts(d: u64) -> Parts {
        Parts { x: d + 1, y: 2 * d }
    }

    /// The index of the narrowest container that is wide enough; `d` if there is none.
    pub(super) fn class(&self, width: u64) -> usize {
        let scaled = u128::from(width) * u128::from(self.d + 1);
        scaled.div_ceil(self.scale.strip_width.into()) as usize - 1
    }

    /// U in whole units. Loads are whole too, so rounding down changes no fit test.
    pub(super) fn capacity(&self) -> u128 {
        self.region_height() / u128::from(2 * self.d)
    }

    /// The top of the containers, in parts.
    pub(super) fn ceiling(&self) -> u128 {
        u128::from(self.regions()) * self.region_height()
    }

    /// A container's width and height, in parts.
    pub(in crate::packing) fn container_size(&self, index: u64) -> (u128, u128) {
        (u128::from(index + 1) * u128::from(self.scale.strip_width), self.region_height())
    }

    /// The position on top of `fill` units in a container.
    pub(in crate::packing) fn spot_in(&self, index: u64, fill: u128, spilled: bool) -> Spot {
        let partner = self.d - 1 - index;
        let pair = index.min(partner);
        let (column, region) = (pair / self.regions(), pair % self.regions());
        let indent = if index < partner { 0 } else { partner + 1 };
        let x = column % self.span * (self.d + 1) + indent;
        Spot {
            strip: (column / self.span) as u32,
            x: u128::from(x) * u128::from(self.scale.strip_width),
            y: u128::from(region) * self.region_height() + fill * u128::from(2 * self.d),
            slot: Slot::Container { number: index as u32 + 1, spilled },
        }
    }

    /// The position on top of `pile` units of overflow.
    pub(super) fn spot_above(&self, strip: u32, pile: u128, slot: Slot) -> Spot {
        Spot { strip, x: 0, y: self.ceiling() + pile * u128::from(2 * self.d), slot }
    }

    /// The paper's m: regions in a column, each holding two containers.
    fn regions(&self) -> u64 {
        self.d / (2 * self.strips * self.span)
    }

    /// U, in parts.
    fn region_height(&self) -> u128 {
        u128::from(self.n) * u128::from(self.scale.max_height)
    }
}
