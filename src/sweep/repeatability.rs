//! The warnings about a user's algorithm whose rows its version does not pin down.

use crate::algorithms::{PROBE_TIME, UNREPEATABLE, probe_n};
use crate::plan::StoredPlan;
use crate::results::Row;
use crate::support::events::Listener;

const ADVICE: &str = "So its rows may depend on chance, or on the threads and the order of trials. \
    Seed any randomness with the problem's seed, and keep no state from one trial to the next, such \
    as a list in a class or a module";

/// Says what the probes of a plan's algorithms have left in doubt.
pub(super) fn warn_of_probes(plan: &StoredPlan, listener: &dyn Listener) {
    for (algo, version) in &plan.choices.versions {
        let n = probe_n(algo.definition().map_or(0, |definition| definition.max_n));
        match version.answers {
            Some(UNREPEATABLE) => listener.warn(&format!(
                "`{algo}` is not repeatable: trial 0 of seed 1, with N = {n}, was packed in two ways. {ADVICE}"
            )),
            None => listener.warn(&format!(
                "`{algo}` did not finish a trial of N = {n} within {} s or its timeout, so its version \
                 cannot follow its answers; give it a new name whenever you change it",
                PROBE_TIME.as_secs()
            )),
            Some(_) => {}
        }
    }
}

pub(super) fn warn_unrepeatable(row: &Row, second_result: &str, listener: &dyn Listener) {
    // If its probes showed it, the sweep began with this warning.
    if row.cell.series.program.answers != Some(UNREPEATABLE) {
        listener.warn(&format!(
            "`{}` is not repeatable: trial {} of {} gave {}, and then {second_result}. {ADVICE}",
            row.cell.series.algo,
            row.trial,
            row.cell,
            numbers(row)
        ));
    }
}

pub(super) fn numbers(Row { outcome, .. }: &Row) -> String {
    format!("s_sp = {} at a height of {}", outcome.s_sp, outcome.height)
}
