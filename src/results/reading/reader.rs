//! Reads the rows of one file, in the order in which they stand.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use super::entry::{Batches, Entry};
use super::layout::Layout;
use super::parse::{FileParser, ParsedBlock};
use crate::files::input::{Block, Blocks};
use crate::results::columns::{Column, HEADER, HEADER_START};
use crate::results::row::Row;
use crate::results::workers::{Job, Workers};
use crate::support::error::Result;

/// The blocks of all the files that are read side by side share this many bytes, within the bounds.
const BLOCK_BYTES: usize = 256 << 10;
const LEAST_BLOCK_BYTES: usize = 32 << 10;

pub(in crate::results) struct RowReader<'a> {
    blocks: Blocks,
    /// `None` for a file that ends before its header does.
    parser: Option<Arc<FileParser>>,
    workers: &'a Workers,
    under_way: VecDeque<Job<Result<ParsedBlock>>>,
    /// The blocks that are parsed while the caller works on an earlier one.
    blocks_ahead: usize,
    /// Changes each row as it is read.
    pub(super) adjust: Option<&'a dyn Fn(&mut Row)>,
    /// It is complete once the last batch has been taken.
    pub(in crate::results) form: FileForm,
}

/// What a file holds beside its rows.
#[derive(Default)]
pub(in crate::results) struct FileForm {
    /// Its name in messages.
    pub(in crate::results) name: String,
    pub(in crate::results) is_of_earlier_format: bool,
    /// The names of the columns that are not msp-sim's. An index has an empty one.
    pub(in crate::results) extra_columns: Vec<String>,
    /// Whether it has a title or comments.
    pub(in crate::results) has_notes: bool,
    /// The lines that have a line end, and their bytes.
    pub(in crate::results) ended_lines: u64,
    pub(in crate::results) ended_bytes: u64,
    /// A last line that has none.
    pub(in crate::results) last_line: Option<LastLine>,
}

/// Editors drop the last line end too, so its lack does not prove that the line was cut.
pub(in crate::results) enum LastLine {
    /// It counts like any other line.
    Whole,
    /// The start of a row.
    Cut,
    /// It may be a whole row, but its last field would not show a cut.
    Doubtful(Box<Row>),
    /// It does not start with the name of an algorithm that this program has.
    Foreign,
}

impl<'a> RowReader<'a> {
    /// Reads one file by itself.
    pub(in crate::results) fn open(path: &Path, workers: &'a Workers) -> Result<Self> {
        Self::new(Blocks::open(path)?, 0, 1, true, workers)
    }

    /// `file` is its place among the files, of which `file_count` are read side by side.
    pub(super) fn new(
        mut blocks: Blocks,
        file: usize,
        file_count: usize,
        needs_outcomes: bool,
        workers: &'a Workers,
    ) -> Result<Self> {
        blocks.size = (BLOCK_BYTES / file_count).max(LEAST_BLOCK_BYTES);
        let mut form = FileForm { name: blocks.name.clone(), ..FileForm::default() };
        let (mut parser, mut under_way) = (None, VecDeque::new());
        if let Some(mut top) = blocks.next()?.or_else(|| lone_line(&mut blocks)) {
            let mut found = Layout::find(&blocks.name, &top.text)?;
            if !needs_outcomes {
                found.pass_over_outcomes();
            }
            form.is_of_earlier_format = found.place_of(Column::EmptyRoom).is_none();
            form.extra_columns = found.extra_columns();
            let title = top.take_lines(found.header_lines - 1);
            // Excel's hint `sep=;` is no note.
            form.has_notes = !matches!(title.trim_ascii(), [] | [b's', b'e', b'p', b'=', _]);
            top.take_lines(1);
            let shared = parser.insert(Arc::new(FileParser::new(found, file)));
            // So a small file starts no threads.
            under_way.push_back(Job::Done(shared.parse(&top)));
        }
        let blocks_ahead = workers.jobs_at_once().div_ceil(file_count);
        Ok(Self { blocks, parser, workers, under_way, blocks_ahead, adjust: None, form })
    }

