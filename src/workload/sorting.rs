//! Sorts rectangles faster than comparisons can, by dealing them into groups by the top bits of a size.

use super::draws::Arrivals;
use crate::model::Rectangle;
use crate::support::error::Result;
use crate::support::monitor::Progress;

/// Bands that are filled at once. With more, their ends would not stay in the cache.
const MOST_BAND_BITS: u32 = 11;
/// A band with more items than this is sorted by comparison.
const LARGEST_DEALT: usize = 1 << 17;
/// Insertion sort finishes a band if no item has more than this far to move.
const LONGEST_INSERTION: u32 = 24;

/// What is kept of each rectangle, and how that is ordered.
pub(crate) trait Sorting {
    type Item: Copy + Default;

    fn item(&self, rectangle: Rectangle, index: usize) -> Self::Item;

    /// An item of a lesser size comes first.
    fn size(&self, item: Self::Item) -> u64;

    /// The whole order. Items of which neither is after the other stay as they arrived.
    fn is_after(&self, item: Self::Item, other: Self::Item) -> bool;

    /// Sorts by comparison, into that same order.
    fn sort(&self, items: &mut [Self::Item]);
}

/// Deals `count` rectangles into bands by their sizes, which are at most `greatest`, and then sorts
/// each band.
pub(crate) fn sorted_in_bands<S: Sorting>(
    sorting: &S,
    arrivals: Arrivals,
    (count, greatest): (u64, u64),
    progress: Progress,
) -> Result<Vec<S::Item>> {
    let band_bits = count.ilog2().saturating_sub(11).min(MOST_BAND_BITS);
    let shift = greatest.ilog2().saturating_sub(band_bits);
    let band_of = move |&it: &Rectangle| (sorting.size(sorting.item(it, 0)) >> shift) as usize;
    let item = |rectangle, index| sorting.item(rectangle, index);
    let (mut items, ends) =
        dealt(arrivals, progress, (greatest >> shift) as usize + 1, band_of, item)?;
    let (mut start, mut copy, mut slices) = (0, Vec::new(), Vec::new());
    for end in ends {
        sort_band(sorting, &mut items[start..end as usize], shift, &mut copy, &mut slices);
        start = end as usize;
        progress.report((2.0 + start as f64 / count as f64) / 3.0)?;
    }
    Ok(items)
}

/// The most bytes that [`sorted_in_bands`] holds beside the items: a copy of one band, and its slices.
pub(crate) fn sorting_memory(n: u64) -> u64 {
    64 * n.min(LARGEST_DEALT as u64)
}

/// Sorts a band by dealing it into several slices for each item, so that few items share a slice.
/// `free_bits` are the low bits in which its sizes can still differ.
fn sort_band<S: Sorting>(
    sorting: &S,
    band: &mut [S::Item],
    free_bits: u32,
    copy: &mut Vec<S::Item>,
    next: &mut Vec<u32>,
) {
    if !(32..=LARGEST_DEALT).contains(&band.len()) {
        return sorting.sort(band);
    }
    let bits = (band.len().ilog2() + 2).min(free_bits);
    let slice_of = |item| (sorting.size(item) >> (free_bits - bits)) as usize & ((1 << bits) - 1);
    next.clear();
    next.resize(1 << bits, 0);
    band.iter().for_each(|&item| next[slice_of(item)] += 1);
    if next.iter().fold(0, |most, &count| count.max(most)) > LONGEST_INSERTION {
        return sorting.sort(band);
    }
    counts_to_starts(next);
    copy.clear();
    copy.extend_from_slice(band);
    for &item in &*copy {
        let place = &mut next[slice_of(item)];
        band[*place as usize] = item;
        *place += 1;
    }
    for mut at in 1..band.len() {
        let item = band[at];
        while at > 0 && sorting.is_after(band[at - 1], item) {
            band[at] = band[at - 1];
            at -= 1;
        }
        band[at] = item;
    }
}

/// An item for each rectangle, group by group and in arrival order within each; and where each
/// group ends. `item` is given the rectangle's index too. It reports two thirds of the progress.
pub(crate) fn dealt<T: Clone + Default>(
    arrivals: Arrivals,
    progress: Progress,
    groups: usize,
    group_of: impl Fn(&Rectangle) -> usize,
    item: impl Fn(Rectangle, usize) -> T,
) -> Result<(Vec<T>, Vec<u32>)> {
    let mut next = vec![0; groups];
    arrivals.read(progress, (0, 3), |block| block.iter().for_each(|it| next[group_of(it)] += 1))?;
    let (mut items, mut first) = (vec![T::default(); next.iter().sum::<u32>() as usize], 0);
    counts_to_starts(&mut next);
    arrivals.read(progress, (1, 3), |block| {
        // As slices, these stay in registers.
        let (next, items) = (&mut next[..], &mut items[..]);
        for (index, rectangle) in (first..).zip(block) {
            let place = &mut next[group_of(rectangle)];
            items[*place as usize] = item(*rectangle, index);
            *place += 1;
        }
        first += block.len();
    })?;
    Ok((items, next))
}

/// Turns the counts 2, 0, 3 of some groups into the places 0, 2, 2 at which they start in a list.
pub(crate) fn counts_to_starts(counts: &mut [u32]) {
    let mut total = 0;
    for count in counts {
        (*count, total) = (total, total + *count);
    }
}
