//! Where random rectangles get their sizes: a law for each side, or a sample.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::law::{Law, Transform};
use super::sample::{Sample, SampleId};
use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS, Rectangle, Scale};
use crate::random::Trial;
use crate::support::error::{Error, Result, refuse};
use crate::support::words::quoted;

/// The name of a [`Distribution`], as the `sizes` column spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sizes {
    Laws { widths: Law, heights: Law },
    Sample(SampleId),
}

impl Sizes {
    pub(crate) const UNIFORM: Self = Self::Laws { widths: Law::UNIFORM, heights: Law::UNIFORM };

    pub(crate) fn is_uniform(self) -> bool {
        self == Self::UNIFORM
    }

    /// `None` for a sample that is not the given one.
    pub(crate) fn distribution(self, sample: Option<&Arc<Sample>>) -> Option<Distribution> {
        match self {
            Self::UNIFORM => Some(Distribution::Uniform),
            Self::Laws { widths, heights } => Some(Distribution::Laws {
                widths: widths.transform(RANDOM_WIDTH_BITS),
                heights: heights.transform(RANDOM_HEIGHT_BITS),
            }),
            Self::Sample(id) => sample.filter(|it| it.id == id).cloned().map(Distribution::Sample),
        }
    }
}

/// Every distribution transforms the same uniform draws, so trials pair across them.
#[derive(Clone, PartialEq)]
pub(crate) enum Distribution {
    Uniform,
    Laws { widths: Transform, heights: Transform },
    Sample(Arc<Sample>),
}

impl Distribution {
    pub(crate) fn scale(&self) -> Scale {
        match self {
            Self::Uniform => Scale::RANDOM,
            Self::Laws { widths, heights } => Scale::of_unit(widths.whole, heights.whole),
            Self::Sample(sample) => sample.scale,
        }
    }

    /// Turns uniform rectangles into those of this distribution. Each is [one word](Rectangle::to_bits).
    #[inline(always)]
    pub(crate) fn resize(&self, words: &mut [u64]) {
        match self {
            Self::Uniform => {}
            Self::Laws { widths, heights } => {
                widths.apply(words, RANDOM_HEIGHT_BITS);
                heights.apply(words, 0);
            }
            Self::Sample(sample) => {
                for word in words {
                    *word = sample.pick(Rectangle::from_bits(*word).width);
                }
            }
        }
    }

    pub(crate) fn resized(&self, uniform: Rectangle) -> Rectangle {
        let mut bits = [uniform.to_bits()];
        self.resize(&mut bits);
        Rectangle::from_bits(bits[0])
    }
}

impl Trial {
    /// The trial's rectangles in arrival order under two laws, with their units.
    pub fn rectangles_of(
        self,
        widths: Law,
        heights: Law,
    ) -> (Scale, impl Iterator<Item = Rectangle> + Clone) {
        let distribution =
            Sizes::Laws { widths, heights }.distribution(None).expect("laws need no sample");
        (distribution.scale(), self.rectangles().map(move |uniform| distribution.resized(uniform)))
    }
}

impl FromStr for Sizes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        if let Some(id) = text.strip_prefix("sample:") {
            return id.parse().map(Self::Sample);
        }
        match text.split_once('/') {
            Some((widths, heights)) => {
                Ok(Self::Laws { widths: widths.parse()?, heights: heights.parse()? })
            }
            None if text == "uniform" => Ok(Self::UNIFORM),
            None => refuse!(
                "{} names no sizes; write uniform, WIDTHS/HEIGHTS such as power:2/uniform, or sample:ID",
                quoted(&text)
            ),
        }
    }
}

/// The frozen spelling.
impl fmt::Display for Sizes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UNIFORM => formatter.write_str("uniform"),
            Self::Laws { widths, heights } => write!(formatter, "{widths}/{heights}"),
            Self::Sample(id) => write!(formatter, "sample:{id}"),
        }
    }
}
