//! Tells which tables are job traces, and which of their rows are jobs.

use super::jobs::Run;
use crate::files::input::{ExpectedColumn, Record, clock_seconds};
use crate::import::tables::columns::{self, COPIES, ColumnChoice, HEIGHT, ID, Places, WIDTH};
use crate::import::tables::preview::TablePreview;
use crate::support::error::{Result, refuse};
use crate::support::words::quoted;

/// Lists the jobs of all users. Without a start time, `sacct` lists only those since midnight.
pub(super) const SACCT_COMMAND: &str = "sacct --allusers --starttime now-30days --parsable2 --format=JobID,NCPUS,ElapsedRaw,Start,State";

/// The states in which Slurm gives a job's time so far.
const UNFINISHED_STATES: [&str; 3] = ["RUNNING", "SUSPENDED", "STOPPED"];

/// The names of a trace's columns, each list in order of preference.
pub(crate) struct TraceColumns {
    processors: &'static [&'static str],
    pub(crate) time: &'static [&'static str],
}

pub(super) const SACCT: TraceColumns =
    TraceColumns { processors: &["ncpus", "alloccpus"], time: &["elapsedraw", "elapsed"] };

/// The jobs CSV of the Batsim simulator.
const BATSIM: TraceColumns = TraceColumns {
    processors: &["requested_number_of_resources", "requested_number_of_processors"],
    time: &["execution_time"],
};

const JOB_IDS: [&str; 3] = ["jobid", "jobidraw", "job_id"];
/// The names that Slurm gives to its columns of job ids.
const SLURM_IDS: [&str; 2] = ["jobid", "jobidraw"];

/// The columns of each kind of table that is known by its header, in order of preference.
pub(crate) fn known_tables() -> [Vec<ExpectedColumn>; 3] {
    [columns::usual(), SACCT.expected(), BATSIM.expected()]
}

impl TraceColumns {
    pub(crate) fn expected(&self) -> Vec<ExpectedColumn> {
        vec![
            ExpectedColumn::named(self.processors, true, true),
            ExpectedColumn::named(self.time, true, true),
            ExpectedColumn::named(&JOB_IDS, false, false),
            ExpectedColumn::named(&[], false, true),
        ]
    }

    pub(super) fn has_column(&self, plain_name: &str) -> bool {
        [self.processors, self.time, &SLURM_IDS].iter().any(|names| names.contains(&plain_name))
    }
}

/// A table that lists jobs.
pub(crate) struct Trace {
    pub(crate) places: Places,
    /// For a trace from Slurm, the columns of ids, which tell a job from its steps.
    pub(crate) slurm_ids: Option<Vec<usize>>,
    /// Slurm's columns `Start`, `End` and `State`. Nothing in them is ever a cause to refuse a row.
    start: Option<usize>,
    end: Option<usize>,
    state: Option<usize>,
}

impl Trace {
    /// A table is a trace if its heights are run times, or if it has Slurm's job ids.
    pub(crate) fn of(
        preview: &TablePreview,
        mut places: Places,
        choice: Option<&ColumnChoice>,
    ) -> Option<Self> {
        let (width, height) = places[WIDTH].zip(places[HEIGHT])?;
        let called = |names: &[&str]| {
            Vec::from_iter(
                (0..preview.names.len()).filter(|&column| preview.is_called(column, names)),
            )
        };
        let has_usual_sizes = preview.is_called(height, &["height", "h"]);
        let slurm_ids = if !preview.has_header {
            unnamed_slurm_ids(preview, places).map(|column| vec![column])
        } else if preview.is_called(height, BATSIM.time) || has_usual_sizes {
            None
        } else if preview.is_called(height, SACCT.time)
            || preview.is_called(width, SACCT.processors)
        {
            Some(called(&JOB_IDS))
        } else {
            Some(called(&SLURM_IDS)).filter(|columns| !columns.is_empty())
        };
        let has_trace_names =
            preview.is_called(height, BATSIM.time) || preview.is_called(height, SACCT.time);
        if slurm_ids.is_none() && !has_trace_names && !preview.holds_clock_times(height) {
            return None;
        }
        let is_chosen = |role| choice.is_some_and(|choice| choice.get(role).is_some());
        if !is_chosen(ID) {
            let id_columns = slurm_ids.clone().unwrap_or_else(|| called(&JOB_IDS));
            let preferred =
                id_columns.into_iter().min_by_key(|&it| !preview.is_called(it, &["jobid"]));
            places[ID] = preferred.or(places[ID]);
        }
        if has_trace_names && !is_chosen(COPIES) {
            places[COPIES] = None;
        }
        let slurm_ids =
            slurm_ids.map(|ids| if ids.is_empty() { Vec::from_iter(places[ID]) } else { ids });
        let [start, end, state] = ["start", "end", "state"]
            .map(|name| called(&[name]).pop().filter(|_| slurm_ids.is_some()));
        Some(Self { places, slurm_ids, start, end, state })
    }

