//! Numbers cells as they are met, so that what is kept for each can lie in a list.

use std::collections::BTreeMap;

use super::cell::Cell;

/// Rows go round the cells of one N, trial by trial. So the next cell is guessed, and is searched
/// for only if the guess is wrong. Take a new one for each N.
#[derive(Default)]
pub(crate) struct CellNumbers {
    cells: Vec<Cell>,
    numbers: BTreeMap<Cell, usize>,
    guess: usize,
}

impl CellNumbers {
    /// The cells, by their numbers.
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// A new cell gets the least number that is unused.
    pub(crate) fn number_of(&mut self, cell: &Cell) -> usize {
        let mut number = self.guess;
        if self.cells.get(number) != Some(cell) {
            number = *self.numbers.entry(*cell).or_insert(self.cells.len());
            self.cells.extend((number == self.cells.len()).then_some(cell));
        }
        self.guess = if number + 1 < self.cells.len() { number + 1 } else { 0 };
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
