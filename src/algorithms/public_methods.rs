//! The four forms in which a caller can write an algorithm. Each returns only positions, from which
//! the outcome is worked out here.

use std::fmt;
use std::panic::RefUnwindSafe;

use super::any_method::{AnyMethod, Kind, PackInput};
use crate::model::{
    Packing, Parameter, Position, PositionTotals, Problem, Rectangle, Simulated, to_packing,
};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::Draws;

/// An online packing in progress.
pub trait Online {
    /// Places the next rectangle for good.
    fn place(&mut self, rectangle: Rectangle) -> Position;
}

/// Returns the position of each rectangle, in the order given.
pub type Offline = fn(&Problem, &[Rectangle], Progress) -> Result<Vec<Position>>;

/// An online algorithm that has parameters, can fail, or holds state that was chosen at run time.
///
/// ```
/// use msp_sim::{Error, OnlineMethod, Parameter, Placer, Position, Problem, Result};
///
/// const GAP: Parameter = Parameter::new("gap", 0.0, 0.0, 9.0, "Units between rectangles");
///
/// struct Tower { ceiling: u128 }
///
/// impl OnlineMethod for Tower {
///     fn parameters(&self) -> &[Parameter] { &[GAP] }
///
///     fn start(&self, problem: &Problem) -> Result<Placer<'_>> {
///         let (gap, mut top) = (problem.parameter(GAP) as u128, 0);
///         Ok(Box::new(move |rectangle| {
///             let y = top;
///             top += u128::from(rectangle.height) + gap;
///             if top > self.ceiling {
///                 return Err(Error::Failure("the tower is too tall".into()));
///             }
///             Ok(Position { strip: 0, x: 0, y })
///         }))
///     }
/// }
/// ```
pub trait OnlineMethod: Sync + RefUnwindSafe {
    /// The numbers that [`Problem::parameter`] may be asked for.
    fn parameters(&self) -> &[Parameter] {
        &[]
    }

    /// Whether it reads [`Problem::n`]. If so, it also takes the parameter `forecast`.
    fn uses_n(&self) -> bool {
        true
    }

    /// Whether it heeds [`Problem::width_of`]. If not, strips of unequal width are refused.
    fn takes_unequal_strips(&self) -> bool {
        false
    }

    /// Starts one packing.
    ///
    /// # Errors
    /// Any error, here or from the placer, ends the run. Finished rows are kept.
    fn start(&self, problem: &Problem) -> Result<Placer<'_>>;
}

/// Places each rectangle of one packing for good, as it arrives.
pub type Placer<'a> = Box<dyn FnMut(Rectangle) -> Result<Position> + 'a>;

/// An offline algorithm that has parameters, or holds state that was chosen at run time.
pub trait OfflineMethod: Sync + RefUnwindSafe {
    /// The numbers that [`Problem::parameter`] may be asked for.
    fn parameters(&self) -> &[Parameter] {
        &[]
    }

    /// Whether it heeds [`Problem::width_of`]. If not, strips of unequal width are refused.
    fn takes_unequal_strips(&self) -> bool {
        false
    }

    /// Returns the position of each rectangle, in the order given.
    ///
    /// # Errors
    /// Any error ends the run. Finished rows are kept.
    fn pack(
        &self,
        problem: &Problem,
        rectangles: &[Rectangle],
        progress: Progress,
    ) -> Result<Vec<Position>>;
}

impl fmt::Debug for dyn OnlineMethod {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("OnlineMethod")
    }
}

impl fmt::Debug for dyn OfflineMethod {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("OfflineMethod")
    }
}

impl AnyMethod for fn(&Problem) -> Box<dyn Online> {
    fn kind(&self) -> Kind {
        Kind::Online
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        let mut packing = self(problem);
        pack_online(problem, input.rectangles, progress, move |next| Ok(packing.place(next)))
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        let mut packing = self(problem);
        simulate_online(problem, draws, progress, |next| Ok(packing.place(next)))
    }
}

impl AnyMethod for &'static dyn OnlineMethod {
    fn kind(&self) -> Kind {
        Kind::Online
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        pack_online(problem, input.rectangles, progress, self.start(problem)?)
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        simulate_online(problem, draws, progress, self.start(problem)?)
    }

    fn parameters(&self) -> &[Parameter] {
        OnlineMethod::parameters(*self)
    }

    fn uses_n(&self) -> bool {
        OnlineMethod::uses_n(*self)
    }

    fn takes_unequal_strips(&self) -> bool {
        OnlineMethod::takes_unequal_strips(*self)
    }
}

impl AnyMethod for Offline {
    fn kind(&self) -> Kind {
        Kind::Offline
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        to_packing(problem, input.rectangles, &self(problem, input.rectangles, progress)?)
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        simulate_offline(problem, draws, |all| self(problem, all, progress))
    }
}

impl AnyMethod for &'static dyn OfflineMethod {
    fn kind(&self) -> Kind {
        Kind::Offline
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        to_packing(
            problem,
            input.rectangles,
            &OfflineMethod::pack(*self, problem, input.rectangles, progress)?,
        )
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        simulate_offline(problem, draws, |all| OfflineMethod::pack(*self, problem, all, progress))
    }

    fn parameters(&self) -> &[Parameter] {
        OfflineMethod::parameters(*self)
    }

    fn takes_unequal_strips(&self) -> bool {
        OfflineMethod::takes_unequal_strips(*self)
    }
}

fn pack_online(
    problem: &Problem,
    rectangles: &[Rectangle],
    progress: Progress,
    mut place: impl FnMut(Rectangle) -> Result<Position>,
) -> Result<Packing> {
    let mut positions = Vec::with_capacity(rectangles.len());
    for (index, &next) in rectangles.iter().enumerate() {
        progress.report_step(index, rectangles.len())?;
        positions.push(place(next)?);
    }
    // The algorithm's own memory is freed before the placements take theirs.
    drop(place);
    to_packing(problem, rectangles, &positions)
}

fn simulate_online(
    problem: &Problem,
    draws: &Draws,
    progress: Progress,
    mut place: impl FnMut(Rectangle) -> Result<Position>,
) -> Result<Simulated> {
    let mut totals = PositionTotals::new(problem);
    draws.for_each_block(progress, |block| {
        block.iter().try_for_each(|&next| totals.add(next, place(next)?))
    })?;
    totals.outcome().map(Simulated::from)
}

fn simulate_offline(
    problem: &Problem,
    draws: &Draws,
    pack: impl FnOnce(&[Rectangle]) -> Result<Vec<Position>>,
) -> Result<Simulated> {
    let (rectangles, mut totals) = (draws.collect()?, PositionTotals::new(problem));
    totals.add_all(&rectangles, &pack(&rectangles)?)?;
    totals.outcome().map(Simulated::from)
}
