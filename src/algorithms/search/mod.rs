//! A seeded local search over the order in which a skyline rule is offered the rectangles.
//!
//! Each round sets a ceiling, swaps random pairs in an order, and keeps a swap if no more area is
//! left out. The work is counted, never timed, so every machine gives the same packing.
//!
//! When a round stalls, the next starts from another sorted order. The ceiling alternates between
//! the lower bound and a little below the best height so far. The seed is fixed, so the height
//! depends on the set of rectangles alone, and not on their order or their units.

mod fill;
mod order;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::definition::{Definition, Method};
use super::public_methods::OfflineMethod;
use super::{best_fit, lower_bound};
use crate::model::{Parameter, Position, Problem, Rectangle, Scale};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::Histogram;
use fill::Filler;
use order::Order;

pub(super) static DEFINITION: Definition = Definition {
    name: "search",
    title: "Search (offline)",
    help: "A local search that improves on best-fit, for about a second",
    colour: "#aa3377",
    max_n: 20_000,
    memory: |problem| problem.n * problem.n / 4 + 500 * problem.n,
    method: Method::CustomOffline(&LocalSearch),
};

const EFFORT: Parameter =
    Parameter::new("effort", 1.0, 0.001, 1000.0, "Its counted work, as a multiple of the usual");

struct LocalSearch;

impl OfflineMethod for LocalSearch {
    fn parameters(&self) -> &[Parameter] {
        &[EFFORT]
    }

    fn pack(
        &self,
        problem: &Problem,
        rectangles: &[Rectangle],
        progress: Progress,
    ) -> Result<Vec<Position>> {
        in_largest_units(problem, rectangles, progress)
    }
}

/// The most work at the usual effort, in the units of [`Filler::work`].
const MOST_WORK: u64 = 160_000_000;
/// No round takes more than this share of the work.
const LEAST_ROUNDS: u64 = 4;

type SortKey = fn(&Rectangle) -> (u128, u64);

/// The orders that rounds start from, each greatest first.
const SORTINGS: [SortKey; 4] = [
    |it| (it.area(), it.height),
    |it| (it.height.into(), it.width),
    |it| (it.width.into(), it.height),
    |it| (u128::from(it.width) + u128::from(it.height), it.width),
];

/// Searches in the largest units that measure every size, so that a file's own units do not matter.
fn in_largest_units(
    problem: &Problem,
    rectangles: &[Rectangle],
    progress: Progress,
) -> Result<Vec<Position>> {
    let step = Histogram::step_of(rectangles, &problem.scale);
    let scale =
        Scale::of_unit(problem.strip_width() / step.width, problem.max_height() / step.height);
    let reduce = |it: &Rectangle| Rectangle {
        width: it.width / step.width,
        height: it.height / step.height,
    };
    let found = search(
        &Problem { scale, ..*problem },
        &Vec::from_iter(rectangles.iter().map(reduce)),
        progress,
    )?;
    let restore = |Position { strip, x, y }| Position {
        strip,
        x: x * step.width,
        y: y * u128::from(step.height),
    };
    Ok(found.into_iter().map(restore).collect())
}

fn search(
    problem: &Problem,
    rectangles: &[Rectangle],
    progress: Progress,
) -> Result<Vec<Position>> {
    // A few rectangles have few orders, so they get less work.
    let usual_work = MOST_WORK.min(problem.n.pow(4).saturating_mul(300));
    let mut search = Search {
        rectangles,
        filler: Filler::new(problem),
        generator: Pcg64Dxsm::seed_from_u64(1),
        budget: ((usual_work as f64 * problem.parameter(EFFORT)) as u64).max(LEAST_ROUNDS),
        bound: lower_bound::least_height(problem, rectangles)?,
        best: Vec::new(),
        best_height: u64::MAX,
    };
    search.offer(best_fit::pack(problem, rectangles, Progress::UNHEARD)?);
    for (sorting, at_bound) in
        SORTINGS.into_iter().flat_map(|sorting| [(sorting, true), (sorting, false)]).cycle()
    {
        if search.best_height == search.bound || search.filler.work >= search.budget {
            break;
        }
        let ceiling = if at_bound { search.bound } else { search.below_best() };
        search.round(Order::sorted(rectangles, sorting), ceiling, progress)?;
    }
    Ok(search.best)
}

struct Search<'a> {
    rectangles: &'a [Rectangle],
    filler: Filler,
    generator: Pcg64Dxsm,
    budget: u64,
    /// No packing is lower than this.
    bound: u64,
    best: Vec<Position>,
    best_height: u64,
}

impl Search<'_> {
    fn offer(&mut self, positions: Vec<Position>) {
        let tops = positions
            .iter()
            .zip(self.rectangles)
            .map(|(at, rectangle)| at.y as u64 + rectangle.height);
        if let Some(height) = tops.max().filter(|&height| height < self.best_height) {
            (self.best, self.best_height) = (positions, height);
        }
    }

    /// A quarter of the way from the best height down to the bound.
    fn below_best(&self) -> u64 {
        self.best_height - (self.best_height - self.bound).div_ceil(4)
    }

    /// Ends when about every swap has been tried in vain a few times, or its work is used up.
    fn round(&mut self, mut order: Order, mut ceiling: u64, progress: Progress) -> Result<()> {
        let n = order.len() as u64;
        let end = self.budget.min(self.filler.work + self.budget / LEAST_ROUNDS);
        // `None` until the order has been tried under this ceiling.
        let (mut left_out, mut stalled) = (None, 0);
        while stalled < 2 * n * n && self.filler.work < end && self.best_height > self.bound {
            let mut pick = || (((self.generator.next_u64() >> 32) * n) >> 32) as usize;
            let (a, b) = if left_out.is_some() { (pick(), pick()) } else { (0, 0) };
            stalled += 1;
            if left_out.is_some() && order.at(a) == order.at(b) {
                self.filler.work += 1;
                continue;
            }
            progress.report(self.filler.work as f64 / self.budget as f64)?;
            order.swap(a, b);
            let area = self.filler.fill_below(&order, ceiling);
            if left_out.is_some_and(|least| area > least) {
                order.swap(a, b);
            } else if left_out != Some(area) {
                (left_out, stalled) = (Some(area), 0);
                let positions = self.filler.complete(&order, ceiling);
                self.offer(positions);
                if self.best_height <= ceiling {
                    (ceiling, left_out) = (self.below_best(), None);
                }
            }
        }
        Ok(())
    }
}
