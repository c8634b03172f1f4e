//! A bound from a price for each width, such that no row of rectangles costs more than 1.
//!
//! Every horizontal line through a strip meets such a row. So the strips' heights add up to at least
//! the sum of price × height over all the rectangles.
//!
//! Only the widths on a grid get prices of their own, and those between are interpolated. That is
//! valid, since any row can be rounded at random to a row on the grid that still fits, with the mean
//! of each width kept. The solver only suggests the prices. They are rounded to whole numbers, and
//! divided by the exact cost of the dearest row, so the bound holds whatever the solver did.

use ethnum::U256;
use itertools::Itertools;

use crate::algorithms::shared::cutting_stock::CuttingStock;
use crate::algorithms::shared::knapsack::Knapsack;
use crate::model::{Problem, Rectangle, product};
use crate::support::error::Result;
use crate::support::monitor::Progress;

/// The bytes of the finest grid and the largest program.
pub(super) const MEMORY: u64 = 3 << 20;
/// A small program takes about as long as this many rectangles of Algorithm A.
pub(super) const LEAST_COST: u64 = 1 << 18;

/// A grid of a multiple of this many steps has a half, a third, and so on to a sixth.
const COARSEST: usize = 60;
const FINEST: usize = 11_520;
/// Widths are priced as they are if they lie on a grid of up to this many steps, and are few enough.
const FINEST_EXACT: usize = 4096;
const MOST_WIDTHS: usize = 256;
/// The whole number that stands for a price of 1. Every fraction up to sixteenths is exact.
const WHOLE_PRICE: f64 = (720_720u64 << 14) as f64;

/// The rectangles, by the evenly spaced widths from 0 to the strip's.
pub(super) struct Grid {
    strip_width: u64,
    /// For each grid width, two sums over the rectangles from there to just below the next: their
    /// height, and their area.
    sums: Vec<[u128; 2]>,
    /// Whether every rectangle's width is on the grid.
    is_exact: bool,
    /// The most widths in a program that is not exact. Its error then stays small beside √N, and its
    /// time beside that of reading the rectangles.
    most_widths: usize,
}

impl Grid {
    /// Every width is a multiple of `step`.
    pub(super) fn new(problem: &Problem, step: u64) -> Self {
        let (strip_width, root) = (problem.strip_width(), problem.arrivals.isqrt() as usize);
        // At least 4√N steps, up to the finest grid.
        let usual = (720 * root.div_ceil(180).next_power_of_two()).min(FINEST);
        let is_exact = strip_width / step <= usual.max(FINEST_EXACT) as u64;
        let steps = if is_exact { (strip_width / step) as usize } else { usual };
        let most_widths = (9 * root.isqrt() / 4).clamp(COARSEST, MOST_WIDTHS);
        Self { strip_width, sums: vec![[0; 2]; steps + 1], is_exact, most_widths }
    }

    fn steps(&self) -> usize {
        self.sums.len() - 1
    }

    pub(super) fn add(&mut self, rectangles: &[Rectangle]) {
        let (whole, steps) = (self.strip_width, self.steps() as u64);
        // A division would be slow. This gives the right step or the one before it.
        let reciprocal = (((u128::from(steps) << 64) - 1) / u128::from(whole)) as u64;
        for &rectangle in rectangles {
            let guess = ((u128::from(rectangle.width) * u128::from(reciprocal)) >> 64) as u64;
            let past = rectangle.width.wrapping_mul(steps).wrapping_sub(guess.wrapping_mul(whole));
            let [height, area] = &mut self.sums[guess as usize + usize::from(past >= whole)];
            *height += u128::from(rectangle.height);
            *area += rectangle.area();
        }
    }

