//! The area of gaps beside wide rectangles that the narrow rectangles cannot fill.
//!
//! Go through the widths t from 0 to ½, adding the gaps that are t wide and taking away the
//! rectangles that are. The answer is the highest value of that running total. Sorting everything
//! would take too much memory, so the total is first found at the edges of bands of widths. That
//! shows which few bands can hold the maximum, and a second pass sorts only what falls in those.

use std::ops::RangeInclusive;

use num_integer::Roots;

use crate::model::{Problem, Rectangle};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::Arrivals;

const MOST_BAND_BITS: u32 = 19;
/// With more distinct widths than this to sort, finer bands are tried first.
const MOST_SORTED: usize = 1 << 19;

pub(super) struct Sums {
    pub(super) unfilled: u128,
    /// The area and the greatest height of all the rectangles.
    pub(super) area: u128,
    pub(super) tallest: u64,
}

/// `also` is shown every rectangle once, which spares a caller a pass of its own.
pub(super) fn sums(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
    also: &mut dyn FnMut(&[Rectangle]),
) -> Result<Sums> {
    let strip_width = problem.strip_width();
    let band_bits = problem.n.cbrt().pow(2).ilog2().min(MOST_BAND_BITS);
    let mut bands = Bands::new(0..=strip_width / 2, band_bits, 0);
    let (mut area, mut tallest) = (0, 0);
    arrivals.read(progress, (0, 2), |block| {
        // The loop works on local copies, which the compiler can keep in registers.
        let (areas, shift) = (&mut bands.areas[..], bands.shift);
        let (mut block_area, mut block_tallest) = (0, 0);
        for &rectangle in block {
            let term = Term::new(rectangle, strip_width);
            areas[(term.width >> shift) as usize][usize::from(term.is_gap)] += term.area();
            block_area += rectangle.area();
            block_tallest = rectangle.height.max(block_tallest);
        }
        (area, tallest) = (area + block_area, block_tallest.max(tallest));
        also(block);
    })?;
    let unfilled = highest_total(bands, Terms { arrivals, strip_width, progress }, 0)?;
    Ok(Sums { unfilled: unfilled as u128, area, tallest })
}

/// The highest running total within `bands`, or `best` if that is higher.
fn highest_total(bands: Bands, terms: Terms, mut best: i128) -> Result<i128> {
    let (mut totals_below, mut total) = (Vec::with_capacity(bands.areas.len()), bands.total_below);
    for [fillers, gaps] in &bands.areas {
        totals_below.push(total);
        total += gaps - fillers;
        best = total.max(best);
    }
    // At its highest, the total has all of a band's gaps and none of its fillers.
    let may_beat_best = |(below, [_, gaps]): (&i128, &[i128; 2])| below + gaps > best;
    let open: Vec<bool> = totals_below.iter().zip(&bands.areas).map(may_beat_best).collect();
    let ends = open.iter().position(|&open| open).zip(open.iter().rposition(|&open| open));
    let Some((first, last)) = ends.filter(|_| bands.shift > 0) else { return Ok(best) };

    let open_widths = bands.start_of(first)..=bands.start_of(last + 1) - 1;
    let can_refine = Bands::shift_for(&open_widths, MOST_BAND_BITS) < bands.shift;
    let most = if can_refine { MOST_SORTED } else { usize::MAX };
    let (index_of, open_bands) = (bands.indexer(), &open[..]);
    let is_open = move |width| open_bands.get(index_of(width)) == Some(&true);
    if let Some(changes) = terms.changes_by_width(is_open, most)? {
        for (width, change) in changes {
            let total = &mut totals_below[index_of(width)];
            *total += change;
            best = best.max(*total);
        }
        return Ok(best);
    }
    let total_below = totals_below[first];
    drop((bands, totals_below, open));
    let mut finer = Bands::new(open_widths, MOST_BAND_BITS, total_below);
    let (index_of, count) = (finer.indexer(), finer.areas.len());
    let add =
        |term: Term| finer.areas[index_of(term.width)][usize::from(term.is_gap)] += term.area();
    terms.for_each(move |width| index_of(width) < count, add)?;
    highest_total(finer, terms, best)
}

