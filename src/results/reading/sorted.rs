//! The rows of any files, in order and once each, in bounded memory. Reports, merges and grown
//! sweeps all read through this.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::PathBuf;

use super::copied_seeds::{LEAST_ROUNDED_SEED, SeedPair, Sums, copies, rounded_pairs};
use super::entry::{Batches, Entry, Interleaved};
use super::reader::{FileForm, RowReader};
use super::scratch::Scratch;
use crate::files::input::Blocks;
use crate::files::output::is_standard;
use crate::results::columns::HEADER;
use crate::results::row::{Row, RowSink};
use crate::results::run_file::check_format;
use crate::results::workers::Workers;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;

/// Files read side by side. More go through the scratch file, to stay clear of limits on handles.
const OPEN_FILES: usize = 128;

type Visit<'a> = &'a mut dyn FnMut(&Entry) -> Result<()>;

pub(crate) struct TrialFiles<'a> {
    pub(in crate::results) paths: &'a [PathBuf],
    /// The folder for rows that must be sorted.
    pub(in crate::results) scratch: PathBuf,
    pub(in crate::results) threads: usize,
    /// For a sweep's own file: the byte from which on its rows are new. Each of the two parts is
    /// usually in order, so reading them side by side saves a sort.
    pub(in crate::results) new_rows_start: Option<u64>,
    /// If this is false, a row's outcome may be all zeros.
    pub(in crate::results) needs_outcomes: bool,
    /// Changes each row before the rows are compared.
    pub(in crate::results) adjust: Option<&'a dyn Fn(&mut Row)>,
    pub(in crate::results) listener: &'a dyn Listener,
}

/// How some files differed from one list of rows in order.
#[derive(Default)]
pub(crate) struct Irregularities {
    /// For each file, its rows that had been seen already.
    pub(in crate::results) duplicates: Vec<u64>,
    pub(in crate::results) forms: Vec<FileForm>,
    needed_sorting: bool,
}

impl Irregularities {
    /// Pipes, and very many files, are sorted without a look at their order. So this is exact only
    /// for a few regular files.
    pub(crate) fn is_out_of_order(&self) -> bool {
        self.needed_sorting || self.duplicates.iter().any(|&count| count > 0)
    }

    /// Tells of empty files, and of last rows that were left out.
    pub(crate) fn warn(&self, listener: &dyn Listener) {
        for warning in self.forms.iter().filter_map(FileForm::warning) {
            listener.warn(&warning);
        }
    }
}

impl<'a> TrialFiles<'a> {
    /// They will be read on every core.
    pub(crate) fn new(paths: &'a [PathBuf], listener: &'a dyn Listener) -> Self {
        Self {
            paths,
            scratch: std::env::temp_dir(),
            threads: std::thread::available_parallelism().map_or(1, usize::from),
            new_rows_start: None,
            needs_outcomes: true,
            adjust: None,
            listener,
        }
    }

    /// For a caller that asks only which trials there are.
    pub(crate) fn without_outcomes(self) -> Self {
        Self { needs_outcomes: false, ..self }
    }

    /// Hands the distinct rows to a new sink, in order.
    pub(crate) fn read<S: RowSink>(&self, new_sink: impl Fn() -> S) -> Result<(S, Irregularities)> {
        self.fold(|| Ok(new_sink()), |sink, entry| sink.add(&entry.row))
    }

    /// Folds the first entry of each distinct row. Files are taken to be in order and to have their
    /// true seeds; should that prove wrong, the fold starts again from sorted rows.
    pub(in crate::results) fn fold<T>(
        &self,
        start: impl Fn() -> Result<T>,
        add: impl Fn(&mut T, &Entry) -> Result<()>,
    ) -> Result<(T, Irregularities)> {
        let can_be_read_twice = |path: &PathBuf| path.is_file() && !is_standard(path);
        if self.paths.len() <= OPEN_FILES && self.paths.iter().all(can_be_read_twice) {
            let mut state = start()?;
            if let Some(found) = self.visit_if_in_order(&mut |entry| add(&mut state, entry))? {
                return Ok((state, found));
            }
        }
        let mut state = start()?;
        let found = self.sort_then_visit(&mut |entry| add(&mut state, entry))?;
        Ok((state, found))
    }

    /// Shows each distinct row once, in order. Unlike [`Self::read`], it never starts again.
    pub(crate) fn for_each(&self, mut visit: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        self.sort_then_visit(&mut |entry| visit(&entry.row))?.warn(self.listener);
        Ok(())
    }

    /// Returns `None` if a row is out of order, or a seed may be a copy of another.
    fn visit_if_in_order(&self, visit: Visit) -> Result<Option<Irregularities>> {
        let workers = Workers::new(self.threads);
        let mut readers = Vec::new();
        for file in 0..self.paths.len() {
            for part in self.parts_of(file)? {
                let mut reader =
                    RowReader::new(part, file, self.paths.len(), self.needs_outcomes, &workers)?;
                reader.adjust = self.adjust;
                readers.push(reader);
            }
        }
        let mut long_seeds = BTreeSet::new();
        let duplicates = self.visit_distinct(Interleaved::new(&mut readers)?, &mut |entry| {
            note_if_long(entry.row.seed, &mut long_seeds);
            visit(entry)
        })?;
        let Some(duplicates) = duplicates.filter(|_| rounded_pairs(&long_seeds).is_empty()) else {
            return Ok(None);
        };
        let forms = readers.into_iter().map(|reader| reader.form).collect();
        Ok(Some(Irregularities { duplicates, forms, needed_sorting: false }))
    }

