//! Holds a random trial's rectangles, to give them in another order than they are drawn in.

use super::draws::{Arrivals, Draws};
use super::order::{Order, shuffle};
use super::sorting::{Sorting, sorted_in_bands, sorting_memory};
use crate::model::Rectangle;
use crate::support::error::Result;
use crate::support::monitor::Progress;

/// The most bytes that [`hold`] takes. A rectangle is a word of 8 bytes. The standard sort copies
/// a band of up to a million words whole, and half of a longer one.
pub(crate) fn memory_to_hold(order: Order, n: u64) -> u64 {
    match order {
        Order::Given => 0,
        Order::Shuffled => 8 * n,
        _ => 8 * n + (4 * n).max(8 * n.min(1_000_000)) + sorting_memory(n),
    }
}

/// A trial's rectangles in an order, each as [one word](Rectangle::to_bits). The given order needs
/// none to be held.
pub(crate) fn hold(order: Order, draws: &Draws, progress: Progress) -> Result<Option<Vec<u64>>> {
    let (n, arrivals) = (draws.trial.n, Arrivals::Drawn(draws));
    match order {
        Order::Given => Ok(None),
        Order::Shuffled => {
            let mut words = Vec::with_capacity(n as usize);
            arrivals.read(progress, (0, 1), |block| {
                words.extend(block.iter().map(|it| it.to_bits()))
            })?;
            shuffle(&mut words, draws.trial);
            Ok(Some(words))
        }
        _ => {
            let scale = draws.distribution.scale();
            let largest = Rectangle { width: scale.strip_width, height: scale.max_height };
            // The area of any rectangle that fits a word fits one too.
            let greatest = order.size(largest).try_into().unwrap_or(u64::MAX);
            let sorting = InOrder { order, greatest };
            sorted_in_bands(&sorting, arrivals, (n, greatest), progress).map(Some)
        }
    }
}

struct InOrder {
    order: Order,
    /// No size is above this.
    greatest: u64,
}

impl Sorting for InOrder {
    type Item = u64;

    fn item(&self, rectangle: Rectangle, _: usize) -> u64 {
        rectangle.to_bits()
    }

    fn size(&self, word: u64) -> u64 {
        let size = self.order.size(Rectangle::from_bits(word)) as u64;
        if self.order.is_falling() { self.greatest - size } else { size }
    }

    fn is_after(&self, word: u64, other: u64) -> bool {
        self.size(word) > self.size(other)
    }

    fn sort(&self, words: &mut [u64]) {
        words.sort_by_key(|&word| self.size(word));
    }
}
