//! A seeded local search over the order in which a skyline rule is offered the rectangles.
//!
//! Each round sets a ceiling, swaps random pairs in an order, and keeps a swap if no more area is
//! left out. The work is counted, never timed, so every machine gives the same packing.

mod fill;
mod order;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use super::storeys::parameters::knob;
use super::{best_fit, lower_bound};
use crate::error::Result;
use crate::monitor::Progress;
use crate::packing::definition::{Definition, Method, Position};
use crate::packing::problem::Problem;
use crate::sizes::{Histogram, Scale};
use crate::stream::Rectangle;
use fill::Filler;
use order::Order;

pub(in crate::packing) static DEFINITION: Definition = Definition {
    name: "search",
    title: "Search (offline)",
    help: "A local search that improves on best-fit, for about a second",
    colour: "#aa3377",
    max_n: 20_000,
    memory: |problem| problem.n * problem.n / 4 + 500 * problem.n,
    method: Method::Offline(pack),
};

/// The most work, in the units of [`Filler::work`].
const MOST_WORK: u64 = 230_000_000;

/// The orders that rounds start from, each greatest first.
const SORTINGS: [fn(&Rectangle) -> (u128, u64); 4] = [
    |it| (it.area(), it.height),
    |it| (it.height.into(), it.width),
    |it| (it.width.into(), it.height),
    |it| (u128::from(it.width) + u128::from(it.height), it.width),
];

fn pack(problem: &Problem, rectangles: &[Rectangle], progress: Progress) -> Result<Vec<Position>> {
    // In the largest units that measure every size, the result cannot depend on a file's own.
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
    let height_of = |positions: &[Position]| {
        positions.iter().zip(rectangles).map(|(at, it)| at.y as u64 + it.height).max().unwrap_or(0)
    };
    let mut best = best_fit::pack(problem, rectangles, Progress::UNHEARD)?;
    let (mut best_height, bound) =
        (height_of(&best), lower_bound::least_height(problem, rectangles)?);
    let (n, mut generator) = (problem.n, Pcg64Dxsm::seed_from_u64(knob("seed", 1.0) as u64));
    // A few rectangles have few orders.
    let budget = (knob("B", 1.0) * MOST_WORK.min(400 * n.pow(4)) as f64) as u64;
    let mut filler = Filler::new(problem);
    let mut round = 0;
    while best_height > bound && filler.work < budget {
        let mut order = Order::sorted(rectangles, SORTINGS[round / 2 % SORTINGS.len()]);
        let distance = best_height - bound;
        let mut ceiling = if round % 2 == 0 {
            bound
        } else {
            best_height - distance.div_ceil(knob("D", 4.0) as u64)
        };
        let mut left_out = u128::MAX;
        let patience =
            (knob("P", 2.0) * libm::pow(n as f64, knob("Q", 2.0)) + knob("P0", 0.0)) as u64;
        let (mut stalled, end) = (0, filler.work + budget / knob("R", 4.0) as u64);
        while stalled < patience && filler.work < end.min(budget) && best_height > bound {
            progress.report(filler.work as f64 / budget as f64)?;
            let mut pick = || ((generator.next_u64() >> 32) * n >> 32) as usize;
            let (a, b) = if left_out == u128::MAX { (0, 0) } else { (pick(), pick()) };
            stalled += 1;
            if order.at(a) == order.at(b) && left_out != u128::MAX {
                continue;
            }
            order.swap(a, b);
            let area = filler.fill_below(&order, ceiling);
            if area > left_out {
                order.swap(a, b);
            } else if area < left_out {
                (left_out, stalled) = (area, 0);
                let positions = filler.complete(&order, ceiling);
                if height_of(&positions) < best_height {
                    (best_height, best) = (height_of(&positions), positions);
                }
                if best_height <= ceiling {
                    (ceiling, left_out) = (
                        best_height - (best_height - bound).div_ceil(knob("D", 4.0) as u64),
                        u128::MAX,
                    );
                }
            }
        }
        round += 1;
    }
    Ok(best)
}
