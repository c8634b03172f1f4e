//! The room left in each container.
//!
//! A container's free height is split in two. The inner loops touch only a small *counter*, so that
//! many containers stay in the cache however tall they are. The rest is its *reserve*, counted in
//! *slabs*, from which the counter is refilled when it runs out. A slab is at least as tall as any
//! rectangle.
//!
//! ```text
//! room = margin + counter + reserve * slab
//! ```
//!
//! The *margin* is the same for all containers, and is as tall as any rectangle. It lets a counter go
//! below zero for a moment, so a rectangle fits if `height <= margin + counter`, whatever the reserve.
//!
//! Suppose that a slab and the margin are both 10, and that a counter holds up to 2 whole slabs:
//!
//! | event | room | counter | reserve |
//! |---|---|---|---|
//! | at the start | 45 | 25 | 1 |
//! | rectangles of 9, 9 and 9 arrive | 18 | −2 | 1 |
//! | the counter is negative, so it is refilled at once | 18 | 8 | 0 |
//! | a rectangle of 10 arrives | 8 | −2 | 0 |
//! | one of 9 is refused, since 9 > 10 − 2 | 8 | −2 | 0 |

use std::ops::Range;

use super::tree::{Counter, Tree};
use crate::random::{Backend, WINDOW};

/// The most whole slabs that a counter holds.
const SLABS_A_COUNTER: u64 = 127;

pub(crate) struct Rooms<V> {
    tree: Tree<V>,
    reserves: Vec<u64>,
    /// The margin is zero if the containers are so low that a counter can hold all the room.
    margin: V,
}

impl<V: Counter> Rooms<V> {
    const SLAB_BITS: u32 = 8 * size_of::<V>() as u32 - 8;

    /// Containers that all have the same room.
    pub(super) fn equal(count: usize, room: u128, max_height: u64) -> Self {
        let counters_suffice = room as i128 <= V::MAX.into();
        let margin = V::of(if counters_suffice { 0 } else { max_height.into() });
        let (counter, reserve) = Self::split(room, margin);
        let tree = Tree::new(std::iter::repeat_n(counter, count), V::default() - margin);
        // For zeros `vec!` calls `calloc`, which is slow enough to show in a small trial.
        Self { tree, reserves: std::iter::repeat_n(reserve, count).collect(), margin }
    }

    /// Containers with any rooms. These always get a margin, so a counter is negative exactly when
    /// its container is *nearly full*: it has less room than the tallest rectangle needs.
    pub(crate) fn of(rooms: impl ExactSizeIterator<Item = u128>, max_height: u64) -> Self {
        let (margin, mut reserves) = (V::of(max_height.into()), Vec::with_capacity(rooms.len()));
        let counters = rooms.map(|room| {
            let (counter, reserve) = Self::split(room, margin);
            reserves.push(reserve);
            counter
        });
        Self { tree: Tree::new(counters, V::default() - margin), reserves, margin }
    }

    pub(crate) fn count(&self) -> usize {
        self.reserves.len()
    }

    /// The counter and the reserve that hold `room`.
    #[inline]
    fn split(room: u128, margin: V) -> (V, u64) {
        debug_assert!(margin.into() <= 1 << Self::SLAB_BITS, "a slab holds any rectangle");
        let spare = room as i128 - margin.into();
        if spare <= V::MAX.into() {
            return (V::of(spare), 0);
        }
        let reserve = (spare >> Self::SLAB_BITS) - i128::from(SLABS_A_COUNTER);
        (V::of(spare - (reserve << Self::SLAB_BITS)), reserve as u64)
    }

    #[inline]
    pub(crate) fn room(&self, index: usize) -> u128 {
        let counter: i128 = (self.tree.values[index]).into();
        (self.margin.into() + counter + (i128::from(self.reserves[index]) << Self::SLAB_BITS))
            as u128
    }

    /// Lowers a container's room to `room`.
    pub(super) fn shrink(&mut self, index: usize, room: u128) {
        debug_assert!(room <= self.room(index), "room never grows");
        (self.tree.values[index], self.reserves[index]) = Self::split(room, self.margin);
    }

    /// The counters, for callers that subtract from one as long as it stays non-negative.
    /// The counter after the last container never has room.
    #[inline(always)]
    pub(super) fn counters(&mut self) -> &mut [V] {
        &mut self.tree.values
    }

    /// The least counter of a container with room for `height`.
    #[inline(always)]
    pub(super) fn least_counter(&self, height: u64) -> V {
        V::of(height.into()) - self.margin
    }

    /// The first container from `from` on with a counter of at least `least`.
    #[inline(always)]
    pub(super) fn first(&mut self, backend: impl Backend, from: usize, least: V) -> Option<usize> {
        self.tree.find(backend, from, least)
    }

    /// See [`Tree::find_nearby`].
    #[inline(always)]
    pub(super) fn first_nearby(&self, backend: impl Backend, from: usize, least: V) -> usize {
        self.tree.find_nearby(backend, from, least)
    }

