//! The AVX2 back end: sixteen leapfrogged PCG lanes, multiplied in 32-bit limbs.
#![allow(unsafe_code)]

use std::arch::x86_64::{_mm256_add_epi64 as add, _mm256_mul_epu32 as multiply_low_halves, *};
use std::hint::black_box;
use std::mem::{MaybeUninit, transmute};

use super::backend::{BATCH, Backend, Batch, Lanes, WINDOW};
use super::pcg::{MULTIPLIER, Stream};
use super::trial::{HEIGHT_MASK, ODD_SIZES};
use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS};

const LANES: usize = 4;
const VECTORS: usize = BATCH / LANES;
/// A width is multiplied in two halves, since a multiplication reads only 32 bits.
const HALF_WIDTH: i32 = RANDOM_WIDTH_BITS as i32 / 2;

/// Proof that the CPU has the features that this file enables.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn new() -> Option<Self> {
        let fit = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2");
        fit.then_some(Self(()))
    }
}

/// Four 128-bit numbers: bits 0 to 31, bits 32 to 63 (each under ignored bits), and the top half.
type Limbs = [__m256i; 3];

/// Only [`Avx2::lanes`] builds one, so it carries the same proof.
pub(crate) struct Avx2Lanes {
    states: [Limbs; VECTORS],
    multiplier: Limbs,
    addend: Limbs,
    class_factor: __m256i,
    area_low: __m256i,
    area_high: __m256i,
}

#[inline(always)]
fn vector(values: [u64; LANES]) -> __m256i {
    // SAFETY: both types are 32 bytes, valid in every bit pattern.
    unsafe { transmute(values) }
}

#[inline(always)]
fn values(vector: __m256i) -> [u64; LANES] {
    // SAFETY: as in `vector`.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn limbs(numbers: [u128; LANES]) -> Limbs {
    [
        vector(numbers.map(|number| u64::from(number as u32))),
        vector(numbers.map(|number| number as u64 >> 32)),
        vector(numbers.map(|number| (number >> 64) as u64)),
    ]
}

impl Backend for Avx2 {
    type Lanes = Avx2Lanes;

    #[inline(always)]
    fn lanes(self, stream: Stream, d: u64) -> Avx2Lanes {
        let states: [u128; VECTORS * LANES] = stream.states();
        let (multiplier, addend) = stream.jump(states.len() as u64);
        Avx2Lanes {
            states: std::array::from_fn(|index| limbs(states.as_chunks().0[index])),
            multiplier: limbs([multiplier; LANES]),
            addend: limbs([addend; LANES]),
            class_factor: vector([d + 1; LANES]),
            area_low: vector([0; LANES]),
            area_high: vector([0; LANES]),
        }
    }

    #[inline(always)]
    fn mask_at_least(self, window: &[i32; WINDOW], least: i32) -> u32 {
        let mut too_small = 0;
        for (index, part) in window.as_chunks::<8>().0.iter().enumerate() {
            // SAFETY: `self` proves the features, and `part` holds the 32 bytes that are loaded.
            let mask = unsafe {
                let part = _mm256_loadu_si256(part.as_ptr().cast());
                let below = _mm256_cmpgt_epi32(_mm256_set1_epi32(least), part);
                _mm256_movemask_ps(_mm256_castsi256_ps(below))
            };
            too_small |= (mask as u32) << (8 * index);
        }
        !too_small
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2")]
        #[inline(never)]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
            // This aligns the stack. Otherwise a vector that is kept there may lie across two pages,
            // and each store to it then slows the loop by a tenth.
            black_box(&MaybeUninit::<__m256i>::uninit());
            work()
        }
        // SAFETY: `self` proves the features.
        unsafe { with_features(work) }
    }

    #[inline(always)]
    fn prefetch(self, value: *const i32) {
        // SAFETY: a prefetch never faults, whatever the address.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(value.cast()) }
    }
}

