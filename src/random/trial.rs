//! A random trial, and its rectangles as the kernels hold them.
//!
//! A draw gives 40 bits of width and 24 of height, because widths must be dealt fairly between
//! containers. At N = 1e12 there are two million, and a 32-bit width would give some a share 0.05%
//! larger than others, which is over a quarter of the standard deviation of a load. A 24-bit height
//! changes the variance of heights by less than one part in 10^13.

use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS, Rectangle};

pub(super) const HEIGHT_MASK: u64 = (1 << RANDOM_HEIGHT_BITS) - 1;
/// Odd sizes are the midpoints of a grid: never zero, and with a mean of exactly one half.
pub(super) const ODD_SIZES: u64 = 1 << RANDOM_HEIGHT_BITS | 1;

/// Random rectangles, as the kernels hold them.
impl Rectangle {
    #[inline(always)]
    pub(super) fn from_draw(draw: u64) -> Self {
        Self::from_bits(draw | ODD_SIZES)
    }

    /// Both sides in one word, which every random rectangle fits.
    #[inline(always)]
    pub(crate) fn to_bits(self) -> u64 {
        self.width << RANDOM_HEIGHT_BITS | self.height
    }

    #[inline(always)]
    pub(crate) fn from_bits(bits: u64) -> Self {
        Self { width: bits >> RANDOM_HEIGHT_BITS, height: bits & HEIGHT_MASK }
    }

    /// The index, from 0, of a random rectangle's own container; `d` for overflow of type 2.
    #[inline(always)]
    pub(super) fn random_class(self, d: u64) -> u64 {
        // An odd width never lies on a container's edge, so rounding down is exact.
        (self.width * (d + 1)) >> RANDOM_WIDTH_BITS
    }
}

/// The identity of one random sequence of rectangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trial {
    /// The experiment's seed.
    pub seed: u64,
    /// The number of rectangles.
    pub n: u64,
    /// The trial's number, from 0.
    pub trial: u64,
}