    /// The height at each grid width, in units, times the strip's width.
    ///
    /// Each rectangle's height is shared between the two grid widths around its own, so that its area
    /// is kept. On a grid of tenths, a width of 0.27 gives 30% of its height to 0.2, and 70% to 0.3.
    fn heights(&self) -> Vec<U256> {
        let mut from_below = U256::ZERO;
        let height = |(at, &[height, area]): (u64, &[u128; 2])| {
            let whole = product(height, self.strip_width);
            let upwards = product(area, self.steps() as u64) - whole * U256::from(at);
            whole - upwards + std::mem::replace(&mut from_below, upwards)
        };
        (0..).zip(&self.sums).map(height).collect()
    }

    /// The least area of the strips below the top of a packing, by the best prices found.
    pub(super) fn enclosed(&self, progress: Progress) -> Result<u128> {
        let (program, heights) = self.program();
        Ok(self.proved(&program, &heights, &program.solve(progress)?.prices))
    }

    /// The program on the finest grid where it is small enough, and its needs as exact numbers.
    fn program(&self) -> (CuttingStock, Vec<U256>) {
        let (own, own_heights) = (self.steps(), self.heights());
        let used = Vec::from_iter((1..=own).filter(|&at| own_heights[at] > 0));
        // As in `heights`, each width is shared between two of a grid of `steps`. A width of 0 is free.
        let shares = |steps: usize| {
            let around = move |&at: &usize| {
                let (below, past) = (at * steps / own, at * steps % own);
                [(below, own - past, at), (below + 1, past, at)]
            };
            used.iter().flat_map(around).filter(|&(size, share, _)| size > 0 && share > 0)
        };
        let is_small = |&steps: &usize| {
            let widest_so_far = shares(steps).scan(0, |widest, (size, ..)| {
                *widest = size.max(*widest);
                Some(*widest)
            });
            widest_so_far.dedup().nth(self.most_widths).is_none()
        };
        let capacity = if self.is_exact && used.len() <= MOST_WIDTHS {
            own
        } else {
            let grids = (1..=own / COARSEST).rev().map(|times| times * COARSEST);
            grids
                .filter(|&steps| self.is_exact || own.is_multiple_of(steps))
                .find(is_small)
                .unwrap_or(COARSEST)
        };
        let mut heights = vec![U256::ZERO; capacity + 1];
        for (size, share, at) in shares(capacity) {
            heights[size] += own_heights[at] * U256::from(share as u64);
        }
        let sizes = Vec::from_iter((1..=capacity).filter(|&size| heights[size] > 0));
        heights.retain(|&height| height > 0);
        let needs = heights.iter().map(|height| height.as_f64()).collect();
        (CuttingStock { capacity, sizes, needs }, heights)
    }

    /// The area that any prices prove, in exact arithmetic.
    fn proved(&self, program: &CuttingStock, heights: &[U256], prices: &[f64]) -> u128 {
        let whole = |price: &f64| (price.clamp(0.0, 1.0) * WHOLE_PRICE).round() as u64;
        let prices = Vec::from_iter(prices.iter().map(whole));
        let dearest = Knapsack::solve(program.capacity, &program.sizes, &prices).price();
        let cost: U256 =
            heights.iter().zip(prices).map(|(height, price)| height * U256::from(price)).sum();
        cost.checked_div(product(dearest.into(), self.steps() as u64)).map_or(0, U256::as_u128)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_prices_prove_more_than_the_right_ones() {
        let mut grid =
            Grid { strip_width: 10, sums: vec![[0; 2]; 11], is_exact: true, most_widths: 60 };
        grid.add(&[Rectangle { width: 3, height: 6 }, Rectangle { width: 4, height: 7 }]);
        assert_eq!(grid.enclosed(Progress::UNHEARD).unwrap(), 50);
        let (program, heights) = grid.program();
        let wrong =
            [f64::NAN, f64::INFINITY, -1.0, 0.0, 1e-12, 0.25, 0.250001, 0.499999, 0.5, 0.9, 1e30];
        for (narrow, wide) in itertools::iproduct!(wrong, wrong) {
            assert!(grid.proved(&program, &heights, &[narrow, wide]) <= 50, "{narrow} {wide}");
        }
    }
}
