//! Runs a few trials of a user's algorithm again, to see whether it still gives the same rows.
//!
//! Its version cannot tell that, since a change may show only at the sweep's own N, sizes or parameters.
//!
//! ```text
//! before the sweep, for the first stored trial of each cell:
//!     run it again
//!     if the row differs from the stored one:
//!         run it a few more times, after different histories
//!         all new rows agree: the algorithm has changed, so refuse the file
//!         otherwise:          it is not repeatable, so warn; but a row cannot be taken over
//! after the sweep:
//!     run the first trial that was computed again, and warn if the row differs
//! ```

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::time::{Duration, Instant};

use super::repeatability::{numbers, warn_unrepeatable};
use super::runner::{Receiver, Runner};
use super::work::ConsecutiveRows;
use crate::algorithms::{Algorithm, Version};
use crate::plan::{StoredPlan, Task};
use crate::results::{FirstRow, Row};
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Work;

/// A trial up to this N is always worth repeating after the sweep.
const SMALL_N: u64 = 100_000;
/// A larger one is repeated if its algorithm has packed this many times as much.
const LEAST_WORK_FOR_A_REPEAT: u128 = 20;
/// A trial that seems to have changed is run this many times more, as far as this time allows.
const FURTHER_TRIES: u32 = 20;
const TIME_FOR_TRIES: Duration = Duration::from_secs(1);

/// The checks of one sweep. Built-in algorithms need none.
#[derive(Default)]
pub(super) struct SpotCheck {
    /// The algorithms of which there has been a warning already.
    unrepeatable: BTreeSet<Algorithm>,
    /// For each algorithm, the first row that this sweep has computed, and the rectangles of all.
    computed: BTreeMap<Algorithm, (Row, u128)>,
}

impl SpotCheck {
    /// Checks the first stored trial of each cell of the file at `path`.
    pub(super) fn of_stored_rows(
        first_rows: &[FirstRow],
        path: &Path,
        plan: &StoredPlan,
        runner: &Runner,
    ) -> Result<Self> {
        let mut check = Self::default();
        let stored = Vec::from_iter(first_rows.iter().map(|first| first.row));
        let again = run_again(&stored, plan, runner)?;
        for (FirstRow { row: old, is_taken_over }, new) in first_rows.iter().zip(&again) {
            let algo = old.cell.series.algo;
            if agree(old, new) || (check.unrepeatable.contains(&algo) && !is_taken_over) {
                continue;
            }
            let mut others = stored.iter().filter(|row| row.cell != old.cell);
            let neighbour = others.find(|row| row.cell.series.algo == algo).unwrap_or(old);
            let Some(other) = another_result(new, neighbour, plan, runner)? else {
                return Err(refusal(old, new, path, runner));
            };
            warn_unrepeatable(new, &numbers(&other), runner.listener);
            if *is_taken_over {
                refuse!(
                    "nothing shows that today's `{algo}` is the one that wrote to {}, since it is not \
                     repeatable. The file is left as it was; use another {}",
                    path.display(),
                    runner.listener.spelling().name("out")
                );
            }
            check.unrepeatable.insert(algo);
        }
        Ok(check)
    }

    /// Computes rows for a receiver, and then repeats one trial of each of the user's algorithms.
    pub(super) fn run(
        mut self,
        tasks: impl Iterator<Item = Task>,
        receiver: &mut impl Receiver,
        plan: &StoredPlan,
        runner: &Runner,
    ) -> Result<()> {
        runner.run(tasks, &mut Noting { check: &mut self, receiver })?;
        for (algo, &(first, rectangles)) in &self.computed {
            let n = first.cell.n;
            let is_small = n <= SMALL_N || rectangles >= LEAST_WORK_FOR_A_REPEAT * u128::from(n);
            if !is_small || self.unrepeatable.contains(algo) {
                continue;
            }
            match run_again(&[first], plan, runner).map(|rows| rows[0]) {
                Ok(again) if agree(&first, &again) => {}
                Ok(again) => warn_unrepeatable(&first, &numbers(&again), runner.listener),
                // Every row is finished by now, so this is no reason to fail.
                Err(Error::Failure(cause) | Error::Input(cause)) => {
                    let cause = cause.lines().next().unwrap_or_default();
                    let cause = cause.split_once(": ").map_or(cause, |(_trial, fault)| fault);
                    warn_unrepeatable(&first, &format!("a fault ({cause})"), runner.listener);
                }
                Err(other) => return Err(other),
            }
        }
        Ok(())
    }
}

