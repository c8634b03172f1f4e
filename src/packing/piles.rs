//! Piles side by side, where each addition goes on the lowest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Piles {
    count: u64,
    /// The piles so far, while some are still empty and so no order is needed.
    started: Vec<Pile>,
    /// All the piles, once none is empty.
    heap: BinaryHeap<Pile>,
    tallest: u128,
}

/// Height above pile number, so that ties go to the lowest number.
type Pile = Reverse<u128>;

const NUMBER_BITS: u32 = 32;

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
