use rand::Rng;

use super::*;
use crate::support::limits;

/// Checks one back end against `rand_pcg`'s own draws and a plain search.
struct Compare(Trial, u64);

impl BackendWork for Compare {
    type Output = ();

    fn run<B: Backend>(self, backend: B) {
        let Self(trial, d) = self;
        let mut lanes = backend.lanes(Stream::new(trial, Purpose::Rectangles), d);
        let (mut batch, mut area) = (Batch::default(), 0);
        for (index, expected) in trial.rectangles().enumerate() {
            if index % BATCH == 0 {
                lanes.draw(&mut batch);
            }
            let narrowest = (u128::from(expected.width) * u128::from(d + 1)).div_ceil(1 << 40);
            assert_eq!(batch.rectangle(index % BATCH), expected);
            assert_eq!(batch.own(index % BATCH) as u128 + 1, narrowest);
            area += expected.area();
        }
        assert_eq!(lanes.area(), area);

        for first in 0..=WINDOW {
            let window = std::array::from_fn(|index| if index < first { -8 } else { -7 });
            assert_eq!(backend.first_at_least(&window, -7), first);
            assert_eq!(backend.first_at_least(&window, 0), WINDOW);
            assert_eq!(backend.mask_at_least(&window, -7), (u64::MAX << first) as u32);
            let (values, among) = (
                std::array::from_fn(|index| -((index * 7 % 5) as i32)),
                0x8F31_64C7u32.rotate_left(first as u32),
            );
            let smallest = (0..WINDOW)
                .filter(|index| among >> index & 1 == 1)
                .min_by_key(|&index| values[index]);
            assert_eq!(Some(backend.first_smallest(&values, among)), smallest);
        }
    }
}

#[test]
fn every_kernel_draws_the_stream_of_rand_pcg() {
    for kernel in Kernel::available() {
        for (seed, d) in (0..).zip([2, 62, 6324, 1 << 20, limits::D]) {
            let n = (MAX_BATCHES * BATCH) as u64;
            kernel.run(Compare(Trial { seed, n, trial: 3 }, d));
        }
    }
}

#[test]
fn jumping_equals_stepping() {
    let stream = Stream::new(Trial { seed: 5, n: 6, trial: 7 }, Purpose::Rectangles);
    let mut generator = stream.generator();
    for draws in 0..300 {
        assert_eq!(stream.after(draws).generator().next_u64(), generator.next_u64());
    }
}

#[test]
fn each_part_of_an_identity_changes_state_and_increment() {
    let of = |seed, n, trial, purpose| Stream::new(Trial { seed, n, trial }, purpose);
    let base = of(1, 2, 3, Purpose::Rectangles);
    for other in [
        of(2, 1, 3, Purpose::Rectangles),
        of(1, 3, 2, Purpose::Rectangles),
        of(1, 2, 4, Purpose::Rectangles),
        of(1, 2, 3, Purpose::LeapTotals),
        of(1, 2, 3, Purpose::LeapRectangles),
    ] {
        assert!((base.state ^ other.state).count_ones() > 32);
        assert!((base.increment ^ other.increment).count_ones() > 32);
    }
}
