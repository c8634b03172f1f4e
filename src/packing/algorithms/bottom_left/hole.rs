//! An empty rectangle in a strip.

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

    /// For a hole that touches `taken`: the side on which it lies, how far it reaches away from
    /// that side, and how far along it in each direction. A larger number always means further.
    pub(super) fn reach_from(&self, taken: &Self) -> (u8, u64, (u64, u64)) {
        let (across, along) = ((!self.left, self.right), (!self.bottom, self.top));
        if self.right == taken.left {
            (0, !self.left, along)
        } else if self.left == taken.right {
            (1, self.right, along)
        } else if self.top == taken.bottom {
            (2, !self.bottom, across)
        } else {
            (3, self.top, across)
        }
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
