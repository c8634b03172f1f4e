//! Mentions the leap engine at most once, and only where it would help.

use std::time::Duration;

use crate::algorithms::Algorithm;
use crate::cli::terminal::Terminal;
use crate::plan::{Cell, StoredPlan};
use crate::support::words::all_of;
use crate::workload::Engine;

/// A direct sweep that is expected to take longer than this mentions the leap engine.
const LONG_RUN: Duration = Duration::from_secs(600);
/// A rough rate of one thread, for the estimate before there is a measured one.
const RECTANGLES_A_SECOND: f64 = 5e8;
/// The leap engine gains little below this N.
const LEAP_PAYS_FROM: u64 = 1_000_000;

/// `rectangles` are those that the sweep has yet to pack.
pub(super) fn mention_leap_if_long(
    plan: &StoredPlan,
    threads: usize,
    rectangles: u128,
    terminal: &Terminal,
) {
    let would_gain = |Cell { series, n, .. }| {
        series.algo.leaps()
            && series.engine == Engine::Direct
            && series.has_papers_arrivals()
            && n >= LEAP_PAYS_FROM
    };
    let trials: u64 =
        plan.rows_by_cell().filter_map(|(cell, rows)| rows.filter(|_| would_gain(cell))).sum();
    if trials == 0 {
        return;
    }
    let hint = format!(
        "note: this sweep is likely to take over ten minutes. For {}, --engine leap gives a \
         close approximation many times faster at large N.",
        all_of(Algorithm::leaping())
    );
    let busy_threads = trials.min(threads as u64);
    if rectangles as f64 / RECTANGLES_A_SECOND / busy_threads as f64 > LONG_RUN.as_secs_f64() {
        terminal.note(&hint);
    } else {
        terminal.note_if_work_outlasts(LONG_RUN, hint);
    }
}
