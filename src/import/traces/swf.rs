//! The Standard Workload Format: comments that start with `;`, and 18 numbers a job.
//!
//! Only the five fields that are named below are read. Real logs have names and dates in the others,
//! and some simulators add further ones. A file that has been through a spreadsheet has commas,
//! semicolons or tabs for its blanks.

use std::borrow::Cow;
use std::collections::HashSet;

use super::jobs::Jobs;
use super::known_traces::known_tables;
use crate::files::input::{Delimiter, Line, Lines, Numerals, Record};
use crate::import::items::Items;
use crate::import::options::ReadOptions;
use crate::import::size::checked_size;
use crate::import::tables::columns;
use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::words::counted;

const FIELDS: usize = 18;
/// Places in a line, from 0.
const ID: usize = 0;
const RUN_TIME: usize = 3;
const ALLOCATED: usize = 4;
const REQUESTED: usize = 7;
const STATUS: usize = 10;
/// The statuses of a line that is one part of a job that was suspended and taken up again.
const PART_OF_A_JOB: [u64; 3] = [2, 3, 4];
/// The comments that give the strip's width, the better first.
const MACHINE_SIZES: [&str; 2] = ["maxprocs", "maxnodes"];
/// Commas come last, since they may be decimal ones. Blanks include tabs.
const DELIMITERS: [Delimiter; 3] =
    [Delimiter::Char(b';'), Delimiter::Blanks, Delimiter::Char(b',')];
const SEARCHED_LINES: usize = 2000;

/// The delimiter of the file's jobs, if it is in this format.
pub(crate) fn recognise(lines: &mut Lines) -> Result<Option<Delimiter>> {
    let (mut states_size, mut above) = (false, Vec::new());
    for offset in 0..SEARCHED_LINES {
        let Some(line) = lines.peek(offset)? else { break };
        states_size |= machine_size(&line.text).is_some();
        if !line.text.trim_start().trim_start_matches('"').starts_with(|c: char| c.is_ascii_digit())
        {
            above.push(line.clone());
            continue;
        }
        let fits = |&delimiter: &Delimiter| {
            let job = fields(line, delimiter);
            // Many other tables have more than 18 numbers on a line. So a longer line counts only
            // if it also has -1, which is SWF's mark for "unknown".
            let has_the_length = job.len() == FIELDS || job.iter().any(|it| it == "-1");
            let has_header = || above.iter().any(|line| is_header(line, delimiter));
            is_job(&job) && (states_size || (has_the_length && !has_header()))
        };
        return Ok(DELIMITERS.into_iter().find(fits).or(states_size.then_some(Delimiter::Blanks)));
    }
    Ok(states_size.then_some(Delimiter::Blanks))
}

/// Whether a line makes the file a wide table. With an unnamed first column, as in `;w;h`, a header can
/// look like a comment.
fn is_header(line: &Line, delimiter: Delimiter) -> bool {
    let record = Record::of(line, delimiter);
    let names = Vec::from_iter(record.fields());
    let names_sizes =
        known_tables().iter().any(|expected| columns::places(&names, expected).is_some());
    record.filled_len() >= FIELDS - 1 && (names_sizes || !is_remark(line))
}

/// Whether a line is blank or a comment. A spreadsheet may have put a comment in quotes.
fn is_remark(line: &Line) -> bool {
    let text = line.text.trim_start();
    text.trim_start_matches('"').starts_with([';', '#']) || text.trim_matches(is_padding).is_empty()
}

/// What a spreadsheet puts around a comment, and between its words.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || ",;\"".contains(c)
}

fn fields(line: &Line, delimiter: Delimiter) -> Vec<Cow<'_, str>> {
    if delimiter != Delimiter::Blanks {
        return Record::of(line, delimiter).owned_fields().into_iter().map(Cow::from).collect();
    }
    // A comment may follow the job. A quote has no meaning here.
    let words = line.text.split_whitespace().take_while(|word| !word.starts_with(';'));
    let words = Vec::from_iter(words.map(Cow::from));
    // Between tabs, a field can be empty.
    let between_tabs = || Vec::from_iter(line.text.split('\t').map(|field| field.trim().into()));
    (words.len() < FIELDS).then(between_tabs).filter(|job| job.len() == FIELDS).unwrap_or(words)
}

