//! The rows of any files, in order and once each, in bounded memory. Reports, merges and grown
//! sweeps all read through this.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::path::PathBuf;

use super::copied_seeds::{CopyFinder, have_same_numbers};
use super::reader::{LastRow, RowReader};
use super::row::{Entry, EntrySource, Row, RowSink};
use super::scratch::Scratch;
use crate::files::output::is_standard;
use crate::plan::StoredPlan;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;

/// Files read side by side. More go through the scratch file, to stay clear of limits on handles.
const OPEN_FILES: usize = 128;

type Visit<'a> = &'a mut dyn FnMut(&Entry) -> Result<()>;

pub(crate) struct TrialFiles<'a> {
    pub(super) paths: &'a [PathBuf],
    /// The folder for rows that must be sorted.
    pub(super) scratch: PathBuf,
    pub(super) last_row: LastRow,
    /// For a sweep's own file: its plan, whose versions and whose names for samples and tables go
    /// before those in the rows.
    pub(super) plan: Option<&'a StoredPlan>,
    pub(super) listener: &'a dyn Listener,
}

/// How some files differed from one list of rows in order.
pub(crate) struct Irregularities {
    /// For each file, its rows that had been seen already.
    pub(super) duplicates: Vec<u64>,
    needed_sorting: bool,
}

impl Irregularities {
    /// Pipes, and very many files, are sorted without a look at their order. So this is exact only
    /// for a few regular files.
    pub(crate) fn is_any(&self) -> bool {
        self.needed_sorting || self.duplicates.iter().any(|&count| count > 0)
    }
}

impl<'a> TrialFiles<'a> {
    pub(crate) fn new(paths: &'a [PathBuf], listener: &'a dyn Listener) -> Self {
        Self {
            paths,
            scratch: std::env::temp_dir(),
            last_row: LastRow::Checked,
            plan: None,
            listener,
        }
    }

    /// Hands the distinct rows to a new sink, in order.
    pub(crate) fn read<S: RowSink>(&self, new_sink: impl Fn() -> S) -> Result<(S, Irregularities)> {
        self.fold(|| Ok(new_sink()), |sink, entry| sink.add(&entry.row))
    }

    /// Folds the first entry of each distinct row. Files are taken to be in order and to have their true
    /// seeds; should that prove wrong, the fold starts again from sorted rows.
    pub(super) fn fold<T>(
        &self,
        start: impl Fn() -> Result<T>,
        add: impl Fn(&mut T, &Entry) -> Result<()>,
    ) -> Result<(T, Irregularities)> {
        let rereadable = |path: &PathBuf| path.is_file() && !is_standard(path);
        if self.paths.len() <= OPEN_FILES && self.paths.iter().all(rereadable) {
            let sources =
                (0..self.paths.len()).map(|file| self.open(file)).collect::<Result<_>>()?;
            let (mut state, mut finder) = (start()?, CopyFinder::default());
            let streamed = self.interleave(sources, &mut |entry| {
                finder.add(entry);
                add(&mut state, entry)
            })?;
            if let Some(duplicates) = streamed.filter(|_| finder.finish().pairs.is_empty()) {
                return Ok((state, Irregularities { duplicates, needed_sorting: false }));
            }
        }
        let mut state = start()?;
        let duplicates = self.sort_then_visit(&mut |entry| add(&mut state, entry))?;
        Ok((state, Irregularities { duplicates, needed_sorting: true }))
    }

