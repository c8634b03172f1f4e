//! Finds the first value from some index that is at least a given one.
//!
//! The tree's inner nodes hold upper bounds, not maxima. A value may therefore fall without any
//! update: a search that is misled by a node corrects it. It may also rise, but only while it is
//! large enough for every search.

use std::ops::{Add, BitXor, Sub};

use crate::stream::{Backend, WINDOW};

/// A signed integer in the tree. Random trials use `i32`, which vector code compares fastest.
pub(super) trait Value:
    Copy + Ord + Default + Add<Output = Self> + Sub<Output = Self> + BitXor<Output = Self> + Into<i128>
{
    const MIN: Self;
    const MAX: Self;

    /// Converts a number that is known to fit.
    fn of(number: i128) -> Self;

    fn first_at_least(backend: impl Backend, window: &[Self; WINDOW], least: Self) -> usize;
}

impl Value for i32 {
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
}

impl Value for i64 {
    const MIN: Self = Self::MIN;
    const MAX: Self = Self::MAX;

    fn of(number: i128) -> Self {
        number as Self
    }

    fn first_at_least(_: impl Backend, window: &[Self; WINDOW], least: Self) -> usize {
        window.iter().position(|&value| value >= least).unwrap_or(WINDOW)
    }
}

const MAX_LEVELS: usize = 6;
const _: () = assert!(crate::limits::D <= (WINDOW as u64).pow(MAX_LEVELS as u32));

pub(super) struct Tree<V> {
    /// All levels, leaves first. Padding after each lets a window start anywhere in it.
    pub(super) values: Vec<V>,
    starts: [usize; MAX_LEVELS],
    top: usize,
}

impl<V: Value> Tree<V> {
    /// `count` leaves of one value, followed by leaves of `never`, which no search may accept.
    pub(super) fn new(mut count: usize, leaf: V, never: V) -> Self {
        let mut values = Vec::with_capacity(count + count / (WINDOW - 1) + 2 * WINDOW * MAX_LEVELS);
        let (mut starts, mut top) = ([0; MAX_LEVELS], 0);
        loop {
            starts[top] = values.len();
            values.resize(values.len() + count, if top == 0 { leaf } else { V::MAX });
            values.resize((values.len() + WINDOW + 2).next_multiple_of(WINDOW / 2), never);
            if count <= WINDOW {
                return Self { values, starts, top };
            }
            (count, top) = (count.div_ceil(WINDOW), top + 1);
        }
    }

    #[inline(always)]
    fn window(&self, start: usize) -> &[V; WINDOW] {
        self.values[start..start + WINDOW].try_into().expect("the slice is one window long")
    }

    #[inline(always)]
    pub(super) fn find(&mut self, backend: impl Backend, from: usize, least: V) -> Option<usize> {
        match self.find_nearby(backend, from, least) {
            WINDOW => self.find_beyond(backend, from, least),
            offset => Some(from + offset),
        }
    }

    /// Searches one window, and returns an offset from `from`, or [`WINDOW`].
    #[inline(always)]
    pub(super) fn find_nearby(&self, backend: impl Backend, from: usize, least: V) -> usize {
        V::first_at_least(backend, self.window(from), least)
    }

    /// Goes on after the window at `from` has failed.
    #[inline(always)]
    pub(super) fn find_beyond(
        &mut self,
        backend: impl Backend,
        mut from: usize,
        least: V,
    ) -> Option<usize> {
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
                self.values[self.starts[level + 1] + node] = largest;
                return None;
            }
            node = node * WINDOW + offset;
        }
        Some(node)
    }
}
