//! Small exact fractions: the factors and exponents of rules, and the steps of ranges.

use std::cmp::Ordering;

use num_integer::Integer;

use super::number::{decimal, whole_number};

/// Always in lowest terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Fraction {
    pub(super) above: u32,
    pub(super) below: u32,
}

impl Fraction {
    pub(super) const ZERO: Self = Self { above: 0, below: 1 };
    pub(super) const HALF: Self = Self { above: 1, below: 2 };
    pub(super) const ONE: Self = Self { above: 1, below: 1 };

    /// `None` if `below` is zero or the lowest terms are too large.
    pub(super) fn new(above: u128, below: u128) -> Option<Self> {
        let common = (below > 0).then(|| above.gcd(&below))?;
        Some(Self {
            above: (above / common).try_into().ok()?,
            below: (below / common).try_into().ok()?,
        })
    }

    /// Reads one number that is not negative, such as `4`, `0.25` or `2^3`.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let Some(number) = decimal(text) else {
            return Self::new(whole_number(text, 0, u64::MAX).ok()?.into(), 1);
        };
        let (above, _) = number.scaled(number.places()).filter(|_| !number.is_negative())?;
        Self::new(above, 10u128.checked_pow(number.places())?)
    }

    pub(super) fn times(self, other: Self) -> Option<Self> {
        let product = |a: u32, b: u32| u128::from(a) * u128::from(b);
        Self::new(product(self.above, other.above), product(self.below, other.below))
    }

    pub(super) fn over(self, other: Self) -> Option<Self> {
        self.times(Self { above: other.below, below: other.above })
    }

    pub(super) fn to_f64(self) -> f64 {
        f64::from(self.above) / f64::from(self.below)
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        let product = |a: u32, b: u32| u64::from(a) * u64::from(b);
        product(self.above, other.below).cmp(&product(other.above, self.below))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
