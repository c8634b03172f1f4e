//! Where random rectangles get their sizes: a law for each side, or a sample.

use std::fmt;
use std::str::FromStr;

use super::content_id::{ContentId, ContentKind};
use super::law::Law;
use super::sample::Sample;
use super::transform::Transform;
use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS, Rectangle, Scale};
use crate::random::Trial;
use crate::support::error::{Error, Result, refuse};
use crate::support::words::quoted;

/// The name of a [`Distribution`], as the `sizes` column spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sizes {
    Laws { widths: Law, heights: Law },
    Sample(ContentId),
}

impl Sizes {
    pub(crate) const UNIFORM: Self = Self::Laws { widths: Law::UNIFORM, heights: Law::UNIFORM };

    pub(crate) fn is_uniform(self) -> bool {
        self == Self::UNIFORM
    }

    /// The sample, or the tables of its laws.
    pub(crate) fn contents(self) -> impl Iterator<Item = ContentId> {
        let ids = match self {
            Self::Laws { widths, heights } => [widths.table_id(), heights.table_id()],
            Self::Sample(id) => [Some(id), None],
        };
        ids.into_iter().flatten()
    }

    /// With each of those replaced.
    pub(crate) fn with_contents(self, replace: impl Fn(ContentId) -> ContentId) -> Self {
        let law = |law: Law| law.table_id().map_or(law, |id| Law::of_table(replace(id)));
        match self {
            Self::Laws { widths, heights } => {
                Self::Laws { widths: law(widths), heights: law(heights) }
            }
            Self::Sample(id) => Self::Sample(replace(id)),
        }
    }

    /// `None` for a sample that is not among these, or a table that is not at hand.
    pub(crate) fn distribution(self, samples: &[Sample]) -> Option<Distribution> {
        match self {
            Self::UNIFORM => Some(Distribution::Uniform),
            Self::Laws { widths, heights } => Some(Distribution::Laws {
                widths: widths.transform(RANDOM_WIDTH_BITS)?,
                heights: heights.transform(RANDOM_HEIGHT_BITS)?,
            }),
            Self::Sample(id) => {
                samples.iter().find(|it| it.id == id).cloned().map(Distribution::Sample)
            }
        }
    }
}

/// Every distribution transforms the same uniform draws, so trials pair across them.
#[derive(Clone, PartialEq)]
pub(crate) enum Distribution {
    Uniform,
    Laws { widths: Transform, heights: Transform },
    Sample(Sample),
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
        let distribution = Sizes::Laws { widths, heights }
            .distribution(&[])
            .expect("callers get only laws that are at hand");
        (distribution.scale(), self.rectangles().map(move |uniform| distribution.resized(uniform)))
    }
}

impl FromStr for Sizes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if let Some((kind, id)) = text.split_once(':')
            && kind.eq_ignore_ascii_case("sample")
        {
            return ContentId::from_stored(ContentKind::Sample, id).map(Self::Sample);
        }
        match text.split_once('/') {
            Some((widths, heights)) => Ok(Self::Laws {
                widths: Law::from_stored(widths)?,
                heights: Law::from_stored(heights)?,
            }),
            None if text.eq_ignore_ascii_case("uniform") => Ok(Self::UNIFORM),
            None => refuse!(
                "{} names no sizes; write uniform, WIDTHS/HEIGHTS such as power:2/uniform, or sample:ID",
                quoted(text)
            ),
        }
    }
}

/// The frozen spelling. With `{:#}`, what has a name is written without its hash.
impl fmt::Display for Sizes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::UNIFORM => formatter.write_str("uniform"),
            Self::Laws { widths, heights } => {
                widths.fmt(formatter)?;
                formatter.write_str("/")?;
                heights.fmt(formatter)
            }
            Self::Sample(id) => id.fmt(formatter),
        }
    }
}
