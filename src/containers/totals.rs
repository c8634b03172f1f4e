//! The sums over the rectangles so far, and the outcome that follows from them.

use super::geometry::Geometry;
use super::rooms::Rooms;
use super::tree::Counter;
use crate::model::{Outcome, Overflow, Rectangle, product};

#[derive(Default)]
pub(crate) struct Totals {
    pub(crate) arrived: u64,
    pub(crate) area: u128,
    pub(crate) first_spill: Option<u64>,
    /// The rectangles that found every wide-enough container full.
    pub(crate) type1: OverflowSum,
    /// The rectangles that are wider than every container.
    pub(crate) type2: OverflowSum,
}

#[derive(Default)]
pub(crate) struct OverflowSum {
    pub(crate) count: u64,
    pub(crate) height: u128,
    area: u128,
}

impl OverflowSum {
    #[inline(always)]
    pub(crate) fn add(&mut self, rectangle: Rectangle) {
        self.count += 1;
        self.height += u128::from(rectangle.height);
        self.area += rectangle.area();
    }
}

impl Totals {
    pub(crate) fn outcome<V: Counter>(
        &self,
        geometry: &Geometry,
        rooms: &Rooms<V>,
        tallest_pile: u128,
        empty_room: f64,
    ) -> Outcome {
        let Geometry { n, scale, strips, .. } = *geometry;
        let inside = self.area - self.type1.area - self.type2.area;
        let unit_square = Rectangle { width: scale.strip_width, height: scale.max_height }.area();
        let overflow = Overflow {
            h1: scale.height(self.type1.height, 1),
            h2: scale.height(self.type2.height, 1),
            n1: self.type1.count,
            n2: self.type2.count,
            height: scale.height(tallest_pile, 1),
            // The containers have an area of N/4 unit squares, so the waste is counted in quarters.
            container_waste: scale.area(product(unit_square, n) - product(inside, 4), 4),
            first_spill: self.first_spill,
            empty_room: Some(empty_room),
        };
        let (top, denominator) = (geometry.top(rooms, tallest_pile), geometry.denominators().y);
        let outcome = Outcome::new(&scale, strips.count * strips.span, top, denominator, self.area);
        Outcome { overflow: Some(overflow), ..outcome }
    }
}
