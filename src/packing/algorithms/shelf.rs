//! Online shelves of the Coffman–Shor kind, with waste of order N^(2/3).
//!
//! Each height is rounded up to a multiple of 1/r. A rectangle takes the fullest shelf of that
//! height that has room, or opens one on the lowest strip.

use num_integer::Roots;
use strength_reduce::StrengthReducedU64;

use super::open_shelves::OpenShelves;
use crate::error::Result;
use crate::monitor::Progress;
use crate::packing::definition::{Definition, Kind, Method, Tuned};
use crate::packing::draws::Arrivals;
use crate::packing::outcome::Outcome;
use crate::packing::piles::Piles;
use crate::packing::placement::{Arrangement, Denominators, ExactPlacement, Slot};
use crate::packing::problem::{Problem, Strips};
use crate::stream::Rectangle;

pub(in crate::packing) static DEFINITION: Definition = Definition {
    name: "shelf",
    title: "Shelves",
    help: "Shelves of rounded heights, filled by best fit",
    colour: "#e69f00",
    max_n: 100_000_000,
    memory: |problem| 32 * problem.n + (200 * problem.n).min(150 << 20),
    method: Method::Tuned(Tuned {
        kind: Kind::Online,
        has_containers: false,
        leaps: false,
        strips: Strips::separate,
        pack: |problem, rectangles, _, progress| {
            let mut placements = Vec::with_capacity(rectangles.len());
            let outcome =
                pack(problem, Arrivals::Given(rectangles), progress, |at| placements.push(at))?;
            let denominators = Denominators { x: 1, y: height_steps(problem.n) };
            Ok(Arrangement { outcome, placements, denominators, floor_plan: None })
        },
        simulate: |problem, draws, progress| {
            Ok(pack(problem, Arrivals::Drawn(draws), progress, |_| ())?.into())
        },
    }),
};

/// Rectangles fitted at a time, one shelf height after another, so that the shelves of a height
/// stay in the cache. Heights never meet, so this changes no placement.
const BLOCK: usize = 1 << 19;

#[derive(Clone, Copy)]
struct Shelf {
    number: u32,
    strip: u32,
    /// In steps of 1/r of the greatest height.
    floor: u64,
}

/// All the shelves of one height.
#[derive(Clone)]
struct Rack {
    /// In order of opening.
    shelves: Vec<Shelf>,
    open: OpenShelves,
    /// The block's widths. Fitting turns each into the width that its shelf had free, with that
    /// shelf's index.
    block: Vec<(u64, u32)>,
    placed: usize,
}

impl Rack {
    fn fit_block(&mut self, strip_width: u64) {
        let mut count = self.shelves.len() as u32;
        for entry in &mut self.block {
            let width = entry.0;
            let (free, index) = self.open.take_best(width).unwrap_or((strip_width, count));
            count += u32::from(index == count);
            if free > width {
                self.open.insert(free - width, index);
            }
            *entry = (free, index);
        }
    }
}

/// r: the whole number nearest to the cube root of `n`.
fn height_steps(n: u64) -> u64 {
    (8 * n).cbrt().div_ceil(2)
}

fn pack(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
    mut record: impl FnMut(ExactPlacement),
) -> Result<Outcome> {
    let (Problem { n, scale, .. }, r) = (*problem, height_steps(problem.n));
    let unit = StrengthReducedU64::new(scale.max_height);
    let rack_of = |rectangle: &Rectangle| ((rectangle.height * r - 1) / unit) as usize;
    let open = OpenShelves::new(scale.strip_width, n / r);
    let mut racks =
        vec![Rack { shelves: Vec::new(), open, block: Vec::new(), placed: 0 }; r as usize];
    let mut strips = Piles::new(problem.k());
    let (mut opened, mut top, mut area, mut left) = (0, 0, 0, n as usize);
    let mut block = Vec::with_capacity(left.min(BLOCK));
    arrivals.read(progress, (0, 1), |arrived| {
        block.extend_from_slice(arrived);
        arrived.iter().for_each(|it| racks[rack_of(it)].block.push((it.width, 0)));
        left -= arrived.len();
        if block.len() < BLOCK && left > 0 {
            return;
        }
        racks.iter_mut().for_each(|rack| rack.fit_block(scale.strip_width));
        for rectangle in block.drain(..) {
            let rack = &mut racks[rack_of(&rectangle)];
            let (free, index) = rack.block[rack.placed];
            rack.placed += 1;
            if index as usize == rack.shelves.len() {
                let (strip, floor) = strips.add(rack_of(&rectangle) as u64 + 1);
                opened += 1;
                rack.shelves.push(Shelf { number: opened, strip, floor: floor as u64 });
            }
            let Shelf { number, strip, floor } = rack.shelves[index as usize];
            let x = u128::from(scale.strip_width - free);
            let y = u128::from(floor) * u128::from(scale.max_height);
            record(ExactPlacement { strip, x, y, slot: Slot::Shelf(number) });
            top = top.max(y + u128::from(rectangle.height * r));
            area += rectangle.area();
        }
        for rack in &mut racks {
            rack.block.clear();
            rack.placed = 0;
        }
    })?;
    Ok(Outcome::new(&scale, problem.k(), top, r, area))
}
