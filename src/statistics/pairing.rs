//! Compares a cell with another, trial by trial, on the same rectangles.

use super::moments::Moments;
use crate::plan::Cell;
use crate::results::Row;

/// A row, with its value of the measure that is being tallied.
pub(super) struct Measured {
    pub(super) row: Row,
    pub(super) value: f64,
}

/// The trials that a cell and its partner have both run.
#[derive(Clone, Copy)]
pub(crate) struct Pairs {
    pub(crate) partner: Cell,
    /// The cell's value less the partner's.
    pub(crate) differences: Moments,
    /// The cell's values, and the partner's.
    pub(crate) values: [Moments; 2],
}

impl Pairs {
    pub(super) fn with(partner: Cell) -> Self {
        Self { partner, differences: Moments::default(), values: Default::default() }
    }

    /// `same_draws` are the rows with the N, seed and trial of `ours`, in order.
    pub(super) fn add(&mut self, ours: &Measured, same_draws: &[Measured]) {
        if let Ok(at) = same_draws.binary_search_by(|other| other.row.cell.cmp(&self.partner))
            && ours.row.has_rectangles_of(&same_draws[at].row)
        {
            self.add_pair(ours.value, same_draws[at].value);
        }
    }

    pub(super) fn add_pair(&mut self, ours: f64, theirs: f64) {
        self.differences.add(ours - theirs);
        self.values[0].add(ours);
        self.values[1].add(theirs);
    }
}
