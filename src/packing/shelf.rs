//! Online shelves of the Coffman–Shor kind, with waste of order N^(2/3).

use std::collections::BTreeSet;

use num_integer::Roots;

use super::piles::Piles;
use super::placement::{Slot, Spot};
use super::{Outcome, Scale};
use crate::stream::Rectangle;

/// The derived order is the order of best fit: least free width, then oldest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Shelf {
    free: u64,
    number: u32,
    strip: u32,
    /// In steps of 1/r of the greatest height.
    floor: u64,
}

/// r: the whole number nearest to the cube root of `n`.
pub(super) fn height_classes(n: u64) -> u64 {
    (8 * n).cbrt().div_ceil(2)
}

/// Rounds each height up to a multiple of 1/r, and takes the fullest shelf of that height that
/// has room. A new shelf opens on the lowest strip.
pub(super) fn pack(
    rectangles: impl Iterator<Item = Rectangle>,
    n: u64,
    k: u64,
    scale: &Scale,
    mut record: impl FnMut(usize, Spot),
) -> Outcome {
    let r = height_classes(n);
    let mut classes = vec![BTreeSet::<Shelf>::new(); r as usize];
    let mut strips = Piles::new(k);
    let (mut opened, mut top, mut area) = (0, 0, 0);
    for (index, rectangle) in rectangles.enumerate() {
        let steps = (rectangle.height * r).div_ceil(scale.max_height);
        let shelves = &mut classes[steps as usize - 1];
        let tightest = Shelf { free: rectangle.width, ..Shelf::default() };
        let best_fit = shelves.range(tightest..).next().copied();
        let shelf = best_fit.and_then(|shelf| shelves.take(&shelf)).unwrap_or_else(|| {
            let (strip, floor) = strips.add(steps);
            opened += 1;
            Shelf { free: scale.strip_width, number: opened, strip, floor: floor as u64 }
        });
        if shelf.free > rectangle.width {
            shelves.insert(Shelf { free: shelf.free - rectangle.width, ..shelf });
        }
        let x = u128::from(scale.strip_width - shelf.free);
        let y = u128::from(shelf.floor) * u128::from(scale.max_height);
        record(index, Spot { strip: shelf.strip, x, y, slot: Slot::Shelf(shelf.number) });
        top = top.max(y + u128::from(rectangle.height * r));
        area += rectangle.area();
    }
    Outcome::new(scale, k, top, r, area)
}
