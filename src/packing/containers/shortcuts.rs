//! Lets a search start past a long run of containers that have only slivers of room.
//!
//! A sliver is less room than nearly any rectangle needs. Rooms only shrink, so a shortcut stays
//! true, and the choice of that height changes no placement.

use super::rooms::Rooms;
use crate::stream::{BATCH, Backend, Batch, WINDOW};

pub(super) struct Shortcuts {
    /// The least counter that is more than a sliver.
    least: i32,
    /// For each container, one from there on before which all have only slivers.
    past_slivers: Vec<u32>,
}

impl Shortcuts {
    /// Takes the shortest of some rectangles for the limit of a sliver.
    pub(super) fn new(rooms: &Rooms<i32>, batches: &[Batch]) -> Self {
        let heights =
            batches.iter().flat_map(|batch| (0..BATCH).map(|index| batch.rectangle(index).height));
        let least = rooms.least_counter(heights.take(8 * BATCH).min().unwrap_or(1));
        Self { least, past_slivers: (0..=rooms.count() as u32).collect() }
    }

    /// Where the search starts for a rectangle that needs a counter of `need`.
    #[inline(always)]
    pub(super) fn start(&self, own: usize, need: i32) -> u32 {
        std::hint::select_unpredictable(need >= self.least, self.past_slivers[own], own as u32)
    }

    /// Extends the shortcut of `own` through the window at which its search started.
    #[inline(always)]
    pub(super) fn learn_nearby(
        &mut self,
        backend: impl Backend,
        rooms: &Rooms<i32>,
        own: usize,
        start: usize,
    ) {
        let past = (start + rooms.first_nearby(backend, start, self.least)).min(rooms.count());
        self.past_slivers[own] = self.past_slivers[own].max(past as u32);
    }

    /// Extends it further, if it has reached the end of that window.
    #[inline(always)]
    pub(super) fn learn_beyond(
        &mut self,
        backend: impl Backend,
        rooms: &mut Rooms<i32>,
        own: usize,
        start: usize,
    ) {
        if self.past_slivers[own] as usize == start + WINDOW {
            self.past_slivers[own] =
                rooms.first_beyond(backend, start, self.least).unwrap_or(rooms.count()) as u32;
        }
    }
}
