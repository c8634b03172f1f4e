//! A user's rectangles, from which random trials draw with replacement.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::content_id::{ContentId, ContentKind};
use super::histogram::Histogram;
use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS, Rectangle, Scale};
use crate::support::error::{Result, refuse};
use crate::support::hash::Fnv;
use crate::support::limits;
use crate::support::words::grouped;

/// A random trial's strip is a power of two wide, or no wider than this.
pub(crate) const FINEST_EXACT_STRIP: u64 = 1 << 25;

/// The tuned loops take any number of units in a size of 1 up to this, for a side of `bits` bits.
pub(super) fn most_exact_units(bits: u32) -> u64 {
    FINEST_EXACT_STRIP.min((1 << bits) - 1)
}

/// The units for sizes that need more than that. A size of 1 still fits the bits.
pub(super) fn fine_units(bits: u32) -> u64 {
    1 << (bits - 1)
}

/// Rectangles from which trials draw with replacement, scaled so that the strip and the tallest
/// are 1. It is known by those scaled sizes, and not by their order or its name.
#[derive(Clone)]
pub struct Sample {
    pub(crate) id: ContentId,
    pub(crate) scale: Scale,
    pub(crate) histogram: Arc<Histogram>,
    /// Each rectangle as [one word](Rectangle::to_bits), in order of size.
    sorted: Arc<[u64]>,
}

impl Sample {
    /// A sample for strips that are `strip_width` units wide. Reports label it by `name`.
    ///
    /// # Errors
    /// It needs a name, and from 1 to 10,000,000 rectangles that fit the strip and a [`Scale`].
    pub fn new(name: &str, rectangles: &[Rectangle], strip_width: u64) -> Result<Self> {
        if !(1..=limits::PLACEMENTS).contains(&(rectangles.len() as u64)) {
            refuse!(
                "a sample has from 1 to {} rectangles, not {}",
                grouped(limits::PLACEMENTS),
                grouped(rectangles.len() as u64)
            );
        }
        let scale = Scale::new(strip_width, tallest(rectangles))?;
        rectangles.iter().try_for_each(|&rectangle| scale.check(rectangle))?;
        Self::of_checked(Some(name), rectangles, strip_width)
    }

    /// Sizes that are too fine for the tuned loops round up to a grid that is not.
    pub(crate) fn of_checked(
        name: Option<&str>,
        rectangles: &[Rectangle],
        strip_width: u64,
    ) -> Result<Self> {
        let tallest = tallest(rectangles);
        let step = Histogram::step_of(rectangles, &Scale::of_unit(strip_width, tallest));
        let units =
            |exact, bits| if exact <= most_exact_units(bits) { exact } else { fine_units(bits) };
        let scale = Scale::of_unit(
            units(strip_width / step.width, RANDOM_WIDTH_BITS),
            units(tallest / step.height, RANDOM_HEIGHT_BITS),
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
        Ok(Self {
            id: ContentId::new(ContentKind::Sample, hash.0, name)?,
            scale,
            histogram: Histogram::of(&sorted, &scale).into(),
            sorted: sorted.into_iter().map(Rectangle::to_bits).collect(),
        })
    }

    pub(crate) fn read_from(self, path: &Path) -> Result<Self> {
        Ok(Self { id: self.id.read_from(path)?, ..self })
    }

    /// The rectangle that a uniform width picks.
    #[inline(always)]
    pub(super) fn pick(&self, uniform_width: u64) -> u64 {
        const _: () = assert!(limits::PLACEMENTS < 1 << (64 - RANDOM_WIDTH_BITS));
        self.sorted[((uniform_width * self.sorted.len() as u64) >> RANDOM_WIDTH_BITS) as usize]
    }
}

fn tallest(rectangles: &[Rectangle]) -> u64 {
    rectangles.iter().map(|rectangle| rectangle.height).fold(1, u64::max)
}

impl PartialEq for Sample {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl fmt::Debug for Sample {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.id)
    }
}
