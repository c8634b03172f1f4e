//! The units of rectangles, and the one rounding from whole numbers to floats.

use ethnum::U256;

use super::rectangle::Rectangle;
use crate::support::error::{Result, refuse};

/// Bits in a random width. There are more than in a height so that even 16 million containers
/// get equal shares of the grid, to one part in 30,000.
pub(crate) const RANDOM_WIDTH_BITS: u32 = 40;
/// Bits in a random height.
pub(crate) const RANDOM_HEIGHT_BITS: u32 = 24;

/// What the whole-number sizes of [`Rectangle`]s mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scale {
    /// The width of a strip, in units.
    pub(crate) strip_width: u64,
    /// The height, in units, that the paper calls 1. No rectangle is taller.
    pub(crate) max_height: u64,
    /// Units in a reported width of 1.
    pub(crate) per_width: u128,
    /// Units in a reported height of 1.
    pub(crate) per_height: u128,
}

impl Scale {
    /// The units of a random trial: 2⁴⁰ to the strip's width of 1, and 2²⁴ to a height of 1.
    pub const RANDOM: Self = Self::of_unit(1 << RANDOM_WIDTH_BITS, 1 << RANDOM_HEIGHT_BITS);

    pub(crate) const MAX_WIDTH_BITS: u32 = 60;
    pub(crate) const MAX_HEIGHT_BITS: u32 = 40;

    /// Units in which the strip's width and the greatest height are both reported as 1.
    pub(crate) const fn of_unit(strip_width: u64, max_height: u64) -> Self {
        Self {
            strip_width,
            max_height,
            per_width: strip_width as u128,
            per_height: max_height as u128,
        }
    }

    /// Whole-number sizes, reported as they are, up to a strip's width and a greatest height.
    ///
    /// # Errors
    /// The width must be from 1 to 2⁶⁰ − 1, and the height from 1 to 2⁴⁰ − 1.
    pub fn new(strip_width: u64, max_height: u64) -> Result<Self> {
        let fits = |size: u64, bits: u32| (1..1 << bits).contains(&size);
        if !fits(strip_width, Self::MAX_WIDTH_BITS) || !fits(max_height, Self::MAX_HEIGHT_BITS) {
            refuse!("a strip's width must be from 1 to 2^60 - 1, and a height from 1 to 2^40 - 1");
        }
        Ok(Self { strip_width, max_height, per_width: 1, per_height: 1 })
    }

    /// A rectangle's width and height, as they are reported.
    pub fn size(&self, rectangle: Rectangle) -> (f64, f64) {
        (self.width(rectangle.width.into(), 1), self.height(rectangle.height.into(), 1))
    }

    pub(crate) fn check(&self, Rectangle { width, height }: Rectangle) -> Result<()> {
        if !(1..=self.strip_width).contains(&width) || !(1..=self.max_height).contains(&height) {
            refuse!(
                "a rectangle of {width} × {height} units is outside the scale; give sizes from \
                 1 × 1 to {} × {}",
                self.strip_width,
                self.max_height
            );
        }
        Ok(())
    }

    /// The reported width of `amount / denominator` units.
    pub(crate) fn width(&self, amount: u128, denominator: u64) -> f64 {
        ratio(amount.into(), product(self.per_width, denominator))
    }

    /// The reported height of `amount / denominator` units.
    pub(crate) fn height(&self, amount: u128, denominator: u64) -> f64 {
        ratio(amount.into(), product(self.per_height, denominator))
    }

    /// The reported area of `amount / denominator` square units.
    pub(crate) fn area(&self, amount: U256, denominator: u64) -> f64 {
        ratio(amount, product(self.per_width, denominator) * self.per_height)
    }
}

pub(crate) fn product(a: u128, b: u64) -> U256 {
    U256::from(a) * U256::from(b)
}

/// The float nearest to a fraction.
pub(crate) fn ratio(numerator: U256, denominator: U256) -> f64 {
    const EXACT: u128 = 1 << f64::MANTISSA_DIGITS;
    if let ((0, top), (0, bottom)) = (numerator.into_words(), denominator.into_words()) {
        if top <= EXACT && bottom <= EXACT {
            return top as u64 as f64 / bottom as u64 as f64;
        } else if bottom.is_power_of_two() {
            return libm::scalbn(top as f64, -(bottom.ilog2() as i32));
        }
    }
    // Shift so that the quotient has 62 or 63 bits, which is more than a float keeps. If there is a
    // remainder, set the lowest bit: the true value is then above a tie, and must round up.
    let shift = 62 + numerator.leading_zeros() as i32 - denominator.leading_zeros() as i32;
    let (quotient, remainder) = (numerator << shift.max(0)).div_rem(denominator << (-shift).max(0));
    libm::scalbn((quotient.as_u64() | u64::from(remainder != 0)) as f64, -shift)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ratio_is_the_nearest_float() {
        // The standard parser rounds decimals correctly, so it is an independent oracle.
        let mut numerator = 1u128;
        for round in 0..5000 {
            numerator = numerator.wrapping_mul(0x2545_F491_4F6C_DD1D).wrapping_add(1);
            let (numerator, exponent) = (numerator >> (round % 128), round % 41);
            let expected: f64 = format!("{numerator}e-{exponent}").parse().unwrap();
            assert_eq!(ratio(numerator.into(), U256::new(10).pow(exponent)), expected);
        }
    }

    #[test]
    fn a_remainder_breaks_a_tie() {
        let halfway = ((1u128 << 53) + 1) * 3000;
        assert_eq!(ratio(halfway.into(), U256::new(3000)), 2f64.powi(53));
        assert_eq!(ratio((halfway + 1).into(), U256::new(3000)), 2f64.powi(53) + 2.0);
    }
}
