//! The lengths that `on-demand` works with, from the rectangles so far. A change here changes
//! seeded rows.
//!
//! The constants were fitted by experiment. The `libm` crate makes them alike on every platform.

use std::collections::BTreeSet;

use num_integer::Integer;

use crate::model::{Parameter, Problem, Rectangle};

pub(super) const ROW: Parameter = Parameter::new(
    "row",
    2.5,
    1.0,
    100.0,
    "A row's height after 1e4 rectangles, in typical heights",
);
pub(super) const REACH: Parameter =
    Parameter::new("reach", 0.0135, 0.0, 1.0, "The width that may be lost then, in typical widths");
pub(super) const SLIVER: Parameter = Parameter::new(
    "sliver",
    0.022,
    0.0,
    1.0,
    "The room that counts as full then, in typical heights",
);

/// Each parameter is multiplied by (t / 1e4) to this power, after t rectangles.
const ROW_GROWTH: f64 = 0.11;
const REACH_GROWTH: f64 = -0.3;
const SLIVER_GROWTH: f64 = -0.28;
const MOST_REMEMBERED_WIDTHS: usize = 1 << 14;

/// Lengths in units. All are whole steps of the sizes so far, so a file's units do not matter.
#[derive(Default)]
pub(super) struct Measures {
    /// The first and the last rectangle of the phase, from 1.
    pub(super) from: u32,
    pub(super) until: u32,
    pub(super) typical_height: u64,
    pub(super) row_height: u64,
    /// A difference in width that is small enough to give away.
    pub(super) reach: u64,
    /// A container that is left with less room than this is well filled.
    pub(super) sliver: u64,
    /// A space with less room than this is forgotten.
    pub(super) least_room: u64,
}

impl Measures {
    /// The most that a container may cost. `spare_width` is that of the best gap, if one fits.
    pub(super) fn cost_limit(&self, height: u64, spare_width: Option<u64>) -> i128 {
        // The limit is `reach` times a height: `patience` sixteenths of this rectangle's, and a
        // quarter of the typical one.
        let patience = match spare_width {
            Some(spare) if spare <= self.reach => 0,
            // Cutting would use up a wide gap, which a wide rectangle will need.
            Some(_) => 48,
            None => 14,
        };
        (i128::from(self.reach) * i128::from(patience * height + 4 * self.typical_height)) >> 4
    }
}

/// What is remembered of the rectangles so far.
pub(super) struct History {
    pub(super) count: u32,
    heights: u128,
    squared_heights: u128,
    area: u128,
    /// The largest sizes that divide every width and every height.
    step: Rectangle,
    widths: BTreeSet<u64>,
    k: u64,
    parameters: [f64; 3],
}

impl History {
    /// Takes nothing from the problem that depends on the rectangles to come.
    pub(super) fn new(problem: &Problem) -> Self {
        let width = problem.runs_of_strips().fold(0, |step, (_, width)| width.gcd(&step));
        Self {
            count: 0,
            heights: 0,
            squared_heights: 0,
            area: 0,
            step: Rectangle { width, height: 0 },
            widths: BTreeSet::new(),
            k: problem.k(),
            parameters: [ROW, REACH, SLIVER].map(|it| problem.parameter(it)),
        }
    }

    pub(super) fn add(&mut self, rectangle: Rectangle) {
        let common = |step: u64, size: u64| {
            if step == 1 || size.is_multiple_of(step) { step } else { step.gcd(&size) }
        };
        self.count += 1;
        self.heights += u128::from(rectangle.height);
        self.squared_heights += u128::from(rectangle.height).pow(2);
        self.area += rectangle.area();
        self.step = Rectangle {
            width: common(self.step.width, rectangle.width),
            height: common(self.step.height, rectangle.height),
        };
        if self.widths.len() < MOST_REMEMBERED_WIDTHS {
            self.widths.insert(rectangle.width);
        }
    }

    /// The greatest remembered width that is at most `limit`, or 0.
    pub(super) fn widest_up_to(&self, limit: u64) -> u64 {
        self.widths.range(..=limit).next_back().copied().unwrap_or(0)
    }

    pub(super) fn measures(&self) -> Measures {
        let (step, t, [row, reach, sliver]) = (self.step, f64::from(self.count), self.parameters);
        let heights = (self.heights / u128::from(step.height)) as f64;
        // The typical height and width are counted in steps. Each weighs a rectangle by its height,
        // and is scaled so that the paper's uniform sizes give the greatest size.
        let typical_height =
            1.5 * (self.squared_heights / u128::from(step.height).pow(2)) as f64 / heights;
        let typical_width = 2.0 * (self.area / step.area()) as f64 / heights;
        let grown = |exponent| libm::pow(t / 1e4, exponent);
        // The tops of the strips differ by up to a row, so many strips call for lower rows.
        let row = row * grown(ROW_GROWTH) / (1.0 + 0.25 * self.k as f64 / t.sqrt()).sqrt();
        let in_units =
            |typical_heights: f64| (typical_heights * typical_height) as u64 * step.height;
        let sliver = (sliver * grown(SLIVER_GROWTH)).min(1.0);
        Measures {
            from: self.count,
            until: self.count + self.count / 8,
            typical_height: in_units(1.0),
            row_height: in_units(row.max(1.0)),
            reach: ((reach * grown(REACH_GROWTH)).min(1.0) * typical_width) as u64 * step.width,
            sliver: in_units(sliver),
            least_room: in_units(sliver / 2.0).max(step.height),
        }
    }
}
