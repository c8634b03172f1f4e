//! Online shelves of the Coffman–Shor kind, with waste of order N^(2/3).

use std::collections::{BTreeSet, VecDeque};

use num_integer::Roots;

use super::piles::Piles;
use super::placement::{Slot, Spot};
use super::{Outcome, Scale};
use crate::stream::Rectangle;

/// Rectangles fitted at a time, one height class after another, so that a class's shelves stay in
/// the cache. Classes never meet, so this changes no placement.
const BLOCK: usize = 1 << 19;
const INDEX_BITS: u32 = 32;

#[derive(Clone, Copy)]
struct Shelf {
    number: u32,
    strip: u32,
    /// In steps of 1/r of the greatest height.
    floor: u64,
}

/// The shelves of one height.
#[derive(Clone, Default)]
struct Class {
    /// In order of opening.
    shelves: Vec<Shelf>,
    /// Free width above index, which is the order of best fit: fullest, then oldest.
    by_free_width: BTreeSet<u128>,
    /// The block's widths, then the index of each one's shelf and the width that it had free.
    widths: Vec<u64>,
    fits: VecDeque<(usize, u64)>,
}

impl Class {
    fn fit_block(&mut self, strip_width: u64) {
        let mut unopened = (self.shelves.len() as u128..).map(|index| key(strip_width) | index);
        for width in self.widths.drain(..) {
            let best = self.by_free_width.extract_if(key(width).., |_| true).next();
            let shelf = best.or_else(|| unopened.next()).expect("the range is endless");
            let free = (shelf >> INDEX_BITS) as u64;
            if free > width {
                self.by_free_width.insert(shelf - key(width));
            }
            self.fits.push_back((shelf as u32 as usize, free));
        }
    }
}

fn key(width: u64) -> u128 {
    u128::from(width) << INDEX_BITS
}

/// r: the whole number nearest to the cube root of `n`.
pub(super) fn height_classes(n: u64) -> u64 {
    (8 * n).cbrt().div_ceil(2)
}

/// Rounds each height up to a multiple of 1/r, and takes the fullest shelf of that height that
/// has room. A new shelf opens on the lowest strip.
pub(super) fn pack(
    mut rectangles: impl Iterator<Item = Rectangle>,
    n: u64,
    k: u64,
    scale: &Scale,
    mut record: impl FnMut(usize, Spot),
) -> Outcome {
    let r = height_classes(n);
    let steps = |rectangle: Rectangle| (rectangle.height * r).div_ceil(scale.max_height);
    let mut classes = vec![Class::default(); r as usize + 1];
    let mut strips = Piles::new(k);
    let (mut opened, mut top, mut area) = (0, 0, 0);
    let mut block = Vec::new();
    for first in (0..n as usize).step_by(BLOCK) {
        block.extend(rectangles.by_ref().take(BLOCK));
        for &rectangle in &block {
            classes[steps(rectangle) as usize].widths.push(rectangle.width);
        }
        classes.iter_mut().for_each(|class| class.fit_block(scale.strip_width));
        for (index, rectangle) in (first..).zip(block.drain(..)) {
            let Class { shelves, fits, .. } = &mut classes[steps(rectangle) as usize];
            let (shelf, free) = fits.pop_front().expect("every width was fitted");
            if shelf == shelves.len() {
                let (strip, floor) = strips.add(steps(rectangle));
                opened += 1;
                shelves.push(Shelf { number: opened, strip, floor: floor as u64 });
            }
            let Shelf { number, strip, floor } = shelves[shelf];
            let x = u128::from(scale.strip_width - free);
            let y = u128::from(floor) * u128::from(scale.max_height);
            record(index, Spot { strip, x, y, slot: Slot::Shelf(number) });
            top = top.max(y + u128::from(rectangle.height * r));
            area += rectangle.area();
        }
    }
    Outcome::new(scale, k, top, r, area)
}
