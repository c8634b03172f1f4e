//! A sweep as it is asked for: its plan, its options, and who hears from it.

use std::path::PathBuf;

use super::repeatability::warn_of_probes;
use crate::plan::Plan;
use crate::random::Kernel;
use crate::report::{ReportTally, sweep_tally};
use crate::support::events::Listener;

/// None of these changes a row.
pub(crate) struct SweepOptions {
    pub(crate) threads: usize,
    pub(crate) kernel: Kernel,
    pub(crate) overwrite: bool,
    /// The files that the settings came from, which the sweep must not overwrite.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) closing_report: ClosingReport,
}

impl Default for SweepOptions {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            kernel: Kernel::default(),
            overwrite: false,
            inputs: Vec::new(),
            closing_report: ClosingReport::Needed,
        }
    }
}

/// Whether a report of the rows follows a sweep, and so needs memory too.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ClosingReport {
    Needed,
    /// The command line makes it only to print it.
    Optional,
    LeftOut,
}

impl ClosingReport {
    pub(super) fn new_tally(self) -> Option<ReportTally> {
        (self != Self::LeftOut).then(sweep_tally)
    }
}

pub(crate) struct SweepRequest<'a> {
    pub(crate) plan: Plan,
    pub(crate) options: SweepOptions,
    pub(super) listener: &'a dyn Listener,
}

impl<'a> SweepRequest<'a> {
    pub(crate) fn new(plan: Plan, mut options: SweepOptions, listener: &'a dyn Listener) -> Self {
        plan.warnings.iter().for_each(|warning| listener.warn(warning));
        warn_of_probes(&plan.stored, listener);
        options.inputs.extend(plan.stored.sizes.paths().map(PathBuf::from));
        Self { plan, options, listener }
    }
}
