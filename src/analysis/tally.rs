//! Running sums over rows, in memory that grows only with the number of cells.

use std::collections::BTreeMap;

use super::cell_tally::CellTally;
use super::pairing::{Comparison, Pairs};
use crate::error::{Result, refuse};
use crate::limits;
use crate::plan::{Cell, Defaults};
use crate::results::{Row, RowSink};
use crate::words::grouped;

/// The cells so far share this many values for their quantiles, within the bounds for one cell.
const QUANTILE_VALUES: usize = 1 << 22;
const VALUES_A_CELL: (usize, usize) = (128, 1 << 17);

/// The sums of every cell. Seeds are pooled.
#[derive(Default)]
pub(crate) struct Tally {
    pub(super) cells: BTreeMap<Cell, CellTally>,
    /// The defaults of parameters, for algorithms that this program lacks.
    pub(crate) defaults: Defaults,
    /// The algorithm that ratios are to, if the user has chosen one.
    baseline: Option<crate::Algorithm>,
    /// The latest rows, which share their N, seed and trial. They are paired once all have come.
    same_draws: Vec<Row>,
    /// The number of cells that there were when partners were last chosen.
    partnered: usize,
}

impl RowSink for Tally {
    fn add(&mut self, row: &Row) -> Result<()> {
        if self.cells.len() as u64 > limits::CELLS {
            refuse!(
                "the rows are past the limit of {} cells; report on fewer files",
                grouped(limits::CELLS)
            );
        }
        let capacity =
            (QUANTILE_VALUES / (self.cells.len() + 1)).clamp(VALUES_A_CELL.0, VALUES_A_CELL.1);
        if self.same_draws.last().is_some_and(|last| last.draws() != row.draws()) {
            self.pair_latest_rows();
        }
        self.cells.entry(row.cell).or_insert_with(|| CellTally::new(&row.cell)).add(row, capacity);
        self.same_draws.push(*row);
        Ok(())
    }
}

impl Tally {
    pub(super) fn against(baseline: Option<crate::Algorithm>) -> Self {
        Self { baseline, ..Self::default() }
    }

    /// After the last row. Cells that share no trial get their partners too.
    pub(super) fn finish(&mut self) {
        self.pair_latest_rows();
        self.choose_partners(0);
    }

    fn pair_latest_rows(&mut self) {
        if self.same_draws.len() > 1 {
            if self.partnered < self.cells.len() {
                self.choose_partners(self.same_draws[0].cell.n);
            }
            for row in &self.same_draws {
                let tally = self.cells.get_mut(&row.cell).expect("every row has been added");
                tally.pairs.iter_mut().flatten().for_each(|pairs| pairs.add(row, &self.same_draws));
            }
        }
        self.same_draws.clear();
    }

    /// A cell may first appear in a late trial. If it is a better partner, pairing starts again.
    fn choose_partners(&mut self, least_n: u64) {
        self.partnered = self.cells.len();
        let mut cells =
            Vec::from_iter(self.cells.keys().rev().take_while(|cell| cell.n >= least_n).copied());
        cells.reverse();
        for peers in cells.chunk_by(|a, b| (a.n, a.series.sizes) == (b.n, b.series.sizes)) {
            for cell in peers {
                let tally = self.cells.get_mut(cell).expect("the cell is one of these");
                for (comparison, pairs) in Comparison::ALL.into_iter().zip(&mut tally.pairs) {
                    let partner = comparison.partner(cell, peers, self.baseline);
                    if partner != pairs.map(|pairs| pairs.partner) {
                        *pairs = partner.map(Pairs::with);
                    }
                }
            }
        }
    }
}