/// Looks for a result other than `row` of the same trial. `neighbour` is any trial of its algorithm.
fn another_result(
    row: &Row,
    neighbour: &Row,
    plan: &StoredPlan,
    runner: &Runner,
) -> Result<Option<Row>> {
    let (on_one_thread, start) = (Runner { threads: 1, ..runner.clone() }, Instant::now());
    let run = |row: &Row| run_again(&[*row], plan, &on_one_thread).map(|rows| rows[0]);
    let differing = || run(row).map(|again| Some(again).filter(|again| !agree(row, again)));
    // State that outlives a trial sets a program's new copy apart from one that has run another.
    for earlier_trial in [Some(neighbour), None] {
        row.cell.series.algo.program().map(|program| program.finish()).transpose()?;
        earlier_trial.map(run).transpose()?;
        if let Some(other) = differing()? {
            return Ok(Some(other));
        }
    }
    // A small trial has few possible results, so chance can give the same one several times.
    let further = (0..FURTHER_TRIES).take_while(|_| start.elapsed() < TIME_FOR_TRIES);
    further.map(|_| differing()).find_map(Result::transpose).transpose()
}

/// The rows must be of different cells. They come back in the order given.
fn run_again(rows: &[Row], plan: &StoredPlan, runner: &Runner) -> Result<Vec<Row>> {
    let mut again = Vec::new();
    if !rows.is_empty() {
        let rectangles = rows.iter().map(|row| u128::from(row.cell.n)).sum();
        let _work = Work::begin("check", rectangles, runner.listener);
        let task = |row: &Row| Task {
            position: 0,
            cell_index: plan.index_of(&row.cell),
            trial: row.trial,
        };
        Runner { is_strict: false, ..runner.clone() }.run(rows.iter().map(task), &mut again)?;
    }
    Ok(again)
}

/// A file that has been through a spreadsheet keeps only 15 digits.
fn agree(known: &Row, new: &Row) -> bool {
    let digits = |row: &Row| format!("{:.14e} {:.14e}", row.outcome.s_sp, row.outcome.height);
    digits(known) == digits(new)
}

fn refusal(old: &Row, new: &Row, path: &Path, runner: &Runner) -> Error {
    let [out, force] = runner.listener.spelling().names(["out", "force"]);
    // The row has today's version by now, which the file may not have.
    let mut cell = old.cell;
    cell.series.version = Version::NONE;
    Error::Input(format!(
        "`{}` has changed since it wrote to {}: trial {} of {cell} is stored with {}, and now gives {}. \
         The file is left as it was; undo the change, use another {out}, or start afresh with {force}",
        old.cell.series.algo,
        path.display(),
        old.trial,
        numbers(old),
        numbers(new)
    ))
}

impl Receiver for Vec<Row> {
    fn take(&mut self, finished: &ConsecutiveRows) -> Result<()> {
        self.extend(&finished.rows);
        Ok(())
    }
}

/// Passes everything on to a receiver, and notes what each of the user's algorithms has computed.
struct Noting<'a, R> {
    check: &'a mut SpotCheck,
    receiver: &'a mut R,
}

impl<R: Receiver> Receiver for Noting<'_, R> {
    fn take(&mut self, finished: &ConsecutiveRows) -> Result<()> {
        for row in finished.rows.iter().filter(|row| !row.cell.series.algo.is_built_in()) {
            let (_, rectangles) =
                self.check.computed.entry(row.cell.series.algo).or_insert((*row, 0));
            *rectangles += u128::from(row.cell.n);
        }
        self.receiver.take(finished)
    }

    fn take_out_of_turn(&mut self, finished: &ConsecutiveRows) {
        self.receiver.take_out_of_turn(finished);
    }

    fn check_in(&mut self) -> Result<()> {
        self.receiver.check_in()
    }
}
