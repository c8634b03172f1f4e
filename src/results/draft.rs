//! Writes a results file afresh, beside the one that it will replace.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

use super::columns::HEADER;
use super::reading::{Entry, TrialFiles};
use super::row::{Row, RowSink};
use super::workers::{Job, Workers};
use super::write::spelt;
use crate::files::output::{self, Locked, Replacement};
use crate::plan::{SeriesKey, StoredPlan};
use crate::support::error::Result;
use crate::support::events::Listener;

/// The rows that a thread spells at one time.
const ROWS_A_JOB: usize = 1024;

pub(super) struct Draft {
    pub(super) rows: u64,
    replacement: Replacement,
    workers: Workers,
    /// The texts of the rows that are not written yet, and then the rows that are in no job yet.
    under_way: VecDeque<Job<Vec<u8>>>,
    latest: Vec<Row>,
}

impl Draft {
    pub(super) fn new(path: &Path, threads: usize) -> Result<Self> {
        Ok(Self {
            rows: 0,
            replacement: Replacement::new(path)?,
            workers: Workers::new(threads),
            under_way: [Job::Done(HEADER.into())].into(),
            latest: Vec::new(),
        })
    }

    pub(super) fn finish(mut self) -> Result<Replacement> {
        self.under_way.push_back(Job::Done(spelt(&self.latest)));
        self.write_all_but(0)?;
        Ok(self.replacement)
    }

    fn write_all_but(&mut self, jobs: usize) -> Result<()> {
        for job in self.under_way.drain(..self.under_way.len().saturating_sub(jobs)) {
            let text = self.workers.result_of(job);
            self.replacement.write(|file| file.write_all(&text))?;
        }
        Ok(())
    }
}

impl RowSink for Draft {
    fn add(&mut self, row: &Row) -> Result<()> {
        self.rows += 1;
        self.latest.push(*row);
        if self.latest.len() < ROWS_A_JOB {
            return Ok(());
        }
        let rows = std::mem::replace(&mut self.latest, Vec::with_capacity(ROWS_A_JOB));
        self.under_way.push_back(self.workers.start(move || spelt(&rows)));
        self.write_all_but(self.workers.jobs_at_once())
    }
}

/// Drafts a sweep's own file in order, with its plan's versions and its plan's names for samples and
/// tables, and shows the rows to a new sink. If the sweep has appended rows, they start at the byte
/// `new_rows_start`.
pub(crate) fn sorted_copy<S: RowSink>(
    path: &Path,
    new_rows_start: Option<u64>,
    plan: &StoredPlan,
    threads: usize,
    new_sink: impl Fn() -> S,
    listener: &dyn Listener,
) -> Result<(Replacement, S)> {
    let as_planned = |row: &mut Row| {
        let series = row.cell.series;
        row.cell.series = SeriesKey { version: plan.bindings.version_of(series.algo), ..series };
        if let Ok(cell_index) = plan.cells.binary_search(&row.cell) {
            row.cell = plan.cells[cell_index];
        }
    };
    let has_names = plan.sizes.contents().next().is_some() || !plan.bindings.versions.is_empty();
    let file = TrialFiles {
        paths: &[path.to_owned()],
        scratch: output::folder_of(path).to_owned(),
        threads,
        new_rows_start,
        needs_outcomes: true,
        adjust: has_names.then_some(&as_planned),
        listener,
    };
    let start = || Ok((Draft::new(path, threads)?, new_sink()));
    let add = |sinks: &mut (Draft, S), entry: &Entry| sinks.add(&entry.row);
    let ((draft, sink), _) = file.fold(start, add)?;
    Ok((draft.finish()?, sink))
}

/// Copies a file that is about to be rewritten, since it holds more than rows.
pub(crate) fn keep_original(path: &Path, listener: &dyn Listener) -> Result<()> {
    let name = |number: u32| match number {
        1 => path.with_added_extension("bak"),
        _ => path.with_added_extension(format!("{number}.bak")),
    };
    let copy = (1..).map(name).find(|copy| !copy.exists()).expect("the names never end");
    let mut replacement = Replacement::new(&copy)?;
    replacement.write(|copy| io::copy(&mut File::open(path)?, copy).map(drop))?;
    replacement.commit()?;
    listener.warn(&format!(
        "{} holds more than its rows, such as a title, a comment or an index, and is rewritten without that. The original is kept as {}",
        path.display(),
        copy.display()
    ));
    Ok(())
}

/// Compresses a finished file. Rows can be appended only while it is plain.
pub(crate) fn gzip_in_place(locked: &mut Locked, listener: &dyn Listener) -> Result<()> {
    let mut replacement = Replacement::new(&locked.path)?;
    replacement.write(|zipped| gzip(locked.file(), zipped))?;
    locked.replace(replacement, listener)
}

pub(super) fn gzip(mut plain: &File, zipped: &mut dyn Write) -> io::Result<()> {
    let mut encoder = GzEncoder::new(zipped, Compression::default());
    plain.rewind()?;
    io::copy(&mut plain, &mut encoder)?;
    encoder.try_finish()
}
