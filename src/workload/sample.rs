//! A user's rectangles, from which random trials draw with replacement.

use std::fmt;
use std::str::FromStr;

use super::histogram::Histogram;
use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS, Rectangle, Scale};
use crate::support::error::{Error, Result, refuse};
use crate::support::hash::Fnv;
use crate::support::limits;
use crate::support::words::quoted;

/// A random trial's strip is a power of two wide, or no wider than this.
pub(crate) const FINEST_EXACT_STRIP: u64 = 1 << 25;

/// A hash of a sample's scaled sizes. A file's name, form, units and order play no part in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SampleId(u64);

pub(crate) struct Sample {
    pub(crate) id: SampleId,
    /// The strip and the tallest rectangle are 1.
    pub(crate) scale: Scale,
    pub(crate) histogram: Histogram,
    /// Each rectangle as [one word](Rectangle::to_bits), in order of size.
    sorted: Vec<u64>,
}

impl PartialEq for Sample {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Sample {
    /// Sizes that are too fine for the tuned loops round up to a grid that is not.
    pub(crate) fn new(rectangles: &[Rectangle], strip_width: u64) -> Self {
        let tallest = rectangles.iter().map(|rectangle| rectangle.height).max().unwrap_or(1);
        let step = Histogram::step_of(rectangles, &Scale::of_unit(strip_width, tallest));
        let (across, along) = (strip_width / step.width, tallest / step.height);
        let scale = Scale::of_unit(
            if across <= FINEST_EXACT_STRIP { across } else { 1 << (RANDOM_WIDTH_BITS - 1) },
            if along < 1 << RANDOM_HEIGHT_BITS { along } else { 1 << (RANDOM_HEIGHT_BITS - 1) },
        );
        let convert = |size: u64, from: u64, to: u64| {
            (u128::from(size) * u128::from(to)).div_ceil(from.into()) as u64
        };
        let scaled = rectangles.iter().map(|rectangle| Rectangle {
            width: convert(rectangle.width, strip_width, scale.strip_width),
            height: convert(rectangle.height, tallest, scale.max_height),
        });
        let mut sorted: Vec<_> = scaled.collect();
        sorted.sort_unstable_by_key(|rectangle| (rectangle.width, rectangle.height));

        let mut hash = Fnv::default();
        let sides = sorted.iter().flat_map(|rectangle| [rectangle.width, rectangle.height]);
        sides.chain([scale.strip_width]).for_each(|side| hash.add(&side.to_le_bytes()));
        let histogram = Histogram::of(&sorted, &scale);
        Self {
            id: SampleId(hash.0),
            scale,
            histogram,
            sorted: sorted.into_iter().map(Rectangle::to_bits).collect(),
        }
    }

    /// The rectangle that a uniform width picks.
    #[inline(always)]
    pub(super) fn pick(&self, uniform_width: u64) -> u64 {
        const _: () = assert!(limits::PLACEMENTS < 1 << (64 - RANDOM_WIDTH_BITS));
        self.sorted[((uniform_width * self.sorted.len() as u64) >> RANDOM_WIDTH_BITS) as usize]
    }
}

impl FromStr for SampleId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match u64::from_str_radix(text, 16) {
            Ok(hash) if text.len() == 16 => Ok(Self(hash)),
            _ => refuse!("{} is not a sample's id; give its 16 hexadecimal digits", quoted(text)),
        }
    }
}

/// The frozen spelling.
impl fmt::Display for SampleId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:016x}", self.0)
    }
}
