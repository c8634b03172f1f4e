//! Running sums over rows, in memory that grows only with the number of cells.

use std::collections::BTreeMap;

use super::claims::lemma2_threshold;
use super::moments::Moments;
use crate::error::{Result, refuse};
use crate::experiment::Cell;
use crate::experiment::grammar::DRule;
use crate::experiment::trials::{Row, RowSink};
use crate::limits;
use crate::packing::Algorithm;
use crate::words::grouped;

/// The sums of every cell. Seeds are pooled.
#[derive(Default)]
pub struct Tally {
    pub(super) cells: BTreeMap<Cell, CellTally>,
    /// The rows of `a` in the current sample, which come before the other algorithms' rows.
    partners: Vec<Row>,
}

#[derive(Default)]
pub(super) struct CellTally {
    pub(super) s_sp: Moments,
    pub(super) h1: Moments,
    pub(super) h2: Moments,
    pub(super) overflow: Moments,
    pub(super) overflow_height: Moments,
    pub(super) container_waste: Moments,
    pub(super) k_times_height: Moments,
    pub(super) n1: Moments,
    /// S_sp less that of `a` with the rule `partner_d`.
    pub(super) difference: Moments,
    pub(super) partner_d: Option<DRule>,
    pub(super) level_strips: Inequality,
    pub(super) split_waste: Inequality,
    pub(super) lemma2_threshold: Option<f64>,
    pub(super) early_spills: u64,
}

/// The record of an inequality that must hold on every trial.
#[derive(Clone, Copy, Default)]
pub(super) struct Inequality {
    pub(super) failures: u64,
    /// The seed and trial.
    pub(super) first_failure: Option<(u64, u64)>,
    pub(super) least_slack: Option<f64>,
}

impl Inequality {
    fn check(&mut self, row: &Row, smaller: f64, larger: f64) {
        // Equality is common, and the file's figures are rounded.
        let tolerance = 1e-9 * larger.abs().max(1.0);
        let slack = if (larger - smaller).abs() <= tolerance { 0.0 } else { larger - smaller };
        self.least_slack = Some(self.least_slack.map_or(slack, |least| least.min(slack)));
        if slack < 0.0 {
            self.failures += 1;
            self.first_failure.get_or_insert((row.seed, row.trial));
        }
    }
}

impl RowSink for Tally {
    fn add(&mut self, row: &Row) -> Result<()> {
        if self.cells.len() as u64 > limits::CELLS {
            refuse!(
                "the rows are past the limit of {} cells; report on fewer files",
                grouped(limits::CELLS)
            );
        }
        let new =
            || CellTally { lemma2_threshold: lemma2_threshold(&row.cell), ..CellTally::default() };
        let tally = self.cells.entry(row.cell).or_insert_with(new);
        tally.add(row);

        if self.partners.first().is_some_and(|partner| partner.sample() != row.sample()) {
            self.partners.clear();
        }
        if row.cell.algo == Algorithm::A {
            self.partners.push(*row);
        } else if let Some(partner) =
            partner(&self.partners, &row.cell, row.cell.d_rule.or(tally.partner_d))
        {
            tally.partner_d = partner.cell.d_rule;
            tally.difference.add(row.outcome.s_sp - partner.outcome.s_sp);
        }
        Ok(())
    }
}

/// The row of `a` with the cell's engine and k, and with `d_rule`, or else the paper's d if it ran.
fn partner<'a>(sorted: &'a [Row], cell: &Cell, d_rule: Option<DRule>) -> Option<&'a Row> {
    let key = |cell: &Cell| (cell.engine, cell.k, cell.k_rule);
    let from = &sorted[sorted.partition_point(|row| key(&row.cell) < key(cell))..];
    let mut peers = from.iter().take_while(|row| key(&row.cell) == key(cell));
    match d_rule {
        Some(_) => peers.find(|row| row.cell.d_rule == d_rule),
        None => peers.min_by_key(|row| row.cell.d_rule),
    }
}

impl CellTally {
    fn add(&mut self, row: &Row) {
        self.s_sp.add(row.outcome.s_sp);
        let Some(overflow) = row.outcome.overflow else { return };
        let (k, total) = (row.cell.k as f64, overflow.h1 + overflow.h2);
        self.h1.add(overflow.h1);
        self.h2.add(overflow.h2);
        self.overflow.add(total);
        self.overflow_height.add(overflow.height);
        self.container_waste.add(overflow.container_waste);
        self.k_times_height.add(k * overflow.height);
        self.n1.add(overflow.n1 as f64);
        self.level_strips.check(row, (overflow.height - 1.0) * k, total);
        self.split_waste.check(
            row,
            row.outcome.s_sp,
            overflow.container_waste + k * overflow.height,
        );
        let early = overflow
            .first_spill
            .zip(self.lemma2_threshold)
            .is_some_and(|(at, threshold)| (at as f64) < threshold);
        self.early_spills += u64::from(early);
    }
}
