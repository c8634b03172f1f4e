//! Piles side by side, where each addition goes on the lowest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct Piles {
    count: u64,
    /// Height above pile number, so that ties go to the lowest number. Empty piles are left out.
    started: BinaryHeap<Reverse<u128>>,
    tallest: u128,
}

const NUMBER_BITS: u32 = 32;

impl Piles {
    pub(super) fn new(count: u64) -> Self {
        Self { count, started: BinaryHeap::with_capacity(count.min(1024) as usize), tallest: 0 }
    }

    /// Returns the pile, from 0, and its height before the addition.
    pub(super) fn add(&mut self, height: u64) -> (u32, u128) {
        let growth = u128::from(height) << NUMBER_BITS;
        let mut before = self.started.len() as u128;
        if before < u128::from(self.count) {
            self.started.push(Reverse(before + growth));
        } else if let Some(mut lowest) = self.started.peek_mut() {
            before = lowest.0;
            lowest.0 += growth;
        }
        self.tallest = self.tallest.max((before + growth) >> NUMBER_BITS);
        (before as u32, before >> NUMBER_BITS)
    }

    pub(super) fn tallest(&self) -> u128 {
        self.tallest
    }
}
