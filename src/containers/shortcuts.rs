//! Lets a search for room jump over containers that are as good as full.
//!
//! If a law of sizes does not suit the containers, a long run of them fills early. Every later
//! rectangle would search through that run again. So each container remembers where the run that
//! starts at it ends. A container counts as full if its room is a *sliver*, which is less than nearly
//! any rectangle needs. With slivers below 3:
//!
//! ```text
//! container      0  1  2  3  4  5
//! room           1  0  2  9  1  7
//! past_slivers   3  3  3  3  5  5
//! ```
//!
//! A rectangle of height 5 whose own container is 0 starts its search at container 3. The rare one
//! of height 2 starts at its own container, as usual. Rooms only shrink, so a shortcut is never
//! wrong, and no placement changes.

use super::rooms::Rooms;
use crate::random::{BATCH, Backend, Batch, WINDOW};

pub(super) struct Shortcuts {
    /// The least counter that is more than a sliver.
    least: i32,
    /// For each container i, an index j ≥ i such that the containers in `i..j` have only slivers.
    /// It starts as i, and grows as searches learn more.
    past_slivers: Vec<u32>,
}

impl Shortcuts {
    /// A sliver is less than the shortest of the first 128 rectangles in `batches`.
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

    /// After a search that began at `start`: moves the shortcut of `own` past any slivers among the
    /// next [`WINDOW`] containers.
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

    /// If all of those had only slivers, follows the run to its end.
    #[inline(always)]
    pub(super) fn learn_past_window(
        &mut self,
        backend: impl Backend,
        rooms: &mut Rooms<i32>,
        own: usize,
        start: usize,
    ) {
        if self.past_slivers[own] as usize == start + WINDOW {
            self.past_slivers[own] =
                rooms.first_past_window(backend, start, self.least).unwrap_or(rooms.count()) as u32;
        }
    }
}
