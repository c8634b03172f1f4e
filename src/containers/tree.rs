//! Finds the first value from some index that is at least a given one.
//!
//! The values are the leaves. Each inner node covers [`WINDOW`] nodes of the level below, and holds
//! an upper bound on them, not their maximum. So a caller may lower a leaf and leave the tree alone.
//! A search that follows a node and finds nothing under it lowers that node, and goes on.
//!
//! Refilling a counter raises a leaf, and that needs no care either. Such a leaf had room for any
//! rectangle before, so the nodes above it already let every search through.

use std::ops::{Add, BitXor, Sub};

use crate::random::{Backend, WINDOW, first_smallest};
use crate::support::limits;

/// A signed integer in the tree. Random trials use `i32`, which vector code compares fastest.
pub(crate) trait Counter:
    Copy + Ord + Default + Add<Output = Self> + Sub<Output = Self> + BitXor<Output = Self> + Into<i128>
{
    const MIN: Self;
    const MAX: Self;

    /// Converts a number that is known to fit.
    fn of(number: i128) -> Self;

    fn first_at_least(backend: impl Backend, window: &[Self; WINDOW], least: Self) -> usize;

    fn mask_at_least(backend: impl Backend, window: &[Self; WINDOW], least: Self) -> u32;

    fn first_smallest(backend: impl Backend, window: &[Self; WINDOW], among: u32) -> usize;
}

impl Counter for i32 {
    const MIN: Self = Self::MIN;
    const MAX: Self = Self::MAX;

    #[inline(always)]
    fn of(number: i128) -> Self {
        number as Self
    }

    #[inline(always)]
    fn first_at_least(backend: impl Backend, window: &[Self; WINDOW], least: Self) -> usize {
        backend.first_at_least(window, least)
    }

    #[inline(always)]
    fn mask_at_least(backend: impl Backend, window: &[Self; WINDOW], least: Self) -> u32 {
        backend.mask_at_least(window, least)
    }

    #[inline(always)]
    fn first_smallest(backend: impl Backend, window: &[Self; WINDOW], among: u32) -> usize {
        backend.first_smallest(window, among)
    }
}

impl Counter for i64 {
    const MIN: Self = Self::MIN;
    const MAX: Self = Self::MAX;

    fn of(number: i128) -> Self {
        number as Self
    }

    fn first_at_least(_: impl Backend, window: &[Self; WINDOW], least: Self) -> usize {
        window.iter().position(|&value| value >= least).unwrap_or(WINDOW)
    }

    fn mask_at_least(_: impl Backend, window: &[Self; WINDOW], least: Self) -> u32 {
        window.iter().rfold(0, |mask, &value| mask << 1 | u32::from(value >= least))
    }

    fn first_smallest(_: impl Backend, window: &[Self; WINDOW], among: u32) -> usize {
        first_smallest(window, among)
    }
}

const MAX_LEVELS: usize = 6;
const _: () = assert!(limits::D <= (WINDOW as u64).pow(MAX_LEVELS as u32));

pub(super) struct Tree<V> {
    /// All levels, leaves first. Padding after each lets a window start anywhere in it.
    pub(super) values: Vec<V>,
    starts: [usize; MAX_LEVELS],
    top: usize,
}

impl<V: Counter> Tree<V> {
    /// The leaves are followed by padding of `never`, which no search may accept.
    pub(super) fn new(leaves: impl ExactSizeIterator<Item = V>, never: V) -> Self {
        let mut count = leaves.len();
        let mut values = Vec::with_capacity(count + count / (WINDOW - 1) + 2 * WINDOW * MAX_LEVELS);
        let (mut starts, mut top) = ([0; MAX_LEVELS], 0);
        values.extend(leaves);
        loop {
            values.resize(starts[top] + count, V::MAX);
            values.resize((values.len() + WINDOW + 2).next_multiple_of(WINDOW / 2), never);
            if count <= WINDOW {
                return Self { values, starts, top };
            }
            (count, top) = (count.div_ceil(WINDOW), top + 1);
            starts[top] = values.len();
        }
    }