impl Lanes for Avx2Lanes {
    #[inline(always)]
    fn draw(&mut self, batch: &mut Batch) {
        // Each step is taken for all vectors before the next: one vector's chain of steps is longer
        // than the CPU looks ahead.
        let mut bits = [vector([0; LANES]); VECTORS];
        // SAFETY: `self` proves the features; these operations touch only registers.
        unsafe {
            // The states advance first, which is a tenth faster on Zen 5.
            let states = self.states;
            for state in &mut self.states {
                *state = multiply_add(*state, self.multiplier, self.addend);
            }
            for (bits, state) in bits.iter_mut().zip(&states) {
                *bits = mix_top(*state);
            }
            for (bits, state) in bits.iter_mut().zip(&states) {
                *bits = _mm256_or_si256(output(*bits, *state), vector([ODD_SIZES; LANES]));
            }
            for (index, bits) in bits.into_iter().enumerate() {
                let height = _mm256_and_si256(bits, vector([HEIGHT_MASK; LANES]));
                let width_high = _mm256_srli_epi64::<{ 64 - HALF_WIDTH }>(bits);
                let width_low = _mm256_and_si256(
                    _mm256_srli_epi64::<{ RANDOM_HEIGHT_BITS as i32 }>(bits),
                    vector([(1 << HALF_WIDTH) - 1; LANES]),
                );
                let class = _mm256_srli_epi64::<HALF_WIDTH>(add(
                    multiply_low_halves(width_high, self.class_factor),
                    _mm256_srli_epi64::<HALF_WIDTH>(multiply_low_halves(
                        width_low,
                        self.class_factor,
                    )),
                ));
                self.area_low = add(self.area_low, multiply_low_halves(width_low, height));
                self.area_high = add(self.area_high, multiply_low_halves(width_high, height));
                batch.bits.as_chunks_mut().0[index] = values(bits);
                batch.owns.as_chunks_mut().0[index] = values(class);
            }
        }
    }

    #[inline(always)]
    fn area(&self) -> u128 {
        let sum = |vector| values(vector).into_iter().map(u128::from).sum::<u128>();
        sum(self.area_low) + (sum(self.area_high) << HALF_WIDTH)
    }
}

#[target_feature(enable = "avx2")]
#[inline]
fn high_half(x: __m256i) -> __m256i {
    _mm256_srli_epi64::<32>(x)
}

/// `a · b` modulo 2^64, where `b` comes as its two halves.
#[target_feature(enable = "avx2")]
#[inline]
fn multiply(a: __m256i, b_low: __m256i, b_high: __m256i) -> __m256i {
    let cross = add(multiply_low_halves(a, b_high), multiply_low_halves(high_half(a), b_low));
    add(multiply_low_halves(a, b_low), _mm256_slli_epi64::<32>(cross))
}

/// `s · m + c` modulo 2^128. A 32-bit product plus two 32-bit terms cannot overflow 64 bits.
#[target_feature(enable = "avx2")]
#[inline]
fn multiply_add([s0, s1, s_top]: Limbs, [m0, m1, m_top]: Limbs, [c0, c1, c_top]: Limbs) -> Limbs {
    let t0 = add(multiply_low_halves(s0, m0), c0);
    let middle = add(add(multiply_low_halves(s0, m1), c1), high_half(t0));
    let middle_low = _mm256_blend_epi32::<0b1010_1010>(middle, _mm256_setzero_si256());
    let t1 = add(multiply_low_halves(s1, m0), middle_low);
    let carries = add(add(high_half(middle), high_half(t1)), multiply_low_halves(s1, m1));
    let cross = add(multiply(s_top, m0, m1), multiply(m_top, s0, s1));
    [t0, t1, add(add(cross, c_top), carries)]
}

/// The first half of PCG's DXSM permutation of a state.
#[target_feature(enable = "avx2")]
#[inline]
fn mix_top([_, _, top]: Limbs) -> __m256i {
    let top = _mm256_xor_si256(top, high_half(top));
    multiply(top, vector([MULTIPLIER; LANES]), vector([MULTIPLIER >> 32; LANES]))
}

/// The second half of that permutation.
#[target_feature(enable = "avx2")]
#[inline]
fn output(mixed: __m256i, [s0, s1, _]: Limbs) -> __m256i {
    let mixed = _mm256_xor_si256(mixed, _mm256_srli_epi64::<48>(mixed));
    multiply(mixed, _mm256_or_si256(s0, vector([1; LANES])), s1)
}
