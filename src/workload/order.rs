//! The order in which a trial's rectangles arrive.

use std::fmt;
use std::str::FromStr;

use rand::Rng;

use crate::model::Rectangle;
use crate::random::{Purpose, Stream, Trial};
use crate::support::error::{Error, Result};
use crate::support::words;

/// The order in which rectangles arrive. Every order gives the same rectangles, so trials pair
/// across orders. In a sorted order, equals stay in the order in which they were given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Order {
    /// As they are drawn, or as they stand in a file.
    #[default]
    Given,
    /// The narrowest first.
    WidthUp,
    /// The widest first.
    WidthDown,
    /// The lowest first.
    HeightUp,
    /// The tallest first.
    HeightDown,
    /// The least area first.
    AreaUp,
    /// The greatest area first.
    AreaDown,
    /// A random permutation, which the trial fixes.
    Shuffled,
}

impl Order {
    /// Every order.
    pub const ALL: &[Self] = &[
        Self::Given,
        Self::WidthUp,
        Self::WidthDown,
        Self::HeightUp,
        Self::HeightDown,
        Self::AreaUp,
        Self::AreaDown,
        Self::Shuffled,
    ];

    /// The name that `--order` takes, and that files hold.
    pub fn name(self) -> &'static str {
        match self {
            Self::Given => "given",
            Self::WidthUp => "width-up",
            Self::WidthDown => "width-down",
            Self::HeightUp => "height-up",
            Self::HeightDown => "height-down",
            Self::AreaUp => "area-up",
            Self::AreaDown => "area-down",
            Self::Shuffled => "shuffled",
        }
    }

    /// Puts a trial's rectangles in this order, as a sweep does. Only a shuffle reads `trial`.
    pub fn arrange(self, rectangles: &mut [Rectangle], trial: Trial) {
        self.arrange_by(rectangles, |&rectangle| rectangle, trial);
    }

    /// The same for any items that each have a rectangle.
    pub(crate) fn arrange_by<T>(
        self,
        items: &mut [T],
        rectangle: impl Fn(&T) -> Rectangle,
        trial: Trial,
    ) {
        match self {
            Self::Given => {}
            Self::Shuffled => shuffle(items, trial),
            _ => {
                let flip = if self.is_falling() { u128::MAX } else { 0 };
                items.sort_by_key(|item| self.size(rectangle(item)) ^ flip);
            }
        }
    }

    /// What the order sorts by, or 0 if it does not sort.
    #[inline(always)]
    pub(super) fn size(self, rectangle: Rectangle) -> u128 {
        match self {
            Self::WidthUp | Self::WidthDown => rectangle.width.into(),
            Self::HeightUp | Self::HeightDown => rectangle.height.into(),
            Self::AreaUp | Self::AreaDown => rectangle.area(),
            Self::Given | Self::Shuffled => 0,
        }
    }

    pub(super) fn is_falling(self) -> bool {
        matches!(self, Self::WidthDown | Self::HeightDown | Self::AreaDown)
    }
}

/// Fisher and Yates's shuffle. It decides stored rows, so it cannot be left to a crate that may
/// change its method.
pub(super) fn shuffle<T>(items: &mut [T], trial: Trial) {
    let mut generator = Stream::new(trial, Purpose::Shuffle).generator();
    for last in (1..items.len()).rev() {
        let chosen = (u128::from(generator.next_u64()) * (last as u128 + 1)) >> 64;
        items.swap(last, chosen as usize);
    }
}

impl FromStr for Order {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        words::choose("order", text, Self::ALL, Self::name)
    }
}

/// The frozen spelling.
impl fmt::Display for Order {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}
