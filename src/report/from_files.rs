//! Results files, as the library's callers read them.

use std::path::PathBuf;

use super::answer::{Circumstances, Unfinished};
use super::footprint::memory_to_summarise;
use super::gathered::Report;
use super::selection::Selection;
use super::summary::report_tally;
use crate::algorithms::Algorithm;
use crate::plan::{Axis, Filter};
use crate::results::{HeldRows, PlanCompletion, RecordedPlans, Row, TrialFiles};
use crate::statistics::Measure;
use crate::support::command::Spelling;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::memory;
use crate::support::monitor::{Monitor, WarnOnStderr};
use crate::support::words::{all_of, counted};

/// What reading some files has found.
pub(crate) struct Reading {
    pub(crate) report: Report,
    /// How much of their recorded plans the chosen series hold.
    pub(crate) completions: Vec<PlanCompletion>,
    pub(crate) plans: RecordedPlans,
    pub(super) held: HeldRows,
}

/// The rows of which [`Reading`] records that they are there.
#[derive(Clone, Copy)]
pub(crate) enum Recorded {
    /// Those that could belong to a recorded plan.
    Planned,
    /// All of them, which takes memory for each seed.
    All,
}

/// Some results files, of any released format. A trial that is given twice counts once.
#[must_use]
pub struct Results<'a> {
    pub(super) paths: Vec<PathBuf>,
    pub(super) min_n: u64,
    pub(super) baseline: Vec<String>,
    pub(super) series: Vec<String>,
    pub(super) of: Option<String>,
    pub(super) pools_engines: bool,
    /// What the command line calls the choice of series.
    series_flag: &'static str,
    monitor: &'a dyn Monitor,
}

impl<'a> Results<'a> {
    /// Nothing is read yet. Any warning will go to standard error.
    pub fn new(paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            paths: paths.into_iter().map(Into::into).collect(),
            min_n: 1,
            baseline: Vec::new(),
            series: Vec::new(),
            of: None,
            pools_engines: false,
            series_flag: "--series",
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
        self.baseline_series([algorithm.name()])
    }

    /// The series that the report compares the others with, such as `["a", "d=2*sqrt"]`. Each
    /// condition is written as for the command line's `--baseline`.
    pub fn baseline_series(self, conditions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { baseline: conditions.into_iter().map(Into::into).collect(), ..self }
    }

    /// The series that the report is to hold, such as `["a,storeys", "k=1"]`. Each condition is
    /// written as for the command line's `--series`. [`for_each`](Self::for_each) still shows every row.
    pub fn series(self, conditions: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { series: conditions.into_iter().map(Into::into).collect(), ..self }
    }

    /// The column that the report is of, in place of the waste: `h1`, `h2`, `overflow` for their sum,
    /// `overflow_height`, `container_waste`, `n1`, `n2` or `height`. Series that lack it are left out.
    pub fn of(self, column: impl Into<String>) -> Self {
        Self { of: Some(column.into()), ..self }
    }

    /// Whether the report makes one series of rows that differ only in their engine. Each N then
    /// takes the engine that has more trials there, or else the direct one.
    pub fn pool_engines(self, pools_engines: bool) -> Self {
        Self { pools_engines, ..self }
    }

    pub(crate) fn series_flag(self, series_flag: &'static str) -> Self {
        Self { series_flag, ..self }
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
    /// A file cannot be read, two different rows give one trial, there are no rows, or none has
    /// the chosen series, baseline or column.
    pub fn report(&self) -> Result<Report> {
        Ok(self.read(Recorded::Planned, &self.monitor)?.report)
    }

    pub(crate) fn read(&self, recorded: Recorded, listener: &dyn Listener) -> Result<Reading> {
        let plans = RecordedPlans::read(&self.paths)?;
        let defaults = plans.defaults();
        let [series, baseline] =
            [&self.series, &self.baseline].map(|it| Filter::new(it, defaults.clone()));
        let [series_name, baseline_name, of_name, pool_name] = match listener.spelling() {
            Spelling::Flags => [self.series_flag, "--baseline", "--of", "--pool-engines"],
            Spelling::Methods => ["`series`", "`baseline`", "`of`", "`pool_engines`"],
        };
        let measure = self.of.as_deref().map_or(Ok(Measure::Waste), Measure::named);
        let measure = measure.map_err(|error| error.at(of_name))?;
        if self.pools_engines && baseline.axes().any(|axis| axis == Axis::ENGINE) {
            refuse!(
                "{baseline_name}: {pool_name} leaves no engines to compare; drop one of the two"
            );
        }
        let new_sinks = || {
            let held = match recorded {
                Recorded::Planned => plans.new_record(),
                Recorded::All => HeldRows::default(),
            };
            Selection::new(
                &series,
                (report_tally(measure, baseline.clone()).checking_memory(), held),
            )
        };
        let (selection, irregularities) = TrialFiles::new(&self.paths, listener).read(new_sinks)?;
        irregularities.warn(listener);
        let series_left_out = selection.check().map_err(|error| error.at(series_name))?;
        let (mut tally, held) = selection.sink;
        tally.finish();
        let without_measure = all_of(tally.without_measure.iter().map(|algo| format!("`{algo}`")));
        if tally.cells.is_empty() && !without_measure.is_empty() {
            refuse!(
                "{of_name}: only algorithms with the paper's containers have {}, and these rows are \
                 of {without_measure}; choose s_sp or height",
                measure.name()
            );
        } else if tally.cells.is_empty() {
            let names: Vec<_> = self.paths.iter().map(|path| path.display().to_string()).collect();
            refuse!("there are no rows in {}; let the sweep run first", names.join(", "));
        }
        baseline.check_names(tally.cells.keys()).map_err(|error| match series_left_out {
            _ if !without_measure.is_empty() => {
                error.at(format!("{baseline_name}, among the series that have {}", measure.name()))
            }
            0 => error.at(baseline_name),
            _ => error.at(format!("{baseline_name}, among the series that {series_name} keeps")),
        })?;
        if self.pools_engines {
            tally.pool_engines();
        }
        memory::check(memory_to_summarise(tally.cells.keys(), measure), || {
            format!("a report of {}", counted(tally.cells.len() as u64, "cell"))
        })?;

        let mut completions = Vec::from_iter(plans.completions(&held));
        completions.iter_mut().for_each(|plan| plan.cells.retain(|(cell, ..)| series.keeps(cell)));
        completions.retain(|plan| !plan.cells.is_empty());
        let circumstances = Circumstances { unfinished: shortfall(&completions), series_left_out };
        let report = Report::new(tally, &defaults, self.min_n, circumstances);
        Ok(Reading { report, completions, plans, held })
    }
}

fn shortfall(completions: &[PlanCompletion]) -> Option<Unfinished> {
    let totals = || completions.iter().map(PlanCompletion::totals);
    let unfinished = Unfinished {
        missing_rows: totals().map(|(_, missing)| missing).sum(),
        planned_rows: totals().map(|(done, missing)| done + missing).sum(),
        awaits_pilot: completions.iter().any(|plan| plan.awaits_pilot),
        absent_shards: completions.iter().map(|plan| plan.absent_shards).sum(),
    };
    (unfinished.missing_rows + unfinished.absent_shards > 0 || unfinished.awaits_pilot)
        .then_some(unfinished)
}
