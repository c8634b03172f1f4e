//! Seeding, and jumping ahead in a PCG stream. Any change here changes every seeded row.

use rand::Rng;
use rand_pcg::Pcg64Dxsm;

use super::trial::Trial;
use crate::model::Rectangle;

/// PCG's multiplier, for both the state and the output.
pub(super) const MULTIPLIER: u64 = 15_750_249_268_501_108_917;

/// Keeps the streams of one trial independent of each other.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Rectangles = 0,
    LeapTotals = 1,
    LeapRectangles = 2,
    Algorithm = 3,
    Shuffle = 4,
}

/// A position in a PCG stream. `rand_pcg` hides its state, which the vector lanes start from.
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    pub(super) state: u128,
    pub(super) increment: u128,
}

impl Stream {
    /// Hashes the trial into both state and increment, since neighbouring PCG streams correlate.
    pub(crate) fn new(trial: Trial, purpose: Purpose) -> Self {
        let word = |index: u64| {
            let start = splitmix(4 * purpose as u64 + index);
            let parts = [trial.seed, trial.n, trial.trial];
            u128::from(parts.into_iter().fold(start, |hash, part| splitmix(hash ^ part)))
        };
        Self { state: word(0) << 64 | word(1), increment: word(2) << 64 | word(3) | 1 }
    }

    /// A generator whose next draw is the one at this position.
    pub(crate) fn generator(self) -> Pcg64Dxsm {
        // `new` adds the increment and steps once; undo both.
        let previous = self.state.wrapping_sub(self.increment).wrapping_mul(INVERSE_MULTIPLIER);
        Pcg64Dxsm::new(previous.wrapping_sub(self.increment), self.increment >> 1)
    }

    pub(crate) fn rectangles(self, count: u64) -> impl Iterator<Item = Rectangle> + Clone {
        let mut generator = self.generator();
        (0..count).map(move |_| Rectangle::from_draw(generator.next_u64()))
    }

    /// The position `draws` further on.
    #[inline]
    pub(crate) fn after(self, draws: u64) -> Self {
        let (multiplier, addend) = self.jump(draws);
        Self { state: self.state.wrapping_mul(multiplier).wrapping_add(addend), ..self }
    }

    /// The multiplier and addend that move a state `draws` steps at once.
    #[inline]
    pub(super) fn jump(self, mut draws: u64) -> (u128, u128) {
        let (mut multiplier, mut addend) = (1u128, 0u128);
        let (mut step_multiplier, mut step_addend) = (u128::from(MULTIPLIER), self.increment);
        while draws > 0 {
            if draws & 1 == 1 {
                multiplier = multiplier.wrapping_mul(step_multiplier);
                addend = addend.wrapping_mul(step_multiplier).wrapping_add(step_addend);
            }
            step_addend = step_addend.wrapping_mul(step_multiplier.wrapping_add(1));
            step_multiplier = step_multiplier.wrapping_mul(step_multiplier);
            draws >>= 1;
        }
        (multiplier, addend)
    }

    /// The states of the next `COUNT` draws.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(super) fn states<const COUNT: usize>(mut self) -> [u128; COUNT] {
        std::array::from_fn(|_| {
            let state = self.state;
            self.state = state.wrapping_mul(MULTIPLIER.into()).wrapping_add(self.increment);
            state
        })
    }
}

impl Trial {
    /// The trial's rectangles in arrival order, in the units of
    /// [`Scale::RANDOM`](crate::Scale::RANDOM).
    pub fn rectangles(self) -> impl Iterator<Item = Rectangle> + Clone {
        Stream::new(self, Purpose::Rectangles).rectangles(self.n)
    }

    /// The seed that the trial's algorithm is given. NumPy's older generator takes only 32 bits.
    pub(crate) fn algorithm_seed(self) -> u32 {
        (Stream::new(self, Purpose::Algorithm).state >> 96) as u32
    }
}

/// The inverse of the multiplier modulo 2^128; each Newton step doubles the correct bits.
const INVERSE_MULTIPLIER: u128 = {
    let multiplier = MULTIPLIER as u128;
    let mut inverse = multiplier;
    while inverse.wrapping_mul(multiplier) != 1 {
        inverse = inverse.wrapping_mul(2u128.wrapping_sub(multiplier.wrapping_mul(inverse)));
    }
    inverse
};

/// The output of SplitMix64 for one state.
fn splitmix(state: u64) -> u64 {
    let z = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}
