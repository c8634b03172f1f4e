//! Best fit, after Burke, Kendall and Whitwell, without rotation.
//!
//! The skyline's lowest gap takes the widest rectangle that fits: of those the tallest, then the
//! first to arrive. It stands against the taller neighbour, or the left one if they are level.
//! A gap that no rectangle fits is raised to its lower neighbour.

use super::definition::{Definition, Method};
use super::public_methods::OfflineMethod;
use super::shared::by_width::{self, Item};
use super::shared::skyline::Skyline;
use crate::model::{Position, Problem, Rectangle};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Arrivals, counts_to_starts};

/// With no more rectangles than this, even a stack of all of them is less than 2^64 units high.
const MAX_N: u64 = 10_000_000;
/// Storing a position misses the cache. Many at once overlap, where one alone holds up the search.
const STORED_TOGETHER: usize = 256;

pub(super) static DEFINITION: Definition = Definition {
    name: "best-fit",
    title: "Best fit (offline)",
    help: "Fills the lowest gap with the widest rectangle that fits",
    colour: "#009e73",
    max_n: MAX_N,
    // Narrow rectangles leave a skyline with nearly one segment for each of them.
    memory: |problem| {
        150 * problem.n
            + 170
                * problem
                    .runs_of_strips()
                    .map(|(run, _)| problem.n.min(run.len() as u64))
                    .sum::<u64>()
    },
    method: Method::CustomOffline(&BestFit),
};

struct BestFit;

impl OfflineMethod for BestFit {
    fn takes_unequal_strips(&self) -> bool {
        true
    }

    fn pack(
        &self,
        problem: &Problem,
        rectangles: &[Rectangle],
        progress: Progress,
    ) -> Result<Vec<Position>> {
        pack(problem, rectangles, progress)
    }
}

pub(super) fn pack(
    problem: &Problem,
    rectangles: &[Rectangle],
    progress: Progress,
) -> Result<Vec<Position>> {
    let mut items = by_width::sorted(problem, Arrivals::Given(rectangles), Progress::UNHEARD)?;
    // Items are taken from the top down, so among equals the first to arrive must come last.
    items
        .chunk_by_mut(|a, b| (a.width(), a.height()) == (b.width(), b.height()))
        .for_each(<[_]>::reverse);
    let bands = WidthIndex::new(&items, problem.strip_width());
    let mut unplaced = Unplaced::new(items.len());
    let mut skyline = Skyline::new(problem);
    let mut positions = vec![Position::default(); items.len()];
    let (mut placed, mut last_search, mut latest) = (0, (0, 0), Vec::new());
    while placed < items.len() {
        let gap = skyline.lowest();
        // Gaps of one width often come in a row, and most narrow ones fit nothing.
        if gap.width != last_search.0 {
            last_search = (gap.width, bands.fitting(gap.width));
        }
        let Some(item) = unplaced.take_last_before(last_search.1).map(|at| items[at]) else {
            skyline.raise(gap);
            continue;
        };
        let rectangle = Rectangle { width: item.width(), height: item.height() };
        latest.push((item.index(), skyline.place(gap, rectangle, gap.left_rise >= gap.right_rise)));
        progress.report_step(placed, items.len())?;
        placed += 1;
        if latest.len() == STORED_TOGETHER || placed == items.len() {
            latest.drain(..).for_each(|(index, position)| positions[index] = position);
        }
    }
    Ok(positions)
}

/// Where each band of widths starts among the sorted items. It spares most of a binary search's
/// cache misses.
struct WidthIndex<'a> {
    items: &'a [Item],
    shift: u32,
    starts: Vec<u32>,
}

impl<'a> WidthIndex<'a> {
    fn new(items: &'a [Item], strip_width: u64) -> Self {
        let shift = strip_width.ilog2().saturating_sub((items.len() / 4 + 1).ilog2());
        let mut starts = vec![0; (strip_width >> shift) as usize + 2];
        items.iter().for_each(|item| starts[(item.width() >> shift) as usize] += 1);
        counts_to_starts(&mut starts);
        Self { items, shift, starts }
    }

    /// The number of items that are at most `width` wide.
    fn fitting(&self, width: u64) -> usize {
        let band = (width >> self.shift) as usize;
        let (start, end) = (self.starts[band] as usize, self.starts[band + 1] as usize);
        start + self.items[start..end].partition_point(|item| item.width() <= width)
    }
}

/// A set of indices that can find its greatest member below a bound in a few steps.
///
/// Level 0 has one bit for each index. Bit i of each higher level says whether word i of the level
/// below has any bit set. So a search climbs until a word has a set bit to its left, and then goes
/// down through the highest set bit of each word.
struct Unplaced(Vec<Vec<u64>>);

impl Unplaced {
    fn new(count: usize) -> Self {
        let counts =
            std::iter::successors(Some(count), |&count| (count > 1).then(|| count.div_ceil(64)));
        Self(counts.map(|count| vec![u64::MAX; count.div_ceil(64)]).collect())
    }

    fn take_last_before(&mut self, mut end: usize) -> Option<usize> {
        let (level, mut index) = self.0.iter().enumerate().find_map(|(level, words)| {
            let last = end.checked_sub(1)?;
            end = last / 64;
            let bits = words[end] & (u64::MAX >> (63 - last % 64));
            Some((level, 64 * end + bits.checked_ilog2()? as usize))
        })?;
        for words in self.0[..level].iter().rev() {
            index = 64 * index + words[index].ilog2() as usize;
        }
        // Clear its bit, and the bit of each word that this leaves empty.
        let mut bit = index;
        for words in &mut self.0 {
            words[bit / 64] &= !(1 << (bit % 64));
            bit /= 64;
            if words[bit] != 0 {
                break;
            }
        }
        Some(index)
    }
}
