//! The portable back end: `rand_pcg` itself, one draw at a time.

use rand::Rng;
use rand_pcg::Pcg64Dxsm;

use super::backend::{BATCH, Backend, Batch, Lanes, WINDOW};
use super::pcg::Stream;
use super::trial::ODD_SIZES;
use crate::model::Rectangle;

#[derive(Clone, Copy)]
pub(crate) struct Scalar;

pub(crate) struct ScalarLanes {
    generator: Pcg64Dxsm,
    d: u64,
    area: u128,
}

impl Backend for Scalar {
    type Lanes = ScalarLanes;

    #[inline(always)]
    fn lanes(self, stream: Stream, d: u64) -> ScalarLanes {
        ScalarLanes { generator: stream.generator(), d, area: 0 }
    }

    #[inline(always)]
    fn mask_at_least(self, window: &[i32; WINDOW], least: i32) -> u32 {
        window.iter().rfold(0, |mask, &value| mask << 1 | u32::from(value >= least))
    }

    #[inline(always)]
    fn first_at_least(self, window: &[i32; WINDOW], least: i32) -> usize {
        window.iter().position(|&value| value >= least).unwrap_or(WINDOW)
    }

    #[inline(never)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}

impl Lanes for ScalarLanes {
    #[inline(always)]
    fn draw(&mut self, batch: &mut Batch) {
        for index in 0..BATCH {
            let bits = self.generator.next_u64() | ODD_SIZES;
            let rectangle = Rectangle::from_bits(bits);
            batch.bits[index] = bits;
            batch.owns[index] = rectangle.random_class(self.d);
            self.area += u128::from(rectangle.width * rectangle.height);
        }
    }

    #[inline(always)]
    fn area(&self) -> u128 {
        self.area
    }
}
