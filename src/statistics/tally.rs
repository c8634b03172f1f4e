//! Running sums of one measure over rows, in memory that grows only with the number of cells.

use std::collections::{BTreeMap, BTreeSet};

use super::cell_tally::{CellTally, FurtherSums};
use super::contrast::Contrast;
use super::measure::Measure;
use super::pairing::{Measured, Pairs};
use super::partners::{CellIndex, Comparison};
use crate::algorithms::Algorithm;
use crate::plan::{Cell, CellNumbers, Filter};
use crate::results::{Row, RowSink};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::memory::GrowthCheck;
use crate::support::words::{counted, grouped};
use crate::workload::Engine;

/// A cell's running sums, with its place in their index and its pairs with other cells.
pub(crate) const BYTES_A_TALLY: usize = 2500;
/// A trial's share of the quantiles, and of the first trials that a cell keeps.
pub(crate) const BYTES_A_VALUE: usize = 32;
/// The cells so far share this many values for their quantiles, within the bounds for one cell.
const QUANTILE_VALUES: usize = 1 << 22;
const VALUES_A_CELL: (usize, usize) = (128, 1 << 17);

/// The values that a cell's quantiles may hold, once there are this many cells.
pub(crate) fn values_a_cell(cells: usize) -> usize {
    (QUANTILE_VALUES / (cells + 1)).clamp(VALUES_A_CELL.0, VALUES_A_CELL.1)
}

/// The sums of every cell. Seeds are pooled.
pub(crate) struct Tally<F> {
    /// Those of the latest N join the others in [`Self::finish`].
    pub(crate) cells: BTreeMap<Cell, Box<CellTally<F>>>,
    pub(crate) measure: Measure,
    /// The algorithms whose rows lack the measure, and so were passed over.
    pub(crate) without_measure: BTreeSet<Algorithm>,
    comparisons: &'static [Comparison],
    /// The latest rows, which share their N, seed and trial. They are paired once all have come.
    same_draws: Vec<Measured>,
    /// The cells with the N of the latest rows. Only they can be each other's partners.
    latest_cells: CellIndex,
    numbers: CellNumbers,
    /// The sums of those cells, by their numbers.
    latest_sums: Vec<Box<CellTally<F>>>,
    growth: Option<GrowthCheck>,
}

impl<F: FurtherSums> RowSink for Tally<F> {
    fn add(&mut self, row: &Row) -> Result<()> {
        let Some(value) = self.measure.of(row) else {
            self.without_measure.insert(row.cell.series.algo);
            return Ok(());
        };
        let cells = self.cells.len() + self.latest_sums.len();
        if cells as u64 > limits::CELLS {
            refuse!(
                "the rows are past the limit of {} cells; report on fewer files",
                grouped(limits::CELLS)
            );
        }
        let capacity = values_a_cell(cells);
        if let Some((n, seed, trial)) = self.same_draws.last().map(|last| last.row.draws()) {
            if n != row.cell.n {
                self.finish();
            } else if (seed, trial) != (row.seed, row.trial) {
                self.pair_latest_rows();
            }
        }
        let cell_number = self.numbers.number_of(&row.cell);
        if cell_number == self.latest_sums.len() {
            self.latest_sums.push(self.cells.remove(&row.cell).unwrap_or_else(|| {
                self.latest_cells.insert(row.cell);
                Box::new(CellTally::new(&row.cell, self.comparisons))
            }));
        }
        let tally = &mut self.latest_sums[cell_number];
        if let Some(growth) = self.growth.as_mut().filter(|_| tally.values.count < capacity as u64)
        {
            let bytes = if tally.values.count == 0 { BYTES_A_TALLY } else { BYTES_A_VALUE };
            growth.add(bytes, || format!("reading over {}", counted(cells as u64, "cell")))?;
        }
        tally.add(row, value, capacity);
        self.same_draws.push(Measured { row: *row, value, cell_number });
        Ok(())
    }
}

impl<F: FurtherSums> Tally<F> {
    /// `baseline` names the series that ratios are to, unless it is empty.
    pub(crate) fn new(
        measure: Measure,
        comparisons: &'static [Comparison],
        baseline: Filter,
    ) -> Self {
        let (cells, same_draws, without_measure) = Default::default();
        let latest_cells = CellIndex::new(baseline);
        Self {
            cells,
            measure,
            without_measure,
            comparisons,
            same_draws,
            latest_cells,
            numbers: CellNumbers::default(),
            latest_sums: Vec::new(),
            growth: None,
        }
    }

    /// For rows from files. A sweep knows its cells, and checks its memory before it starts.
    pub(crate) fn checking_memory(self) -> Self {
        Self { growth: Some(GrowthCheck::default()), ..self }
    }

