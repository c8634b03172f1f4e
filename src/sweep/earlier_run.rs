//! What a sweep finds at its output: a recorded plan, and rows. A results file is its own checkpoint.

use std::path::{Path, PathBuf};

use super::append::StoredRows;
use super::request::{ClosingReport, SweepOptions, SweepRequest};
use crate::files::input::is_gzipped;
use crate::files::output::{self, Locked};
use crate::plan::{StoredPlan, Takeover};
use crate::results::{self, Checkpoint, recorded_plan};
use crate::support::command::flags_text;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::words::{compact, counted, first_few, quoted};

pub(super) struct EarlierRun<'a> {
    out: PathBuf,
    /// An error here stops no sweep, since the sweep brings its own plan.
    recorded: Result<Option<StoredPlan>>,
    takeover: Takeover,
    is_overwritten: bool,
    threads: usize,
    closing_report: ClosingReport,
    listener: &'a dyn Listener,
}

impl<'a> EarlierRun<'a> {
    /// Lets the request's plan go on from the one on record: finds the versions that the two share,
    /// and keeps the trials that its pilot has found.
    pub(super) fn find(request: &mut SweepRequest<'a>, out: &Path) -> Result<Self> {
        let SweepOptions { overwrite, threads, closing_report, .. } = request.options;
        let (plan, listener) = (&mut request.plan.stored, request.listener);
        let recorded = if overwrite { Ok(None) } else { recorded_plan(out) };
        let mut takeover = Takeover::new(plan, None);
        if let Ok(Some(recorded)) = &recorded {
            // A run TOML that has outlived its results file has no row to vouch for another version.
            if output::is_missing_or_empty(out) {
                plan.take_over_trials(recorded)?;
            } else {
                plan.lengthen_versions(recorded, listener)?;
                takeover = Takeover::new(plan, Some(recorded));
                plan.take_over_trials(&takeover.applied_to(recorded))?;
            }
        }
        Ok(Self {
            out: out.into(),
            recorded,
            takeover,
            is_overwritten: overwrite,
            threads,
            closing_report,
            listener,
        })
    }

    /// For a dry run, which needs no sums of the rows.
    pub(super) fn without_report(self) -> Self {
        Self { closing_report: ClosingReport::LeftOut, ..self }
    }

    /// Reads the rows, and raises the trials that a pilot has found to cover any that are there.
    pub(super) fn read_rows(&self, plan: &mut StoredPlan) -> Result<StoredRows> {
        let Self { out, takeover, threads, listener, .. } = self;
        loop {
            let mut tally = self.closing_report.new_tally();
            if self.is_overwritten {
                return Ok(StoredRows { checkpoint: Checkpoint::empty(plan), tally });
            }
            let checkpoint =
                Checkpoint::read(out, plan, takeover, *threads, &mut tally, *listener)?;
            let trials_before = plan.known_trials();
            plan.raise_trials(&checkpoint.surplus)?;
            if plan.known_trials() == trials_before {
                self.check_it_can_be_rewritten(&checkpoint, plan)?;
                return Ok(StoredRows { checkpoint, tally });
            }
        }
    }

    /// A file with the user's own columns is more than a run. So is one with notes and no plan.
    fn check_it_can_be_rewritten(&self, checkpoint: &Checkpoint, plan: &StoredPlan) -> Result<()> {
        let cause = match &checkpoint.condition.extra_column {
            _ if !checkpoint.needs_rewriting(plan) => return Ok(()),
            Some(column) => format!("has extra columns, such as {}", quoted(column)),
            None if checkpoint.condition.has_notes && matches!(self.recorded, Ok(None)) => {
                "has no run TOML, and has a title or comments".into()
            }
            None => return Ok(()),
        };
        let [out, force] = self.listener.spelling().names(["out", "force"]);
        refuse!(
            "{} {cause}, which would be lost. The file is left as it was; copy its rows to another \
             with `msp-sim merge` and give that as {out}, or start afresh with {force}",
            self.out.display()
        )
    }

    /// Writes the file afresh: in order, in today's form, and with the plan's names and versions.
    pub(super) fn rewrite(
        &self,
        locked: &mut Locked,
        StoredRows { checkpoint, tally }: &mut StoredRows,
        plan: &StoredPlan,
    ) -> Result<()> {
        let Self { out, threads, listener, .. } = self;
        let name = out.display();
        if checkpoint.has_other_names {
            listener.inform(&format!(
                "{name} has rows of the same sizes under another name; they take the new name."
            ));
        }
        if checkpoint.has_other_versions() {
            listener.inform(&format!("The rows of your algorithm in {name} take today's version."));
        }
        if is_gzipped(out) {
            listener.inform(&format!("{name} is unpacked, so that it can grow."));
        } else if !checkpoint.has_other_spellings() {
            listener.inform(&format!("{name} is rewritten in today's form, with the same values."));
        }
        *tally = None;
        let new_tally = || self.closing_report.new_tally();
        let (draft, of_all_rows) =
            results::sorted_copy(out, None, plan, *threads, new_tally, *listener)?;
        if checkpoint.condition.holds_more_than_rows {
            results::keep_original(out, *listener)?;
        }
        locked.replace(draft, *listener)?;
        *tally = of_all_rows;
        checkpoint.note_the_rewriting(locked.len());
        Ok(())
    }

    pub(super) fn has_on_record(&self, plan: &StoredPlan) -> bool {
        matches!(&self.recorded, Ok(Some(recorded))
            if recorded.asks_for_the_same(plan) && recorded.known_trials() == plan.known_trials())
    }

    /// Warns if `plan` drops unfinished rows of the plan that it replaces.
    pub(super) fn warn_if_narrower(&self, plan: &StoredPlan) {
        let (name, listener) = (self.out.display(), self.listener);
        let recorded = match &self.recorded {
            _ if output::is_missing_or_empty(&self.out) => return,
            Ok(Some(recorded)) => recorded,
            Ok(None) => return,
            Err(_) => {
                return listener.warn(&format!(
                    "the plan that is recorded for {name} cannot be read, and this one takes its place"
                ));
            }
        };
        // Every stored row has passed as one of today's versions, so no row is dropped for its version.
        let dropped = recorded.with_versions_of(plan).rows_not_in(plan);
        let mut sizes: Vec<_> = dropped.iter().map(|(cell, _)| cell.n).collect();
        sizes.dedup();
        if !dropped.is_empty() {
            listener.warn(&format!(
                "this plan is narrower than the one recorded for {name}: it drops {} of {}, at N = {}. To keep \
                 them, sweep into the same file with {}",
                counted(dropped.iter().map(|(_, rows)| rows).sum::<u64>(), "unfinished row"),
                counted(dropped.len() as u64, "cell"),
                first_few(sizes.iter().copied().map(compact), sizes.len() as u64),
                flags_text(recorded.typed_flags(), listener.spelling())
            ));
        }
    }
}
