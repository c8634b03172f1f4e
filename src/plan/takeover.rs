//! Which stored versions of a user's algorithm a plan takes for its own.
//!
//! Release 0.1 stored no hash of the answers, and nor is one stored for an algorithm that is too slow
//! for its probes. The hash of the code then decides, and the sweep's spot check must pass too. Only
//! after that do the stored rows get the plan's version.

use std::collections::BTreeMap;

use super::axis::SeriesKey;
use super::stored::StoredPlan;
use crate::algorithms::{Algorithm, Version};

pub(crate) struct Takeover {
    /// The plan's version of each algorithm that is not built in.
    ours: BTreeMap<Algorithm, Version>,
    /// Versions on record whose code is ours, although its hash is another.
    of_same_code: BTreeMap<Algorithm, Version>,
}

impl Takeover {
    /// `recorded` is the plan beside the results file.
    pub(crate) fn new(plan: &StoredPlan, recorded: Option<&StoredPlan>) -> Self {
        let mut of_same_code = BTreeMap::new();
        for (&algo, command) in &plan.choices.commands {
            // Release 0.1 told a changed class apart by a hyphen and a hash after its command.
            if algo.program().is_some_and(|program| program.options().is_class)
                && let Some(recorded) = recorded
                && let Some(former) = recorded.choices.commands.get(&algo)
                && former.starts_with(&format!("{command}-"))
            {
                of_same_code.insert(algo, recorded.choices.version_of(algo));
            }
        }
        Self { ours: plan.choices.versions.clone(), of_same_code }
    }

    /// Gives a stored series the plan's version, if it may have been that. Returns whether it changed.
    pub(crate) fn apply(&self, series: &mut SeriesKey) -> bool {
        let Some(&ours) = self.ours.get(&series.algo) else { return false };
        let mut stored = series.program;
        if self.of_same_code.get(&series.algo) == Some(&stored) {
            stored.code = ours.code;
        }
        let is_taken = series.program != ours && stored.may_be(ours);
        if is_taken {
            series.program = ours;
        }
        is_taken
    }

    /// The same for the cells of a recorded plan, so that it can be compared with the new one.
    pub(crate) fn apply_to_plan(&self, recorded: &mut StoredPlan) {
        for cell in &mut recorded.cells {
            self.apply(&mut cell.series);
        }
    }
}
