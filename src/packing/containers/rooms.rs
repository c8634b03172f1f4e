//! The room left in each container.
//!
//! A container's room is `max_height + cell + reserve · V::MAX`. The cell is the tree's leaf, and
//! is negative only when the reserve is used up. So a cell that stays non-negative proves a fit,
//! and small cells keep many containers in the cache however tall they are.

use super::tree::{Tree, Value};
use crate::stream::Backend;

pub(super) struct Rooms<V> {
    tree: Tree<V>,
    reserves: Vec<u64>,
    max_height: V,
}

impl<V: Value> Rooms<V> {
    pub(super) fn new(count: usize, room: u128, max_height: u64) -> Self {
        let max_height = V::of(max_height.into());
        let (cell, reserve) = Self::split(room, max_height);
        let no_room = V::default() - max_height;
        Self { tree: Tree::new(count, cell, no_room), reserves: vec![reserve; count], max_height }
    }

    fn split(room: u128, max_height: V) -> (V, u64) {
        let spare = room as i128 - max_height.into();
        let reserve = spare.max(0) / V::MAX.into();
        (V::of(spare - reserve * V::MAX.into()), reserve as u64)
    }

    pub(super) fn room(&self, index: usize) -> u128 {
        let cell: i128 = (self.tree.values[index]).into();
        (self.max_height.into() + cell + i128::from(self.reserves[index]) * V::MAX.into()) as u128
    }

    /// Lowers a container's room to `room`.
    pub(super) fn shrink(&mut self, index: usize, room: u128) {
        (self.tree.values[index], self.reserves[index]) = Self::split(room, self.max_height);
    }

    /// The cells, for callers that subtract from one as long as it stays non-negative.
    /// The cell after the last container is always negative.
    #[inline(always)]
    pub(super) fn cells(&mut self) -> &mut [V] {
        &mut self.tree.values
    }

    /// The least cell of a container with room for `height`.
    #[inline(always)]
    pub(super) fn least_cell(&self, height: u64) -> V {
        V::of(height.into()) - self.max_height
    }

    /// See [`Tree::find_nearby`].
    #[inline(always)]
    pub(super) fn first_nearby(&self, backend: impl Backend, from: usize, least: V) -> usize {
        self.tree.find_nearby(backend, from, least)
    }

    /// See [`Tree::find_beyond`].
    #[inline(always)]
    pub(super) fn first_beyond(
        &mut self,
        backend: impl Backend,
        from: usize,
        least: V,
    ) -> Option<usize> {
        self.tree.find_beyond(backend, from, least)
    }

    /// Takes `height` from one container, if it has the room.
    #[inline(always)]
    pub(super) fn take_from(&mut self, index: usize, height: u64) -> bool {
        let least = self.least_cell(height);
        let cell = &mut self.tree.values[index];
        let before = *cell;
        if before < least {
            return false;
        }
        *cell = before - V::of(height.into());
        // One test of both signs is predictable; a test of either alone is not.
        if (before ^ *cell) < V::default() {
            self.refill(index);
        }
        true
    }

    /// Takes `height` from the first container, starting at `from`, that has the room.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        backend: impl Backend,
        from: usize,
        height: u64,
    ) -> Option<usize> {
        let index = self.tree.find(backend, from, self.least_cell(height))?;
        self.take_from(index, height).then_some(index)
    }

    /// Draws on the reserve of a container whose cell has just turned negative.
    #[inline(always)]
    fn refill(&mut self, index: usize) {
        if self.reserves[index] > 0 {
            self.reserves[index] -= 1;
            self.tree.values[index] = self.tree.values[index] + V::MAX;
        }
    }
}
