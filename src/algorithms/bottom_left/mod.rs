//! Bottom-left with backfilling: each rectangle takes the lowest place where it fits, holes
//! included; among equals, that in the first strip, then the leftmost.
//!
//! The free space is kept as its *holes*: the empty rectangles that no larger empty one contains.
//! They overlap each other. The place wanted is always the corner of one.
//!
//! Its time goes to rebuilding the summaries of old holes, so a flat list of the newest does not
//! help. The worst known order is by falling width: each narrow rectangle then lowers thousands of
//! holes.

mod front;
mod hole;
mod hole_tree;
mod orders;

use std::cmp::Reverse;

use super::definition::{Definition, Method};
use super::public_methods::{OnlineMethod, Placer};
use crate::model::{Position, Problem, Rectangle};
use crate::support::error::Result;
use front::Front;
use hole::{Hole, Reach, Side};
use hole_tree::HoleTree;
use orders::{ByHeight, ByStrip};

pub(super) static DEFINITION: Definition = Definition {
    name: "bottom-left",
    title: "Bottom-left",
    help: "The lowest place that fits, holes included, as a backfilling scheduler does",
    colour: "#d55e00",
    max_n: MAX_N,
    memory: |problem| 250 * problem.n,
    method: Method::CustomOnline(&BottomLeftMethod),
};

pub(super) const MAX_N: u64 = 1_000_000;

struct BottomLeftMethod;

impl OnlineMethod for BottomLeftMethod {
    fn uses_n(&self) -> bool {
        false
    }

    fn takes_unequal_strips(&self) -> bool {
        true
    }

    fn start(&self, problem: &Problem) -> Result<Placer<'_>> {
        let mut packing = BottomLeft::new(problem);
        Ok(Box::new(move |rectangle| Ok(packing.place(rectangle))))
    }
}

pub(super) struct BottomLeft {
    problem: Problem,
    /// The same holes twice: to find the first that fits, and to find those that a rectangle cuts.
    by_height: HoleTree<ByHeight>,
    by_strip: HoleTree<ByStrip>,
    /// These lists are empty between placements, and are kept only to spare allocations.
    cut: Vec<Hole>,
    /// One list for each [`Side`] of the rectangle.
    neighbours: [Vec<Neighbour>; 4],
    front: Front,
}

/// A hole that touches the latest rectangle.
struct Neighbour {
    hole: Hole,
    reach: Reach,
    /// Whether it is a piece of a hole that the rectangle has cut.
    is_piece: bool,
}

impl BottomLeft {
    pub(super) fn new(&problem: &Problem) -> Self {
        let mut packing = Self {
            problem,
            by_height: HoleTree::new(),
            by_strip: HoleTree::new(),

            cut: Vec::new(),
            neighbours: Default::default(),
            front: Front::default(),
        };
        problem.runs_of_strips().for_each(|(strips, _)| packing.open_strip(strips.start));
        packing
    }

    /// Among neighbouring strips of one width, only the first empty one could be chosen. So the
    /// others get their hole when their turn comes.
    fn open_strip(&mut self, strip: u32) {
        self.insert(Hole {
            strip,
            left: 0,
            right: self.problem.width_of(strip),
            bottom: 0,
            top: u64::MAX,
        });
    }

    fn insert(&mut self, hole: Hole) {
        self.by_height.insert(hole);
        self.by_strip.insert(hole);
    }

    fn remove(&mut self, hole: &Hole) {
        self.by_height.remove(hole);
        self.by_strip.remove(hole);
    }

    /// Replaces each hole that `taken` overlaps by its pieces, except those within another hole.
    fn cut_holes(&mut self, taken: Hole) {
        let (mut neighbours, mut cut) =
            (std::mem::take(&mut self.neighbours), std::mem::take(&mut self.cut));
        let mut add_neighbour = |hole: Hole, is_piece| {
            let (side, reach) = hole.reach_from(&taken);
            neighbours[side as usize].push(Neighbour { hole, reach, is_piece });
        };
        self.by_strip.search(&taken, &mut |hole| {
            match hole.overlaps(&taken) {
                true => cut.push(hole),
                false => add_neighbour(hole, false),
            }
            true
        });
        for hole in cut.drain(..) {
            // A hole with a piece below the rectangle stays for now: that piece may take its place.
            if hole.bottom >= taken.bottom {
                self.remove(&hole);
            }
            hole.around(&taken).for_each(|piece| add_neighbour(piece, true));
        }
        for side in [Side::Left, Side::Right, Side::Below, Side::Above] {
            self.keep_largest(side, &mut neighbours[side as usize]);
        }
        (self.neighbours, self.cut) = (neighbours, cut);
    }

    /// Whatever contains a piece lies on the same side of the rectangle. So with the furthest
    /// reaching first, a piece is within an earlier hole if one of those spans it along that side.
    fn keep_largest(&mut self, side: Side, neighbours: &mut Vec<Neighbour>) {
        neighbours.sort_by_key(|it| (Reverse(it.reach), it.is_piece));
        self.front.clear();
        for Neighbour { hole, reach, is_piece } in neighbours.drain(..) {
            let is_largest = self.front.add(reach.beside);
            match (is_piece, is_largest, side) {
                (true, true, Side::Below) => {
                    self.by_height.lower_top(hole);
                    self.by_strip.lower_top(hole);
                }
                (true, false, Side::Below) => self.remove(&hole),
                (true, true, _) => self.insert(hole),
                _ => {}
            }
        }
    }

    pub(super) fn place(&mut self, rectangle: Rectangle) -> Position {
        let mut found = None;
        self.by_height.search(&rectangle, &mut |hole| found.replace(hole).is_some());
        let Hole { strip, left, bottom, .. } =
            found.expect("the top of the widest strip fits any rectangle");
        let taken = Hole {
            strip,
            left,
            right: left + rectangle.width,
            bottom,
            top: bottom + rectangle.height,
        };

        self.cut_holes(taken);
        let has_next_in_run = || {
            self.problem
                .runs_of_strips()
                .any(|(run, _)| run.contains(&strip) && run.contains(&(strip + 1)))
        };
        if (left, bottom) == (0, 0) && has_next_in_run() {
            self.open_strip(strip + 1);
        }
        Position { strip, x: left, y: bottom.into() }
    }
}
