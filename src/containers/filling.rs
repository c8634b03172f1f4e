//! The containers as the tuned loops fill them, and what the loops do with a rectangle that does
//! not simply fit its own container.

use super::piles::Piles;
use super::rooms::Rooms;
use super::shortcuts::Shortcuts;
use super::totals::Totals;
use crate::model::Rectangle;
use crate::random::Backend;

pub(crate) struct Filling {
    pub(crate) rooms: Rooms<i32>,
    /// Overflow never affects the containers, so one filling can serve several numbers of strips.
    pub(super) piles: Vec<Piles>,
    /// Made when the crowded loop first needs them.
    pub(super) shortcuts: Option<Shortcuts>,
    /// The loops add to the count and the area themselves, in bulk.
    pub(crate) totals: Totals,
}

impl Filling {
    pub(crate) fn new(rooms: Rooms<i32>, piles: Vec<Piles>) -> Self {
        Self { rooms, piles, shortcuts: None, totals: Totals::default() }
    }

    /// Places the rectangle that arrives at `position`, counted from 1.
    #[inline(always)]
    pub(super) fn place(
        &mut self,
        backend: impl Backend,
        rectangle: Rectangle,
        own: usize,
        position: u64,
    ) {
        let chosen = self.rooms.take_first(backend, own, rectangle.height);
        if self.totals.first_spill.is_none() && chosen != Some(own) && own < self.rooms.count() {
            self.totals.first_spill = Some(position);
        }
        if chosen.is_none() {
            self.overflow(rectangle, own);
        }
    }

    /// Places a rectangle that every container before `from` has refused, after the first spill.
    #[inline(always)]
    pub(super) fn place_from(
        &mut self,
        backend: impl Backend,
        rectangle: Rectangle,
        own: usize,
        from: usize,
    ) {
        if from == self.rooms.count()
            || self.rooms.take_first(backend, from, rectangle.height).is_none()
        {
            self.overflow(rectangle, own);
        }
    }

    #[inline(never)]
    pub(super) fn overflow(&mut self, rectangle: Rectangle, own: usize) {
        let Totals { type1, type2, .. } = &mut self.totals;
        if own < self.rooms.count() { type1 } else { type2 }.add(rectangle);
        for piles in &mut self.piles {
            piles.add(rectangle.height);
        }
    }
}