/// A wide rectangle's gap, or a narrow rectangle that could fill one.
#[derive(Clone, Copy)]
struct Term {
    width: u64,
    height: u64,
    is_gap: bool,
}

impl Term {
    #[inline(always)]
    fn new(Rectangle { width, height }: Rectangle, strip_width: u64) -> Self {
        let gap = strip_width - width;
        Self { width: gap.min(width), is_gap: gap < width, height }
    }

    #[inline(always)]
    fn area(self) -> i128 {
        (u128::from(self.width) * u128::from(self.height)) as i128
    }
}

#[derive(Clone, Copy)]
struct Terms<'a> {
    arrivals: Arrivals<'a>,
    strip_width: u64,
    progress: Progress<'a>,
}

impl Terms<'_> {
    #[inline(always)]
    fn for_each(
        self,
        is_wanted: impl Fn(u64) -> bool + Copy,
        mut visit: impl FnMut(Term),
    ) -> Result<()> {
        self.arrivals.read(self.progress, (1, 2), |block| {
            // Few terms are wanted, and with local copies the test stays in registers.
            let (is_wanted, strip_width) = (is_wanted, self.strip_width);
            let terms = block.iter().map(|&rectangle| Term::new(rectangle, strip_width));
            terms.filter(|term| is_wanted(term.width)).for_each(&mut visit)
        })
    }

    /// What each wanted width adds to the total, by rising width. It gives up, with `None`, on
    /// finding more than `most` such widths.
    fn changes_by_width(
        self,
        is_wanted: impl Fn(u64) -> bool + Copy,
        most: usize,
    ) -> Result<Option<Vec<(u64, i128)>>> {
        let join_equal_widths = |changes: &mut Vec<(u64, i128)>| {
            changes.sort_unstable_by_key(|&(width, _)| width);
            changes.dedup_by(|later, earlier| {
                let equal = later.0 == earlier.0;
                earlier.1 += if equal { later.1 } else { 0 };
                equal
            });
        };
        let (mut changes, mut join_at, mut too_many) = (Vec::new(), 2 * MOST_SORTED, false);
        self.for_each(is_wanted, |term| {
            if !too_many {
                changes.push((term.width, if term.is_gap { term.area() } else { -term.area() }));
                if changes.len() == join_at {
                    join_equal_widths(&mut changes);
                    (too_many, join_at) = (changes.len() > most, join_at.max(2 * changes.len()));
                }
            }
        })?;
        join_equal_widths(&mut changes);
        Ok((!too_many).then_some(changes))
    }
}

/// Bands of 2^`shift` widths each, from the width `start` on.
struct Bands {
    start: u64,
    shift: u32,
    /// For each band, the area of its fillers and of its gaps.
    areas: Vec<[i128; 2]>,
    /// The running total before `start`.
    total_below: i128,
}

impl Bands {
    /// From 2^`bits` to twice as many bands, if there are that many widths.
    fn new(widths: RangeInclusive<u64>, bits: u32, total_below: i128) -> Self {
        let (start, shift) = (*widths.start(), Self::shift_for(&widths, bits));
        let count = ((widths.end() - start) >> shift) as usize + 1;
        Self { start, shift, areas: vec![[0; 2]; count], total_below }
    }

    fn shift_for(widths: &RangeInclusive<u64>, bits: u32) -> u32 {
        (widths.end() - widths.start() + 1).ilog2().saturating_sub(bits)
    }

    fn start_of(&self, index: usize) -> u64 {
        self.start + ((index as u64) << self.shift)
    }

    /// Gives the index of a width's band. A width that lies in none gets an index past the last.
    fn indexer(&self) -> impl Fn(u64) -> usize + Copy + use<> {
        let (start, shift) = (self.start, self.shift);
        move |width| (width.wrapping_sub(start) >> shift) as usize
    }
}
