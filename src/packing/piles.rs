//! Piles side by side, where each addition goes on the lowest, and among equals on the first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A pile is one word, its height above its number, so the least word is the pile to add to.
const NUMBER_BITS: u32 = 32;

pub(super) struct Piles {
    count: u64,
    /// The piles that hold something, until all do. The next empty one is then the lowest, so
    /// these need no order, and a short trial never pays for one.
    started: Vec<Reverse<u128>>,
    /// All the piles, lowest first, once none is empty.
    heap: BinaryHeap<Reverse<u128>>,
    tallest: u128,
}

impl Piles {
    pub(super) fn new(count: u64) -> Self {
        let started = Vec::with_capacity(count.min(1024) as usize);
        Self { count, started, heap: BinaryHeap::new(), tallest: 0 }
    }

    /// Returns the pile, from 0, and its height before the addition.
    #[inline]
    pub(super) fn add(&mut self, height: u64) -> (u32, u128) {
        let growth = u128::from(height) << NUMBER_BITS;
        let mut before = self.started.len() as u128;
        if let Some(mut lowest) = self.heap.peek_mut() {
            before = lowest.0;
            lowest.0 += growth;
        } else {
            self.started.push(Reverse(before + growth));
            if self.started.len() as u64 == self.count {
                self.heap = std::mem::take(&mut self.started).into();
            }
        }
        self.tallest = self.tallest.max((before + growth) >> NUMBER_BITS);
        (before as u32, before >> NUMBER_BITS)
    }

    pub(super) fn tallest(&self) -> u128 {
        self.tallest
    }
}
