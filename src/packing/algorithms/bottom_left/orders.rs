//! The two orders in which holes are kept, with the summary that each needs.

use super::hole::Hole;
use super::hole_tree::Summary;
use crate::stream::Rectangle;

/// Lowest first, for finding holes that fit a rectangle. The summary is the sizes that no other
/// exceeds both ways, by rising width and so by falling height.
#[derive(Default)]
pub(super) struct ByHeight(Vec<Rectangle>);

impl ByHeight {
    fn add_size(&mut self, size: Rectangle) {
        if !self.may_match(&size) {
            let end = self.0.partition_point(|other| other.width <= size.width);
            let start = self.0[..end].partition_point(|other| other.height > size.height);
            self.0.splice(start..end, [size]);
        }
    }
}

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
        self.add_size(hole.size());
    }

    fn add_all(&mut self, other: &Self) {
        other.0.iter().for_each(|&size| self.add_size(size));
    }

    fn may_match(&self, rectangle: &Rectangle) -> bool {
        let wide_enough = self.0.partition_point(|size| size.width < rectangle.width);
        self.0.get(wide_enough).is_some_and(|size| size.height >= rectangle.height)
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
