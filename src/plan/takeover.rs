//! Which stored versions of a user's algorithm a plan takes for its own.
//!
//! A version may say less than another: release 0.1 stored no answers, and a slow algorithm may not
//! finish every probe.
//!
//! | the stored version | then |
//! |---|---|
//! | is the start of today's | Its rows take today's, once the sweep's spot check has passed. |
//! | starts with today's | The probes run again with more time, and must give the rest. |
//!
//! So a new row carries only answers that today's algorithm has given.

use std::collections::BTreeMap;

use super::axis::SeriesKey;
use super::stored::StoredPlan;
use crate::algorithms::{Algorithm, Version};
use crate::support::error::Result;
use crate::support::events::Listener;

pub(crate) struct Takeover {
    /// The plan's version of each algorithm that is not built in.
    ours: BTreeMap<Algorithm, Version>,
    /// Versions on record whose code is ours, although its hash is another.
    of_same_code: BTreeMap<Algorithm, Version>,
}

impl Takeover {
    /// `recorded` is the plan beside the results file.
    pub(crate) fn new(plan: &StoredPlan, recorded: Option<&StoredPlan>) -> Self {
        let (ours, mut of_same_code) = (plan.bindings.versions.clone(), BTreeMap::new());
        if let Some(recorded) = recorded {
            for &algo in ours.keys().filter(|&&algo| is_renamed_class(algo, recorded)) {
                of_same_code.insert(algo, recorded.bindings.version_of(algo));
            }
        }
        Self { ours, of_same_code }
    }

    /// Gives a stored series the plan's version, if it may have been that. Returns whether it changed.
    pub(crate) fn apply(&self, series: &mut SeriesKey) -> bool {
        let Some(&ours) = self.ours.get(&series.algo) else { return false };
        let mut stored = series.version;
        if self.of_same_code.get(&series.algo) == Some(&stored) {
            stored.code = ours.code;
        }
        let is_taken = series.version != ours && stored.is_start_of(ours);
        if is_taken {
            series.version = ours;
        }
        is_taken
    }

    /// The same for every cell of a recorded plan, so that the two plans can be compared.
    pub(crate) fn applied_to(&self, recorded: &StoredPlan) -> StoredPlan {
        let mut taken = recorded.clone();
        for cell in &mut taken.cells {
            self.apply(&mut cell.series);
        }
        taken
    }
}

impl StoredPlan {
    /// Probes again each algorithm that has finished fewer probes today than it has on record.
    pub(crate) fn lengthen_versions(
        &mut self,
        recorded: &Self,
        listener: &dyn Listener,
    ) -> Result<()> {
        for (algo, ours) in self.bindings.versions.clone() {
            let on_record = recorded.bindings.version_of(algo);
            if ours != on_record && ours.is_start_of(on_record) {
                listener.inform(&format!(
                    "The version of `{algo}` on record is longer, so its probes run again with more time."
                ));
                self.set_version(algo, algo.version_with_patience()?);
            }
        }
        Ok(())
    }

    /// This plan as it would be with the algorithms of `other`, whatever has changed in them.
    pub(crate) fn with_versions_of(&self, other: &Self) -> Self {
        let mut plan = self.clone();
        for (&algo, &version) in &other.bindings.versions {
            plan.set_version(algo, version);
        }
        plan
    }
}

/// Release 0.1 told a changed class apart by a hyphen and a hash at the end of its command.
fn is_renamed_class(algo: Algorithm, recorded: &StoredPlan) -> bool {
    let Some(class) = algo.program().filter(|it| it.options().is_class) else { return false };
    let former = recorded.settings.program.get(algo.name());
    former.is_some_and(|former| former.starts_with(&format!("{}-", class.command)))
}
