//! Turns a uniform draw into the size at which a table reaches that probability.
//!
//! The draws are cut into equal buckets, several for each row. A guide names the first segment
//! that each bucket meets, so that a draw nearly always finds its segment there or in the next.

use super::rows::CdfRow;
use super::units::{in_units, units_in_one};
use crate::workload::exact_float::{to_float, to_whole};

/// There are from 4 to 8 buckets for each segment, up to 2 to this power.
const MOST_GUIDE_BITS: u32 = 20;

pub(crate) struct Quantiles {
    /// The units in a size of 1.
    pub(crate) whole: u64,
    segments: Vec<Segment>,
    guide: Vec<u32>,
    /// A draw without this many low bits is its bucket.
    bucket_shift: u32,
    /// The draw that stands for a probability of 1.
    range: f64,
    pub(crate) mean: f64,
    pub(crate) mean_square: f64,
}

/// The line between two rows over which the probability rises. In a jump, its slope is 0.
#[derive(Clone, Copy)]
struct Segment {
    /// It takes the draws up to this one that no earlier segment has taken.
    last_draw: f64,
    /// Its least and its greatest size, in units.
    bottom: f64,
    top: f64,
    /// Units for each step of the draw.
    slope: f64,
}

impl Quantiles {
    /// Frozen: this arithmetic, and that of [`Self::size`], decides stored rows.
    pub(super) fn new(rows: &[CdfRow], bits: u32) -> Self {
        let (whole, range) = (units_in_one(rows, bits), to_float(1 << bits));
        let (mut segments, mut mean, mut mean_square) = (Vec::new(), 0.0, 0.0);
        for (low, high) in rows.iter().zip(&rows[1..]) {
            let chance = high.probability - low.probability;
            if chance > 0.0 {
                let [bottom, top] = [low, high].map(|row| in_units(row.size, whole));
                // No draw falls in a chance so small that it would make the slope infinite.
                let slope = ((top - bottom) / (chance * range)).min(f64::MAX);
                segments.push(Segment { last_draw: high.probability * range, bottom, top, slope });
                let [bottom, top] = [bottom, top].map(|size| size.ceil().max(1.0));
                mean += chance * (bottom + top) / 2.0;
                mean_square += chance * (bottom * bottom + bottom * top + top * top) / 3.0;
            }
        }
        let bucket_shift = bits - (segments.len().ilog2() + 3).min(MOST_GUIDE_BITS);
        let first_segment = |bucket: u64| {
            segments.partition_point(|it| it.last_draw < to_float(bucket << bucket_shift)) as u32
        };
        let guide = (0..1 << (bits - bucket_shift)).map(first_segment).collect();
        Self { whole, segments, guide, bucket_shift, range, mean, mean_square }
    }

    /// In units, rounded up.
    #[inline(always)]
    pub(crate) fn size(&self, draw: u64) -> u64 {
        let mut at = self.guide[(draw >> self.bucket_shift) as usize] as usize;
        let draw = to_float(draw);
        // The first step needs no branch, which a CPU would often guess wrongly.
        at += usize::from(self.segments[at].last_draw < draw);
        while self.segments[at].last_draw < draw {
            at += 1;
        }
        let Segment { last_draw, top, slope, .. } = self.segments[at];
        // Counting down from the top, no rounding can pass it.
        to_whole((top - (last_draw - draw) * slope).ceil().max(1.0))
    }

    /// The chance of a size of at most `size` units.
    pub(crate) fn share_up_to(&self, size: u64) -> f64 {
        let size = size as f64;
        let (whole, rest) =
            self.segments.split_at(self.segments.partition_point(|it| it.top <= size));
        let below = whole.last().map_or(0.0, |it| it.last_draw);
        let part = rest.first().filter(|it| it.bottom < size);
        part.map_or(below, |it| below + (size - it.bottom) / it.slope) / self.range
    }

    /// No size that is drawn lies above this and at most `size`. It is 0 if none is that small.
    pub(crate) fn greatest_up_to(&self, size: u64) -> u64 {
        let end = self.segments.partition_point(|it| it.bottom.floor() <= size as f64);
        self.segments[..end].last().map_or(0, |it| size.min(it.top.ceil().max(1.0) as u64))
    }

    /// The number of different sizes, if it has only jumps.
    pub(crate) fn jumps_alone(&self) -> Option<u64> {
        self.segments.iter().all(|it| it.slope == 0.0).then_some(self.segments.len() as u64)
    }
}

/// There is only one for each table and side.
impl PartialEq for Quantiles {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}
