//! Holds a random trial's rectangles, to give them in another order than they are drawn in.

use super::dealing::dealt;
use super::draws::{Arrivals, Draws};
use super::order::Order;
use crate::model::Rectangle;
use crate::support::error::Result;
use crate::support::monitor::Progress;

/// Bands that are filled at once. With more, their ends would not stay in the cache.
const MOST_BAND_BITS: u32 = 12;

/// The most bytes that [`hold`] takes. A rectangle is a word of 8 bytes. The standard sort copies
/// a list of up to a million words whole, and half of a longer one.
pub(crate) fn memory_to_hold(order: Order, n: u64) -> u64 {
    match order {
        Order::Given => 0,
        Order::Shuffled => 8 * n,
        _ => 8 * n + (4 * n).max(8 * n.min(1_000_000)),
    }
}

/// A trial's rectangles in an order, each as [one word](Rectangle::to_bits). The given order needs
/// none to be held.
///
/// They are first dealt into bands by the top bits of the size that is sorted by. A band usually
/// fits the cache, so sorting each is faster than sorting the whole.
pub(crate) fn hold(order: Order, draws: &Draws, progress: Progress) -> Result<Option<Vec<u64>>> {
    if order == Order::Given {
        return Ok(None);
    }
    let (n, scale) = (draws.trial.n, draws.distribution.scale());
    let greatest = order.size(Rectangle { width: scale.strip_width, height: scale.max_height });
    let band_bits = (n.ilog2().saturating_sub(2)).min(MOST_BAND_BITS);
    let shift = greatest.max(1).ilog2().saturating_sub(band_bits);
    let last_band = (greatest >> shift) as usize;
    let band_of = |&rectangle: &Rectangle| {
        let band = (order.size(rectangle) >> shift) as usize;
        if order.is_falling() { last_band - band } else { band }
    };
    let word = |rectangle: Rectangle, _| rectangle.to_bits();
    let (mut words, ends) = dealt(Arrivals::Drawn(draws), progress, last_band + 1, band_of, word)?;
    let mut start = 0;
    for end in ends {
        let band = &mut words[start..end as usize];
        order.arrange_by(band, |&word| Rectangle::from_bits(word), draws.trial);
        start = end as usize;
        progress.report((2.0 + start as f64 / n as f64) / 3.0)?;
    }
    Ok(Some(words))
}
