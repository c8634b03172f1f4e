//! Where the paper's containers and the piles of overflow stand.

use super::rooms::Rooms;
use super::tree::Counter;
use crate::model::{
    Denominators, ExactPlacement, FloorPlan, Placement, Problem, Scale, Slot, Strips, product,
};

/// Containers are indexed from 0 here: index i is the paper's container i + 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    pub(crate) d: u64,
    pub(crate) n: u64,
    pub(crate) scale: Scale,
    pub(crate) strips: Strips,
    /// The formula for the top of the containers, which the picture shows.
    pub(crate) ceiling_name: &'static str,
}

impl Geometry {
    pub(crate) fn of(&Problem { n, strips, d, scale, .. }: &Problem) -> Self {
        Self {
            d: d.expect("an algorithm with containers has a d"),
            n,
            scale,
            strips,
            ceiling_name: "N/(4k)",
        }
    }

    /// Widths are multiples of 1/(d+1), and heights of U = N/(2d).
    pub(crate) fn denominators(&self) -> Denominators {
        Denominators { x: self.d + 1, y: 2 * self.d }
    }

    pub(crate) fn narrowest_container_for(&self, width: u64) -> Option<usize> {
        let scaled = u128::from(width) * u128::from(self.d + 1);
        let number = scaled.div_ceil(self.scale.strip_width.into()) as usize;
        (number <= self.d as usize).then(|| number - 1)
    }

    /// U in whole units. Loads are whole too, so rounding down changes no fit test.
    pub(crate) fn capacity(&self) -> u128 {
        self.exact_region_height() / u128::from(2 * self.d)
    }

    pub(crate) fn empty_rooms<V: Counter>(&self) -> Rooms<V> {
        Rooms::equal(self.d as usize, self.capacity(), self.scale.max_height)
    }

    /// The position on top of `load` units in a container.
    pub(crate) fn inside(&self, index: usize, load: u128, spilled: bool) -> ExactPlacement {
        let (index, span) = (index as u64, self.strips.span);
        let partner = self.d - 1 - index;
        let pair = index.min(partner);
        let (column, region) = (pair / self.regions(), pair % self.regions());
        let indent = if index < partner { 0 } else { partner + 1 };
        let x = column % span * (self.d + 1) + indent;
        ExactPlacement {
            strip: (column / span) as u32,
            x: u128::from(x) * u128::from(self.scale.strip_width),
            y: u128::from(region) * self.exact_region_height() + load * u128::from(2 * self.d),
            slot: Slot::Container { number: index as u32 + 1, spilled },
        }
    }

    /// The position on top of `pile` units of overflow.
    pub(crate) fn above(&self, strip: u32, pile: u128, slot: Slot) -> ExactPlacement {
        let ceiling = u128::from(self.regions()) * self.exact_region_height();
        ExactPlacement { strip, x: 0, y: ceiling + pile * u128::from(2 * self.d), slot }
    }

    /// The top of the highest rectangle, as a numerator over the denominator of y.
    pub(super) fn top<V: Counter>(&self, rooms: &Rooms<V>, tallest_pile: u128) -> u128 {
        if tallest_pile > 0 {
            return self.above(0, tallest_pile, Slot::Overflow1).y;
        }
        let capacity = self.capacity();
        let loads = (0..self.d as usize).map(|index| (index, capacity - rooms.room(index)));
        let used = loads.filter(|&(_, load)| load > 0);
        used.map(|(index, load)| self.inside(index, load, false).y).max().unwrap_or(0)
    }

    /// The sum of each container's width times the height that is free in it.
    ///
    /// `rooms` count from U rounded down, so this takes the loads from the containers' whole area.
    /// Container i is i/(d+1) wide, and together they have an area of N/4.
    pub(crate) fn empty_room<V: Counter>(&self, rooms: &Rooms<V>) -> f64 {
        let capacity = self.capacity();
        let mut weighted_loads = 0;
        for index in 0..self.d as usize {
            weighted_loads += (index as u128 + 1) * (capacity - rooms.room(index));
        }
        // Both terms are numerators over 4(d+1).
        let free = product(self.exact_region_height(), self.d + 1) - product(weighted_loads, 4);
        self.scale.area(free * u128::from(self.scale.strip_width), 4 * (self.d + 1))
    }

    /// The paper's m: regions in a column one unit strip wide, each holding two containers.
    fn regions(&self) -> u64 {
        self.d / (2 * self.strips.count * self.strips.span)
    }

    /// The height U of a container, as a numerator over the denominator of y.
    fn exact_region_height(&self) -> u128 {
        u128::from(self.n) * u128::from(self.scale.max_height)
    }
}

impl FloorPlan for Geometry {
    fn container_count(&self) -> u64 {
        self.d
    }

    fn container(&self, index: u64) -> (Placement, f64, f64) {
        let (scale, denominators) = (&self.scale, self.denominators());
        let width = u128::from(index + 1) * u128::from(scale.strip_width);
        (
            self.inside(index as usize, 0, false).rounded(scale, denominators),
            scale.width(width, denominators.x),
            scale.height(self.exact_region_height(), denominators.y),
        )
    }

    fn ceilings(&self) -> Vec<(&'static str, f64)> {
        let (corner, _, height) = self.container(self.regions() - 1);
        vec![(self.ceiling_name, corner.y + height)]
    }

    fn region_height(&self) -> Option<f64> {
        Some(self.container(0).2)
    }
}