fn is_job(fields: &[Cow<str>]) -> bool {
    fields.len() >= FIELDS
        && [ID, RUN_TIME, ALLOCATED].iter().all(|&at| Numerals::accepts(&fields[at]))
}

/// Reads a comment such as `; MaxProcs: 64 (32 32)`: its place in [`MACHINE_SIZES`], and its size.
fn machine_size(text: &str) -> Option<(usize, Option<Decimal>)> {
    let (key, value) =
        text.trim_start().trim_start_matches('"').strip_prefix(';')?.split_once(':')?;
    let key = key.trim_matches(is_padding);
    let preference = MACHINE_SIZES.iter().position(|name| name.eq_ignore_ascii_case(key))?;
    let value = value.split(['(', '[']).next()?.trim_matches(is_padding);
    let mut numerals = Numerals::plain();
    let size =
        numerals.decimal(value).ok().or_else(|| Decimal::parse(value.split_whitespace().next()?));
    Some((preference, size.and_then(|size| checked_size(size).ok())))
}

pub(crate) fn read(
    lines: &mut Lines,
    delimiter: Delimiter,
    options: &ReadOptions,
    listener: &dyn Listener,
) -> Result<Items> {
    let (mut jobs, mut line, mut sizes) = (Jobs::default(), Line::default(), [None; 2]);
    let mut numerals = Numerals::new(delimiter);
    // For each job that ran, whether it is only a part.
    let mut is_part = Vec::new();
    while lines.next(&mut line)? {
        if let Some((preference, size)) = machine_size(&line.text) {
            sizes[preference] = sizes[preference].or(size);
        }
        if is_remark(&line) {
            continue;
        }
        let fields = fields(&line, delimiter);
        let mut add = || {
            // Twice the fields are two jobs whose line end was lost.
            let is_two_jobs = fields.len() == 2 * FIELDS && is_job(&fields[FIELDS..]);
            if fields.len() < FIELDS || is_two_jobs {
                let found = counted(fields.len() as u64, "field");
                refuse!(
                    "the line has {found}, and a job in SWF has {FIELDS}; correct or remove it"
                );
            }
            let mut field = |at: usize| {
                numerals
                    .decimal(&fields[at])
                    .map_err(|error| error.at(format_args!("field {}", at + 1)))
            };
            let allocated = field(ALLOCATED)?;
            let processors = if allocated.is_negative() { field(REQUESTED)? } else { allocated };
            if jobs.add(&fields[ID], [Some(processors), Some(field(RUN_TIME)?)], 1, line.number)? {
                let status = field(STATUS).ok().and_then(Decimal::to_u64);
                is_part.push(status.is_some_and(|status| PART_OF_A_JOB.contains(&status)));
            }
            Ok(())
        };
        add().map_err(|error| error.at(lines.place(line.number)))?;
    }
    jobs.items.strip_width = sizes[0].or(sizes[1]);
    let repeated = drop_summarised_parts(&mut jobs.items, &is_part);
    let items = jobs.finish(&lines.name, options, listener)?;
    listener.inform(&format!(
        "{}: taking width from the allocated processors (SWF field 5, or else 8), height from the run time (field 4).",
        lines.name
    ));
    if repeated > 0 {
        let parts = counted(repeated, "part");
        listener.inform(&format!(
            "{}: leaving out {parts} of jobs that have a summary line.",
            lines.name
        ));
    }
    Ok(items)
}

/// A job that ran in parts may also have one line for the whole, which then stands for it.
/// Returns the number of parts that are dropped.
fn drop_summarised_parts(items: &mut Items, is_part: &[bool]) -> u64 {
    let id = |row: usize| items.get(row).0;
    let ids = |parts: bool| (0..is_part.len()).filter(move |&row| is_part[row] == parts).map(id);
    let in_parts: HashSet<_> = ids(true).collect();
    let summarised: HashSet<_> = ids(false).filter(|id| in_parts.contains(id)).collect();
    let keep: Vec<_> =
        (0..is_part.len()).map(|row| !is_part[row] || !summarised.contains(&id(row))).collect();
    items.retain(|row| keep[row]);
    is_part.len() as u64 - items.len()
}
