//! Reads the numbers of a trial as a sweep spells them, without first splitting them apart.
//! Anything else, such as a sign, an exponent or a 20th digit, makes it give up.

use crate::model::{Outcome, Overflow};

/// Any number of this many digits fits in 64 bits.
const MOST_DIGITS: usize = 19;
const POWERS_OF_TEN: [u64; 9] =
    [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
/// For each number of decimals d, a factor of 62 bits and a shift: 10^-d = factor / 2^shift, but for
/// the factor's being rounded down.
const RECIPROCALS: [(u64, u32); MOST_DIGITS] = {
    let (mut all, mut decimals) = ([(0, 0); MOST_DIGITS], 0);
    while decimals < MOST_DIGITS {
        let power = 10u128.pow(decimals as u32);
        let shift = 62 + power.ilog2();
        all[decimals] = (((1 << shift) / power) as u64, shift);
        decimals += 1;
    }
    all
};

/// The seed, the trial and the outcome, from all the fields of
/// [`TRIAL_COLUMNS`](super::columns::TRIAL_COLUMNS).
#[inline]
pub(super) fn read_trial(text: &[u8]) -> Option<(u64, u64, Outcome)> {
    let mut rest = Rest(text);
    let (seed, trial) = (rest.whole()?, rest.whole()?);
    let (s_sp, height, area) = (rest.float()?, rest.float()?, rest.float()?);
    let overflow = match rest.0 {
        b",,,,,," => None,
        _ => Some(Overflow {
            h1: rest.float()?,
            h2: rest.float()?,
            n1: rest.whole()?,
            n2: rest.whole()?,
            height: rest.float()?,
            container_waste: rest.float()?,
            first_spill: match rest.digits() {
                _ if !rest.0.is_empty() => return None,
                (_, 0) => None,
                (value, ..=MOST_DIGITS) => Some(value),
                _ => return None,
            },
        }),
    };
    Some((seed, trial, Outcome { s_sp, height, area, overflow }))
}

/// The text that is yet to be read.
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    /// Reads a field such as `12,`.
    #[inline(always)]
    fn whole(&mut self) -> Option<u64> {
        let (value, count) = self.digits();
        self.0 = self.0.strip_prefix(b",")?;
        (1..=MOST_DIGITS).contains(&count).then_some(value)
    }

    /// Reads a field such as `12.5,`.
    #[inline(always)]
    fn float(&mut self) -> Option<f64> {
        let (whole, before) = self.digits();
        self.0 = self.0.strip_prefix(b".")?;
        let (digits, after) = self.decimals(whole);
        self.0 = self.0.strip_prefix(b",")?;
        if before > 0 && before + after <= MOST_DIGITS {
            nearest_float(digits, after)
        } else {
            None
        }
    }

    /// The number that the next digits spell, and how many they are.
    #[inline(always)]
    fn digits(&mut self) -> (u64, usize) {
        let (mut value, mut count) = (0u64, 0);
        while let Some(digit @ b'0'..=b'9') = self.0.get(count) {
            (value, count) =
                (value.wrapping_mul(10).wrapping_add((digit - b'0').into()), count + 1);
        }
        self.0 = &self.0[count..];
        (value, count)
    }

    /// The same for digits that are appended to `value`. There are many, so it takes eight at a time.
    #[inline(always)]
    fn decimals(&mut self, mut value: u64) -> (u64, usize) {
        const EACH_BYTE: u64 = u64::MAX / 255;
        let mut total = 0;
        loop {
            let word = match self.0.first_chunk() {
                Some(&bytes) => u64::from_le_bytes(bytes),
                None => self.0.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
            };
            // A digit's byte now holds 0 to 9. In any other, adding 118 sets the top bit if it is not set.
            let word = word ^ (EACH_BYTE * u64::from(b'0'));
            let others = (word | word.wrapping_add(EACH_BYTE * 118)) & (EACH_BYTE * 128);
            if others == 0 {
                value = value.wrapping_mul(POWERS_OF_TEN[8]).wrapping_add(number_of(word));
                (self.0, total) = (&self.0[8..], total + 8);
                continue;
            }
            let count = others.trailing_zeros() as usize / 8;
            let digits = word.unbounded_shl(64 - 8 * count as u32);
            value = value.wrapping_mul(POWERS_OF_TEN[count]).wrapping_add(number_of(digits));
            self.0 = &self.0[count..];
            return (value, total + count);
        }
    }
}

/// Joins eight digits, of which the lowest byte holds the first. Neighbours are joined three times:
/// 1 2 3 4 5 6 7 8 becomes 12 34 56 78, then 1234 5678, and then 12345678.
#[inline(always)]
fn number_of(digits: u64) -> u64 {
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    (fours & 0xFFFF_FFFF) * 10_000 + (fours >> 32)
}

/// The float nearest to `digits` / 10^`decimals`, unless that is nearly halfway between two.
///
/// The product and the reciprocal are each rounded down by less than 1. So the true value, scaled by
/// a power of two, is from `product` to `product` + 2. If both give one float, so does all between.
#[inline(always)]
fn nearest_float(digits: u64, decimals: usize) -> Option<f64> {
    let ((factor, shift), zeros) = (RECIPROCALS[decimals], (digits | 1).leading_zeros());
    let product = ((u128::from(digits << zeros) * u128::from(factor)) >> 64) as i64;
    let (low, high) = (product as f64, (product + 2 * i64::from(digits > 0)) as f64);
    let power_of_two = f64::from_bits(u64::from(1023 + 64 - shift - zeros) << 52);
    (low == high).then_some(low * power_of_two)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::Rest;

    /// Returns whether it was read.
    fn check(text: &str) -> bool {
        let read = Rest(format!("{text},").as_bytes()).float();
        assert!(
            read.is_none_or(|it| it.to_bits() == text.parse::<f64>().unwrap().to_bits()),
            "{text}"
        );
        read.is_some()
    }

    #[test]
    fn nearly_every_decimal_of_up_to_19_digits_is_read_and_as_the_standard_parser_does() {
        let (mut generator, mut declined) = (rand_pcg::Pcg64Dxsm::seed_from_u64(1), 0);
        for _ in 0..200_000 {
            let [value, shift, zeros, point] = [(); 4].map(|()| generator.next_u64());
            let mut text = "0".repeat(zeros as usize % 3) + &(value >> (shift % 64)).to_string();
            text.insert(1 + point as usize % text.len(), '.');
            declined += u32::from(!check(&text) && text.len() <= 20);
        }
        assert!(declined < 2000, "{declined}");
    }

    #[test]
    fn a_value_at_or_beside_a_tie_is_never_misread() {
        for whole in ((1u64 << 52) - 2..).take(6).chain(((1 << 53) - 2..).take(6)) {
            for fraction in ["0", "001", "25", "499", "5", "501", "999"] {
                check(&format!("{whole}.{fraction}"));
            }
        }
    }
}
