//! The two orders in which holes are kept, with the summary that each needs.

use super::front::Front;
use super::hole::Hole;
use super::hole_tree::Summary;
use crate::model::Rectangle;

/// Lowest first, for finding holes that fit a rectangle. The summary lists the largest sizes:
/// a hole is left out if another is at least as wide and at least as high.
#[derive(Default)]
pub(super) struct ByHeight(Front);

impl Summary for ByHeight {
    type Key = (u64, u32, u64, u64);
    type Query = Rectangle;

    fn key(hole: &Hole) -> Self::Key {
        (hole.bottom, hole.strip, hole.left, hole.right)
    }

    fn matches(hole: &Hole, rectangle: &Rectangle) -> bool {
        hole.size().width >= rectangle.width && hole.size().height >= rectangle.height
    }

    fn clear(&mut self) {
        self.0.clear();
    }

    fn add(&mut self, hole: &Hole) {
        self.0.add((hole.size().width, hole.size().height));
    }

    fn add_all(&mut self, other: &Self) {
        self.0.add_all(&other.0);
    }

    fn may_match(&self, rectangle: &Rectangle) -> bool {
        self.0.covers((rectangle.width, rectangle.height))
    }
}

/// Strip by strip, for finding holes that touch a rectangle. The summary is the lowest bottom and
/// the highest top, as if the strips stood on top of each other.
#[derive(Default)]
pub(super) struct ByStrip(Option<[(u32, u64); 2]>);

impl Summary for ByStrip {
    type Key = (u32, u64, u64, u64);
    type Query = Hole;

    fn key(hole: &Hole) -> Self::Key {
        (hole.strip, hole.bottom, hole.left, hole.right)
    }

    fn matches(hole: &Hole, taken: &Hole) -> bool {
        let across = hole.left <= taken.right && taken.left <= hole.right;
        across && hole.strip == taken.strip && hole.bottom <= taken.top && taken.bottom <= hole.top
    }

    fn clear(&mut self) {
        self.0 = None;
    }

    fn add(&mut self, hole: &Hole) {
        self.add_all(&Self(Some([(hole.strip, hole.bottom), (hole.strip, hole.top)])));
    }

    fn add_all(&mut self, other: &Self) {
        let both = self.0.zip(other.0).map(|([a, b], [c, d])| [a.min(c), b.max(d)]);
        self.0 = both.or(self.0).or(other.0);
    }

    fn may_match(&self, taken: &Hole) -> bool {
        self.0.is_some_and(|[low, high]| {
            low <= (taken.strip, taken.top) && (taken.strip, taken.bottom) <= high
        })
    }
}
