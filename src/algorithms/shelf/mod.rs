//! Online shelves of the Coffman–Shor kind, with waste of order N^(2/3).
//!
//! Each height is rounded up to a multiple of 1/r. A rectangle takes the fullest shelf of that
//! height that has room, or opens one on the lowest strip.
//!
//! Shelves of different heights never meet. So the rectangles are fitted one height after another,
//! which keeps the work in the cache and changes no placement. The shelves are then stacked in the
//! order in which they were opened.

mod open_shelves;

use num_integer::Roots;
use strength_reduce::StrengthReducedU64;

use super::any_method::{AnyMethod, Kind, PackInput};
use super::definition::{Definition, Method, Tuned};
use super::shared::by_width;
use crate::containers::Piles;
use crate::model::{
    Denominators, ExactPlacement, Outcome, Packing, Problem, Rectangle, Simulated, Slot,
};
use crate::random::Trial;
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Arrivals, Distribution, Draws, dealt};
use open_shelves::OpenShelves;

pub(super) static DEFINITION: Definition = Definition {
    name: "shelf",
    title: "Shelves",
    help: "Shelves of rounded heights, filled by best fit",
    colour: "#e69f00",
    max_n: MAX_N,
    memory: |problem| 25 * problem.n + 32 * problem.k().min(problem.n),
    method: Method::Tuned(Tuned(&Shelves)),
};

struct Shelves;

impl AnyMethod for Shelves {
    fn kind(&self) -> Kind {
        Kind::Online
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        pack(problem, input.rectangles, progress)
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        let (tallest, area) = fit(problem, Arrivals::Drawn(draws), progress, |_, _, _| ())?;
        Ok(stack(problem, &tallest, area, |_, _, _| ()).into())
    }

    fn further_memory(&self, problem: &Problem, distribution: Option<&Distribution>) -> u64 {
        memory_for_law(problem, distribution)
    }

    fn trial_cost(&self, problem: &Problem) -> u64 {
        problem.arrivals
    }
}

const MAX_N: u64 = 100_000_000;
const _: () = assert!(MAX_N <= by_width::MAX_ITEMS);

/// The shelves of one height are held together, and each rectangle of that height may open one.
fn memory_for_law(problem: &Problem, distribution: Option<&Distribution>) -> u64 {
    const BYTES_A_SHELF: u64 = 80;
    const TRIED: u64 = 1000;
    let Some(distribution) = distribution.filter(|_| problem.arrivals > TRIED) else {
        return BYTES_A_SHELF * problem.arrivals;
    };
    let (steps_of, mut counts) = (rounding(problem), vec![0; height_steps(problem.n) as usize]);
    for uniform in (Trial { seed: 0, n: TRIED, trial: 0 }).rectangles() {
        counts[steps_of(distribution.resized(uniform).height) as usize] += 1;
    }
    let commonest = counts.into_iter().max().unwrap_or(TRIED);
    BYTES_A_SHELF * problem.arrivals * commonest / TRIED
}

/// r: the whole number nearest to the cube root of `n`.
fn height_steps(n: u64) -> u64 {
    (8 * n).cbrt().div_ceil(2)
}

/// The number of steps of 1/r in a height, rounded up, less one.
fn rounding(problem: &Problem) -> impl Fn(u64) -> u64 {
    let (r, unit) = (height_steps(problem.n), StrengthReducedU64::new(problem.max_height()));
    move |height| (height * r - 1) / unit
}

fn pack(problem: &Problem, rectangles: &[Rectangle], progress: Progress) -> Result<Packing> {
    let unset = ExactPlacement { strip: 0, x: 0, y: 0, slot: Slot::Shelf(0) };
    let (mut placements, mut openers) = (vec![unset; rectangles.len()], vec![0; rectangles.len()]);
    let (tallest, area) =
        fit(problem, Arrivals::Given(rectangles), progress, |index, opener, x| {
            (placements[index].x, openers[index]) = (x.into(), opener);
        })?;
    let mut number = 0;
    let outcome = stack(problem, &tallest, area, |opener, strip, y| {
        number += 1;
        placements[opener] = ExactPlacement { strip, x: 0, y, slot: Slot::Shelf(number) };
    });
    for (index, opener) in openers.into_iter().enumerate() {
        placements[index] =
            ExactPlacement { x: placements[index].x, ..placements[opener as usize] };
    }
    let denominators = Denominators { x: 1, y: height_steps(problem.n) };
    Ok(Packing { problem: *problem, outcome, placements, denominators, floor_plan: None })
}

/// Tells `record` each rectangle's index, that of the one that opened its shelf, and its x.
/// Returns the total area and, for each rectangle that opened a shelf, the tallest height on it;
/// zero for the others.
fn fit(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
    mut record: impl FnMut(usize, u32, u64),
) -> Result<(Vec<u64>, u128)> {
    let (r, steps_of, strip_width) =
        (height_steps(problem.n), rounding(problem), problem.strip_width());
    let steps = |it: &Rectangle| steps_of(it.height) as usize;
    let (items, ends) = dealt(arrivals, progress, r as usize, steps, by_width::Item::new)?;
    let (mut tallest, mut area, mut start) = (vec![0; items.len()], 0, 0);
    let (mut open, mut shelves) =
        (OpenShelves::new(strip_width, problem.arrivals / r), Vec::<(u32, u64)>::new());
    for end in ends {
        for item in &items[start..end as usize] {
            let (width, height) = (item.width(), item.height());
            let (free, shelf) = open.take_best(width).unwrap_or_else(|| {
                shelves.push((item.index() as u32, 0));
                (strip_width, shelves.len() as u32 - 1)
            });
            if free > width {
                open.insert(free - width, shelf);
            }
            let (opener, top) = &mut shelves[shelf as usize];
            *top = height.max(*top);
            area += u128::from(width) * u128::from(height);
            record(item.index(), *opener, strip_width - free);
        }
        shelves.drain(..).for_each(|(opener, top)| tallest[opener as usize] = top);
        open.clear();
        start = end as usize;
        progress.report((2.0 + start as f64 / items.len() as f64) / 3.0)?;
    }
    Ok((tallest, area))
}

/// Tells `record` the opener, the strip and the floor of each shelf, in order of opening.
fn stack(
    problem: &Problem,
    tallest: &[u64],
    area: u128,
    mut record: impl FnMut(usize, u32, u128),
) -> Outcome {
    let (r, steps_of) = (height_steps(problem.n), rounding(problem));
    let (mut strips, mut top) = (Piles::new(problem.k()), 0);
    for (word, heights) in tallest.chunks(64).enumerate() {
        // Half the rectangles open a shelf, so a branch on each would be a coin toss.
        let mut opens =
            heights.iter().rfold(0u64, |bits, &height| bits << 1 | u64::from(height > 0));
        while opens != 0 {
            let at = opens.trailing_zeros() as usize;
            let (strip, steps) = strips.add(steps_of(heights[at]) + 1);
            let floor = steps * u128::from(problem.max_height());
            record(64 * word + at, strip, floor);
            top = top.max(floor + u128::from(heights[at] * r));
            opens &= opens - 1;
        }
    }
    Outcome::new(&problem.scale, problem.k(), top, r, area)
}
