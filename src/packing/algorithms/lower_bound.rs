//! Waste that no packing can avoid.
//!
//! The gaps beside rectangles of width at least 1 − t, for t < ½, take only rectangles of width at
//! most t. Whatever those cannot fill is waste. No packing is lower than its tallest rectangle.

use num_integer::Roots;

use crate::error::Result;
use crate::monitor::Progress;
use crate::packing::definition::{Definition, Kind, Method, Tuned};
use crate::packing::draws::Arrivals;
use crate::packing::outcome::Outcome;
use crate::packing::placement::{Arrangement, Denominators};
use crate::packing::problem::{Problem, Strips};
use crate::sizes::{product, ratio};
use crate::stream::Rectangle;

pub(in crate::packing) static DEFINITION: Definition = Definition {
    name: "lower-bound",
    title: "Lower bound",
    help: "No packing, but waste that every packing has",
    colour: "#777777",
    max_n: 1_000_000_000,
    memory: |problem| (16 * problem.n).min(64 << 20),
    method: Method::Tuned(Tuned {
        kind: Kind::Bound,
        has_containers: false,
        leaps: false,
        strips: Strips::separate,
        pack: |problem, rectangles, _, progress| {
            Ok(Arrangement {
                outcome: bound(problem, Arrivals::Given(rectangles), progress)?,
                placements: Vec::new(),
                denominators: Denominators::WHOLE,
                floor_plan: None,
            })
        },
        simulate: |problem, draws, progress| {
            Ok(bound(problem, Arrivals::Drawn(draws), progress)?.into())
        },
    }),
};

/// A wide rectangle's gap, or a narrow rectangle that could fill one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    /// The least t at which the term counts.
    width: u64,
    /// Among equal widths, the fillers sort first.
    is_gap: bool,
    height: u64,
}

impl Term {
    #[inline(always)]
    fn new(Rectangle { width, height }: Rectangle, strip_width: u64) -> Self {
        let gap = strip_width - width;
        Self { width: gap.min(width), is_gap: gap < width, height }
    }

    #[inline(always)]
    fn area(self) -> i128 {
        (u128::from(self.width) * u128::from(self.height)) as i128
    }
}

pub(in crate::packing) fn of(problem: &Problem, rectangles: &[Rectangle]) -> Outcome {
    bound(problem, Arrivals::Given(rectangles), Progress::UNHEARD).expect("nothing interrupts it")
}

/// The least height in whole units.
pub(super) fn least_height(problem: &Problem, rectangles: &[Rectangle]) -> Result<u64> {
    let (enclosed, _) = enclosed_and_area(problem, Arrivals::Given(rectangles), Progress::UNHEARD)?;
    Ok(enclosed.div_ceil(floor_width(problem)) as u64)
}

fn floor_width(Problem { strips, scale, .. }: &Problem) -> u128 {
    u128::from(scale.strip_width) * u128::from(strips.count * strips.span)
}

fn bound(problem: &Problem, arrivals: Arrivals, progress: Progress) -> Result<Outcome> {
    let (scale, (enclosed, area)) =
        (problem.scale, enclosed_and_area(problem, arrivals, progress)?);
    Ok(Outcome {
        s_sp: scale.area((enclosed - area).into(), 1),
        height: ratio(enclosed.into(), product(scale.per_height, 1) * floor_width(problem)),
        area: scale.area(area.into(), 1),
        overflow: None,
    })
}

/// The least area of the strips below the top of a packing, and the rectangles' own area.
fn enclosed_and_area(
    problem: &Problem,
    arrivals: Arrivals,
    progress: Progress,
) -> Result<(u128, u128)> {
    let Problem { n, strips, scale, .. } = *problem;
    // Sorting every term would take 24 N bytes. Sums by band of widths show which few bands can
    // hold the maximum, and a second pass sorts only those.
    let wanted_bits = (n.cbrt().pow(2).ilog2() + 1).min(20);
    let shift = scale.strip_width.ilog2().saturating_sub(wanted_bits);

    // For each band, the area of its fillers and of its gaps.
    let mut bands = vec![[0i128; 2]; ((scale.strip_width / 2) >> shift) as usize + 1];
    let (mut area, mut tallest) = (0, 0);
    arrivals.read(progress, (0, 2), |block| {
        // Copies of what the loop reads and adds to stay in registers.
        let (bands, strip_width, shift) = (&mut bands[..], scale.strip_width, shift);
        let (mut block_area, mut block_tallest) = (0, 0);
        for &rectangle in block {
            let term = Term::new(rectangle, strip_width);
            bands[(term.width >> shift) as usize][usize::from(term.is_gap)] += term.area();
            block_area += rectangle.area();
            block_tallest = rectangle.height.max(block_tallest);
        }
        (area, tallest) = (area + block_area, block_tallest.max(tallest));
    })?;

    let (mut sums, mut total, mut unfilled) = (Vec::with_capacity(bands.len()), 0, 0);
    for [fillers, gaps] in &bands {
        sums.push(total);
        total += gaps - fillers;
        unfilled = total.max(unfilled);
    }
    let open: Vec<bool> =
        sums.iter().zip(&bands).map(|(sum, [_, gaps])| sum + gaps > unfilled).collect();
    let mut candidates = Vec::new();
    arrivals.read(progress, (1, 2), |block| {
        let (open, strip_width, shift) = (&open[..], scale.strip_width, shift);
        for term in block.iter().map(|&rectangle| Term::new(rectangle, strip_width)) {
            if open[(term.width >> shift) as usize] {
                candidates.push(term);
            }
        }
    })?;
    candidates.sort_unstable_by_key(|term| 2 * term.width + u64::from(term.is_gap));
    for term in candidates {
        let sum = &mut sums[(term.width >> shift) as usize];
        *sum += if term.is_gap { term.area() } else { -term.area() };
        unfilled = unfilled.max(*sum);
    }

    // In a strip of width 2 or more, no gap is too narrow for any rectangle.
    let unfilled = if strips.span == 1 { unfilled as u128 } else { 0 };
    Ok(((area + unfilled).max(floor_width(problem) * u128::from(tallest)), area))
}
