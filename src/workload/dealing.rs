//! Deals rectangles into groups in two passes, which is the first step of a fast sort.

use super::draws::Arrivals;
use crate::model::Rectangle;
use crate::support::error::Result;
use crate::support::monitor::Progress;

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
    let (mut items, mut index) = (vec![T::default(); next.iter().sum::<u32>() as usize], 0);
    counts_to_starts(&mut next);
    arrivals.read(progress, (1, 3), |block| {
        for rectangle in block {
            let place = &mut next[group_of(rectangle)];
            items[*place as usize] = item(*rectangle, index);
            (*place, index) = (*place + 1, index + 1);
        }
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