    #[inline(always)]
    fn window(&self, start: usize) -> &[V; WINDOW] {
        self.values[start..start + WINDOW].try_into().expect("the slice is one window long")
    }

    #[inline(always)]
    pub(super) fn find(&mut self, backend: impl Backend, from: usize, least: V) -> Option<usize> {
        match self.find_nearby(backend, from, least) {
            WINDOW => self.find_past_window(backend, from, least),
            offset => Some(from + offset),
        }
    }

    /// Searches one window, and returns an offset from `from`, or [`WINDOW`].
    #[inline(always)]
    pub(super) fn find_nearby(&self, backend: impl Backend, from: usize, least: V) -> usize {
        V::first_at_least(backend, self.window(from), least)
    }

    /// As [`Self::find_nearby`], but it prefers a negative value among the first `near`, and takes the
    /// smallest that is large enough. For `[9, -1, -4, -8]` and `least` = −5, it chooses −4.
    #[inline(always)]
    pub(super) fn find_nearby_preferring_negative(
        &self,
        backend: impl Backend,
        from: usize,
        near: u32,
        least: V,
    ) -> usize {
        let window = self.window(from);
        let large_enough = V::mask_at_least(backend, window, least);
        let negative = !V::mask_at_least(backend, window, V::default());
        match large_enough & negative & ((1u64 << near) - 1) as u32 {
            0 => large_enough.trailing_zeros() as usize,
            preferred => V::first_smallest(backend, window, preferred),
        }
    }

    /// Goes on after the window at `from` has failed.
    #[inline(always)]
    pub(super) fn find_past_window(
        &mut self,
        backend: impl Backend,
        mut from: usize,
        least: V,
    ) -> Option<usize> {
        debug_assert!(self.values.last() < Some(&least), "a search would accept the padding");
        // Climb until a node to the right leads to a leaf.
        for level in 1..=self.top {
            from = from / WINDOW + 1;
            loop {
                let window = self.window(self.starts[level] + from);
                let offset = V::first_at_least(backend, window, least);
                if offset == WINDOW {
                    break;
                } else if let Some(leaf) = self.descend(backend, level, from + offset, least) {
                    return Some(leaf);
                }
            }
        }
        None
    }

    /// Follows a node down to a leaf, or corrects the node that promised too much.
    #[inline(always)]
    fn descend(
        &mut self,
        backend: impl Backend,
        from: usize,
        mut node: usize,
        least: V,
    ) -> Option<usize> {
        for level in (0..from).rev() {
            let children = self.window(self.starts[level] + node * WINDOW);
            let offset = V::first_at_least(backend, children, least);
            if offset == WINDOW {
                let largest = children.iter().copied().fold(V::MIN, V::max);
                let parent = &mut self.values[self.starts[level + 1] + node];
                debug_assert!(largest < least && least <= *parent, "a correction lowers the node");
                *parent = largest;
                return None;
            }
            node = node * WINDOW + offset;
        }
        debug_assert!(self.values[node] >= least, "the leaf found is large enough");
        Some(node)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::random::Scalar;

    #[test]
    fn trees_of_every_height_find_what_a_scan_finds() {
        let mut generator = rand_pcg::Pcg64Dxsm::seed_from_u64(1);
        for (count, levels) in [(32, 1), (33, 2), (1025, 3), (32_769, 4), (3_000_000, 5)] {
            let mut below = |end: usize| generator.next_u64() as usize % end;
            // Few leaves are above zero, so searches cross the whole tree.
            let places = (0..40).map(|_| below(count)).chain([count - 1]);
            let mut plain: BTreeMap<usize, i32> = places.map(|place| (place, 40)).collect();
            let mut tree = Tree::new((0..count).map(|at| *plain.get(&at).unwrap_or(&0)), 0);
            assert_eq!(tree.top + 1, levels);
            for _ in 0..2000 {
                let (from, least) = (below(count), 1 + below(9) as i32);
                let first = plain.range_mut(from..).find(|(_, value)| **value >= least);
                assert_eq!(tree.find(Scalar, from, least), first.as_ref().map(|(at, _)| **at));
                if let Some((&at, value)) = first {
                    *value -= least;
                    tree.values[at] = *value;
                }
            }
        }
    }
}
