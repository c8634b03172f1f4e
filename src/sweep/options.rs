//! How a plan is run. None of this changes a row.

use std::path::PathBuf;

use crate::plan::Plan;
use crate::random::Kernel;
use crate::support::events::Listener;

/// Trials wait rather than hold more than this together. One trial may hold more alone.
pub(super) const LARGEST_BUDGET: u64 = 2 << 30;

pub(crate) struct SweepOptions {
    pub(crate) threads: usize,
    pub(crate) kernel: Kernel,
    pub(crate) overwrite: bool,
    /// The files that the settings came from, which the sweep must not overwrite.
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) closing_report: ClosingReport,
    /// The bytes that running trials may hold together.
    pub(crate) memory_budget: u64,
}

impl Default for SweepOptions {
    fn default() -> Self {
        Self {
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            kernel: Kernel::default(),
            overwrite: false,
            inputs: Vec::new(),
            closing_report: ClosingReport::Needed,
            memory_budget: LARGEST_BUDGET,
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

pub(crate) struct SweepJob<'a> {
    pub(crate) plan: Plan,
    pub(crate) options: SweepOptions,
    pub(super) listener: &'a dyn Listener,
}

impl<'a> SweepJob<'a> {
    pub(crate) fn new(plan: Plan, options: SweepOptions, listener: &'a dyn Listener) -> Self {
        plan.warnings.iter().for_each(|warning| listener.warn(warning));
        Self { plan, options, listener }
    }
}
