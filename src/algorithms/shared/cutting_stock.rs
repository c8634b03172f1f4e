//! The least height that would do if rectangles could be sliced horizontally: the cutting-stock
//! problem of Gilmore and Gomory.
//!
//! A *pattern* is a set of sizes that fit side by side. The linear program gives each pattern a
//! height, so that each size gets the height that it needs and the total is least. Its dual gives each
//! size a *price*, so that no pattern costs more than 1.
//!
//! Take a strip 10 wide, where the sizes 3 and 4 need heights of 6 and 7. The pattern 3 + 3 + 4 gets
//! a height of 3, and 4 + 4 gets 2. The prices are ¼ and ½, and 6 · ¼ + 7 · ½ = 5 proves it least.
//!
//! Frozen: each step here decides stored rows. It is a revised simplex method in plain IEEE
//! arithmetic, which starts afresh each time and counts its work.

use super::knapsack::Knapsack;
use crate::support::error::Result;
use crate::support::monitor::Progress;

/// A gain, or an entry of a column, below this is taken for a rounding error.
const NEGLIGIBLE: f64 = 1e-9;

/// A step's own cost, in additions. It bounds the steps of a small program.
const WORK_A_STEP: u64 = 1 << 12;

#[derive(Clone, PartialEq)]
pub(crate) struct CuttingStock {
    /// The width of the strip.
    pub(crate) capacity: usize,
    /// Ascending, and from 1 to the capacity.
    pub(crate) sizes: Vec<usize>,
    /// The height that each size needs, above zero.
    pub(crate) needs: Vec<f64>,
}

/// If the solver stopped early, the patterns are too high, and the prices prove too little.
pub(crate) struct Solution {
    /// The indices of each pattern's sizes, and its height.
    pub(crate) patterns: Vec<(Vec<usize>, f64)>,
    /// The prices that prove the most.
    pub(crate) prices: Vec<f64>,
}

impl CuttingStock {
    /// With m sizes it stops after 400 m³ + 2³¹ additions. A step takes about m², and few programs
    /// need more than 50 m steps.
    pub(crate) fn solve(&self, progress: Progress) -> Result<Solution> {
        self.solve_within(400 * (self.sizes.len() as u64).pow(3) + (1 << 31), progress)
    }

    fn solve_within(&self, most_work: u64, progress: Progress) -> Result<Solution> {
        let (rows, mut basis) = (self.sizes.len(), Basis::new(self));
        // Prices in proportion to the sizes prove what the area does.
        let mut prices =
            Vec::from_iter(self.sizes.iter().map(|&it| it as f64 / self.capacity as f64));
        let (mut proved, mut work) = (dot(&prices, &self.needs), 0);
        while work < most_work {
            progress.report(0.0)?;
            work += WORK_A_STEP + (rows * rows) as u64;
            let cheapest = (0..rows).min_by(|&a, &b| basis.prices[a].total_cmp(&basis.prices[b]));
            let column = match cheapest.filter(|&item| basis.prices[item] < -NEGLIGIBLE) {
                Some(item) => Column::Surplus(item),
                None => {
                    let knapsack = Knapsack::solve(self.capacity, &self.sizes, &basis.prices);
                    work += knapsack.work();
                    let dearest = knapsack.price();
                    let proof = dot(&basis.prices, &self.needs) / dearest;
                    if proof > proved {
                        proved = proof;
                        prices = Vec::from_iter(basis.prices.iter().map(|price| price / dearest));
                    }
                    Column::Pattern(knapsack.items())
                }
            };
            if !basis.enter(column) {
                break;
            }
        }
        let pattern = |(column, height)| match column {
            Column::Pattern(items) => Some((items, height)),
            Column::Surplus(_) => None,
        };
        let patterns = basis.columns.into_iter().zip(basis.heights).filter_map(pattern).collect();
        Ok(Solution { patterns, prices })
    }
}

/// A variable of the program.
enum Column {
    Pattern(Vec<usize>),
    /// Height of this size beyond its need. It costs nothing.
    Surplus(usize),
}

/// One column for each size, which together meet the needs exactly.
struct Basis {
    columns: Vec<Column>,
    heights: Vec<f64>,
    /// For each size, how the heights would change if it needed 1 more.
    inverse: Vec<Vec<f64>>,
    /// For each size, how the total height would change.
    prices: Vec<f64>,
}

