//! The ways to carry out a random trial.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::words;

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
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        words::choose("engine", text, &[Self::Direct, Self::Leap], Self::name)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
