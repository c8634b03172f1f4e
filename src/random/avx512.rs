//! The AVX-512 back end: sixteen leapfrogged PCG lanes, multiplied in 52-bit limbs.
//!
//! It uses `std::arch` because the 52-bit multiply-add (IFMA) is what makes it fast, and portable
//! SIMD crates do not offer that instruction.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::backend::{BATCH, Backend, Batch, Lanes, WINDOW};
use super::pcg::{MULTIPLIER, Stream};
use super::trial::{HEIGHT_MASK, ODD_SIZES};
use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS};

const LANES: usize = 8;
const LIMB_BITS: u32 = 52;

/// Proof that the CPU has the features that this file enables.
#[derive(Clone, Copy, Debug)]
pub(super) struct Avx512(());

impl Avx512 {
    pub(super) fn new() -> Option<Self> {
        let fit = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512ifma")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2");
        fit.then_some(Self(()))
    }
}

/// Eight 128-bit numbers, lowest limb first. Bits above a limb's 52 are ignored, not cleared.
type Limbs = [__m512i; 3];

/// Only [`Avx512::lanes`] builds one, so it carries the same proof.
pub(crate) struct Avx512Lanes {
    states: [Limbs; BATCH / LANES],
    multiplier: Limbs,
    addend: Limbs,
    /// d + 1, shifted so that the high half of its product with a width is the class.
    class_factor: __m512i,
    area_low: __m512i,
    area_high: __m512i,
}

#[inline(always)]
fn vector(values: [u64; LANES]) -> __m512i {
    // SAFETY: both types are 64 bytes, valid in every bit pattern.
    unsafe { transmute(values) }
}

#[inline(always)]
fn values(vector: __m512i) -> [u64; LANES] {
    // SAFETY: as in `vector`.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn limbs(number: impl Fn(usize) -> u128) -> Limbs {
    let mut limbs = [[0; LANES]; 3];
    for (index, limb) in (0..).zip(&mut limbs) {
        for (lane, value) in limb.iter_mut().enumerate() {
            *value = (number(lane) >> (index * LIMB_BITS)) as u64 & ((1 << LIMB_BITS) - 1);
        }
    }
    [vector(limbs[0]), vector(limbs[1]), vector(limbs[2])]
}

impl Backend for Avx512 {
    type Lanes = Avx512Lanes;

    #[inline(always)]
    fn lanes(self, stream: Stream, d: u64) -> Avx512Lanes {
        let states: [u128; BATCH] = stream.states();
        let (multiplier, addend) = stream.jump(BATCH as u64);
        Avx512Lanes {
            states: [limbs(|lane| states[lane]), limbs(|lane| states[LANES + lane])],
            multiplier: limbs(|_| multiplier),
            addend: limbs(|_| addend),
            class_factor: vector([(d + 1) << (LIMB_BITS - RANDOM_WIDTH_BITS); LANES]),
            area_low: vector([0; LANES]),
            area_high: vector([0; LANES]),
        }
    }

    #[inline(always)]
    fn mask_at_least(self, window: &[i32; WINDOW], least: i32) -> u32 {
        let mut mask = 0;
        for (index, part) in window.as_chunks::<16>().0.iter().enumerate() {
            // SAFETY: `self` proves the features, and `part` holds the 64 bytes that are loaded.
            let found = unsafe {
                _mm512_cmpge_epi32_mask(_mm512_loadu_epi32(part.as_ptr()), _mm512_set1_epi32(least))
            };
            mask |= u32::from(found) << (16 * index);
        }
        mask
    }

    #[inline(always)]
    fn first_smallest(self, window: &[i32; WINDOW], among: u32) -> usize {
        // SAFETY: `self` proves the features, and `window` holds the 128 bytes that are loaded.
        unsafe {
            let others = _mm512_set1_epi32(i32::MAX);
            let low = _mm512_mask_loadu_epi32(others, among as u16, window.as_ptr());
            let high = _mm512_mask_loadu_epi32(others, (among >> 16) as u16, window[16..].as_ptr());
            let smallest = _mm512_set1_epi32(_mm512_reduce_min_epi32(_mm512_min_epi32(low, high)));
            let (low, high) =
                (_mm512_cmpeq_epi32_mask(low, smallest), _mm512_cmpeq_epi32_mask(high, smallest));
            ((u32::from(high) << 16 | u32::from(low)) & among).trailing_zeros() as usize
        }
    }

    #[inline(always)]
    fn enter<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512dq,avx512ifma,avx512vbmi2,bmi1,bmi2")]
        #[inline(never)]
        fn with_features<T>(work: impl FnOnce() -> T) -> T {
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

impl Lanes for Avx512Lanes {
    #[inline(always)]
    fn draw(&mut self, batch: &mut Batch) {
        for (index, state) in self.states.iter_mut().enumerate() {
            // SAFETY: `self` proves the features; these operations touch only registers.
            unsafe {
                let bits = _mm512_or_si512(output(*state), vector([ODD_SIZES; LANES]));
                *state = multiply_add(*state, self.multiplier, self.addend);
                let width = _mm512_srli_epi64::<RANDOM_HEIGHT_BITS>(bits);
                let height = _mm512_and_si512(bits, vector([HEIGHT_MASK; LANES]));
                let class = _mm512_madd52hi_epu64(_mm512_setzero_si512(), width, self.class_factor);
                self.area_low = _mm512_madd52lo_epu64(self.area_low, width, height);
                self.area_high = _mm512_madd52hi_epu64(self.area_high, width, height);
                batch.bits.as_chunks_mut().0[index] = values(bits);
                batch.owns.as_chunks_mut().0[index] = values(class);
            }
        }
    }

    #[inline(always)]
    fn area(&self) -> u128 {
        let sum = |vector| values(vector).into_iter().map(u128::from).sum::<u128>();
        sum(self.area_low) + (sum(self.area_high) << LIMB_BITS)
    }
}

/// `s · m + c` modulo 2^128.
#[target_feature(enable = "avx512f,avx512ifma")]
#[inline]
fn multiply_add([s0, s1, s2]: Limbs, [m0, m1, m2]: Limbs, [c0, c1, c2]: Limbs) -> Limbs {
    use {_mm512_madd52hi_epu64 as high, _mm512_madd52lo_epu64 as low};
    let t0 = low(c0, s0, m0);
    let t1 = low(low(high(c1, s0, m0), s0, m1), s1, m0);
    let t2 = low(high(high(low(low(c2, s0, m2), s1, m1), s0, m1), s1, m0), s2, m0);
    let t1 = _mm512_add_epi64(t1, _mm512_srli_epi64::<LIMB_BITS>(t0));
    [t0, t1, _mm512_add_epi64(t2, _mm512_srli_epi64::<LIMB_BITS>(t1))]
}

/// PCG's DXSM permutation of a state.
#[target_feature(enable = "avx512f,avx512dq,avx512vbmi2")]
#[inline]
fn output([s0, s1, s2]: Limbs) -> __m512i {
    let low = _mm512_shrdi_epi64::<12>(_mm512_slli_epi64::<12>(s0), s1);
    let high = _mm512_shrdi_epi64::<24>(_mm512_slli_epi64::<12>(s1), s2);
    let high = _mm512_xor_si512(high, _mm512_srli_epi64::<32>(high));
    let high = _mm512_mullo_epi64(high, vector([MULTIPLIER; LANES]));
    let high = _mm512_xor_si512(high, _mm512_srli_epi64::<48>(high));
    _mm512_mullo_epi64(high, _mm512_or_si512(low, vector([1; LANES])))
}
