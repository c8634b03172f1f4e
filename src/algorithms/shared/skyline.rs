//! The top edge of a packing that is built from the lowest gap upwards.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{Position, Problem, Rectangle};

/// The height of a strip's walls.
pub(crate) const WALL: u64 = u64::MAX;
const NONE: u32 = u32::MAX;
const MOST_SCANNED: usize = 40;

/// A level stretch of the edge. Its neighbours have other heights.
#[derive(Clone, Copy)]
struct Segment {
    /// Its height. A segment that has been joined to a neighbour is out of use, and has [`WALL`]
    /// here.
    y: u64,
    strip: u32,
    x: u64,
    width: u64,
    left: u32,
    right: u32,
}

impl Segment {
    fn level(&self) -> u128 {
        u128::from(self.y) << 32 | u128::from(self.strip)
    }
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

pub(crate) struct Skyline {
    floors: Vec<Segment>,
    segments: Vec<Segment>,
    unused: Vec<u32>,
    /// Segments by height, strip and x. An entry that no longer describes its segment is skipped.
    /// It stays empty while there are so few segments that a scan is faster.
    queue: BinaryHeap<Reverse<(u128, u64, u32)>>,
}

impl Skyline {
    pub(crate) fn new(problem: &Problem) -> Self {
        let floor = |strip, width| Segment { y: 0, strip, x: 0, width, left: NONE, right: NONE };
        // Of equal strips, no more than N can be used.
        let floors = problem.runs_of_strips().flat_map(|(strips, width)| {
            strips.take(problem.n as usize).map(move |strip| floor(strip, width))
        });
        let (segments, unused, queue) = Default::default();
        let mut skyline = Self { floors: floors.collect(), segments, unused, queue };
        skyline.clear();
        skyline
    }

    /// Empties the strips.
    pub(crate) fn clear(&mut self) {
        self.segments.clone_from(&self.floors);
        self.unused.clear();
        self.queue.clear();
    }

    /// The lowest gap; among equals, that of the first strip, then the leftmost.
    pub(crate) fn lowest(&mut self) -> Gap {
        let index = if self.segments.len() <= MOST_SCANNED {
            self.lowest_by_scan()
        } else {
            self.lowest_by_queue()
        };
        let Segment { y, width, left, right, .. } = self.segments[index as usize];
        let rise = |side: u32| self.segments.get(side as usize).map_or(WALL, |it| it.y - y);
        Gap { index, y, width, left_rise: rise(left), right_rise: rise(right) }
    }

    fn lowest_by_scan(&self) -> u32 {
        let y = self.segments.iter().fold(WALL, |least, segment| least.min(segment.y));
        let mut level =
            self.segments.iter().rfold(0u64, |bits, segment| bits << 1 | u64::from(segment.y == y));
        let place =
            |index: u32| (self.segments[index as usize].strip, self.segments[index as usize].x);
        let mut first = level.trailing_zeros();
        while level & (level - 1) != 0 {
            level &= level - 1;
            first = std::cmp::min_by_key(first, level.trailing_zeros(), |&index| place(index));
        }
        first
    }

    fn lowest_by_queue(&mut self) -> u32 {
        if self.queue.is_empty() {
            let entries =
                self.segments.iter().zip(0..).map(|(it, index)| Reverse((it.level(), it.x, index)));
            self.queue.extend(entries);
        }
        loop {
            let &Reverse((level, x, index)) = self.queue.peek().expect("every strip has a segment");
            let segment = self.segments[index as usize];
            if (segment.level(), segment.x) == (level, x) {
                return index;
            }
            self.queue.pop();
        }
    }

    /// Gives up the gap, by raising it to its lower neighbour. If it is a whole strip, that strip is
    /// too narrow for all that is left, and is closed.
    pub(crate) fn raise(&mut self, gap: Gap) {
        match gap.left_rise.min(gap.right_rise) {
            WALL => self.segments[gap.index as usize].y = WALL,
            rise => self.lift(gap.index, rise),
        }
    }

    /// Puts a rectangle at one end of the gap.
    pub(crate) fn place(
        &mut self,
        gap: Gap,
        Rectangle { width, height }: Rectangle,
        at_left: bool,
    ) -> Position {
        let whole = self.segments[gap.index as usize];
        let mut covered = gap.index;
        if width < whole.width {
            // The gap keeps its left part, and a new segment takes the right one.
            let split = if at_left { width } else { whole.width - width };
            let right = Segment {
                x: whole.x + split,
                width: whole.width - split,
                left: gap.index,
                ..whole
            };
            let new = self.unused.pop().unwrap_or_else(|| {
                self.segments.push(right);
                self.segments.len() as u32 - 1
            });
            self.segments[new as usize] = right;
            self.segments[gap.index as usize] = Segment { width: split, right: new, ..whole };
            self.segments
                .get_mut(whole.right as usize)
                .into_iter()
                .for_each(|next| next.left = new);
            if at_left { self.enqueue(new) } else { covered = new }
        }
        let x = self.segments[covered as usize].x;
        self.lift(covered, height);
        Position { strip: whole.strip, x, y: whole.y.into() }
    }

    fn lift(&mut self, index: u32, height: u64) {
        self.segments[index as usize].y += height;
        self.join_right(index);
        if !self.join_right(self.segments[index as usize].left) {
            self.enqueue(index);
        }
    }

    /// Extends a segment over its right neighbour, if they are level.
    fn join_right(&mut self, index: u32) -> bool {
        let Some(&segment) = self.segments.get(index as usize) else { return false };
        let Some(next) =
            self.segments.get_mut(segment.right as usize).filter(|next| next.y == segment.y)
        else {
            return false;
        };
        next.y = WALL;
        let (width, right) = (segment.width + next.width, next.right);
        self.segments[index as usize] = Segment { width, right, ..segment };
        self.segments.get_mut(right as usize).into_iter().for_each(|next| next.left = index);
        self.unused.push(segment.right);
        true
    }

    fn enqueue(&mut self, index: u32) {
        if !self.queue.is_empty() {
            let segment = self.segments[index as usize];
            self.queue.push(Reverse((segment.level(), segment.x, index)));
        }
    }
}
