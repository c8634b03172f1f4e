//! Bottom-left with backfilling: each rectangle takes the lowest place where it fits, holes
//! included; among equals, that in the first strip, then the leftmost.
//!
//! The free space is kept as its *holes*: the empty rectangles that no larger empty one contains.
//! They overlap each other. The place wanted is always the corner of one.

mod hole;
mod hole_tree;
mod orders;

use hole::Hole;
use hole_tree::HoleTree;
use orders::{ByHeight, ByStrip};

use crate::packing::definition::{Definition, Method, Online, Position};
use crate::packing::problem::Problem;
use crate::stream::Rectangle;

pub(in crate::packing) static DEFINITION: Definition = Definition {
    name: "bottom-left",
    title: "Bottom-left",
    help: "The lowest place that fits, holes included, as a backfilling scheduler does",
    colour: "#d55e00",
    max_n: 1_000_000,
    memory: |problem| 250 * problem.n,
    method: Method::Online(|problem| Box::new(BottomLeft::new(problem))),
};

struct BottomLeft {
    problem: Problem,
    /// The same holes twice: to find the first that fits, and to find those that a rectangle cuts.
    by_height: HoleTree<ByHeight>,
    by_strip: HoleTree<ByStrip>,
    /// Strips that have holes. Only the last may be empty, since no other empty one could be chosen.
    strips: u32,
    /// Lists that each placement leaves empty. They are kept for their memory.
    lists: [Vec<Hole>; 3],
}

impl BottomLeft {
    fn new(&problem: &Problem) -> Self {
        let mut packing = Self {
            problem,
            by_height: HoleTree::new(),
            by_strip: HoleTree::new(),
            strips: 0,
            lists: Default::default(),
        };
        packing.open_strip();
        packing
    }

    fn open_strip(&mut self) {
        self.insert(Hole {
            strip: self.strips,
            left: 0,
            right: self.problem.strip_width(),
            bottom: 0,
            top: u64::MAX,
        });
        self.strips += 1;
    }

    fn insert(&mut self, hole: Hole) {
        self.by_height.insert(hole);
        self.by_strip.insert(hole);
    }
}

impl Online for BottomLeft {
    fn place(&mut self, rectangle: Rectangle) -> Position {
        let mut found = None;
        self.by_height.search(&rectangle, &mut |hole| found.replace(hole).is_some());
        let Hole { strip, left, bottom, .. } =
            found.expect("the top of a strip fits any rectangle");
        let taken = Hole {
            strip,
            left,
            right: left + rectangle.width,
            bottom,
            top: bottom + rectangle.height,
        };

        let [mut cut, mut kept, mut pieces] = std::mem::take(&mut self.lists);
        self.by_strip.search(&taken, &mut |hole| {
            if hole.overlaps(&taken) {
                cut.push(hole)
            } else {
                kept.push(hole)
            }
            true
        });
        for hole in cut.drain(..) {
            self.by_height.remove(&hole);
            self.by_strip.remove(&hole);
            pieces.extend(hole.around(&taken));
        }
        // A piece borders the rectangle, so whatever contains it touches the rectangle too.
        pieces.sort_unstable_by_key(Hole::largest_first);
        for piece in pieces.drain(..) {
            if !kept.iter().any(|hole| hole.contains(&piece)) {
                kept.push(piece);
                self.insert(piece);
            }
        }
        kept.clear();
        self.lists = [cut, kept, pieces];
        if strip + 1 == self.strips && u64::from(self.strips) < self.problem.k() {
            self.open_strip();
        }
        Position { strip, x: left, y: bottom.into() }
    }
}
