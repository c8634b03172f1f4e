//! An online rule of Zhuk's kind, for strips of unequal width.
//!
//! List the strips that are wide enough for the rectangle, narrowest first. Its *admissible* strips
//! are the shortest beginning of that list that holds a share of its total width. So narrow
//! rectangles leave the widest strips to those that need them. The rectangle goes to the admissible
//! strip with the least area for its width, and there stands where `bottom-left` would put it.

use std::collections::HashMap;
use std::ops::Range;

use super::bottom_left::{self, BottomLeft};
use super::definition::{Definition, Method};
use super::public_methods::{OnlineMethod, Placer};
use crate::model::{Parameter, Position, Problem, Rectangle, Scale, product};
use crate::support::error::Result;

pub(super) static DEFINITION: Definition = Definition {
    name: "admissible",
    title: "Admissible strips",
    help: "For unequal strips: the least loaded of the narrower ones that fit",
    colour: "#b15928",
    max_n: bottom_left::MAX_N,
    memory: |problem| 250 * problem.n + 72 * problem.k() + 2000 * problem.k().min(problem.n),
    method: Method::CustomOnline(&AdmissibleMethod),
};

const SHARE: Parameter = Parameter::new(
    "share",
    0.5,
    0.0,
    1.0,
    "The share of the wide-enough strips' width that is admissible",
);
/// The share is taken to nine decimals, so that it can be compared exactly.
const BILLION: u128 = 1_000_000_000;

struct AdmissibleMethod;

impl OnlineMethod for AdmissibleMethod {
    fn parameters(&self) -> &[Parameter] {
        &[SHARE]
    }

    fn uses_n(&self) -> bool {
        false
    }

    fn takes_unequal_strips(&self) -> bool {
        true
    }

    fn start(&self, problem: &Problem) -> Result<Placer<'_>> {
        let (mut strips, mut packings) = (LoadedStrips::new(problem), HashMap::new());
        let (problem, share) =
            (*problem, (problem.parameter(SHARE) * BILLION as f64).round() as u128);
        Ok(Box::new(move |rectangle: Rectangle| {
            let chosen = strips.least_loaded(strips.admissible(rectangle.width, share));
            strips.add_area(chosen, rectangle.area());
            let Strip { number, units, .. } = strips.by_width[chosen];
            let alone = || {
                BottomLeft::new(&Problem {
                    scale: Scale { strip_width: units, ..problem.scale },
                    ..problem.in_one_strip()
                })
            };
            Ok(Position {
                strip: number,
                ..packings.entry(number).or_insert_with(alone).place(rectangle)
            })
        }))
    }
}

struct Strip {
    number: u32,
    /// Its width as the user gave it. The next field has it in the rectangles' units.
    width: u64,
    units: u64,
    /// The total width of the strips before it in the list.
    width_before: u128,
    area: u128,
}

struct LoadedStrips {
    by_width: Vec<Strip>,
    /// A knockout tournament for the least load. Entry `len + i` is strip i of the list, and entry m
    /// is the winner of the entries 2m and 2m + 1.
    winners: Vec<u32>,
}

impl LoadedStrips {
    fn new(problem: &Problem) -> Self {
        let strip = |number| Strip {
            number,
            width: problem.strips.widths.map_or(1, |widths| widths.given_width(number)),
            units: problem.width_of(number),
            width_before: 0,
            area: 0,
        };
        let (mut by_width, mut total) = (Vec::from_iter((0..problem.k() as u32).map(strip)), 0);
        by_width.sort_unstable_by_key(|strip| (strip.width, strip.number));
        for strip in &mut by_width {
            strip.width_before = total;
            total += u128::from(strip.width);
        }
        let count = by_width.len() as u32;
        let mut strips = Self { by_width, winners: (0..count).chain(0..count).collect() };
        (1..count as usize).rev().for_each(|entry| strips.replay(entry));
        strips
    }

    /// `share` is in billionths.
    fn admissible(&self, least_width: u64, share: u128) -> Range<usize> {
        let first = self.by_width.partition_point(|strip| strip.units < least_width);
        let (wide_enough, last) =
            (&self.by_width[first..], &self.by_width[self.by_width.len() - 1]);
        let width_up_to = |strip: &Strip| {
            strip.width_before + u128::from(strip.width) - wide_enough[0].width_before
        };
        first
            ..first
                + 1
                + wide_enough.partition_point(|strip| {
                    width_up_to(strip) * BILLION < share * width_up_to(last)
                })
    }

    /// The one with less area for its width; among equals, the first in the list.
    fn less_loaded(&self, a: u32, b: u32) -> u32 {
        let load = |one: u32, other: u32| {
            (product(self.by_width[one as usize].area, self.by_width[other as usize].width), one)
        };
        if load(a, b) <= load(b, a) { a } else { b }
    }

    fn replay(&mut self, entry: usize) {
        self.winners[entry] =
            self.less_loaded(self.winners[2 * entry], self.winners[2 * entry + 1]);
    }

    /// Climbs from both ends of the range, and takes each entry whose parent reaches outside it.
    fn least_loaded(&self, among: Range<usize>) -> usize {
        let (mut left, mut right, mut best) = (
            among.start + self.by_width.len(),
            among.end + self.by_width.len(),
            among.start as u32,
        );
        while left < right {
            if left % 2 == 1 {
                best = self.less_loaded(best, self.winners[left]);
            }
            if right % 2 == 1 {
                best = self.less_loaded(best, self.winners[right - 1]);
            }
            (left, right) = (left.div_ceil(2), right / 2);
        }
        best as usize
    }

    fn add_area(&mut self, index: usize, area: u128) {
        self.by_width[index].area += area;
        let mut entry = index + self.by_width.len();
        while entry > 1 {
            entry /= 2;
            self.replay(entry);
        }
    }
}
