//! Results files, as the library's callers read them.

use std::path::PathBuf;

use super::findings::Report;
use super::footprint::memory_to_summarise;
use super::summary::waste_tally;
use crate::algorithms::Algorithm;
use crate::results::{PlanCompletion, RecordedPlans, Row, TrialFiles};
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::memory;
use crate::support::monitor::{Monitor, WarnOnStderr};
use crate::support::words::{choose, counted};

/// Some results files, of any released format. A trial that is given twice counts once.
#[must_use]
pub struct Results<'a> {
    paths: Vec<PathBuf>,
    min_n: u64,
    baseline: Option<Algorithm>,
    monitor: &'a dyn Monitor,
}

impl<'a> Results<'a> {
    /// Nothing is read yet. Any warning will go to standard error.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            paths: paths.into_iter().map(Into::into).collect(),
            min_n: 1,
            baseline: None,
            monitor: &WarnOnStderr,
        }
    }

    /// Who hears the warnings, and may stop the reading.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The least N that the report's fits of growth use.
    pub fn min_n(self, min_n: u64) -> Self {
        Self { min_n, ..self }
    }

    /// The algorithm that the report compares the others with, in place of `a`.
    pub fn baseline(self, algorithm: Algorithm) -> Self {
        Self { baseline: Some(algorithm), ..self }
    }

    /// Shows each row to `take`, in the order of a sweep's file, in bounded memory.
    ///
    /// # Errors
    /// A file cannot be read, two different rows give one trial, or `take` fails.
    pub fn for_each(&self, take: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        TrialFiles::new(&self.paths, &self.monitor).for_each(take)
    }

    /// Summarises the rows.
    ///
    /// # Errors
    /// A file cannot be read, two different rows give one trial, or there are no rows.
    pub fn report(&self) -> Result<Report> {
        Ok(self.report_with_completion(&self.monitor)?.0)
    }

    /// Also counts how much of their recorded plans the files hold.
    pub(crate) fn report_with_completion(
        &self,
        listener: &dyn Listener,
    ) -> Result<(Report, Vec<PlanCompletion>)> {
        let plans = RecordedPlans::read(&self.paths)?;
        let new_sinks = || (waste_tally(self.baseline).checking_memory(), plans.new_record());
        let ((tally, held), _) = TrialFiles::new(&self.paths, listener).read(new_sinks)?;
        if tally.cells.is_empty() {
            let names: Vec<_> = self.paths.iter().map(|path| path.display().to_string()).collect();
            refuse!("there are no rows in {}; let the sweep run first", names.join(", "));
        }
        if let Some(baseline) = self.baseline {
            let present = std::collections::BTreeSet::from_iter(
                tally.cells.keys().map(|cell| cell.series.algo),
            );
            choose("baseline", baseline.name(), &Vec::from_iter(present), Algorithm::name)?;
        }
        memory::check(memory_to_summarise(tally.cells.keys()), || {
            format!("a report of {}", counted(tally.cells.len() as u64, "cell"))
        })?;

        Ok((Report::new(tally, &plans.defaults(), self.min_n), plans.completions(&held).collect()))
    }
}
