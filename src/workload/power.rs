//! Raises draws to a power, with the results of `libm::pow` at a fraction of its cost.
//!
//! A size is the power rounded up to a whole unit, so an approximation gives the same size unless it
//! lies very near a whole number. Only then is `libm` asked. It gives the same bits on every platform.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::exact_float::{to_float, to_whole};

/// The approximation is within a thousandth of a unit, even with 2^40 units to a size of 1.
const DOUBT: f64 = 1.0 / 256.0;
/// The most that [`raise`] takes at once.
pub(super) const MOST_SHARES: usize = 64;

/// The size in units, rounded up, for each uniform draw in `shares`, from 0 to 1.
#[inline(always)]
pub(super) fn raise(shares: &mut [f64], power: f64, units: f64) {
    // `libm` does just this for these two powers.
    if power == 2.0 {
        for share in shares {
            *share = (*share * *share * units).ceil();
        }
        return;
    } else if power == 0.5 {
        for share in shares {
            *share = (share.sqrt() * units).ceil();
        }
        return;
    }
    // Each series is a long chain of steps. In loops of their own, the CPU overlaps more of them.
    let mut exponents = [0.0; MOST_SHARES];
    let exponents = &mut exponents[..shares.len()];
    for (exponent, &share) in exponents.iter_mut().zip(&*shares) {
        *exponent = power * log2(share);
    }
    for (share, &exponent) in shares.iter_mut().zip(&*exponents) {
        let size = exp2(exponent) * units;
        let is_doubtful = size > 0.5 && (size - size.round_ties_even()).abs() < DOUBT;
        // A doubtful draw is kept, and marked by its sign.
        *share = if is_doubtful { -*share } else { size.ceil() };
    }
    for share in shares {
        if *share < 0.0 {
            *share = (libm::pow(-*share, power) * units).ceil();
        }
    }
}

/// Writes x as m · 2^e with m near 1, and sums the series of ln m in s = (m − 1)/(m + 1).
#[inline(always)]
fn log2(x: f64) -> f64 {
    let biased = (x.to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits())) >> 52;
    let m = f64::from_bits(x.to_bits() + 1f64.to_bits() - (biased << 52));
    let s = (m - 1.0) / (m + 1.0);
    let mut series = 0.0;
    for term in (0..10).rev() {
        series = series * (s * s) + 1.0 / f64::from(2 * term + 1);
    }
    to_float(biased) - 1023.0 + 2.0 * LOG2_E * s * series
}

/// Writes y ≤ 0 as a whole number and a rest, and sums the series of e^x for the rest.
#[inline(always)]
fn exp2(y: f64) -> f64 {
    const COEFFICIENTS: [f64; 14] = {
        let (mut all, mut term) = ([1.0; 14], 1);
        while term < all.len() {
            all[term] = all[term - 1] / term as f64;
            term += 1;
        }
        all
    };
    let y = if y < -100.0 { -100.0 } else { y };
    let whole = y.round_ties_even();
    let (x, mut series) = ((y - whole) * LN_2, 0.0);
    for coefficient in COEFFICIENTS.into_iter().rev() {
        series = series * x + coefficient;
    }
    series * f64::from_bits(to_whole(whole + 1023.0) << 52)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Trial;

    #[test]
    fn sizes_are_those_of_libm_and_the_approximation_is_far_within_its_doubt() {
        let units = to_float(1 << 40);
        let drawn = Trial { seed: 1, n: 100_000, trial: 0 }.rectangles().map(|it| it.width);
        let ends = (0..40).flat_map(|bit| [1 << bit | 1, (1 << 40) - (1 << bit | 1)]);
        let shares = Vec::from_iter(drawn.chain(ends).map(|width| to_float(width) / units));
        for power in [1e-9, 0.01, 0.5, 0.999, 1.5, 2.0, 3.0, 7.3, 100.0] {
            let mut sizes = shares.clone();
            sizes.chunks_mut(MOST_SHARES).for_each(|sizes| raise(sizes, power, units));
            for (&share, size) in shares.iter().zip(sizes) {
                let exact = libm::pow(share, power) * units;
                assert_eq!(size.max(1.0), exact.ceil().max(1.0), "{share}^{power}");
                assert!(
                    (exp2(power * log2(share)) * units - exact).abs() < DOUBT / 4.0,
                    "{share}^{power}"
                );
            }
        }
    }
}
