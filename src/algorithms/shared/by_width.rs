//! Rectangles in 16 bytes each, sorted by width, then height, then arrival.

use crate::model::{Problem, Rectangle, Scale};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Arrivals, counts_to_starts, dealt};

const INDEX_BITS: u32 = u128::BITS - Scale::MAX_WIDTH_BITS - Scale::MAX_HEIGHT_BITS;
pub(crate) const MAX_ITEMS: u64 = 1 << INDEX_BITS;
/// Bands of width that are filled at once. With more, their ends would not stay in the cache.
const MOST_BAND_BITS: u32 = 11;
/// A band with more items than this is sorted by comparison, which needs no second copy.
const LARGEST_DEALT: usize = 1 << 17;
/// Insertion sort finishes a band if no item has more than this far to move.
const LONGEST_INSERTION: u32 = 24;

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

/// Deals the rectangles into bands by the top bits of their widths, then sorts each band.
pub(crate) fn sorted(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
) -> Result<Vec<Item>> {
    let band_bits = problem.arrivals.ilog2().saturating_sub(11).min(MOST_BAND_BITS);
    let shift = (problem.strip_width().ilog2() + 1).saturating_sub(band_bits + 1);
    let bands = (problem.strip_width() >> shift) as usize + 1;
    let (mut items, ends) =
        dealt(arrivals, progress, bands, |it| (it.width >> shift) as usize, Item::new)?;
    let (mut start, mut copy, mut slices) = (0, Vec::new(), Vec::new());
    for end in ends {
        sort_band(&mut items[start..end as usize], shift, &mut copy, &mut slices);
        start = end as usize;
        progress.report((2.0 + start as f64 / problem.arrivals as f64) / 3.0)?;
    }
    Ok(items)
}

/// The most bytes that [`sorted`] holds beside the items: a copy of one band, and its slices.
pub(crate) fn sorting_memory(n: u64) -> u64 {
    64 * n.min(LARGEST_DEALT as u64)
}

/// Sorts a band by dealing it into several slices for each item, so that few items share a slice.
/// `free_bits` are the low bits in which its widths can still differ.
fn sort_band(band: &mut [Item], free_bits: u32, copy: &mut Vec<Item>, next: &mut Vec<u32>) {
    if !(32..=LARGEST_DEALT).contains(&band.len()) {
        return band.sort_unstable();
    }
    let bits = (band.len().ilog2() + 2).min(free_bits);
    let slice_of = |item: &Item| (item.width() >> (free_bits - bits)) as usize & ((1 << bits) - 1);
    next.clear();
    next.resize(1 << bits, 0);
    band.iter().for_each(|item| next[slice_of(item)] += 1);
    if next.iter().fold(0, |most, &count| count.max(most)) > LONGEST_INSERTION {
        return band.sort_unstable();
    }
    counts_to_starts(next);
    copy.clear();
    copy.extend_from_slice(band);
    for item in copy {
        let place = &mut next[slice_of(item)];
        band[*place as usize] = *item;
        *place += 1;
    }
    for mut at in 1..band.len() {
        while at > 0 && band[at - 1] > band[at] {
            band.swap(at - 1, at);
            at -= 1;
        }
    }
}