    fn sort_then_visit(&self, visit: Visit) -> Result<Irregularities> {
        let (workers, mut scratch) = (Workers::new(self.threads), Scratch::new(&self.scratch)?);
        let (mut forms, mut long_seeds) = (Vec::new(), BTreeSet::new());
        for (file, path) in self.paths.iter().enumerate() {
            check_format(path)?;
            let mut reader = RowReader::new(Blocks::open(path)?, file, 1, true, &workers)?;
            reader.adjust = self.adjust;
            reader.for_each(|&entry| {
                self.listener.check()?;
                note_if_long(entry.row.seed, &mut long_seeds);
                scratch.push(entry)
            })?;
            forms.push(reader.form);
        }
        let suspects = rounded_pairs(&long_seeds);
        if !suspects.is_empty() {
            let copies = copies(&suspects, &mut scratch, self.listener)?;
            scratch = self.with_true_seeds(&copies, scratch)?;
        }
        let duplicates = self.visit_distinct(Interleaved::new(&mut scratch.runs())?, visit)?;
        let duplicates = duplicates.expect("the runs are sorted");
        Ok(Irregularities { duplicates, forms, needed_sorting: true })
    }

    /// Gives copied rows the seed of their originals, which makes them duplicates.
    fn with_true_seeds(&self, copies: &[SeedPair], mut rows: Scratch) -> Result<Scratch<'_>> {
        for SeedPair { rounded, exact } in copies {
            self.listener.warn(&format!(
                "the rows of seed {rounded} have the results of seed {exact}, so they are taken for \
                 a copy, and count once under the latter seed. R and spreadsheets round a long \
                 seed unless they read it as text"
            ));
        }
        let mut restored = Scratch::new(&self.scratch)?;
        rows.for_each(|&(mut entry)| {
            self.listener.check()?;
            // A copy may have been rounded again in its turn.
            for _ in copies {
                let Some(pair) = copies.iter().find(|it| it.rounded == entry.row.seed) else {
                    break;
                };
                entry.row.seed = pair.exact;
                entry.is_copy = true;
            }
            restored.push(entry)
        })?;
        Ok(restored)
    }

    /// Returns each file's number of duplicates, or `None` on meeting a row that is out of order.
    fn visit_distinct(&self, mut entries: Interleaved, visit: Visit) -> Result<Option<Vec<u64>>> {
        let mut duplicates = vec![0; self.paths.len()];
        let mut first_names = BTreeMap::new();
        // An entry waits for its duplicates, since one of them may have the `empty_room` that it lacks.
        let mut waiting: Option<Entry> = None;
        while let Some(entry) = entries.first() {
            self.listener.check()?;
            let order = waiting.as_ref().map_or(Ordering::Less, |it| it.row.order(&entry.row));
            match (order, &mut waiting) {
                (Ordering::Greater, _) => return Ok(None),
                (Ordering::Equal, Some(earlier)) => {
                    self.absorb(earlier, entry)?;
                    duplicates[entry.file] += 1;
                }
                _ => {
                    if let Some(earlier) = &waiting {
                        visit(earlier)?;
                    }
                    // Files may have different names for one sample or table. The first is kept.
                    let sizes = &mut waiting.insert(*entry).row.cell.series.sizes;
                    if sizes.contents().next().is_some() {
                        *sizes = *first_names.entry(*sizes).or_insert(*sizes);
                    }
                }
            }
            entries.advance()?;
        }
        if let Some(last) = &waiting {
            visit(last)?;
        }
        Ok(Some(duplicates))
    }

    /// Checks that two entries of one trial agree, and gives the first all that the second knows.
    fn absorb(&self, first: &mut Entry, second: &Entry) -> Result<()> {
        if second.is_copy && Sums::of(&second.row).may_be_copied_from(&first.row) {
            return Ok(());
        }
        let (ours, mut theirs) = (&mut first.row.outcome, second.row.outcome);
        if let (Some(ours), Some(theirs)) = (&mut ours.overflow, &mut theirs.overflow) {
            ours.empty_room = ours.empty_room.or(theirs.empty_room);
            theirs.empty_room = theirs.empty_room.or(ours.empty_room);
        }
        if self.needs_outcomes && *ours != theirs {
            let Row { cell, seed, trial, .. } = second.row;
            refuse!(
                "two different rows give trial {trial} of {cell}, seed {seed}: {} and {}; remove the \
                 one that was edited or rounded",
                self.place(first),
                self.place(second)
            );
        }
        Ok(())
    }

    fn parts_of(&self, file: usize) -> Result<Vec<Blocks>> {
        let path = &self.paths[file];
        check_format(path)?;
        let Some(start) = self.new_rows_start else { return Ok(vec![Blocks::open(path)?]) };
        let name = path.display().to_string();
        let failed = |cause| Error::reading(&name, &cause);
        let old_rows = File::open(path).map_err(failed)?.take(start);
        let mut new_rows = File::open(path).map_err(failed)?;
        new_rows.seek(SeekFrom::Start(start)).map_err(failed)?;
        Ok(vec![
            Blocks::new(name.clone(), Box::new(old_rows))?,
            Blocks::new(name, Box::new(HEADER.as_bytes().chain(new_rows)))?,
        ])
    }

    pub(in crate::results) fn place(&self, entry: &Entry) -> String {
        format!("{}, line {}", self.paths[entry.file].display(), entry.line)
    }
}

fn note_if_long(seed: u64, long_seeds: &mut BTreeSet<u64>) {
    if seed >= LEAST_ROUNDED_SEED {
        long_seeds.insert(seed);
    }
}
