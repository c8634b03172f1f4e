//! The names of the algorithms and engines, and what each can do.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result, refuse};
use crate::{limits, words};

/// A packing algorithm. The order here is the order of rows in a results file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Lazarev and Kuzyurin's Algorithm A (§3.2).
    A,
    /// The paper's A₁ (§3.3): A's containers stacked in one strip.
    A1,
    /// One strip of width k with A's containers and one pile of overflow (§2).
    Trushnikov,
    /// Online shelves, filled by best fit.
    Shelf,
    /// Two sorted stacks, built with every rectangle known.
    Offline,
    /// No packing: waste that no packing of the rectangles can avoid.
    LowerBound,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] =
        &[Self::A, Self::A1, Self::Trushnikov, Self::Shelf, Self::Offline, Self::LowerBound];

    /// The name that `--algo` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::A => "a",
            Self::A1 => "a1",
            Self::Trushnikov => "trushnikov",
            Self::Shelf => "shelf",
            Self::Offline => "offline",
            Self::LowerBound => "lower-bound",
        }
    }

    /// Whether it packs into containers, and so has a d.
    pub fn has_containers(self) -> bool {
        matches!(self, Self::A | Self::A1 | Self::Trushnikov)
    }

    pub(crate) fn largest_n(self) -> u64 {
        match self {
            Self::A | Self::A1 | Self::Trushnikov => limits::N,
            Self::Shelf | Self::Offline => limits::N_STORED,
            Self::LowerBound => limits::N_LOWER_BOUND,
        }
    }
}

/// How a random trial is carried out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Draws and packs every rectangle.
    #[default]
    Direct,
    /// Draws the early phase in aggregate: the same distribution, but other rectangles.
    Leap,
}

impl Engine {
    /// The name that `--engine` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Leap => "leap",
        }
    }

    pub(crate) fn check_serves(self, algorithm: Algorithm) -> Result<()> {
        if self == Self::Leap && !algorithm.has_containers() {
            refuse!(
                "the leap engine draws each container's load in aggregate, and `{algorithm}` has \
                 no containers; run it with --engine direct, or choose a, a1 or trushnikov"
            );
        }
        Ok(())
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        words::choose("algorithm", text, Self::ALL, Self::name)
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        words::choose("engine", text, &[Self::Direct, Self::Leap], Self::name)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