    fn next_entries(&mut self) -> Result<Vec<Entry>> {
        let Some(parser) = self.parser.clone() else { return Ok(Vec::new()) };
        loop {
            while self.under_way.len() <= self.blocks_ahead
                && let Some(block) = self.blocks.next()?
            {
                let parser = Arc::clone(&parser);
                self.under_way.push_back(self.workers.start(move || parser.parse(&block)));
            }
            let Some(first) = self.under_way.pop_front() else { return Ok(self.finish(&parser)) };
            let parsed = self.workers.result_of(first)?;
            self.form.has_notes |= parsed.has_comments;
            if !parsed.entries.is_empty() {
                return Ok(parsed.entries);
            }
        }
    }

    /// Completes the form, and returns the last line's row if that is whole.
    fn finish(&mut self, parser: &FileParser) -> Vec<Entry> {
        self.form.ended_lines = self.blocks.ended_lines;
        self.form.ended_bytes = self.blocks.ended_bytes;
        let Some(block) = self.blocks.last_line() else { return Vec::new() };
        let layout = &parser.layout;
        let Ok(parsed) = parser.parse(&block) else {
            let is_cut = layout.starts_like_a_row(&block.text);
            self.form.last_line = Some(if is_cut { LastLine::Cut } else { LastLine::Foreign });
            return Vec::new();
        };
        self.form.has_notes |= parsed.has_comments;
        let last_line = match parsed.entries.first() {
            Some(entry) if !layout.shows_a_cut() => LastLine::Doubtful(entry.row.into()),
            Some(_) if layout.lacks_its_order(&block.text) => LastLine::Cut,
            _ => LastLine::Whole,
        };
        let is_whole = matches!(last_line, LastLine::Whole);
        self.form.last_line = Some(last_line);
        if is_whole { parsed.entries } else { Vec::new() }
    }
}

impl Batches for RowReader<'_> {
    fn next_batch(&mut self) -> Result<Vec<Entry>> {
        let mut entries = self.next_entries()?;
        if let Some(adjust) = self.adjust {
            entries.iter_mut().for_each(|entry| adjust(&mut entry.row));
        }
        Ok(entries)
    }
}

impl FileForm {
    pub(in crate::results) fn named_extra_column(&self) -> Option<&str> {
        self.extra_columns.iter().map(String::as_str).find(|name| !name.is_empty())
    }

    /// Whether writing its rows afresh would drop something else.
    pub(in crate::results) fn holds_more_than_rows(&self) -> bool {
        self.has_notes
            || !self.extra_columns.is_empty()
            || matches!(self.last_line, Some(LastLine::Foreign))
    }

    /// The line that would be the last one if it had no line end.
    pub(in crate::results) fn place_of_last_line(&self) -> String {
        format!("{}, line {}", self.name, self.ended_lines + 1)
    }

    /// The warning for a file that is empty, or whose last line is left out.
    pub(in crate::results) fn warning(&self) -> Option<String> {
        let cause = match self.last_line {
            None if self.ended_lines == 0 => return Some(format!("{} is empty", self.name)),
            None | Some(LastLine::Whole) => return None,
            Some(LastLine::Cut) => "is cut short",
            Some(LastLine::Foreign) => "is cut short, or is no row",
            Some(LastLine::Doubtful(_)) => {
                "has no line end and so may be cut short; if it is whole, add one"
            }
        };
        Some(format!("{}: ignoring the last row, which {cause}", self.place_of_last_line()))
    }
}

/// The only line of a file that has no line end, unless a sweep was stopped in the middle of it.
fn lone_line(blocks: &mut Blocks) -> Option<Block> {
    let line = blocks.last_line()?;
    let text = line.text.trim_ascii_end();
    let is_header =
        HEADER.as_bytes().starts_with(text) || text.starts_with(HEADER_START.as_bytes());
    (!is_header || text.is_empty()).then_some(line)
}
