//! Numbers cells as they are met, so that what is kept for each can lie in a list.

use std::collections::BTreeMap;

use super::cell::Cell;

/// Rows go round the cells of one N, trial by trial. So a cell is first taken for the one that
/// followed its forerunner last time, and is searched for only if it is not.
#[derive(Default)]
pub(crate) struct CellNumbers {
    cells: Vec<Cell>,
    numbers: BTreeMap<Cell, usize>,
    /// For each cell, the number of the one that followed it.
    followers: Vec<usize>,
    latest: usize,
}

impl CellNumbers {
    /// The cells, by their numbers.
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The cells in order, with their numbers.
    pub(crate) fn by_cell(&self) -> &BTreeMap<Cell, usize> {
        &self.numbers
    }

    /// A new cell gets the least number that is unused.
    pub(crate) fn number_of(&mut self, cell: &Cell) -> usize {
        if let Some(&guess) = self.followers.get(self.latest)
            && self.cells[guess] == *cell
        {
            self.latest = guess;
            return guess;
        }
        let number = *self.numbers.entry(*cell).or_insert(self.cells.len());
        if number == self.cells.len() {
            self.cells.push(*cell);
            self.followers.push(number);
        }
        self.followers[self.latest] = number;
        self.latest = number;
        number
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::CellNumbers;
    use crate::plan::{Cell, SeriesKey};

    #[test]
    fn cells_in_any_order_are_numbered_by_their_first_appearance() {
        for order in itertools::repeat_n(1..=4, 6).multi_cartesian_product() {
            let (mut numbers, met) = (CellNumbers::default(), order.iter().unique().collect_vec());
            for &k in &order {
                let cell = Cell { series: SeriesKey::PLAIN, n: 100, k, d: None };
                let number = numbers.number_of(&cell);
                assert_eq!((*met[number], numbers.cells()[number]), (k, cell));
            }
        }
    }
}
