//! Rectangles in 16 bytes each, sorted by width, then height, then arrival.

use crate::model::{Problem, Rectangle, Scale};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Arrivals, Sorting, sorted_in_bands};

const INDEX_BITS: u32 = u128::BITS - Scale::MAX_WIDTH_BITS - Scale::MAX_HEIGHT_BITS;
pub(crate) const MAX_ITEMS: u64 = 1 << INDEX_BITS;

/// Width, height and arrival index in one word.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Item(u128);

impl Item {
    pub(crate) fn new(Rectangle { width, height }: Rectangle, index: usize) -> Self {
        let size = u128::from(width) << Scale::MAX_HEIGHT_BITS | u128::from(height);
        Self(size << INDEX_BITS | index as u128)
    }

    pub(crate) fn width(self) -> u64 {
        (self.0 >> (INDEX_BITS + Scale::MAX_HEIGHT_BITS)) as u64
    }

    pub(crate) fn height(self) -> u64 {
        (self.0 >> INDEX_BITS) as u64 & ((1 << Scale::MAX_HEIGHT_BITS) - 1)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize & ((1 << INDEX_BITS) - 1)
    }
}

struct ByWidth;

impl Sorting for ByWidth {
    type Item = Item;

    fn item(&self, rectangle: Rectangle, index: usize) -> Item {
        Item::new(rectangle, index)
    }

    fn size(&self, item: Item) -> u64 {
        item.width()
    }

    fn is_after(&self, item: Item, other: Item) -> bool {
        item > other
    }

    /// No two items are equal, so this needs no second copy.
    fn sort(&self, items: &mut [Item]) {
        items.sort_unstable();
    }
}

pub(crate) fn sorted(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
) -> Result<Vec<Item>> {
    sorted_in_bands(&ByWidth, arrivals, (problem.arrivals, problem.strip_width()), progress)
}