    /// After the last row of an N. Cells that share no trial get their partners too.
    pub(crate) fn finish(&mut self) {
        self.pair_latest_rows();
        let numbers = std::mem::take(&mut self.numbers);
        self.cells.extend(numbers.cells().iter().copied().zip(self.latest_sums.drain(..)));
        for cell in self.latest_cells.cells() {
            let tally = self.cells.get_mut(cell).expect("every cell has been added");
            tally.choose_partners(cell, &self.latest_cells);
        }
        self.latest_cells.clear();
    }

    /// After the last row. Series that differ only in their engine become one, under the direct
    /// engine's name. Where both have an N, the one with more trials is kept, or else the direct one.
    /// The two are never added up, since their trials of one number are not independent.
    pub(crate) fn pool_engines(&mut self) {
        self.finish();
        // The direct engine comes first.
        for (cell, sums) in std::mem::take(&mut self.cells) {
            let pooled = cell.with_engine(Engine::Direct);
            if self.cells.get(&pooled).is_none_or(|kept| kept.values.count < sums.values.count) {
                self.cells.insert(pooled, sums);
            }
        }
        let engines =
            BTreeMap::from_iter(self.cells.iter().map(|(cell, sums)| (*cell, sums.engine)));
        for peers in Vec::from_iter(engines.keys().copied()).chunk_by(|a, b| a.n == b.n) {
            peers.iter().for_each(|&cell| self.latest_cells.insert(cell));
            for cell in peers {
                for (comparison, pairs) in
                    self.cells.get_mut(cell).into_iter().flat_map(|it| &mut it.pairs)
                {
                    // The pairs so far still serve if they are with the very rows that the partner has kept.
                    let with = |partner: Cell| match pairs.take() {
                        Some(old) if old.partner == partner.with_engine(engines[&partner]) => {
                            Pairs { partner, ..*old }
                        }
                        _ => Pairs::with(partner),
                    };
                    *pairs = self.latest_cells.partner(*comparison, cell).map(with).map(Box::new);
                }
            }
            self.latest_cells.clear();
        }
    }

    /// A cell of the tally, with the engine that its rows have.
    pub(crate) fn as_run(&self, cell: &Cell) -> Cell {
        cell.with_engine(self.cells[cell].engine)
    }

    /// Compares any two cells. Both ways round, it uses the same trials.
    pub(crate) fn contrast(&self, ours: &Cell, theirs: &Cell) -> Contrast {
        let (our_sums, their_sums) = (&self.cells[ours], &self.cells[theirs]);
        let forward = our_sums.pairs_with(theirs, their_sums);
        let Pairs { differences, values: [x, y], .. } = their_sums.pairs_with(ours, our_sums);
        let pairs = match differences.count > forward.differences.count {
            true => Pairs { differences: differences.negated(), values: [y, x], ..forward },
            false => forward,
        };
        Contrast::of(our_sums.values, their_sums.values, &pairs)
    }

    fn pair_latest_rows(&mut self) {
        if self.same_draws.len() > 1 {
            for measured @ Measured { row, cell_number, .. } in &self.same_draws {
                let tally = &mut self.latest_sums[*cell_number];
                tally.choose_partners(&row.cell, &self.latest_cells);
                for pairs in tally.pairs.iter_mut().filter_map(|(_, pairs)| pairs.as_mut()) {
                    pairs.add(measured, &self.same_draws);
                }
            }
        }
        self.same_draws.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plan::Plan;
    use crate::statistics::cell_tally::FurtherSums;
    use crate::sweep::Sweep;

    impl FurtherSums for () {
        fn new(_: &Cell) {}

        fn add(&mut self, _: &Row) {}
    }

    #[test]
    fn any_measure_is_tallied_and_paired_over_the_rows_that_have_it() {
        let algorithms = [Algorithm::A, Algorithm::A1, Algorithm::Shelf];
        let plan = Plan::builder().n([100]).algorithms(algorithms).trials(3).build().unwrap();
        let mut tally =
            Tally::<()>::new(Measure::OverflowHeight, &[Comparison::Baseline], Filter::default());
        let mut heights = Vec::new();
        let take = |row: &Row| {
            heights.extend(row.outcome.overflow.map(|overflow| overflow.height));
            tally.add(row)
        };
        Sweep::new(plan).for_each(take).unwrap();
        tally.finish();

        let [a0, b0, a1, b1, a2, b2] = heights[..] else { panic!("`shelf` has no overflow") };
        let [a, b] = Vec::from_iter(tally.cells.values())[..] else { panic!("nor any cell") };
        assert_eq!(a.max, Some(a0.max(a1).max(a2)));
        assert!((b.values.mean().unwrap() - (b0 + b1 + b2) / 3.0).abs() < 1e-12);
        let difference = b.pairs(Comparison::Baseline).unwrap().differences.mean().unwrap();
        assert!((difference - (b0 + b1 + b2 - a0 - a1 - a2) / 3.0).abs() < 1e-12);
        assert!(difference > 1.0, "one strip piles its overflow higher than ten do");
    }
}
