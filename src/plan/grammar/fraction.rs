//! Small exact fractions: the factors and exponents of rules, and the steps of ranges.

use std::cmp::Ordering;

use num_integer::Integer;

use super::number::{decimal, whole_number};

/// Always in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fraction {
    pub(super) numerator: u32,
    pub(super) denominator: u32,
}

impl Fraction {
    pub(super) const ZERO: Self = Self { numerator: 0, denominator: 1 };
    pub(super) const HALF: Self = Self { numerator: 1, denominator: 2 };
    pub(super) const ONE: Self = Self { numerator: 1, denominator: 1 };

    /// `None` if the denominator is zero or the lowest terms are too large.
    pub(super) fn new(numerator: u128, denominator: u128) -> Option<Self> {
        let common = (denominator > 0).then(|| numerator.gcd(&denominator))?;
        Some(Self {
            numerator: (numerator / common).try_into().ok()?,
            denominator: (denominator / common).try_into().ok()?,
        })
    }

    /// Reads one number that is not negative, such as `4`, `0.25` or `2^3`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let Some(number) = decimal(text) else {
            return Self::new(whole_number(text, 0, u64::MAX).ok()?.into(), 1);
        };
        let (numerator, _) = number.scaled(number.places()).filter(|_| !number.is_negative())?;
        Self::new(numerator, 10u128.checked_pow(number.places())?)
    }

    pub(super) fn times(self, other: Self) -> Option<Self> {
        let product = |a: u32, b: u32| u128::from(a) * u128::from(b);
        Self::new(
            product(self.numerator, other.numerator),
            product(self.denominator, other.denominator),
        )
    }

    pub(super) fn over(self, other: Self) -> Option<Self> {
        self.times(Self { numerator: other.denominator, denominator: other.numerator })
    }

    pub(super) fn to_f64(self) -> f64 {
        f64::from(self.numerator) / f64::from(self.denominator)
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        let product = |a: u32, b: u32| u64::from(a) * u64::from(b);
        product(self.numerator, other.denominator).cmp(&product(other.numerator, self.denominator))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
