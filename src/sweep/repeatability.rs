//! The warnings about a user's algorithm whose rows its version does not pin down.

use crate::algorithms::Answers;
use crate::plan::StoredPlan;
use crate::results::Row;
use crate::support::events::Listener;

const ADVICE: &str = "So its rows may depend on chance, or on the threads and the order of trials. \
    Seed any randomness with the problem's seed, and keep no state from one trial to the next, such \
    as a list in a class or a module";

/// Says what the probes of a plan's algorithms have left in doubt.
pub(super) fn warn_of_probes(plan: &StoredPlan, listener: &dyn Listener) {
    for (algo, version) in &plan.bindings.versions {
        match version.answers {
            Answers::UNREPEATABLE => listener.warn(&format!(
                "`{algo}` is not repeatable: two runs on the same uniform rectangles gave different placements. {ADVICE}"
            )),
            Answers::Unknown => listener.warn(&format!(
                "`{algo}` did not finish even a trial of a few uniform rectangles in time, so its \
                 version cannot follow its answers; give it a new name whenever you change it"
            )),
            Answers::OfSmall(_) => listener.inform(&format!(
                "`{algo}` did not finish its probes of 256 rectangles in time, so it has a shorter version."
            )),
            Answers::OfSmallAndLarge(..) => {}
        }
    }
}

pub(super) fn warn_unrepeatable(row: &Row, second_result: &str, listener: &dyn Listener) {
    // If its probes showed it, the sweep began with this warning.
    if row.cell.series.version.answers != Answers::UNREPEATABLE {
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
