//! Waste that no packing can avoid.
//!
//! Only narrow rectangles fit beside wide ones. For any t < ½, the space beside the rectangles that
//! are at least 1 − t wide can take only rectangles that are at most t wide. If there are too few
//! of those, the rest of that space stays empty. Also, no packing is lower than its tallest
//! rectangle. That is `lower-bound`. `lp-bound` takes the bound of `prices` where that is greater.

mod prices;
mod unfilled_gaps;

use ethnum::U256;
use itertools::Itertools;

use super::any_method::{AnyMethod, Kind, PackInput};
use super::definition::{Definition, Method, Tuned};
use crate::model::{
    Denominators, Outcome, Packing, Problem, Rectangle, Simulated, StripWidths, product, ratio,
};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Arrivals, Distribution, Draws, Histogram};
use prices::Grid;
use unfilled_gaps::Sums;

pub(super) static DEFINITION: Definition = Definition {
    name: "lower-bound",
    title: "Lower bound",
    help: "No packing, but waste that every packing has",
    colour: "#777777",
    max_n: 1_000_000_000,
    memory: |problem| (100 * problem.n).min(200 << 20),
    method: Method::Tuned(Tuned(&Bound::Gaps)),
};

pub(super) static LP_DEFINITION: Definition = Definition {
    name: "lp-bound",
    title: "LP bound",
    help: "No packing: `lower-bound`, raised by a linear program for any law of widths",
    colour: "#8c8c1f",
    max_n: DEFINITION.max_n,
    memory: |problem| (DEFINITION.memory)(problem) + prices::MEMORY,
    method: Method::Tuned(Tuned(&Bound::GapsAndPrices)),
};

#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Gaps,
    GapsAndPrices,
}

impl Bound {
    fn outcome(
        self,
        problem: &Problem,
        arrivals: Arrivals,
        distribution: Option<&Distribution>,
        progress: Progress,
    ) -> Result<Outcome> {
        if self == Self::Gaps {
            return bound(problem, arrivals, progress);
        }
        let step = match (distribution, arrivals) {
            (Some(Distribution::Sample(sample)), _) => sample.histogram.step.width,
            (None, Arrivals::Given(all)) => Histogram::step_of(all, &problem.scale).width,
            _ => 1,
        };
        let mut grid = Grid::new(problem, step);
        let (enclosed, area) =
            enclosed_and_area(problem, arrivals, progress, &mut |block| grid.add(block))?;
        let priced = grid.enclosed(Progress(&|_| (progress.0)(1.0)))?;
        Ok(in_equal_strips(problem, enclosed.max(priced), area))
    }
}

impl AnyMethod for Bound {
    fn kind(&self) -> Kind {
        Kind::Bound
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        Ok(Packing {
            problem: *problem,
            outcome: self.outcome(
                problem,
                Arrivals::Given(input.rectangles),
                input.distribution,
                progress,
            )?,
            placements: Vec::new(),
            denominators: Denominators::WHOLE,
            floor_plan: None,
        })
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        Ok(self
            .outcome(problem, Arrivals::Drawn(draws), Some(draws.distribution), progress)?
            .into())
    }

    fn takes_unequal_strips(&self) -> bool {
        *self == Self::Gaps
    }

    fn trial_cost(&self, problem: &Problem) -> u64 {
        problem.arrivals + if *self == Self::Gaps { 0 } else { prices::LEAST_COST }
    }
}

pub(crate) fn of(problem: &Problem, rectangles: &[Rectangle]) -> Outcome {
    bound(problem, Arrivals::Given(rectangles), Progress::UNHEARD).expect("nothing interrupts it")
}

/// The least height in whole units.
pub(super) fn least_height(problem: &Problem, rectangles: &[Rectangle]) -> Result<u64> {
    let (enclosed, _) =
        enclosed_and_area(problem, Arrivals::Given(rectangles), Progress::UNHEARD, &mut |_| ())?;
    Ok(enclosed.div_ceil(floor_width(problem)) as u64)
}

fn floor_width(Problem { strips, scale, .. }: &Problem) -> u128 {
    u128::from(scale.strip_width) * u128::from(strips.count * strips.span)
}

fn bound(problem: &Problem, arrivals: Arrivals, progress: Progress) -> Result<Outcome> {
    if let Some(widths) = problem.strips.widths {
        return in_unequal_strips(problem, widths, arrivals, progress);
    }
    let (enclosed, area) = enclosed_and_area(problem, arrivals, progress, &mut |_| ())?;
    Ok(in_equal_strips(problem, enclosed, area))
}

fn in_equal_strips(problem: &Problem, enclosed: u128, area: u128) -> Outcome {
    let scale = problem.scale;
    Outcome {
        s_sp: scale.area((enclosed - area).into(), 1),
        height: ratio(enclosed.into(), product(scale.per_height, 1) * floor_width(problem)),
        area: scale.area(area.into(), 1),
        ..Outcome::ZERO
    }
}

/// For any t, the rectangles wider than t must share the strips wider than t.
fn in_unequal_strips(
    problem: &Problem,
    widths: StripWidths,
    arrivals: Arrivals,
    progress: Progress,
) -> Result<Outcome> {
    let (scale, widest) = (problem.scale, widths.widest());
    let distinct = Vec::from_iter(widths.runs().map(|(_, width)| width).sorted().dedup());
    let in_units =
        Vec::from_iter(distinct.iter().map(|&width| widths.in_units(width, scale.strip_width)));
    // The area of the rectangles for which each width is the narrowest that fits.
    let (mut areas, mut tallest) = (vec![0; distinct.len()], 0);
    arrivals.read(progress, (0, 1), |block| {
        for rectangle in block {
            areas[in_units.partition_point(|&width| width < rectangle.width)] += rectangle.area();
            tallest = rectangle.height.max(tallest);
        }
    })?;
    let (total, area) = (widths.total_above(0), areas.iter().sum::<u128>());
    // Rounding keeps the order of numbers, so the greatest rounded value is that of the best bound.
    let mut height = scale.height(tallest.into(), 1);
    let enclosed = product(total, scale.strip_width) * u128::from(tallest);
    let mut s_sp = scale.area(enclosed.saturating_sub(product(area, widest)), widest);
    for (index, &width) in distinct.iter().enumerate() {
        // At best the wide rectangles fill the wide strips exactly. The packing is then that high
        // in the narrow strips too.
        let (wide_area, wide_strips) =
            (areas[index..].iter().sum::<u128>(), widths.total_above(width - 1));
        let waste = (U256::from(wide_area) * total).saturating_sub(U256::from(area) * wide_strips);
        height = height.max(ratio(
            product(wide_area, widest),
            product(wide_strips, scale.strip_width) * scale.per_height,
        ));
        s_sp = s_sp.max(ratio(waste, U256::from(wide_strips) * scale.per_width * scale.per_height));
    }
    Ok(Outcome { s_sp, height, area: scale.area(area.into(), 1), ..Outcome::ZERO })
}

/// The least area of the strips below the top of a packing, and the rectangles' own area.
fn enclosed_and_area(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
    also: &mut dyn FnMut(&[Rectangle]),
) -> Result<(u128, u128)> {
    let Sums { unfilled, area, tallest } = unfilled_gaps::sums(problem, arrivals, progress, also)?;
    // In a strip of width 2 or more, no gap is too narrow for any rectangle.
    let unfilled = if problem.strips.span == 1 { unfilled } else { 0 };
    Ok(((area + unfilled).max(floor_width(problem) * u128::from(tallest)), area))
}
