//! Which of a report's intervals cannot be trusted, and how many trials should mend that.

use std::collections::BTreeSet;

use super::excess::pairs_with_bound;
use crate::plan::Cell;
use crate::statistics::paper::PaperTally;
use crate::statistics::{CellTally, Measure, Moments, reliable_intervals, trials_to_trust};

/// The cells of one series with their sums, by ascending N.
pub(super) type SeriesTallies<'a> = [(&'a Cell, &'a CellTally<PaperTally>)];
type Sums = fn(&CellTally<PaperTally>) -> Moments;

/// The columns of the table of the overflow. Their tails differ, so each is judged by itself.
const OF_OVERFLOW: [(Measure, Sums); 5] = [
    (Measure::H1, |it| it.further.h1),
    (Measure::H2, |it| it.further.h2),
    (Measure::Overflow, |it| it.further.overflow),
    (Measure::OverflowHeight, |it| it.further.overflow_height),
    (Measure::ContainerWaste, |it| it.further.container_waste),
];

#[derive(Default)]
pub(super) struct Doubts {
    /// For the column that the report is of.
    main: Doubtful,
    excess: Doubtful,
    overflow: [Doubtful; OF_OVERFLOW.len()],
}

#[derive(Default)]
struct Doubtful {
    cells: BTreeSet<Cell>,
    trials_to_trust: Option<u64>,
}

impl Doubtful {
    /// Takes the cells of one series.
    fn judge<'a>(&mut self, series: impl Iterator<Item = (&'a Cell, Moments)>) {
        let (cells, values): (Vec<&Cell>, Vec<_>) = series.unzip();
        let answers = reliable_intervals(&values);
        if answers.contains(&false) {
            self.trials_to_trust = self.trials_to_trust.max(Some(trials_to_trust(&values)));
        }
        let doubtful = cells.into_iter().zip(answers).filter(|(_, is_reliable)| !is_reliable);
        self.cells.extend(doubtful.map(|(cell, _)| *cell));
    }
}

impl Doubts {
    pub(super) fn judge(&mut self, series: &SeriesTallies, measure: Measure) {
        self.main.judge(series.iter().map(|&(cell, tally)| (cell, tally.values)));
        self.excess.judge(series.iter().filter_map(|&(cell, tally)| {
            Some((cell, pairs_with_bound(cell, tally, measure)?.differences))
        }));
        if series.iter().any(|(_, tally)| tally.further.overflow.count > 1) {
            for (doubtful, (_, sums)) in self.overflow.iter_mut().zip(OF_OVERFLOW) {
                doubtful.judge(series.iter().map(|&(cell, tally)| (cell, sums(tally))));
            }
        }
    }

    pub(super) fn is_reliable(&self, cell: &Cell) -> bool {
        !self.main.cells.contains(cell)
    }

    pub(super) fn is_excess_reliable(&self, cell: &Cell) -> bool {
        !self.excess.cells.contains(cell)
    }

    pub(super) fn of_overflow(&self, cell: &Cell) -> Vec<Measure> {
        let columns = self.overflow.iter().zip(OF_OVERFLOW);
        columns.filter(|(it, _)| it.cells.contains(cell)).map(|(_, (column, _))| column).collect()
    }

    /// The trials in each cell that should leave no interval of the main column or of the excess
    /// doubtful, if one is now.
    pub(super) fn trials_to_trust(&self) -> Option<u64> {
        self.main.trials_to_trust.max(self.excess.trials_to_trust)
    }

    pub(super) fn trials_to_trust_overflow(&self) -> Option<u64> {
        self.overflow.iter().filter_map(|it| it.trials_to_trust).max()
    }
}
