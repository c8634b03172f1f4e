//! What an algorithm is told before the first rectangle.

use crate::sizes::Scale;

/// N rectangles, to be packed into k strips. Sizes are in whole units.
#[derive(Clone, Copy, Debug)]
pub struct Problem {
    pub(crate) n: u64,
    pub(crate) strips: Strips,
    /// The number of containers, for the algorithms that take one.
    pub(crate) d: Option<u64>,
    pub(crate) scale: Scale,
}

impl Problem {
    /// The number of rectangles.
    pub fn n(&self) -> u64 {
        self.n
    }

    /// The number of strips.
    pub fn k(&self) -> u64 {
        self.strips.count
    }

    /// The width of a strip. No rectangle is wider.
    pub fn strip_width(&self) -> u64 {
        self.scale.strip_width
    }

    /// The height that the paper calls 1. No rectangle is taller.
    pub fn max_height(&self) -> u64 {
        self.scale.max_height
    }
}

/// The strips that an algorithm really packs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Strips {
    pub(crate) count: u64,
    /// The width of each, in unit strips.
    pub(crate) span: u64,
}

impl Strips {
    /// k strips of width 1.
    pub(crate) fn separate(k: u64) -> Self {
        Self { count: k, span: 1 }
    }
}
