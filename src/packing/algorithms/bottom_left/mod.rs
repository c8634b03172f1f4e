//! Bottom-left with backfilling: each rectangle takes the lowest place where it fits, holes
//! included; among equals, that in the first strip, then the leftmost.
//!
//! The free space is kept as its *holes*: the empty rectangles that no larger empty one contains.
//! They overlap each other. The place wanted is always the corner of one.

mod front;
mod hole;
mod hole_tree;
mod orders;

use std::cmp::Reverse;

use front::Front;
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
    /// What each placement leaves empty. They are kept for their memory.
    cut: Vec<Hole>,
    neighbours: Vec<Neighbour>,
    front: Front,
}

/// A hole that touches the latest rectangle.
struct Neighbour {
    hole: Hole,
    /// See [`Hole::reach_from`].
    reach: (u8, u64, (u64, u64)),
    /// Whether it is a piece of a hole that the rectangle has cut.
    is_piece: bool,
}

impl BottomLeft {
    fn new(&problem: &Problem) -> Self {
        let mut packing = Self {
            problem,
            by_height: HoleTree::new(),
            by_strip: HoleTree::new(),
            strips: 0,
            cut: Vec::new(),
            neighbours: Vec::new(),
            front: Front::default(),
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

    /// Replaces each hole that `taken` overlaps by its pieces, except those within another hole.
    fn cut_holes(&mut self, taken: Hole) {
        let mut neighbours = std::mem::take(&mut self.neighbours);
        let neighbour =
            |hole: Hole, is_piece| Neighbour { hole, reach: hole.reach_from(&taken), is_piece };
        self.by_strip.search(&taken, &mut |hole| {
            match hole.overlaps(&taken) {
                true => self.cut.push(hole),
                false => neighbours.push(neighbour(hole, false)),
            }
            true
        });
        for hole in self.cut.drain(..) {
            self.by_height.remove(&hole);
            self.by_strip.remove(&hole);
            neighbours.extend(hole.around(&taken).map(|piece| neighbour(piece, true)));
        }
        // Whatever contains a piece lies on the same side of the rectangle. With the furthest
        // reaching first, a piece is within an earlier hole if one of those spans it along that side.
        neighbours.sort_unstable_by_key(|it| (Reverse(it.reach), it.is_piece));
        for side in neighbours.chunk_by(|a, b| a.reach.0 == b.reach.0) {
            self.front.clear();
            for &Neighbour { hole, reach: (_, _, span), is_piece } in side {
                if self.front.add(span) && is_piece {
                    self.insert(hole);
                }
            }
        }
        neighbours.clear();
        self.neighbours = neighbours;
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

        self.cut_holes(taken);
        if strip + 1 == self.strips && u64::from(self.strips) < self.problem.k() {
            self.open_strip();
        }
        Position { strip, x: left, y: bottom.into() }
    }
}
