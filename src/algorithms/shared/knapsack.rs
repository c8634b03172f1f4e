//! The dearest set of items that fits a capacity, with any number of copies of each.

use std::ops::Add;

pub(crate) struct Knapsack<'a, T> {
    /// Ascending, and from 1 to the capacity.
    sizes: &'a [usize],
    prices: &'a [T],
    /// For each capacity from 0 up, the greatest price of items that fit it.
    dearest: Vec<T>,
    /// The items that are dearer than any set of smaller ones that fits in their place.
    useful: Vec<usize>,
}

impl<'a, T: Copy + Default + PartialOrd + Add<Output = T>> Knapsack<'a, T> {
    /// With the sizes 3 and 4 at prices of 1 and 2, a capacity of 7 holds a price of 3, and one of 10
    /// holds a price of 4.
    pub(crate) fn solve(capacity: usize, sizes: &'a [usize], prices: &'a [T]) -> Self {
        let (mut dearest, mut useful) = (vec![T::default(); capacity + 1], Vec::new());
        for (item, (&size, &price)) in sizes.iter().zip(prices).enumerate() {
            if price > dearest[size] {
                useful.push(item);
                // Each stretch of `size` capacities depends only on the one before, so the inner
                // loop becomes vector code.
                for start in (size..=capacity).step_by(size) {
                    let (smaller, larger) = dearest.split_at_mut(start);
                    for (best, &without) in larger.iter_mut().zip(&smaller[start - size..]) {
                        *best = if without + price > *best { without + price } else { *best };
                    }
                }
            }
        }
        Self { sizes, prices, dearest, useful }
    }

    /// About how many additions it took.
    pub(crate) fn work(&self) -> u64 {
        (self.useful.len() * self.dearest.len()) as u64
    }

    /// The greatest price of items that fit.
    pub(crate) fn price(&self) -> T {
        self.dearest[self.dearest.len() - 1]
    }

    /// The items that have that price. Where there is a choice, the larger are taken.
    pub(crate) fn items(&self) -> Vec<usize> {
        let (mut items, mut capacity) = (Vec::new(), self.dearest.len() - 1);
        loop {
            let fitting = self.useful.iter().take_while(|&&item| self.sizes[item] <= capacity);
            let with = |&item: &usize| {
                (self.dearest[capacity - self.sizes[item]] + self.prices[item], item)
            };
            let best = fitting.map(with).reduce(|a, b| if a.0 > b.0 { a } else { b });
            let Some((_, item)) = best else { return items };
            items.push(item);
            capacity -= self.sizes[item];
        }
    }
}
