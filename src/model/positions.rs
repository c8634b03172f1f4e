//! Turns the positions that an online or offline method returns into an outcome and placements.

use super::misplacement::{blame, outside_message};
use super::outcome::Outcome;
use super::placement::{Denominators, ExactPlacement, HIGHEST_Y, Packing, Position};
use super::problem::Problem;
use super::rectangle::Rectangle;
use super::scale::product;
use crate::support::error::{Error, Result};

/// The top and the area of the rectangles so far. It makes the checks that take no memory.
pub(crate) struct PositionTotals<'a> {
    problem: &'a Problem,
    count: usize,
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
        let inside = u64::from(strip) < self.problem.k()
            && x.saturating_add(rectangle.width) <= self.problem.width_of(strip)
            && y < HIGHEST_Y;
        if !inside {
            return Err(self.outside(rectangle, Position { strip, x, y }));
        }
        self.count += 1;
        self.top = self.top.max(y + u128::from(rectangle.height));
        self.area += rectangle.area();
        Ok(())
    }

    pub(crate) fn add_all(
        &mut self,
        rectangles: &[Rectangle],
        positions: &[Position],
    ) -> Result<()> {
        self.check_count(rectangles, positions)?;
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

    fn check_count(&self, rectangles: &[Rectangle], positions: &[Position]) -> Result<()> {
        let (given, wanted) = (positions.len(), rectangles.len());
        if given != wanted {
            return Err(self.bug(&format!("there are {given} positions for {wanted} rectangles")));
        }
        Ok(())
    }

    #[cold]
    fn outside(&self, rectangle: Rectangle, position: Position) -> Error {
        let (problem, corner) = (self.problem, ExactPlacement::from(position).into());
        Error::Failure(outside_message(problem, self.count, rectangle, corner, Denominators::WHOLE))
    }

    fn bug(&self, fault: &str) -> Error {
        Error::Failure(blame(self.problem, fault))
    }
}

/// The packing has yet to be checked.
pub(crate) fn to_packing(
    problem: &Problem,
    rectangles: &[Rectangle],
    positions: &[Position],
) -> Result<Packing> {
    let mut totals = PositionTotals::new(problem);
    totals.check_count(rectangles, positions)?;
    let outcome = totals.add_all(rectangles, positions).and_then(|()| totals.outcome());
    Ok(Packing {
        problem: *problem,
        // If this has failed, the check will find the first rectangle at fault, which helps more.
        outcome: outcome.unwrap_or(Outcome::ZERO),
        placements: positions.iter().map(|&position| position.into()).collect(),
        denominators: Denominators::WHOLE,
        floor_plan: None,
    })
}
