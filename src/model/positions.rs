//! Turns the positions that an online or offline method returns into figures and placements.

use super::outcome::Outcome;
use super::placement::{Denominators, ExactPlacement, Packing, Position, Slot};
use super::problem::Problem;
use super::rectangle::Rectangle;
use super::scale::product;
use crate::support::error::{Error, Result};

/// Above any packing within the limits, and low enough that no sum overflows.
const HIGHEST_Y: u128 = 1 << 100;

/// The top and the area of the rectangles so far. It makes the checks that take no memory.
pub(crate) struct PositionTotals<'a> {
    problem: &'a Problem,
    count: u64,
    top: u128,
    area: u128,
}

impl<'a> PositionTotals<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self { problem, count: 0, top: 0, area: 0 }
    }

    pub(crate) fn add(
        &mut self,
        rectangle: Rectangle,
        Position { strip, x, y }: Position,
    ) -> Result<()> {
        self.count += 1;
        let inside = u64::from(strip) < self.problem.k()
            && x.saturating_add(rectangle.width) <= self.problem.width_of(strip)
            && y < HIGHEST_Y;
        if !inside {
            return Err(self.outside(rectangle, Position { strip, x, y }));
        }
        self.top = self.top.max(y + u128::from(rectangle.height));
        self.area += rectangle.area();
        Ok(())
    }

    pub(crate) fn add_all(
        &mut self,
        rectangles: &[Rectangle],
        positions: &[Position],
    ) -> Result<()> {
        if positions.len() != rectangles.len() {
            let (given, wanted) = (positions.len(), rectangles.len());
            return Err(self.bug(&format!("there are {given} positions for {wanted} rectangles")));
        }
        rectangles.iter().zip(positions).try_for_each(|(&rectangle, &at)| self.add(rectangle, at))
    }

    pub(crate) fn outcome(&self) -> Result<Outcome> {
        let Problem { scale, strips, .. } = self.problem;
        // The strips are `total / widest` times as wide as the widest.
        let (total, widest) = strips
            .widths
            .map_or((strips.count.into(), 1), |widths| (widths.total_above(0), widths.widest()));
        let Some(waste) =
            (product(self.top, scale.strip_width) * total).checked_sub(product(self.area, widest))
        else {
            return Err(self.bug("the rectangles overlap, since their area exceeds the strips'"));
        };
        Ok(Outcome {
            s_sp: scale.area(waste, widest),
            height: scale.height(self.top, 1),
            area: scale.area(self.area.into(), 1),
            ..Outcome::ZERO
        })
    }

    #[cold]
    fn outside(
        &self,
        Rectangle { width, .. }: Rectangle,
        Position { strip, x, y }: Position,
    ) -> Error {
        let room = match u64::from(strip) < self.problem.k() {
            true => format!("which is {} wide", self.problem.width_of(strip)),
            false => format!("and the last is {}", self.problem.k() - 1),
        };
        let fault = format!(
            "rectangle {} lies outside the strips: it is {width} wide, at x = {x} and y = {y} in strip {strip}, {room}",
            self.count
        );
        let would_fit_the_widest = u64::from(strip) < self.problem.k()
            && x.saturating_add(width) <= self.problem.strip_width()
            && y < HIGHEST_Y;
        if !would_fit_the_widest {
            return self.bug(&fault);
        }
        Error::Failure(format!(
            "{fault}; `{}` seems to take every strip for the widest. Let it read each width from the \
             problem's `strips`, or give it equal strips",
            self.problem.algorithm
        ))
    }

    fn bug(&self, fault: &str) -> Error {
        Error::Failure(format!("{fault}; this is a bug in `{}`", self.problem.algorithm))
    }
}

pub(crate) fn to_packing(
    problem: &Problem,

    rectangles: &[Rectangle],
    positions: &[Position],
) -> Result<Packing> {
    let mut totals = PositionTotals::new(problem);
    totals.add_all(rectangles, positions)?;
    let exact =
        |&Position { strip, x, y }| ExactPlacement { strip, x: x.into(), y, slot: Slot::Free };
    Ok(Packing {
        problem: *problem,
        // If the area does not fit, the overlap check will name two rectangles, which helps more.
        outcome: totals.outcome().unwrap_or(Outcome::ZERO),
        placements: positions.iter().map(exact).collect(),
        denominators: Denominators::WHOLE,
        floor_plan: None,
    })
}
