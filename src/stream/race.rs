//! Finds out whether AVX2 pays. On a CPU with 128-bit vector units, such as Zen 1, it does not.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::{Backend, Batch, Job, Kernel, Lanes, Purpose, Stream, Trial, on_backend};

/// Together they take about a third of a millisecond.
const ROUNDS: usize = 16;
const BATCHES: usize = 128;
/// Vectors also search faster, so they win a close race.
const HANDICAP: f64 = 1.2;

/// The faster of two kernels. Either gives the same rows, so a wrong answer costs only time.
pub(super) fn faster(vector: Kernel, scalar: Kernel) -> Kernel {
    let mut best = [Duration::MAX; 2];
    for _ in 0..ROUNDS {
        for (best, kernel) in best.iter_mut().zip([vector, scalar]) {
            *best = kernel.run(TimeDrawing).min(*best);
        }
    }
    if best[0] > best[1].mul_f64(HANDICAP) { scalar } else { vector }
}

struct TimeDrawing;

impl Job for TimeDrawing {
    type Output = Duration;

    fn run<B: Backend>(self, backend: B) -> Duration {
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
}
