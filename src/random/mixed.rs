//! The mixed back end: AVX2's searches and prefetches with scalar draws, for CPUs whose vector
//! multipliers are slower than their scalar one. Zen 1, with its 128-bit units, is such a CPU.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::avx2::Avx2;
use super::backend::{Backend, Batch, Lanes, WINDOW, on_backend};
use super::pcg::{Purpose, Stream};
use super::scalar::Scalar;
use super::trial::Trial;

/// The race of [`Mixed::beats_avx2`] takes well under a millisecond.
const ROUNDS: usize = 16;
const BATCHES: usize = 128;
/// Vector draws overlap with the packing, so they win a close race.
const HANDICAP: f64 = 1.2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Mixed(pub(super) Avx2);

impl Mixed {
    /// Times both kinds of draw for a moment. They give the same rows, so a wrong answer costs only
    /// time.
    pub(super) fn beats_avx2(self) -> bool {
        let (mut vector, mut scalar) = (Duration::MAX, Duration::MAX);
        for _ in 0..ROUNDS {
            vector = time_draws(self.0).min(vector);
            scalar = time_draws(self).min(scalar);
        }
        scalar.mul_f64(HANDICAP) < vector
    }
}

fn time_draws(backend: impl Backend) -> Duration {
    let stream = Stream::new(Trial { seed: 0, n: 1, trial: 0 }, Purpose::Rectangles);
    let start = Instant::now();
    on_backend!(backend, {
        let (mut lanes, mut batch) = (backend.lanes(stream, black_box(2)), Batch::default());
        for _ in 0..BATCHES {
            lanes.draw(black_box(&mut batch));
        }
        black_box(lanes.area());
    });
    start.elapsed()
}

impl Backend for Mixed {
    type Lanes = <Scalar as Backend>::Lanes;

    #[inline(always)]
    fn lanes(self, stream: Stream, d: u64) -> Self::Lanes {
        Scalar.lanes(stream, d)
    }

    #[inline(always)]
    fn mask_at_least(self, window: &[i32; WINDOW], least: i32) -> u32 {
        self.0.mask_at_least(window, least)
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.enter(work)
    }

    #[inline(always)]
    fn prefetch(self, value: *const i32) {
        self.0.prefetch(value);
    }
}
