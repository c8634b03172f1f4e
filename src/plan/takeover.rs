//! Which stored versions of a user's algorithm a plan takes for its own.
//!
//! A version may say less than another: release 0.1 stored no answers, and a slow algorithm may not
//! finish every probe. If one version is the start of the other, a file and its plan both take the
//! longer. The sweep's spot check must pass before any row is written again.

use std::collections::{BTreeMap, BTreeSet};

use super::axis::SeriesKey;
use super::stored::StoredPlan;
use crate::algorithms::{Algorithm, Version};

pub(crate) struct Takeover {
    /// What today's probes have found for each algorithm that is not built in.
    probed: BTreeMap<Algorithm, Version>,
    /// The same, or the longer version that is on record.
    ours: BTreeMap<Algorithm, Version>,
    /// Versions on record whose code is ours, although its hash is another.
    of_same_code: BTreeMap<Algorithm, Version>,
}

impl Takeover {
    /// `recorded` is the plan beside the results file. Where the two plans may have the same version,
    /// both are given the longer spelling, so that they can be compared.
    pub(crate) fn new(plan: &mut StoredPlan, recorded: Option<&mut StoredPlan>) -> Self {
        let probed = plan.choices.versions.clone();
        let mut takeover = Self { ours: probed.clone(), probed, of_same_code: BTreeMap::new() };
        let Some(recorded) = recorded else { return takeover };
        for (&algo, ours) in &mut takeover.ours {
            let on_record = recorded.choices.version_of(algo);
            if ours.is_start_of(on_record) {
                *ours = on_record;
                plan.set_version(algo, on_record);
            } else if is_renamed_class(algo, recorded) {
                takeover.of_same_code.insert(algo, on_record);
            }
        }
        for cell in &mut recorded.cells {
            takeover.apply(&mut cell.series);
        }
        takeover
    }

    /// Only a stored row can vouch for a version on record. So in both plans, every algorithm that
    /// has no rows gets the version that today's probes have found.
    pub(crate) fn undo_without_rows(
        &self,
        with_rows: &BTreeSet<Algorithm>,
        plan: &mut StoredPlan,
        recorded: Option<&mut StoredPlan>,
    ) {
        let Some(recorded) = recorded else { return };
        for (&algo, &probed) in &self.probed {
            if !with_rows.contains(&algo) {
                plan.set_version(algo, probed);
                recorded.set_version(algo, probed);
            }
        }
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
}

/// Release 0.1 told a changed class apart by a hyphen and a hash at the end of its command.
fn is_renamed_class(algo: Algorithm, recorded: &StoredPlan) -> bool {
    let Some(class) = algo.program().filter(|it| it.options().is_class) else { return false };
    let former = recorded.choices.commands.get(&algo);
    former.is_some_and(|former| former.starts_with(&format!("{}-", class.command)))
}
