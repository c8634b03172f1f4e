//! Judges a file's last row when it has no line end. Editors drop that too, so alone it proves
//! nothing, but a row that was cut inside its last field can look whole.

use super::columns::ColumnSet;
use super::row::Row;
use crate::random::Trial;
use crate::support::monitor::Progress;
use crate::workload::{Draws, Engine, Law, Sizes};

/// The largest N at which a doubtful row is checked by running its trial again.
const LARGEST_RERUN: u64 = 100_000_000;

/// The last field is `first_spill` in format 1, and `sizes` in format 2.
pub(super) fn was_cut_short(row: &Row, columns: ColumnSet) -> bool {
    // In any later format, `effort=1` could be the start of `effort=10`, and nothing shows which.
    if !ColumnSet::FORMAT_2.covers(columns) {
        return true;
    }
    let (cell, series) = (row.cell, row.cell.series);
    let Some(distribution) = series.sizes.distribution(&[]) else {
        // A hash has a fixed length, so a field that ends in one and could be read is whole. After
        // a table of widths, only a law of heights that ends in a number can have lost its end.
        return matches!(series.sizes, Sizes::Laws { heights, .. }
            if heights != Law::UNIFORM && heights.table_id().is_none());
    };
    let trial = Trial { seed: row.seed, n: cell.n, trial: row.trial };
    if columns == ColumnSet::FORMAT_2 {
        // One law's name can be the start of another's, but they give different areas.
        let area =
            || trial.rectangles().map(|next| distribution.resized(next).area()).sum::<u128>();
        let differs =
            || (distribution.scale().area(area().into(), 1) / row.outcome.area - 1.0).abs() > 1e-9;
        return series.engine == Engine::Direct && (cell.n > LARGEST_RERUN || differs());
    }
    let Some(overflow) = row.outcome.overflow else { return false };
    if overflow.first_spill.is_some_and(|position| position > cell.n / 10) {
        return false;
    } else if cell.n > LARGEST_RERUN {
        return true;
    }
    let draws = Draws { engine: series.engine, ..Draws::new(trial, &distribution) };
    let rerun = cell.setup().and_then(|setup| setup.simulate_draws(&draws, Progress::UNHEARD));
    rerun.is_ok_and(|rerun| {
        rerun.outcome.area == row.outcome.area
            && rerun.outcome.overflow.is_some_and(|rerun| rerun.first_spill != overflow.first_spill)
    })
}
