//! Compares a cell with another, trial by trial, on the same rectangles.

use super::moments::Moments;
use crate::plan::Cell;
use crate::results::Row;

/// A row, with its value of the measure that is being tallied.
pub(super) struct Measured {
    pub(super) row: Row,
    pub(super) value: f64,
    /// Among the cells of its N.
    pub(super) cell_number: usize,
}

/// The trials that a cell and its partner have both run.
#[derive(Clone, Copy)]
pub(crate) struct Pairs {
    pub(crate) partner: Cell,
    /// The cell's value less the partner's.
    pub(crate) differences: Moments,
    /// The cell's values, and the partner's.
    pub(crate) values: [Moments; 2],
    /// The partner's place among the rows of the last trial, which is likely its place in the next.
    pub(super) place: usize,
}

impl Pairs {
    pub(super) fn with(partner: Cell) -> Self {
        Self { partner, differences: Moments::default(), values: Default::default(), place: 0 }
    }

    /// `same_draws` are the rows with the N, seed and trial of `ours`, in order.
    pub(super) fn add(&mut self, ours: &Measured, same_draws: &[Measured]) {
        if same_draws.get(self.place).is_none_or(|other| other.row.cell != self.partner) {
            match same_draws.binary_search_by(|other| other.row.cell.cmp(&self.partner)) {
                Ok(place) => self.place = place,
                Err(_) => return,
            }
        }
        let theirs = &same_draws[self.place];
        if ours.row.has_rectangles_of(&theirs.row) {
            self.add_pair(ours.value, theirs.value);
        }
    }

    pub(super) fn add_pair(&mut self, ours: f64, theirs: f64) {
        self.differences.add(ours - theirs);
        self.values[0].add(ours);
        self.values[1].add(theirs);
    }
}
