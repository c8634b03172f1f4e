//! An empty rectangle in a strip.

use crate::model::Rectangle;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Hole {
    pub(super) strip: u32,
    pub(super) left: u64,
    pub(super) right: u64,
    pub(super) bottom: u64,
    /// It is `u64::MAX` if no rectangle stands over the hole.
    pub(super) top: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Left,
    Right,
    Below,
    Above,
}

/// How far a hole extends from the side of a rectangle. A larger number always means further.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Reach {
    away: u64,
    /// How far it runs along that side, in each of the two directions.
    pub(super) beside: (u64, u64),
}

impl Hole {
    pub(super) fn size(&self) -> Rectangle {
        Rectangle { width: self.right - self.left, height: self.top - self.bottom }
    }

    /// Both holes must be in the same strip.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.bottom < other.top
            && other.bottom < self.top
    }

    /// For a hole that touches `taken`: the side on which it lies, and how far it reaches.
    pub(super) fn reach_from(&self, taken: &Self) -> (Side, Reach) {
        // Inverting the bits of a lower end makes a larger number mean further, as at an upper end.
        let (across, along) = ((!self.left, self.right), (!self.bottom, self.top));
        if self.right == taken.left {
            (Side::Left, Reach { away: !self.left, beside: along })
        } else if self.left == taken.right {
            (Side::Right, Reach { away: self.right, beside: along })
        } else if self.top == taken.bottom {
            (Side::Below, Reach { away: !self.bottom, beside: across })
        } else {
            (Side::Above, Reach { away: self.top, beside: across })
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
