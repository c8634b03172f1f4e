//! Waste that no packing can avoid.
//!
//! The gaps beside rectangles of width at least 1 − t, for t < ½, take only rectangles of width at
//! most t. Whatever those cannot fill is waste. No packing is lower than its tallest rectangle.

use num_integer::Roots;

use super::scale::{product, ratio};
use super::{Outcome, Scale};
use crate::stream::Rectangle;

/// A wide rectangle's gap (a gain in waste), or a narrow rectangle that could fill one (a loss).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    /// The least t at which the term counts.
    width: u64,
    /// Negative for a loss, so that losses sort first among equal widths.
    height: i64,
}

impl Term {
    fn new(rectangle: Rectangle, strip_width: u64) -> Self {
        let gap = strip_width - rectangle.width;
        let sign = if gap < rectangle.width { 1 } else { -1 };
        Self { width: gap.min(rectangle.width), height: sign * rectangle.height as i64 }
    }

    fn area(self) -> i128 {
        i128::from(self.width) * i128::from(self.height)
    }
}

/// The terms in one band of widths.
#[derive(Clone, Copy, Default)]
struct Bucket {
    gain: i128,
    net: i128,
}

/// The bound for `strips` strips, each `span` unit strips wide.
pub(super) fn waste(
    rectangles: impl Iterator<Item = Rectangle> + Clone,
    n: u64,
    (strips, span): (u64, u64),
    scale: &Scale,
) -> Outcome {
    // Sorting every term would take 16 N bytes. Sums by bucket show which few buckets can hold
    // the maximum, and a second pass sorts only those.
    let wanted_bits = (n.cbrt().pow(2).ilog2() + 1).min(20);
    let shift = scale.strip_width.ilog2().saturating_sub(wanted_bits);
    let bucket_of = |term: &Term| (term.width >> shift) as usize;
    let mut buckets = vec![Bucket::default(); ((scale.strip_width / 2) >> shift) as usize + 1];
    let (mut area, mut tallest) = (0, 0);
    for rectangle in rectangles.clone() {
        let term = Term::new(rectangle, scale.strip_width);
        let bucket = &mut buckets[bucket_of(&term)];
        bucket.gain += term.area().max(0);
        bucket.net += term.area();
        area += rectangle.area();
        tallest = rectangle.height.max(tallest);
    }

    // From here on, `net` is the sum of all terms before the bucket.
    let (mut total, mut unfilled) = (0, 0);
    for bucket in &mut buckets {
        (bucket.net, total) = (total, total + bucket.net);
        unfilled = total.max(unfilled);
    }
    let open: Vec<bool> =
        buckets.iter().map(|bucket| bucket.net + bucket.gain > unfilled).collect();
    let terms = rectangles.map(|rectangle| Term::new(rectangle, scale.strip_width));
    let mut candidates: Vec<Term> = terms.filter(|term| open[bucket_of(term)]).collect();
    candidates.sort_unstable();
    for term in candidates {
        let sum = &mut buckets[bucket_of(&term)].net;
        *sum += term.area();
        unfilled = unfilled.max(*sum);
    }

    // In a strip of width 2 or more, no gap is too narrow for any rectangle.
    let unfilled = if span == 1 { unfilled as u128 } else { 0 };
    let floor = u128::from(scale.strip_width) * u128::from(strips * span);
    let enclosed = (area + unfilled).max(floor * u128::from(tallest));
    Outcome {
        s_sp: scale.area((enclosed - area).into(), 1),
        height: ratio(enclosed.into(), product(scale.per_height, 1) * floor),
        area: scale.area(area.into(), 1),
        overflow: None,
    }
}
