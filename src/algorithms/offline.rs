//! Offline packing in two sorted stacks, of the Coffman–Shor kind, with waste of order √N.
//!
//! Rectangles wider than ½ stand at the left wall, the widest lowest. The rest stand at the right
//! wall, the narrowest lowest, lifted just clear of the left stack. Above that stack they go into
//! two half-width columns, each onto the lower one.

use super::any_method::{AnyMethod, Kind, PackInput};
use super::definition::{Definition, Method, Tuned};
use super::shared::by_width::{self, Item};
use crate::model::{Denominators, ExactPlacement, Outcome, Packing, Problem, Simulated, Slot};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::{Arrivals, Distribution, Draws, sorting_memory};

const MAX_N: u64 = 100_000_000;
const _: () = assert!(MAX_N <= by_width::MAX_ITEMS);

pub(super) static DEFINITION: Definition = Definition {
    name: "offline",
    title: "Two stacks (offline)",
    help: "Two stacks sorted by width, sliced into the strips",
    colour: "#56b4e9",
    max_n: MAX_N,
    memory: |problem| 16 * problem.n + sorting_memory(problem.n),
    method: Method::Tuned(Tuned(&TwoStacks)),
};

struct TwoStacks;

impl AnyMethod for TwoStacks {
    fn kind(&self) -> Kind {
        Kind::Offline
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        let unset = ExactPlacement { strip: 0, x: 0, y: 0, slot: Slot::Wide };
        let mut placements = vec![unset; input.rectangles.len()];
        let record = |index: usize, placement| placements[index] = placement;
        let outcome = pack(problem, Arrivals::Given(input.rectangles), progress, record)?;
        let denominators = Denominators { x: 1, y: problem.k() };
        Ok(Packing { problem: *problem, outcome, placements, denominators, floor_plan: None })
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        Ok(pack(problem, Arrivals::Drawn(draws), progress, |_, _| ())?.into())
    }

    /// A trial is read as it is drawn, so it needs no lists.
    fn further_memory(&self, _: &Problem, _: Option<&Distribution>) -> u64 {
        0
    }

    fn trial_cost(&self, problem: &Problem) -> u64 {
        problem.arrivals
    }
}

/// Packs one strip, then cuts it into k equal slices by each rectangle's bottom edge.
fn pack(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
    mut record: impl FnMut(usize, ExactPlacement),
) -> Result<Outcome> {
    let (items, k) = (by_width::sorted(problem, arrivals, progress)?, problem.k());
    let stacks = Stacks::new(&items, problem.strip_width());
    let length = stacks.walk(|_, _, _, _| ());

    let (mut strip, mut floor, mut top, mut area) = (0, 0, 0, 0);
    stacks.walk(|item, x, y, slot| {
        let y = y * u128::from(k);
        // Most items lie in the same slice as the one before, which spares a division.
        if y.wrapping_sub(floor) >= length {
            strip = y / length;
            floor = strip * length;
        }
        record(
            item.index(),
            ExactPlacement { strip: strip as u32, x: x.into(), y: y - floor, slot },
        );
        top = top.max(y - floor + u128::from(item.height()) * u128::from(k));
        area += u128::from(item.height()) * u128::from(item.width());
    });
    Ok(Outcome::new(&problem.scale, k, top, k, area))
}

/// Narrow items are taken in chunks of this many. A chunk that cannot raise the `lift` is skipped
/// as a whole.
const CHUNK: usize = 32;

struct Stacks<'a> {
    narrow: &'a [Item],
    wide: &'a [Item],
    strip_width: u64,
    /// The least height of the narrow stack's foot at which it clears the wide one.
    lift: u128,
}

impl<'a> Stacks<'a> {
    fn new(sorted: &'a [Item], strip_width: u64) -> Self {
        let (narrow, wide) =
            sorted.split_at(sorted.partition_point(|item| 2 * item.width() <= strip_width));
        // Go up both stacks. `excess` is the height of the wide items that the next narrow one
        // cannot stand beside, less that of the narrow items below it. The lift is its maximum.
        let blocks = |obstacle: &Item, item: &Item| obstacle.width() + item.width() > strip_width;
        let height =
            |items: &[Item]| items.iter().map(|item| i128::from(item.height())).sum::<i128>();
        let (mut unmet, mut excess, mut lift) = (wide, 0, 0);
        for chunk in narrow.chunks(CHUNK) {
            let met =
                unmet.iter().rev().take_while(|obstacle| blocks(obstacle, &chunk[chunk.len() - 1]));
            let (rest, met) = unmet.split_at(unmet.len() - met.count());
            if excess + height(met) > lift {
                let (mut obstacles, mut excess) = (met.iter().rev().peekable(), excess);
                for item in chunk {
                    while let Some(obstacle) = obstacles.next_if(|obstacle| blocks(obstacle, item))
                    {
                        excess += i128::from(obstacle.height());
                    }
                    lift = excess.max(lift);
                    excess -= i128::from(item.height());
                }
            }
            (unmet, excess) = (rest, excess + height(met) - height(chunk));
        }
        Self { narrow, wide, strip_width, lift: lift as u128 }
    }

    /// Visits each item with its x, y and slot in a single strip, and returns that strip's height.
    #[inline(always)]
    fn walk(&self, mut visit: impl FnMut(Item, u64, u128, Slot)) -> u128 {
        let mut wide_top = 0;
        for &item in self.wide.iter().rev() {
            visit(item, 0, wide_top, Slot::Wide);
            wide_top += u128::from(item.height());
        }
        let (mut left, mut right) = (wide_top, self.lift);
        for &item in self.narrow {
            if left <= right {
                visit(item, 0, left, Slot::Column(1));
                left += u128::from(item.height());
            } else {
                let slot = if right < wide_top { Slot::Narrow } else { Slot::Column(2) };
                visit(item, self.strip_width - item.width(), right, slot);
                right += u128::from(item.height());
            }
        }
        left.max(right)
    }
}
