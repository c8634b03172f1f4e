//! Decimal numbers, held exactly.

use std::cmp::Ordering;
use std::fmt;

/// `digits · 10^exponent`, with no trailing zeros in `digits`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    digits: u128,
    exponent: i32,
    negative: bool,
}

/// Digits past this many are rounded away from zero.
const PRECISION: u32 = 36;

impl Decimal {
    pub(crate) const ONE: Self = Self { digits: 1, exponent: 0, negative: false };

    pub(crate) const HALF: Self = Self { digits: 5, exponent: -1, negative: false };

    /// Reads the plain form: an optional sign, digits with an optional point, an optional exponent.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let negative = text.starts_with('-');
        let text = text.strip_prefix(['-', '+']).unwrap_or(text);
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        let mut exponent = i64::from(exponent.parse::<i32>().ok()?) - fraction.len() as i64;
        let (mut digits, mut inexact) = (0u128, false);
        for byte in whole.bytes().chain(fraction.bytes()) {
            let digit = char::from(byte).to_digit(10)?;
            if digits < 10u128.pow(PRECISION - 1) {
                digits = 10 * digits + u128::from(digit);
            } else {
                exponent += 1;
                inexact |= digit > 0;
            }
        }
        digits += u128::from(inexact);
        if digits == 0 {
            return Some(Self { digits, exponent: 0, negative: false });
        }
        while digits.is_multiple_of(10) {
            digits /= 10;
            exponent += 1;
        }
        Some(Self { digits, exponent: exponent.clamp(-1 << 24, 1 << 24) as i32, negative })
    }

    pub(crate) fn is_positive(self) -> bool {
        self.digits > 0 && !self.negative
    }

    pub(crate) fn is_negative(self) -> bool {
        self.negative
    }

    /// Digits after the point.
    pub(crate) fn places(self) -> u32 {
        self.exponent.min(0).unsigned_abs()
    }

    /// The magnitude times `10^places`, rounded down and up; `None` past 2^128.
    pub(crate) fn scaled(self, places: u32) -> Option<(u128, u128)> {
        let shift = i64::from(self.exponent) + i64::from(places);
        match 10u128.checked_pow(shift.unsigned_abs() as u32) {
            Some(power) if shift < 0 => Some((self.digits / power, self.digits.div_ceil(power))),
            None if shift < 0 => Some((0, 1)),
            power => power?.checked_mul(self.digits).map(|exact| (exact, exact)),
        }
    }

    /// The value, if it is a whole number that fits.
    pub(crate) fn to_u64(self) -> Option<u64> {
        let (value, _) = self.scaled(0).filter(|_| !self.negative && self.places() == 0)?;
        value.try_into().ok()
    }

    /// The nearest float.
    pub(crate) fn to_f64(self) -> f64 {
        let magnitude = if self.digits < 1 << 53 && (-22..=0).contains(&self.exponent) {
            // Both operands are exact, so the division rounds once.
            self.digits as f64 / 10u128.pow(self.places()) as f64
        } else {
            format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
        };
        if self.negative { -magnitude } else { magnitude }
    }

    /// Compares the magnitudes.
    pub(crate) fn compare(self, other: Self) -> Ordering {
        let key = |number: Self| {
            let length = number.digits.checked_ilog10()?;
            Some((number.exponent + length as i32, number.digits * 10u128.pow(PRECISION - length)))
        };
        key(self).cmp(&key(other))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.negative { "-" } else { "" };
        let (digits, places) = (self.digits.to_string(), self.places() as usize);
        match self.exponent {
            0..=15 => write!(formatter, "{sign}{digits}{}", "0".repeat(self.exponent as usize)),
            -40..0 => {
                let padded = format!("{digits:0>width$}", width = places + 1);
                let (whole, fraction) = padded.split_at(padded.len() - places);
                write!(formatter, "{sign}{whole}.{fraction}")
            }
            exponent => write!(formatter, "{sign}{digits}e{exponent}"),
        }
    }
}
