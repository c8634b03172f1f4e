//! The seeded stream of random rectangles, and the kernels that draw it in batches.
//!
//! Every kernel yields the sequence of `rand_pcg::Pcg64Dxsm`, one draw per rectangle.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
mod kernel;
#[cfg(target_arch = "x86_64")]
mod mixed;
mod pcg;
mod scalar;

pub(crate) use backend::{
    BATCH, Backend, Batch, Job, Lanes, MAX_BATCHES, WINDOW, first_smallest, on_backend,
};
pub use kernel::Kernel;
pub(crate) use pcg::{Purpose, Stream};
pub(crate) use scalar::Scalar;

use crate::Rectangle;

/// Bits in a random width. There are more than in a height so that even 16 million containers
/// get equal shares of the grid, to one part in 30,000.
pub(crate) const RANDOM_WIDTH_BITS: u32 = 40;
/// Bits in a random height.
pub(crate) const RANDOM_HEIGHT_BITS: u32 = 24;

const HEIGHT_MASK: u64 = (1 << RANDOM_HEIGHT_BITS) - 1;
/// Odd sizes are the midpoints of a grid: never zero, and with a mean of exactly one half.
const ODD_SIZES: u64 = 1 << RANDOM_HEIGHT_BITS | 1;

/// Random rectangles, as the kernels hold them.
impl Rectangle {
    #[inline(always)]
    fn from_draw(draw: u64) -> Self {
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
    pub(crate) fn random_class(self, d: u64) -> u64 {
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

impl Trial {
    /// The trial's rectangles in arrival order, in the units of
    /// [`Scale::RANDOM`](crate::Scale::RANDOM).
    pub fn rectangles(self) -> impl Iterator<Item = Rectangle> + Clone {
        Stream::new(self, Purpose::Rectangles).rectangles(self.n)
    }
}

#[cfg(test)]
mod tests;
