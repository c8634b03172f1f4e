//! A rectangle that an algorithm has put where it cannot be: what to say of it, and what to draw.

use ethnum::I256;

use super::placement::{Denominators, ExactPlacement, Packing, Placement, Position, Slot};
use super::problem::Problem;
use super::rectangle::Rectangle;
use crate::support::error::{Error, Result};

/// What the check of a packing has found.
pub(crate) enum Checked {
    Sound(Packing),
    Misplaced(Misplacement),
}

impl Checked {
    pub(crate) fn sound(self) -> Result<Packing> {
        match self {
            Self::Sound(packing) => Ok(packing),
            Self::Misplaced(fault) => Err(Error::Failure(fault.message)),
        }
    }
}

/// The first rectangle, in arrival order, that lies outside the strips or on an earlier one.
pub(crate) struct Misplacement {
    pub(crate) message: String,
    /// The rectangles before it. Only the placements count, and not the outcome.
    pub(crate) before: Packing,
    /// Where it lies. If it is outside the strips, this is next to the edge that it has crossed.
    pub(crate) shown_at: Placement,
    /// The index of a rectangle that it overlaps.
    pub(crate) overlapped: Option<usize>,
}

/// A lower left corner as an algorithm gave it. A program can give a negative one.
#[derive(Clone, Copy)]
pub(crate) struct GivenCorner {
    pub(crate) strip: I256,
    pub(crate) x: I256,
    pub(crate) y: I256,
}

impl GivenCorner {
    pub(crate) fn to_position(self) -> Option<Position> {
        let (strip, x, y) = (self.strip.try_into(), self.x.try_into(), self.y.try_into());
        Some(Position { strip: strip.ok()?, x: x.ok()?, y: y.ok()? })
    }

    /// The strip, if the problem has it.
    fn strip_of(self, problem: &Problem) -> Option<u32> {
        u32::try_from(self.strip).ok().filter(|&strip| u64::from(strip) < problem.k())
    }

    /// One line of a message, in the algorithm's own units.
    fn describe(self, index: usize, size: Rectangle, denominators: Denominators) -> String {
        let fraction = |numerator, denominator| match denominator {
            1 => format!("{numerator}"),
            _ => format!("{numerator}/{denominator}"),
        };
        format!(
            "\n  rectangle {}: strip {}, x = {}, y = {}, width {}, height {}",
            index + 1,
            self.strip,
            fraction(self.x, denominators.x),
            fraction(self.y, denominators.y),
            size.width,
            size.height
        )
    }
}

impl From<ExactPlacement> for GivenCorner {
    fn from(ExactPlacement { strip, x, y, .. }: ExactPlacement) -> Self {
        Self { strip: strip.into(), x: x.into(), y: y.into() }
    }
}

impl Misplacement {
    pub(super) fn overlap(
        mut packing: Packing,
        rectangles: &[Rectangle],
        (earlier, later): (usize, usize),
    ) -> Checked {
        let Packing { problem, denominators, placements, .. } = &mut packing;
        let [first, second] = [earlier, later].map(|index| {
            GivenCorner::from(placements[index]).describe(index, rectangles[index], *denominators)
        });
        let fault = format!("rectangles {} and {} overlap", earlier + 1, later + 1);
        let message = blame(problem, &fault) + &first + &second;
        let shown_at = placements[later].rounded(&problem.scale, *denominators);
        placements.truncate(later);
        Checked::Misplaced(Self { message, before: packing, shown_at, overlapped: Some(earlier) })
    }

    /// `size` and `corner` are those of the rectangle that follows the placements of `before`.
    pub(crate) fn outside(before: Packing, size: Rectangle, corner: GivenCorner) -> Checked {
        let Packing { problem, denominators, placements, .. } = &before;
        let message = outside_message(problem, placements.len(), size, corner, *denominators);

        let (scale, known_strip) = (problem.scale, corner.strip_of(problem));
        let strip = known_strip.unwrap_or(problem.k() as u32 - 1);
        let ((width, height), wall) = (scale.size(size), before.strip_width(strip));
        let highest_corner = before.placements().map(|it| it.y).fold(0.0, f64::max);
        let above_all = highest_corner + scale.height(scale.max_height.into(), 1);
        let x = corner.x.as_f64() * scale.width(1, denominators.x);
        let y = corner.y.as_f64() * scale.height(1, denominators.y);
        let shown_at = Placement {
            strip: strip + 1,
            x: if known_strip.is_some() { x.clamp(-width, wall) } else { wall },
            y: y.clamp(-height, above_all),
            slot: Slot::Free,
        };
        Checked::Misplaced(Self { message, before, shown_at, overlapped: None })
    }
}

pub(super) fn outside_message(
    problem: &Problem,
    index: usize,
    size: Rectangle,
    corner: GivenCorner,
    denominators: Denominators,
) -> String {
    let fault = format!("rectangle {} lies outside the strips", index + 1);
    let rectangle = corner.describe(index, size, denominators);
    let Some(strip) = corner.strip_of(problem) else {
        let last = problem.k() - 1;
        return format!("{}{rectangle}\n  the last strip is {last}", blame(problem, &fault));
    };
    let right = corner.x / I256::from(denominators.x) + I256::from(size.width);
    let fits_only_the_widest =
        right > I256::from(problem.width_of(strip)) && right <= I256::from(problem.strip_width());
    let fault = match fits_only_the_widest {
        true => format!(
            "{fault}; `{}` seems to take every strip for the widest. Let it read each width from the \
             problem's `strips`, or give it equal strips",
            problem.algorithm
        ),
        false => blame(problem, &fault),
    };
    format!("{fault}{rectangle}\n  strip {strip} is {} wide", problem.width_of(strip))
}

pub(super) fn blame(problem: &Problem, fault: &str) -> String {
    format!("{fault}; this is a bug in `{}`", problem.algorithm)
}
