//! An order of rectangles, with sets of its places by width and by height.

use std::cmp::Reverse;

use crate::model::Rectangle;

/// Sizes up to this are looked up in a table.
const TABLED: u64 = 1 << 12;

pub(super) struct Order {
    /// Each rectangle with its index in arrival order.
    items: Vec<(Rectangle, usize)>,
    pub(super) widths: Sides,
    pub(super) heights: Sides,
}

impl Order {
    /// Equal keys are equal rectangles, so the order of arrival plays no part.
    pub(super) fn sorted(rectangles: &[Rectangle], key: fn(&Rectangle) -> (u128, u64)) -> Self {
        let mut items: Vec<_> = rectangles.iter().copied().zip(0..).collect();
        items.sort_by_key(|(rectangle, _)| Reverse(key(rectangle)));
        let sides = |side: fn(&Rectangle) -> u64| {
            Sides::new(items.iter().map(|(it, _)| side(it)).collect())
        };
        Self { widths: sides(|it| it.width), heights: sides(|it| it.height), items }
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    pub(super) fn at(&self, place: usize) -> Rectangle {
        self.items[place].0
    }

    pub(super) fn arrival_index(&self, place: usize) -> usize {
        self.items[place].1
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        self.widths.swap((a, self.at(a).width), (b, self.at(b).width));
        self.heights.swap((a, self.at(a).height), (b, self.at(b).height));
        self.items.swap(a, b);
    }
}

/// For one side of the rectangles, the set of places whose size is at most each value, as bits.
pub(crate) struct Sides {
    values: Vec<u64>,
    /// For each size, the number of distinct values that are at most that size. It is empty if the
    /// sizes are too large for a table.
    counts_by_size: Vec<u32>,
    /// Row r has a bit set for each place whose size is one of the r least values.
    rows: Vec<u64>,
    words: usize,
}

impl Sides {
    fn new(sizes: Vec<u64>) -> Self {
        let mut values = sizes.clone();
        values.sort_unstable();
        values.dedup();
        let tabled = values.last().copied().filter(|&largest| largest <= TABLED);
        let counts_by_size = tabled
            .iter()
            .flat_map(|&largest| 0..=largest)
            .map(|size| values.partition_point(|&it| it <= size) as u32);
        let words = sizes.len().div_ceil(64);
        let mut sides = Self {
            counts_by_size: counts_by_size.collect(),
            rows: vec![0; (values.len() + 1) * words],
            values,
            words,
        };
        for (place, size) in sizes.into_iter().enumerate() {
            let row = sides.count_up_to(size);
            sides.rows[row * words + place / 64] |= 1 << (place % 64);
        }
        (words..sides.rows.len()).for_each(|at| sides.rows[at] |= sides.rows[at - words]);
        sides
    }

    #[inline(always)]
    fn count_up_to(&self, size: u64) -> usize {
        match self.counts_by_size.len() {
            0 => self.values.partition_point(|&value| value <= size),
            tabled => self.counts_by_size[size.min(tabled as u64 - 1) as usize] as usize,
        }
    }

    /// The steps that it takes to find a size.
    pub(super) fn search_steps(&self) -> u64 {
        if self.counts_by_size.is_empty() { self.values.len().ilog2().into() } else { 0 }
    }

    /// The places whose size is at most `size`.
    #[inline(always)]
    pub(super) fn at_most(&self, size: u64) -> &[u64] {
        &self.rows[self.count_up_to(size) * self.words..][..self.words]
    }

    fn swap(&mut self, (a, size_a): (usize, u64), (b, size_b): (usize, u64)) {
        for row in self.count_up_to(size_a.min(size_b))..self.count_up_to(size_a.max(size_b)) {
            for place in [a, b] {
                self.rows[row * self.words + place / 64] ^= 1 << (place % 64);
            }
        }
    }
}