    /// Shows each distinct row once, in order. Unlike [`Self::read`], it never starts again.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        self.sort_then_visit(&mut |entry| visit(&entry.row)).map(drop)
    }

    fn sort_then_visit(&self, visit: Visit) -> Result<Vec<u64>> {
        let mut scratch = Scratch::new(&self.scratch);
        let (mut first_seed, mut has_several_seeds) = (None, false);
        for file in 0..self.paths.len() {
            let mut source = self.open(file)?;
            while let Some(entry) = source()? {
                self.listener.check()?;
                has_several_seeds |= *first_seed.get_or_insert(entry.row.seed) != entry.row.seed;
                scratch.push(*entry)?;
            }
        }
        if has_several_seeds {
            scratch = self.with_true_seeds(scratch)?;
        }
        Ok(self.interleave(scratch.runs(), visit)?.expect("scratch runs are sorted"))
    }

    /// Gives copied rows the seed of their originals, which makes them duplicates.
    fn with_true_seeds<'s>(&'s self, mut scratch: Scratch<'s>) -> Result<Scratch<'s>> {
        let mut finder = CopyFinder::default();
        self.interleave(scratch.runs(), &mut |entry| {
            finder.add(entry);
            Ok(())
        })?;
        let copied = finder.finish();
        if copied.pairs.is_empty() {
            return Ok(scratch);
        }
        for (copy, original) in &copied.pairs {
            self.listener.warn(&format!(
                "rows of seed {} in {} have the results of seed {} in {}, so they are taken for a copy, and \
                 count once under the latter seed. R and spreadsheets round a long seed unless they read it as text",
                copy.seed,
                self.paths[copy.file].display(),
                original.seed,
                self.paths[original.file].display()
            ));
        }
        let mut restored = Scratch::new(&self.scratch);
        for mut source in scratch.runs() {
            while let Some(mut entry) = source()? {
                self.listener.check()?;
                copied.restore(&mut entry);
                restored.push(*entry)?;
            }
        }
        Ok(restored)
    }

    pub(super) fn place(&self, entry: &Entry) -> String {
        format!("{}, line {}", self.paths[entry.file].display(), entry.line)
    }

    fn open(&self, file: usize) -> Result<EntrySource<'_>> {
        let mut reader = RowReader::open(&self.paths[file], self.last_row, self.listener)?;
        Ok(Box::new(move || {
            let Some((mut row, line)) = reader.next()? else { return Ok(None) };
            if let Some(plan) = self.plan {
                row.cell.series.version = plan.choices.version_of(row.cell.series.algo);
            }
            Ok(Some(Box::new(Entry { row, file, line, is_copy: false })))
        }))
    }

    /// Returns each file's number of duplicates, or `None` on meeting a row that is out of order.
    fn interleave(&self, sources: Vec<EntrySource>, visit: Visit) -> Result<Option<Vec<u64>>> {
        // An error sorts first, so it is met at once.
        let is_earlier = |a: &Result<Box<Entry>>, b: &Result<Box<Entry>>| match (a, b) {
            (Ok(a), Ok(b)) => a.order(b).is_lt(),
            _ => a.is_err(),
        };
        let (mut last, mut duplicates) = (None::<Box<Entry>>, vec![0; self.paths.len()]);
        let planned = self.plan.iter().flat_map(|plan| &plan.cells);
        let mut first_spellings =
            BTreeMap::from_iter(planned.map(|it| (it.series.sizes, it.series.sizes)));
        let sources =
            sources.into_iter().map(|mut next| std::iter::from_fn(move || next().transpose()));
        for entry in itertools::kmerge_by(sources, is_earlier) {
            self.listener.check()?;
            let mut entry = entry?;
            // Files may have different names for one sample or table. The first is kept.
            let sizes = &mut entry.row.cell.series.sizes;
            if sizes.contents().next().is_some() {
                *sizes = *first_spellings.entry(*sizes).or_insert(*sizes);
            }
            match last.as_ref().map(|last| (last.row.order(&entry.row), last)) {
                Some((Ordering::Greater, _)) => return Ok(None),
                Some((Ordering::Equal, last))
                    if last.row == entry.row
                        || (entry.is_copy && have_same_numbers(&last.row, &entry.row)) =>
                {
                    duplicates[entry.file] += 1
                }
                Some((Ordering::Equal, last)) => refuse!(
                    "two different rows give trial {} of {}, seed {}: {} and {}; remove the one that \
                     was edited or rounded",
                    entry.row.trial,
                    entry.row.cell,
                    entry.row.seed,
                    self.place(last),
                    self.place(&entry)
                ),
                _ => visit(last.insert(entry))?,
            }
        }
        Ok(Some(duplicates))
    }
}
