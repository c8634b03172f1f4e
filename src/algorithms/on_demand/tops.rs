//! The top of each strip, where new rows are opened.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::sorted_list::Space;
use crate::model::Problem;

pub(super) struct Tops(Vec<EqualStrips>);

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
    pub(super) fn open_row(&mut self, least_width: u64, height: u64) -> Space {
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
