//! Reads the rows of a table as rectangles or as jobs, once its columns are known.

use super::advice;
use super::columns::{COPIES, HEIGHT, ID, Places, WIDTH};
use super::preview::TablePreview;
use crate::files::input::{Lines, Numerals, Record, Table, clock_seconds};
use crate::import::items::Items;
use crate::import::options::ReadOptions;
use crate::import::size::checked_size;
use crate::import::traces::jobs::Jobs;
use crate::import::traces::known_traces::{self, Trace};
use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::words::counted;

/// A source of rows that are split into fields.
pub(crate) trait Rows {
    /// Puts the next row in `record`; false at the end of the file.
    fn next(&mut self, record: &mut Record) -> Result<bool>;

    fn lines(&self) -> &Lines;
}

impl Rows for Table {
    fn next(&mut self, record: &mut Record) -> Result<bool> {
        Table::next(self, record)
    }

    fn lines(&self) -> &Lines {
        &self.lines
    }
}

pub(crate) fn read(
    rows: &mut impl Rows,
    preview: &TablePreview,
    places: Places,
    mut numerals: Numerals,
    options: &ReadOptions,
    listener: &dyn Listener,
) -> Result<Items> {
    let (choice, name) = (options.columns.as_ref(), rows.lines().name.clone());
    let trace = Trace::of(preview, places, choice);
    let places = trace.as_ref().map_or(places, |trace| trace.places);
    let strip_column = preview.strip_width_column(places).filter(|_| options.strip_width.is_none());
    let (mut jobs, mut record) = (Jobs::default(), Record::default());
    let (mut total_line, mut hash_line, mut steps, mut has_foreign_ids) = (None, None, 0u64, false);
    while rows.next(&mut record)? {
        let field = |role: usize| places[role].map_or("", |column| record.get(column));
        let line = record.line.number;
        let added = match &trace {
            Some(trace) if trace.is_step(&record) => {
                steps += 1;
                Ok(())
            }
            Some(trace) => add_job(&mut jobs, &mut numerals, trace, &record),
            None => add_rectangle(&mut jobs.items, &mut numerals, field, line),
        };
        let strip_width = strip_column.map_or("", |column| record.get(column));
        added
            .and_then(|()| take_strip_width(&mut jobs.items, &mut numerals, strip_width))
            .map_err(|error| error.at(rows.lines().place(line)))?;
        // A job or its owner may well be called "sum", so a row with an id of its own is a job.
        let is_job = trace.is_some() && !field(ID).is_empty() && !names_a_total(field(ID));
        total_line = (!is_job && record.fields().any(names_a_total)).then_some(line);
        hash_line = hash_line.or(record.get(0).starts_with("# ").then_some(line));
        has_foreign_ids |= !field(ID).is_ascii();
    }

    let lines = rows.lines();
    if let Some(line) = total_line.filter(|_| jobs.items.len() > 1) {
        let place = lines.place(line);
        if trace.is_none() || places[ID].is_some() {
            refuse!(
                "{place}: the last row looks like a total, not a rectangle; remove or rename it"
            );
        }
        listener.warn(&format!(
            "{place}: the last row is taken for a job; if it is a total, remove it"
        ));
    }
    let items = if trace.is_some() { jobs.finish(&name, options, listener)? } else { jobs.items };
    advice::tell_columns(&name, preview, places, strip_column, listener);
    match trace {
        None => advice::warn_of_doubts(&name, preview, places, choice, listener),
        Some(Trace { slurm_ids: Some(ids), .. }) if ids.is_empty() => listener.warn(&format!(
            "{name} has no column of job ids, so any steps count as jobs; add JobID to sacct's --format, or use its -X"
        )),
        Some(_) if steps > 0 => {
            listener.inform(&format!("{name}: leaving out {} of the jobs.", counted(steps, "step")))
        }
        Some(_) => {}
    }
    if let Some(line) = hash_line {
        listener.warn(&format!(
            "{}: this starts with #, but it is a whole row, so it is packed; if it is a comment, remove it",
            lines.place(line)
        ));
    }
    if let Some(encoding) = lines.legacy.filter(|_| has_foreign_ids) {
        listener.warn(&format!(
            "{name} is not UTF-8, so its ids were read as {}; if they look wrong, save it as UTF-8",
            encoding.name()
        ));
    }
    Ok(items)
}

/// `field` gives the text for each role; it is empty where there is none.
pub(super) fn add_rectangle<'a>(
    items: &mut Items,
    numerals: &mut Numerals,
    field: impl Fn(usize) -> &'a str,
    line: u64,
) -> Result<()> {
    let width = numerals.decimal(field(WIDTH)).map_err(|error| error.at("width"))?;
    let height = height(numerals, field(HEIGHT)).map_err(|error| error.at("height"))?;
    items.push(field(ID), width, height, copies(numerals, field(COPIES))?, line)
}

/// Some rows may leave the strip's width empty. The others must agree.
pub(super) fn take_strip_width(
    items: &mut Items,
    numerals: &mut Numerals,
    text: &str,
) -> Result<()> {
    if text.is_empty() || text == "NA" {
        return Ok(());
    }
    let width =
        numerals.decimal(text).and_then(checked_size).map_err(|error| error.at("strip width"))?;
    match items.strip_width.replace(width) {
        Some(earlier) if earlier != width => refuse!(
            "the strip's width is {width} here, and {earlier} above; correct it, or choose one with --strip-width"
        ),
        _ => Ok(()),
    }
}

fn add_job(jobs: &mut Jobs, numerals: &mut Numerals, trace: &Trace, record: &Record) -> Result<()> {
    let field = |role: usize| trace.places[role].map_or("", |column| record.get(column));
    let processors = match field(WIDTH) {
        "" => None,
        text => Some(numerals.decimal(text).map_err(|error| error.at("processors"))?),
    };
    let time = match field(HEIGHT) {
        text if text.is_empty() || known_traces::is_no_time(text) => None,
        text => Some(height(numerals, text).map_err(|error| error.at("run time"))?),
    };
    let copies = copies(numerals, field(COPIES))?;
    let (sizes, line) = ([processors, time], record.line.number);
    // A row that is left out needs no whole id: it does not matter whether it is a job or a step.
    if trace.is_unfinished(record) {
        jobs.leave_out_unfinished(trace.run_of(record), line)?;
    } else if jobs.add(field(ID), sizes, copies, line)? {
        jobs.name_last_run(trace.run_of(record));
        trace.refuse_a_cut_id(record)?;
    }
    Ok(())
}

fn height(numerals: &mut Numerals, text: &str) -> Result<Decimal> {
    clock_seconds(text).map_or_else(|| numerals.decimal(text), Ok)
}

fn copies(numerals: &mut Numerals, text: &str) -> Result<u64> {
    if text.is_empty() { Ok(1) } else { numerals.whole(text).map_err(|error| error.at("copies")) }
}

fn names_a_total(field: &str) -> bool {
    const WORDS: [&str; 8] =
        ["total", "totals", "grand total", "sum", "summe", "gesamt", "Итого", "ИТОГО"];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(field.trim_end_matches(':')))
}
