//! Algorithm A, as §3.2 of Lazarev and Kuzyurin's paper states it.
//!
//! Before the first rectangle, d containers are laid out, each U = N/(2d) high. Container i is
//! i/(d+1) wide, so containers i and d+1−i fill a strip side by side. Every strip gets the same
//! number of these pairs, which reach a height of N/(4k). [`Geometry`] gives their positions.
//!
//! `pack` and [`OnlinePacker`](crate::OnlinePacker) run this code. Sweeps run the tuned loops in
//! `containers`, which are tested to give the same outcome.

use crate::containers::{Geometry, Piles, Rooms, Totals};
use crate::model::{ExactPlacement, Outcome, Rectangle, Slot};
use crate::random::Scalar;

pub(super) struct AlgorithmA {
    pub(super) geometry: Geometry,
    /// The height still free in each container, narrowest first.
    pub(super) rooms: Rooms<i64>,
    /// The height of the overflow on each strip.
    piles: Piles,
    pub(super) totals: Totals,
}

impl AlgorithmA {
    pub(super) fn new(geometry: Geometry) -> Self {
        Self {
            geometry,
            rooms: geometry.empty_rooms(),
            piles: Piles::new(geometry.strips.count),
            totals: Totals::default(),
        }
    }

    /// Places the next rectangle for good.
    pub(super) fn place(&mut self, rectangle: Rectangle) -> ExactPlacement {
        let Self { geometry, rooms, piles, totals } = self;
        totals.arrived += 1;
        totals.area += rectangle.area();

        let slot = if let Some(own) = geometry.narrowest_container_for(rectangle.width) {
            // Step 1: the rectangle goes into the narrowest container in which it fits.
            let chosen = rooms.take_first(Scalar, own, rectangle.height);
            if chosen != Some(own) {
                totals.first_spill.get_or_insert(totals.arrived);
            }
            if let Some(container) = chosen {
                let below =
                    geometry.capacity() - rooms.room(container) - u128::from(rectangle.height);
                return geometry.inside(container, below, container != own);
            }
            // Step 2: if all that are wide enough lack room, it is overflow of type 1, and adds to h1.
            totals.type1.add(rectangle);
            Slot::Overflow1
        } else {
            // Step 3: if it is wider than every container, it is overflow of type 2, and adds to h2.
            totals.type2.add(rectangle);
            Slot::Overflow2
        };

        // Step 4: overflow goes on top of the lowest strip, above the containers.
        let (strip, below) = piles.add(rectangle.height);
        geometry.above(strip, below, slot)
    }

    /// The outcome of the rectangles placed so far.
    pub(super) fn outcome(&self) -> Outcome {
        let empty_room = self.geometry.empty_room(&self.rooms);
        self.totals.outcome(&self.geometry, &self.rooms, self.piles.tallest(), empty_room)
    }
}
