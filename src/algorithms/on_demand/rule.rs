//! Where `on-demand` puts each rectangle.
//!
//! A *row* is a band across a whole strip. *Containers* are cut from it, left to right, and are
//! filled from the bottom up. The part of a row that is not yet cut is its *gap*.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::measures::{History, Measures};
use super::sorted_list::Space;
use super::spaces::Spaces;
use crate::model::{Position, Problem, Rectangle};

pub(super) struct OnDemand {
    history: History,
    measures: Measures,
    containers: Spaces,
    gaps: Spaces,
    tops: Tops,
}

impl OnDemand {
    pub(super) fn new(problem: &Problem) -> Self {
        Self {
            history: History::new(problem),
            measures: Measures::default(),
            containers: Spaces::default(),
            gaps: Spaces::default(),
            tops: Tops::new(problem),
        }
    }

    /// Places the next rectangle for good.
    pub(super) fn place(&mut self, rectangle: Rectangle) -> Position {
        self.history.add(rectangle);
        if self.history.count > self.measures.until
            || self.containers.is_full()
            || self.gaps.is_full()
        {
            self.start_phase();
        }
        let Self { history, measures, containers, gaps, tops } = self;

        // Step 1: find the cheapest container within the highest limit, which is that for a wide gap.
        let limit = |spare_width| measures.cost_limit(rectangle.height, spare_width);
        let cheapest = containers.cheapest(rectangle, measures.sliver, limit(Some(u64::MAX)));

        // Step 2: take it if its cost is within the limit. The better the narrowest gap fits, the
        // lower that is. A cost that is within the lowest limit needs no look at the gaps.
        let is_cheap = cheapest.is_some_and(|it| it.cost <= limit(Some(0)));
        let gap = if is_cheap { None } else { gaps.cheapest(rectangle, 0, i128::MAX) };
        let limit = limit(gap.map(|gap| gaps.get(gap).width - rectangle.width));
        if let Some(choice) = cheapest.filter(|it| it.cost <= limit) {
            let (position, rest) = stack(rectangle, containers.get(choice), history.count);
            containers.shrink(choice, rest);
            return position;
        }

        // Step 3: otherwise cut a container from that gap, or else from a new row.
        let gap = match gap {
            Some(gap) => gaps.take(gap),
            None => tops.open_row(rectangle.width, measures.row_height.max(rectangle.height)),
        };
        // It takes the whole gap if little would be left. Otherwise it is a little wider than the
        // rectangle, if that serves a width that has been seen.
        let width = match gap.width - rectangle.width <= measures.reach {
            true => gap.width,
            false => {
                history.widest_up_to(rectangle.width + measures.reach / 4).max(rectangle.width)
            }
        };
        gaps.insert(Space {
            x: gap.x + width,
            width: gap.width - width,
            used_at: history.count,
            ..gap
        });
        let (position, rest) = stack(rectangle, Space { width, ..gap }, history.count);
        containers.insert(rest);
        position
    }

    /// The measures are renewed whenever the count of rectangles has grown by an eighth.
    #[cold]
    fn start_phase(&mut self) {
        let last_start = self.measures.from;
        self.measures = self.history.measures();
        let (mut containers, mut gaps) = (self.containers.take_all(), self.gaps.take_all());
        // A tall container that went unused for a whole phase has the wrong width. It may be cut again.
        gaps.extend(containers.extract_if(.., |it| {
            it.used_at < last_start && it.room > self.measures.typical_height
        }));
        self.containers = Spaces::new(containers, self.measures.least_room);
        self.gaps = Spaces::new(gaps, self.measures.least_room);
    }
}

/// Step 4: the rectangle stands on what the container holds, at its left wall. Returns its position,
/// and what is left of the container.
fn stack(Rectangle { height, .. }: Rectangle, container: Space, used_at: u32) -> (Position, Space) {
    let Space { strip, x, y, room, .. } = container;
    let rest = Space { y: y + u128::from(height), room: room - height, used_at, ..container };
    (Position { strip, x, y }, rest)
}

/// The top of each strip, where new rows are opened.
struct Tops(Vec<EqualStrips>);

struct EqualStrips {
    width: u64,
    empty: Range<u32>,
    /// The strips that are not empty: the height of each, and its number.
    started: BinaryHeap<Reverse<(u128, u32)>>,
}

impl EqualStrips {
    fn lowest(&self) -> Option<(u128, u32)> {
        self.empty.clone().next().map(|strip| (0, strip)).or(self.started.peek().map(|top| top.0))
    }
}

impl Tops {
    pub(super) fn new(problem: &Problem) -> Self {
        Self(
            problem
                .runs_of_strips()
                .map(|(empty, width)| EqualStrips { width, empty, started: BinaryHeap::new() })
                .collect(),
        )
    }

    /// Opens a row on the lowest strip that is wide enough; among equals, on the first.
    fn open_row(&mut self, least_width: u64, height: u64) -> Space {
        let wide_enough = self.0.iter_mut().filter(|strips| strips.width >= least_width);
        let strips = wide_enough
            .min_by_key(|strips| strips.lowest())
            .expect("every rectangle fits the widest strip");
        let (y, strip) = strips.lowest().expect("a run has a strip");
        if strips.empty.next().is_none() {
            strips.started.pop();
        }
        strips.started.push(Reverse((y + u128::from(height), strip)));
        Space { width: strips.width, room: height, strip, x: 0, y, used_at: 0 }
    }
}
