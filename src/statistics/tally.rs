//! Running sums over rows, in memory that grows only with the number of cells.

use std::collections::BTreeMap;

use super::cell_tally::CellTally;
use super::pairing::CellIndex;
use crate::algorithms::Algorithm;
use crate::plan::{Cell, Defaults};
use crate::report::{BYTES_A_TALLY, BYTES_A_VALUE, values_a_cell};
use crate::results::{Row, RowSink};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::memory::GrowthCheck;
use crate::support::words::{counted, grouped};

/// The sums of every cell. Seeds are pooled.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) cells: BTreeMap<Cell, Box<CellTally>>,
    /// The defaults of parameters, for algorithms that this program lacks.
    pub(crate) defaults: Defaults,
    /// The algorithm that ratios are to, if the user has chosen one.
    baseline: Option<Algorithm>,
    /// The latest rows, which share their N, seed and trial. They are paired once all have come.
    same_draws: Vec<Row>,
    /// The cells with the N of the latest rows. Only they can be each other's partners.
    latest_cells: CellIndex,
    /// For rows from files. A sweep knows its cells, and checks its memory before it starts.
    growth: Option<GrowthCheck>,
}

impl RowSink for Tally {
    fn add(&mut self, row: &Row) -> Result<()> {
        if self.cells.len() as u64 > limits::CELLS {
            refuse!(
                "the rows are past the limit of {} cells; report on fewer files",
                grouped(limits::CELLS)
            );
        }
        let cells = self.cells.len();
        let capacity = values_a_cell(cells);
        if let Some((n, seed, trial)) = self.same_draws.last().map(Row::draws) {
            if n != row.cell.n {
                self.finish();
            } else if (seed, trial) != (row.seed, row.trial) {
                self.pair_latest_rows();
            }
        }
        let tally = self.cells.entry(row.cell).or_insert_with(|| {
            self.latest_cells.insert(row.cell);
            Box::new(CellTally::new(&row.cell))
        });
        if let Some(growth) = self.growth.as_mut().filter(|_| tally.s_sp.count < capacity as u64) {
            let bytes = if tally.s_sp.count == 0 { BYTES_A_TALLY } else { BYTES_A_VALUE };
            growth.add(bytes, || format!("reading over {}", counted(cells as u64, "cell")))?;
        }
        tally.add(row, capacity);
        self.same_draws.push(*row);
        Ok(())
    }
}

impl Tally {
    pub(crate) fn of_files(baseline: Option<Algorithm>) -> Self {
        Self { baseline, growth: Some(GrowthCheck::default()), ..Self::default() }
    }

    /// After the last row of an N. Cells that share no trial get their partners too.
    pub(crate) fn finish(&mut self) {
        self.pair_latest_rows();
        let peers = std::mem::take(&mut self.latest_cells);
        for cell in peers.cells() {
            let tally = self.cells.get_mut(&cell).expect("every cell has been added");
            tally.choose_partners(&cell, &peers, self.baseline);
        }
    }

    fn pair_latest_rows(&mut self) {
        if self.same_draws.len() > 1 {
            for row in &self.same_draws {
                let tally = self.cells.get_mut(&row.cell).expect("every row has been added");
                tally.choose_partners(&row.cell, &self.latest_cells, self.baseline);
                tally.pairs.iter_mut().flatten().for_each(|pairs| pairs.add(row, &self.same_draws));
            }
        }
        self.same_draws.clear();
    }
}
