//! An empty rectangle in a strip.

use std::cmp::Reverse;

use crate::stream::Rectangle;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Hole {
    pub(super) strip: u32,
    pub(super) left: u64,
    pub(super) right: u64,
    pub(super) bottom: u64,
    /// `u64::MAX` where it is open to the sky.
    pub(super) top: u64,
}

impl Hole {
    pub(super) fn size(&self) -> Rectangle {
        Rectangle { width: self.right - self.left, height: self.top - self.bottom }
    }

    /// For holes in one strip.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.bottom < other.top
            && other.bottom < self.top
    }

    /// For holes in one strip.
    pub(super) fn contains(&self, other: &Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.bottom <= other.bottom
            && other.top <= self.top
    }

    /// An order in which a hole comes before all that it contains.
    pub(super) fn largest_first(&self) -> impl Ord + use<> {
        Reverse((self.size().width, self.size().height))
    }

    /// What is left on each side of `taken`, which overlaps it.
    pub(super) fn around(self, taken: &Self) -> impl Iterator<Item = Self> + use<> {
        let sides = [
            Self { right: taken.left, ..self },
            Self { left: taken.right, ..self },
            Self { top: taken.bottom, ..self },
            Self { bottom: taken.top, ..self },
        ];
        sides.into_iter().filter(|side| side.left < side.right && side.bottom < side.top)
    }
}