impl Basis {
    /// Each size has a pattern of its own, with as many abreast as fit.
    fn new(CuttingStock { capacity, sizes, needs }: &CuttingStock) -> Self {
        let prices = Vec::from_iter(sizes.iter().map(|size| 1.0 / (capacity / size) as f64));
        let alone = |item: usize| {
            (0..sizes.len()).map(|it| if it == item { prices[it] } else { 0.0 }).collect()
        };
        // Equal needs would tie, and the method could then go round in a circle.
        let nudged = |item: usize| needs[item] * (1.0 + NEGLIGIBLE * (item * item % 1009) as f64);
        Self {
            columns: (0..)
                .zip(sizes)
                .map(|(item, size)| Column::Pattern(vec![item; capacity / size]))
                .collect(),
            heights: (0..sizes.len()).map(|item| nudged(item) * prices[item]).collect(),
            inverse: (0..sizes.len()).map(alone).collect(),
            prices,
        }
    }

    /// Raises a new column until an old one falls to zero, and swaps them. Returns false if that
    /// gains nothing, or if none falls, which only rounding errors can cause.
    fn enter(&mut self, column: Column) -> bool {
        let (items, supply, cost) = match &column {
            Column::Pattern(items) => (&items[..], 1.0, 1.0),
            Column::Surplus(item) => (std::slice::from_ref(item), -1.0, 0.0),
        };
        // For each unit of the new column, the total height falls by `gain`, and each column's own
        // by its `direction`.
        let gain = supply * items.iter().map(|&item| self.prices[item]).sum::<f64>() - cost;
        if gain <= NEGLIGIBLE {
            return false;
        }
        let mut direction = vec![0.0; self.heights.len()];
        for equals in items.chunk_by(|a, b| a == b) {
            add_multiple(&mut direction, supply * equals.len() as f64, &self.inverse[equals[0]]);
        }
        let falling = (0..direction.len()).filter(|&at| direction[at] > 100.0 * NEGLIGIBLE);
        let reach = |at: usize| (self.heights[at].max(0.0) / direction[at], at);
        let Some((height, leaving)) = falling.map(reach).min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return false;
        };
        for (changes, price) in self.inverse.iter_mut().zip(&mut self.prices) {
            let change = changes[leaving] / direction[leaving];
            // Most are zero but for rounding, and skipping those saves most of the time.
            if change.abs() > 1e-14 {
                add_multiple(changes, -change, &direction);
                *price -= change * gain;
            }
            changes[leaving] = change;
        }
        add_multiple(&mut self.heights, -height, &direction);
        (self.columns[leaving], self.heights[leaving]) = (column, height);
        true
    }
}

fn add_multiple(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// Checks that the patterns fit and meet the needs, and that none could cost more than 1.
    /// Returns their height, and the height that the prices prove.
    fn checked(stock: &CuttingStock, most_work: u64) -> (f64, f64) {
        let Solution { patterns, prices } =
            stock.solve_within(most_work, Progress::UNHEARD).unwrap();
        let mut supplies = vec![0.0; stock.sizes.len()];
        for (items, height) in &patterns {
            assert!(items.iter().map(|&item| stock.sizes[item]).sum::<usize>() <= stock.capacity);
            items.iter().for_each(|&item| supplies[item] += height);
        }
        assert!(supplies.iter().zip(&stock.needs).all(|(supply, need)| supply + 1e-9 >= *need));
        let knapsack = Knapsack::solve(stock.capacity, &stock.sizes, &prices);
        assert!(knapsack.price() <= 1.0 + 1e-9);
        (patterns.iter().map(|(_, height)| height).sum(), dot(&prices, &stock.needs))
    }

    #[test]
    fn the_example_is_solved_unless_the_work_runs_out() {
        let stock = CuttingStock { capacity: 10, sizes: vec![3, 4], needs: vec![6.0, 7.0] };
        for (work, height, proved) in [(1 << 20, 5.0, 5.0), (0, 5.5, 4.6)] {
            let found = checked(&stock, work);
            assert!((found.0 - height).abs() + (found.1 - proved).abs() < 1e-6, "{found:?}");
        }
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        #[test]
        fn the_prices_prove_the_patterns_least(
            needs in prop::collection::btree_map(1..=60usize, 1..4u8, 0..40),
            steps in 0..30u64,
        ) {
            let (sizes, needs) = needs.into_iter().map(|(size, need)| (size, f64::from(need))).unzip();
            let stock = CuttingStock { capacity: 60, sizes, needs };
            let (height, proved) = checked(&stock, 1 << 30);
            assert!(height - proved <= 1e-5 * height);
            checked(&stock, steps * WORK_A_STEP);
        }
    }
}