    /// See [`Tree::find_past_window`].
    #[inline(always)]
    pub(super) fn first_past_window(
        &mut self,
        backend: impl Backend,
        from: usize,
        least: V,
    ) -> Option<usize> {
        self.tree.find_past_window(backend, from, least)
    }

    /// Takes `height` from one container, if it has the room.
    #[inline(always)]
    pub(super) fn take_from(&mut self, index: usize, height: u64) -> bool {
        let least = self.least_counter(height);
        let counter = &mut self.tree.values[index];
        let before = *counter;
        if before < least {
            return false;
        }
        *counter = before - V::of(height.into());
        // Refill if the counter has just changed its sign. That is rare, so the CPU predicts it. Asking
        // only whether it is negative would be a coin toss near the end, when many are.
        if (before ^ *counter) < V::default() {
            Self::refill(counter, &mut self.reserves[index]);
        }
        debug_assert!(
            *counter >= V::default() || self.reserves[index] == 0,
            "a reserve is stranded"
        );
        true
    }

    /// [`Self::take_from`] for many rectangles, each given by its [least counter](Self::least_counter).
    /// It stops at one that does not fit or would need a refill, and returns how many it has taken.
    /// With no call in the loop, all that it needs stays in registers.
    #[inline(always)]
    pub(super) fn take_run(&mut self, indices: &[u32], least_counters: &[V]) -> usize {
        let (counters, margin) = (&mut self.tree.values[..], self.margin);
        for (taken, (&index, &least)) in indices.iter().zip(least_counters).enumerate() {
            let counter = &mut counters[index as usize];
            if *counter < least {
                return taken;
            }
            let left = *counter - (least + margin);
            if (*counter ^ left) < V::default() {
                return taken;
            }
            *counter = left;
        }
        indices.len()
    }

    /// Takes `height` from the first container, starting at `from`, that has the room.
    #[inline(always)]
    pub(crate) fn take_first(
        &mut self,
        backend: impl Backend,
        from: usize,
        height: u64,
    ) -> Option<usize> {
        let index = self.tree.find(backend, from, self.least_counter(height))?;
        self.take_from(index, height).then_some(index)
    }

    /// Takes `height` from the fullest container that has the room, among those that are nearly
    /// full and are the first `near` from `from` on. If there is none, it is [`Self::take_first`].
    #[inline(always)]
    pub(crate) fn take_nearly_full_or_first(
        &mut self,
        backend: impl Backend,
        from: usize,
        near: u32,
        height: u64,
    ) -> Option<usize> {
        let least = self.least_counter(height);
        let index = match self.tree.find_nearby_preferring_negative(backend, from, near, least) {
            WINDOW => self.tree.find_past_window(backend, from, least)?,
            offset => from + offset,
        };
        self.take_from(index, height).then_some(index)
    }

    /// Refills counters before they run out. Done in order, it spares each a cache miss and a
    /// mispredicted branch.
    #[inline(always)]
    pub(super) fn refill_all(&mut self, containers: Range<usize>) {
        let counters = &mut self.tree.values[containers.clone()];
        for (counter, reserve) in counters.iter_mut().zip(&mut self.reserves[containers]) {
            Self::refill(counter, reserve);
        }
    }

    /// Moves as many slabs from a reserve to its counter as fit.
    #[inline(always)]
    fn refill(counter: &mut V, reserve: &mut u64) {
        let held = ((*counter).max(V::default()).into() >> Self::SLAB_BITS) as u64;
        let slabs = (SLABS_A_COUNTER - held).min(*reserve);
        *reserve -= slabs;
        *counter = *counter + V::of((slabs << Self::SLAB_BITS).into());
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64Dxsm;

    use super::*;
    use crate::random::Scalar;

    fn fill_beside_plain_rooms<V: Counter>() {
        const COUNT: usize = 70;
        let slab = 1u64 << Rooms::<V>::SLAB_BITS;
        let mut generator = Pcg64Dxsm::seed_from_u64(1);
        // On each side of where a margin, and then a reserve, is first needed.
        for (slabs, less) in [(3, 0), (128, 1), (128, 0), (129, 1), (129, 0), (400, 0)] {
            let room = slabs * u128::from(slab) - less;
            let (mut rooms, mut plain) = (Rooms::<V>::equal(COUNT, room, slab), [room; COUNT]);
            for step in 0..3 * slabs as usize * COUNT {
                let from = generator.next_u64() as usize % COUNT;
                let height = (generator.next_u64() % 4 + 1) * (slab / 4);
                let first = (from..COUNT).find(|&index| plain[index] >= u128::from(height));
                assert_eq!(rooms.take_first(Scalar, from, height), first);
                first.into_iter().for_each(|index| plain[index] -= u128::from(height));
                if step % 1000 == 0 {
                    rooms.refill_all(COUNT / 2..COUNT);
                    assert!((0..COUNT).map(|index| rooms.room(index)).eq(plain));
                }
            }
        }
    }

    #[test]
    fn counters_and_reserves_hold_the_exact_room() {
        fill_beside_plain_rooms::<i32>();
        fill_beside_plain_rooms::<i64>();
    }
}
