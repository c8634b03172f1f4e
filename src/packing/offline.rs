//! Offline packing in two sorted stacks, of the Coffman–Shor kind, with waste of order √N.

use super::placement::{Slot, Spot};
use super::{Outcome, Scale};
use crate::stream::Rectangle;

/// Width, height and arrival index in one word, which sorts by width in 16 bytes a rectangle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item(u128);

const INDEX_BITS: u32 = u128::BITS - Scale::WIDTH_BITS - Scale::HEIGHT_BITS;
const _: () = assert!(crate::limits::N_STORED <= 1 << INDEX_BITS);

impl Item {
    fn new((index, rectangle): (usize, Rectangle)) -> Self {
        let size = u128::from(rectangle.width) << Scale::HEIGHT_BITS | u128::from(rectangle.height);
        Self(size << INDEX_BITS | index as u128)
    }

    fn width(self) -> u64 {
        (self.0 >> (INDEX_BITS + Scale::HEIGHT_BITS)) as u64
    }

    fn height(self) -> u128 {
        (self.0 >> INDEX_BITS) & ((1 << Scale::HEIGHT_BITS) - 1)
    }

    fn index(self) -> usize {
        self.0 as usize & ((1 << INDEX_BITS) - 1)
    }
}

/// Packs one strip, then cuts it into k equal slices by each rectangle's bottom edge.
pub(super) fn pack(
    rectangles: impl Iterator<Item = Rectangle>,
    n: u64,
    k: u64,
    scale: &Scale,
    mut record: impl FnMut(usize, Spot),
) -> Outcome {
    let mut items = Vec::with_capacity(n as usize);
    items.extend(rectangles.enumerate().map(Item::new));
    items.sort_unstable();
    let stacks = Stacks::new(&items, scale.strip_width);
    let length = stacks.walk(|_, _, _, _| ());

    let (mut top, mut area) = (0, 0);
    stacks.walk(|item, x, y, slot| {
        let y = y * u128::from(k);
        let (strip, y) = (y / length, y % length);
        record(item.index(), Spot { strip: strip as u32, x: x.into(), y, slot });
        top = top.max(y + item.height() * u128::from(k));
        area += item.height() * u128::from(item.width());
    });
    Outcome::new(scale, k, top, k, area)
}

struct Stacks<'a> {
    narrow: &'a [Item],
    wide: &'a [Item],
    strip_width: u64,
    /// The least height of the narrow stack's foot at which it clears the wide one.
    lift: u128,
}

impl<'a> Stacks<'a> {
    fn new(sorted: &'a [Item], strip_width: u64) -> Self {
        let (narrow, wide) =
            sorted.split_at(sorted.partition_point(|item| 2 * item.width() <= strip_width));
        let mut obstacles = wide.iter().rev().peekable();
        let (mut blocked, mut below, mut lift) = (0u128, 0, 0);
        for item in narrow {
            while let Some(wide) =
                obstacles.next_if(|wide| wide.width() + item.width() > strip_width)
            {
                blocked += wide.height();
            }
            lift = lift.max(blocked.saturating_sub(below));
            below += item.height();
        }
        Self { narrow, wide, strip_width, lift }
    }

    /// Visits each item with its x, y and slot in a single strip, and returns that strip's height.
    fn walk(&self, mut visit: impl FnMut(Item, u64, u128, Slot)) -> u128 {
        let mut wide_top = 0;
        for &item in self.wide.iter().rev() {
            visit(item, 0, wide_top, Slot::Wide);
            wide_top += item.height();
        }
        let (mut left, mut right) = (wide_top, self.lift);
        for &item in self.narrow {
            if left <= right {
                visit(item, 0, left, Slot::Column(1));
                left += item.height();
            } else {
                let slot = if right < wide_top { Slot::Narrow } else { Slot::Column(2) };
                visit(item, self.strip_width - item.width(), right, slot);
                right += item.height();
            }
        }
        left.max(right)
    }
}
