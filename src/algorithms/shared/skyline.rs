//! The top edge of a packing that is built from the lowest gap upwards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{Position, Problem, Rectangle};

/// The height of a strip's walls.
pub(crate) const WALL: u64 = u64::MAX;
const NONE: u32 = u32::MAX;

/// A level stretch of the edge. Its neighbours have other heights.
#[derive(Clone, Copy)]
struct Segment {
    y: u64,
    strip: u32,
    x: u64,
    /// It is 0 once the segment has been joined to a neighbour.
    width: u64,
    left: u32,
    right: u32,
}

/// The lowest segment, with how far its neighbours rise above it; [`WALL`] at a wall.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    index: u32,
    pub(crate) y: u64,
    pub(crate) width: u64,
    pub(crate) left_rise: u64,
    pub(crate) right_rise: u64,
}

/// Only the lowest segment ever moves, and only upwards. So a segment keeps its place in the queue
/// until its turn comes, however far it is extended in the meantime.
pub(crate) struct Skyline {
    floors: Vec<Segment>,
    segments: Vec<Segment>,
    unused: Vec<u32>,
    /// The segments whose turn has come, from right to left. They have one height and one strip.
    due: Vec<u32>,
    /// All the others. An entry holds a height, a strip and an index, from the high bits down.
    queue: BinaryHeap<Reverse<u128>>,
}

impl Skyline {
    pub(crate) fn new(problem: &Problem) -> Self {
        let floor = |strip, width| Segment { y: 0, strip, x: 0, width, left: NONE, right: NONE };
        // Of equal strips, no more than N can be used.
        let floors = problem.runs_of_strips().flat_map(|(strips, width)| {
            strips.take(problem.n as usize).map(move |strip| floor(strip, width))
        });
        let (segments, unused, due, queue) = Default::default();
        let mut skyline = Self { floors: floors.collect(), segments, unused, due, queue };
        skyline.clear();
        skyline
    }

    /// Empties the strips.
    pub(crate) fn clear(&mut self) {
        self.segments.clone_from(&self.floors);
        self.unused.clear();
        self.due.clear();
        self.queue.clear();
        (0..self.floors.len() as u32).for_each(|index| self.enqueue(index));
    }

    /// The lowest gap; among equals, that of the first strip, then the leftmost.
    pub(crate) fn lowest(&mut self) -> Gap {
        while self.due.is_empty() {
            self.take_lowest_from_queue();
        }
        let index = self.due[self.due.len() - 1];
        let Segment { y, width, left, right, .. } = self.segments[index as usize];
        let rise = |side: u32| self.segments.get(side as usize).map_or(WALL, |it| it.y - y);
        Gap { index, y, width, left_rise: rise(left), right_rise: rise(right) }
    }

    fn take_lowest_from_queue(&mut self) {
        loop {
            let Reverse(entry) = self.queue.pop().expect("some strip is open");
            match self.segments[entry as u32 as usize].width {
                0 => self.unused.push(entry as u32),
                _ => self.due.push(entry as u32),
            }
            if self.queue.peek().is_none_or(|next| next.0 >> 32 != entry >> 32) {
                break;
            }
        }
        self.due.sort_unstable_by_key(|&index| Reverse(self.segments[index as usize].x));
    }

    /// Gives up the lowest gap, by raising it to its lower neighbour. If it is a whole strip, that
    /// strip is too narrow for all that is left, and is closed.
    pub(crate) fn raise(&mut self, gap: Gap) {
        self.due.pop();
        let rise = gap.left_rise.min(gap.right_rise);
        if rise != WALL {
            self.lift(gap.index, rise);
        }
    }

    /// Puts a rectangle at one end of the lowest gap.
    pub(crate) fn place(
        &mut self,
        gap: Gap,
        Rectangle { width, height }: Rectangle,
        at_left: bool,
    ) -> Position {
        let whole = self.segments[gap.index as usize];
        let x = if at_left { whole.x } else { whole.x + whole.width - width };
        let covered = if width == whole.width {
            self.due.pop();
            gap.index
        } else {
            // A new segment takes the covered part. The rest is still the lowest gap.
            let covered = self.add(Segment { x, width, ..whole });
            let rest = &mut self.segments[gap.index as usize];
            (rest.x, rest.width) = (if at_left { x + width } else { rest.x }, rest.width - width);
            let [first, second] = if at_left { [covered, gap.index] } else { [gap.index, covered] };
            self.link(whole.left, first);
            self.link(first, second);
            self.link(second, whole.right);
            covered
        };
        self.lift(covered, height);
        Position { strip: whole.strip, x, y: whole.y.into() }
    }

    fn add(&mut self, segment: Segment) -> u32 {
        let Some(index) = self.unused.pop() else {
            self.segments.push(segment);
            return self.segments.len() as u32 - 1;
        };
        self.segments[index as usize] = segment;
        index
    }

    /// Makes two segments neighbours. Either may be a wall.
    fn link(&mut self, left: u32, right: u32) {
        if let Some(segment) = self.segments.get_mut(left as usize) {
            segment.right = right;
        }
        if let Some(segment) = self.segments.get_mut(right as usize) {
            segment.left = left;
        }
    }

    /// The segment must be neither due nor in the queue. A neighbour that ends up level takes it in.
    fn lift(&mut self, index: u32, height: u64) {
        self.segments[index as usize].y += height;
        let Segment { y, x, width, left, right, .. } = self.segments[index as usize];
        let level = |side: u32| self.segments.get(side as usize).filter(|it| it.y == y).copied();
        match (level(left), level(right)) {
            (None, None) => return self.enqueue(index),
            (Some(_), None) => {
                self.segments[left as usize].width += width;
                self.link(left, right);
            }
            (None, Some(next)) => {
                self.segments[right as usize] = Segment { x, width: width + next.width, ..next };
                self.link(left, right);
            }
            (Some(_), Some(next)) => {
                self.segments[left as usize].width += width + next.width;
                // Its index is free again once it has left the queue.
                self.segments[right as usize].width = 0;
                self.link(left, next.right);
            }
        }
        self.unused.push(index);
    }

    fn enqueue(&mut self, index: u32) {
        let Segment { y, strip, .. } = self.segments[index as usize];
        self.queue.push(Reverse(u128::from(y) << 64 | u128::from(strip) << 32 | u128::from(index)));
    }
}