    /// Whether a job had started but not ended when it was listed.
    pub(crate) fn is_unfinished(&self, record: &Record) -> bool {
        match (self.state, self.end) {
            (Some(state), _) => is_one_of(record.get(state), &UNFINISHED_STATES),
            (None, Some(end)) => record.get(end) == "Unknown" && self.start_of(record).is_some(),
            (None, None) => false,
        }
    }

    /// `None` unless Slurm's ids tell the rows' jobs apart.
    pub(crate) fn run_of(&self, record: &Record) -> Option<Run> {
        let has_id = self.ids(record).any(is_slurm_id) && self.places[COPIES].is_none();
        has_id.then(|| Run::new(self.ids(record), self.start_of(record)))
    }

    fn start_of<'a>(&self, record: &'a Record) -> Option<&'a str> {
        Some(record.get(self.start?)).filter(|time| !time.is_empty() && !is_no_time(time))
    }

    /// Whether a row is a step, such as `7.batch` or `7.0`, which is a part of the job `7`.
    pub(crate) fn is_step(&self, record: &Record) -> bool {
        self.ids(record).any(|id| id.contains('.'))
    }

    /// Aligned output cuts a long id, and a step may lose its dot that way: `41000000_10+` could
    /// be the step `41000000_10.batch` or the job `41000000_1000`.
    pub(crate) fn refuse_a_cut_id(&self, record: &Record) -> Result<()> {
        match self.ids(record).next() {
            Some(id) if self.ids(record).all(|id| id.ends_with('+')) => refuse!(
                "sacct cut the id {} short, so this could be a job or a step of one; list the jobs with `{SACCT_COMMAND}`",
                quoted(id)
            ),
            _ => Ok(()),
        }
    }

    fn ids<'a>(&'a self, record: &'a Record) -> impl Iterator<Item = &'a str> {
        self.slurm_ids.iter().flatten().map(|&column| record.get(column))
    }
}

/// The column of job ids in the output of `sacct --noheader`. Any numbers could pass for such ids,
/// so there must be a further sign: clock times for heights, or a step that follows its job.
pub(super) fn unnamed_slurm_ids(preview: &TablePreview, places: Places) -> Option<usize> {
    let is_timed = preview.holds_clock_times(places[HEIGHT]?);
    let has_steps = |column: usize| {
        let ids: Vec<_> = preview.values(column).collect();
        ids.windows(2).any(|pair| {
            let rest = pair[1].strip_prefix(pair[0]).unwrap_or_default();
            // Slurm numbers a job's steps from 0, after any that have names.
            rest == ".0"
                || rest == "+"
                || rest.strip_prefix('.').is_some_and(|step| step.starts_with(char::is_alphabetic))
        })
    };
    let is_free = |column| [WIDTH, HEIGHT, COPIES].iter().all(|&role| places[role] != Some(column));
    let candidates = || {
        (0..preview.names.len()).filter(|&it| is_free(it) && preview.holds_only(it, is_slurm_id))
    };
    let has_no_dots = |&column: &usize| preview.values(column).all(|id| !id.contains('.'));
    candidates()
        .find(|&column| has_steps(column))
        .or_else(|| candidates().find(has_no_dots).filter(|_| is_timed))
}

/// Whether a text is like `7`, `7_3`, `7_[4-9%2]`, `7+1` or `7.batch`, perhaps cut short.
pub(super) fn is_slurm_id(text: &str) -> bool {
    let job = text.split('.').next().unwrap_or_default();
    job.starts_with(|c: char| c.is_ascii_digit())
        && job
            .split('[')
            .next()
            .is_some_and(|it| it.chars().all(|c| c.is_ascii_digit() || "_+".contains(c)))
}

/// Whether a field is what Slurm prints in place of a time that is negative or unknown.
pub(crate) fn is_no_time(text: &str) -> bool {
    const WORDS: [&str; 5] = ["INVALID", "UNLIMITED", "Unknown", "None", "Partition_Limit"];
    is_one_of(text, &WORDS)
        || text.strip_prefix('-').is_some_and(|time| clock_seconds(time).is_some())
}

/// Aligned output may have cut the word short, as in `SUSPEN+`.
fn is_one_of(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| match text.strip_suffix('+') {
        Some(start) => !start.is_empty() && word.starts_with(start),
        None => word.eq_ignore_ascii_case(text),
    })
}
