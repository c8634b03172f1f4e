//! The second part of a version: what an algorithm has answered in its probes.

use std::fmt;

/// Hashes of its placements in the probes that it has finished in time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Answers {
    Unknown,
    OfSmall(u16),
    OfSmallAndLarge(u16, u32),
}

impl Answers {
    /// In place of the hashes of an algorithm that gave two results.
    pub(crate) const UNREPEATABLE: Self = Self::OfSmallAndLarge(0, 0);

    /// Whether `other` says the same, and perhaps more.
    pub(super) fn is_start_of(self, other: Self) -> bool {
        match (self, other) {
            (Self::Unknown, _) => true,
            (Self::OfSmall(ours), Self::OfSmallAndLarge(theirs, _)) => ours == theirs,
            _ => self == other,
        }
    }

    /// Reads hexadecimal digits as far as they go.
    pub(super) fn from_digits(digits: &str) -> Self {
        let (small, large) = digits.split_at_checked(4).unwrap_or_default();
        match (u16::from_str_radix(small, 16), u32::from_str_radix(large, 16)) {
            (Ok(small), Ok(large)) => Self::OfSmallAndLarge(small, large),
            (Ok(small), Err(_)) => Self::OfSmall(small),
            (Err(_), _) => Self::Unknown,
        }
    }
}

/// The frozen spelling, with its hyphen.
impl fmt::Display for Answers {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => Ok(()),
            Self::OfSmall(small) => write!(formatter, "-{small:04x}"),
            Self::OfSmallAndLarge(small, large) => write!(formatter, "-{small:04x}{large:08x}"),
        }
    }
}
