//! Whether the data can tell two cells apart.
//!
//! Which cells to compare is known only at the end, so each cell keeps its first trials for pairing.

use itertools::{EitherOrBoth, Itertools};

use super::cell_tally::CellTally;
use super::moments::{Moments, student_t};
use crate::results::Row;

#[derive(Default)]
pub(super) struct FirstTrials(Vec<KeptTrial>);

struct KeptTrial {
    seed_and_trial: (u64, u64),
    area: f64,
    waste: f64,
}

impl FirstTrials {
    pub(super) fn add(&mut self, row: &Row, most: usize) {
        if self.0.len() < most {
            self.0.push(KeptTrial {
                seed_and_trial: (row.seed, row.trial),
                area: row.outcome.area,
                waste: row.outcome.s_sp,
            });
        }
    }
}

/// Whether `worse` wastes more than `better` at the 95% level, in pairs or else as two samples.
pub(crate) fn wastes_more(worse: &CellTally, better: &CellTally) -> bool {
    let mut differences = Moments::default();
    for both in worse
        .first_trials
        .0
        .iter()
        .merge_join_by(&better.first_trials.0, |a, b| a.seed_and_trial.cmp(&b.seed_and_trial))
    {
        if let EitherOrBoth::Both(a, b) = both
            && Row::is_same_area(a.area, b.area)
        {
            differences.add(a.waste - b.waste);
        }
    }
    let (a, b) = (worse.s_sp, better.s_sp);
    let unpaired = || {
        let margin = student_t((a.count.min(b.count) - 1) as f64)
            * a.standard_error()?.hypot(b.standard_error()?);
        Some(a.mean()? - b.mean()? - margin)
    };
    let pairs_are_all = differences.count == a.count.min(b.count);
    differences.interval().0 > Some(0.0) || (!pairs_are_all && unpaired() > Some(0.0))
}
