//! Running sums over rows, in memory that grows only with the number of cells.

use std::collections::BTreeMap;

use super::cell_tally::CellTally;
use crate::error::{Result, refuse};
use crate::experiment::Cell;
use crate::experiment::grammar::DRule;
use crate::experiment::trials::{Row, RowSink};
use crate::limits;
use crate::packing::Algorithm;
use crate::words::grouped;

/// The cells so far share this many values for their quantiles, within the bounds for one cell.
const QUANTILE_VALUES: usize = 1 << 22;
const VALUES_A_CELL: (usize, usize) = (128, 1 << 17);

/// The sums of every cell. Seeds are pooled.
#[derive(Default)]
pub struct Tally {
    pub(super) cells: BTreeMap<Cell, CellTally>,
    /// Among the rows of the current draws and sizes: the first of each engine, and those of `a`,
    /// which come before the other algorithms' rows.
    firsts: Vec<Row>,
    partners: Vec<Row>,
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
        let (series, tally) = (
            row.cell.series,
            self.cells.entry(row.cell).or_insert_with(|| CellTally::new(&row.cell)),
        );
        tally.add(row, capacity);

        if self.firsts.first().is_some_and(|first| {
            first.draws() != row.draws() || first.cell.series.sizes != series.sizes
        }) {
            self.firsts.clear();
            self.partners.clear();
        }
        match self.firsts.iter().find(|first| first.cell.series.engine == series.engine) {
            Some(first) if row.has_rectangles_of(first) => tally.compare(row, first),
            Some(_) => {}
            None => self.firsts.push(*row),
        }
        if series.algo == Algorithm::A {
            self.partners.push(*row);
        } else if let Some(partner) =
            partner(&self.partners, &row.cell, series.d_rule.or(tally.partner_d))
            && row.has_rectangles_of(partner)
        {
            tally.partner_d = partner.cell.series.d_rule;
            tally.difference.add(row.outcome.s_sp - partner.outcome.s_sp);
        }
        Ok(())
    }
}

/// The row of `a` with the cell's engine and k, and with `d_rule`, or else the paper's d if it ran.
fn partner<'a>(sorted: &'a [Row], cell: &Cell, d_rule: Option<DRule>) -> Option<&'a Row> {
    let key = |cell: &Cell| (cell.series.engine, cell.k, cell.series.k_rule);
    let from = &sorted[sorted.partition_point(|row| key(&row.cell) < key(cell))..];
    let mut peers = from.iter().take_while(|row| key(&row.cell) == key(cell));
    match d_rule {
        Some(_) => peers.find(|row| row.cell.series.d_rule == d_rule),
        None => peers.min_by_key(|row| row.cell.series.d_rule),
    }
}
