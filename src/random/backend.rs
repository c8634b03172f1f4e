//! What the packer asks of an instruction set.

use super::pcg::Stream;
use crate::model::Rectangle;

/// Rectangles drawn at once.
pub(crate) const BATCH: usize = 16;
/// Batches that one set of [`Lanes`] may draw before its sums of area could overflow.
pub(crate) const MAX_BATCHES: usize = 2048;
/// Values that [`Backend::first_at_least`] compares at once.
pub(crate) const WINDOW: usize = 32;

/// Consecutive random rectangles, each with the index of its own container.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(crate) struct Batch {
    /// See [`Rectangle::to_bits`].
    pub(crate) bits: [u64; BATCH],
    pub(crate) owns: [u64; BATCH],
}

impl Batch {
    #[inline(always)]
    pub(crate) fn rectangle(&self, index: usize) -> Rectangle {
        Rectangle::from_bits(self.bits[index])
    }

    #[inline(always)]
    pub(crate) fn own(&self, index: usize) -> usize {
        self.owns[index] as usize
    }
}

/// A generator of batches.
pub(crate) trait Lanes {
    fn draw(&mut self, batch: &mut Batch);

    /// The area of every rectangle drawn so far.
    fn area(&self) -> u128;
}

/// An instruction set. Holding a value of the type proves that the CPU has it.
pub(crate) trait Backend: Copy {
    type Lanes: Lanes;

    /// Draws uniform rectangles, whose own containers are those of Algorithm A with this d.
    fn lanes(self, stream: Stream, d: u64) -> Self::Lanes;

    /// One bit for each value that is at least `least`, lowest first.
    fn mask_at_least(self, window: &[i32; WINDOW], least: i32) -> u32;

    /// The index of the first value that is at least `least`, or [`WINDOW`] if there is none.
    #[inline(always)]
    fn first_at_least(self, window: &[i32; WINDOW], least: i32) -> usize {
        self.mask_at_least(window, least).trailing_zeros() as usize
    }

    /// See [`first_smallest`].
    #[inline(always)]
    fn first_smallest(self, window: &[i32; WINDOW], among: u32) -> usize {
        first_smallest(window, among)
    }

    /// Calls `work` from a function of its own, compiled for this instruction set.
    /// Only the code inlined into `work` gains from it.
    fn enter<T>(self, work: impl FnOnce() -> T) -> T;

    /// Hints that `value` is about to be used.
    #[inline(always)]
    fn prefetch(self, _value: *const i32) {}
}

/// The index of the first smallest value among those whose bits are set. Some bit must be.
#[inline(always)]
pub(crate) fn first_smallest<V: Ord>(window: &[V; WINDOW], mut among: u32) -> usize {
    let mut best = among.trailing_zeros() as usize % WINDOW;
    while among != 0 {
        let next = among.trailing_zeros() as usize;
        best = std::hint::select_unpredictable(window[next] < window[best], next, best);
        among &= among - 1;
    }
    best
}

/// Evaluates an expression through [`Backend::enter`].
macro_rules! on_backend {
    ($backend:expr, $work:expr) => {
        $backend.enter(
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use on_backend;

/// Work that runs on whichever back end a [`Kernel`](super::Kernel) names.
pub(crate) trait BackendWork {
    type Output;

    fn run<B: Backend>(self, backend: B) -> Self::Output;
}
