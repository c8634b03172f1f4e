//! The Standard Workload Format: comments that start with `;`, and 18 numbers a job.
//! Some simulators add further fields, which are ignored.

use std::collections::HashSet;

use super::jobs::Jobs;
use super::options::ReadOptions;
use crate::error::{Result, refuse};
use crate::input::{Decimal, Line, Lines, Numerals};
use crate::instance::items::{self, Items};
use crate::monitor::Monitor;
use crate::words::counted;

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
const SEARCHED_LINES: usize = 2000;

pub(super) fn recognises(lines: &mut Lines) -> Result<bool> {
    for offset in 0..SEARCHED_LINES {
        let Some(text) = lines.peek(offset)?.map(|line| line.text.trim()) else { break };
        if machine_size(text).is_some() {
            return Ok(true);
        } else if text.starts_with(|c: char| c.is_ascii_digit()) {
            let fields: Vec<_> = text.split_whitespace().collect();
            // A longer line of numbers is no rarity, but one with SWF's mark for "unknown" is.
            let is_long_enough =
                fields.len() == FIELDS || (fields.len() > FIELDS && fields.contains(&"-1"));
            return Ok(is_long_enough && fields[..FIELDS].iter().all(|it| Numerals::accepts(it)));
        }
    }
    Ok(false)
}

/// Reads a comment such as `; MaxProcs: 64 (32 32)`: its rank in [`MACHINE_SIZES`], and its size.
fn machine_size(text: &str) -> Option<(usize, Option<Decimal>)> {
    let (key, value) = text.strip_prefix(';')?.split_once(':')?;
    let rank = MACHINE_SIZES.iter().position(|name| name.eq_ignore_ascii_case(key.trim()))?;
    let value = value.split(['(', '[']).next()?.trim();
    let mut numerals = Numerals::plain();
    let size =
        numerals.decimal(value).ok().or_else(|| Decimal::parse(value.split_whitespace().next()?));
    Some((rank, size.and_then(|size| items::size(size).ok())))
}

pub(super) fn read(
    lines: &mut Lines,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<Items> {
    let (mut jobs, mut line, mut sizes) = (Jobs::default(), Line::default(), [None; 2]);
    let mut numerals = Numerals::plain();
    // For each job that ran, whether it is only a part.
    let mut is_part = Vec::new();
    while lines.next(&mut line)? {
        let text = line.text.trim();
        if let Some((rank, size)) = machine_size(text) {
            sizes[rank] = sizes[rank].or(size);
        }
        let fields: Vec<_> = text.split(';').next().unwrap_or("").split_whitespace().collect();
        if fields.is_empty() || text.starts_with('#') {
            continue;
        }
        let mut add = || {
            // Twice the numbers are two jobs whose line end was lost.
            let is_two_jobs =
                fields.len() == 2 * FIELDS && fields.iter().all(|it| Numerals::accepts(it));
            if fields.len() < FIELDS || is_two_jobs {
                let found = counted(fields.len() as u64, "field");
                refuse!(
                    "the line has {found}, and a job in SWF has {FIELDS}; correct or remove it"
                );
            }
            let mut field = |at: usize| {
                numerals
                    .decimal(fields[at])
                    .map_err(|error| error.at(format_args!("field {}", at + 1)))
            };
            let allocated = field(ALLOCATED)?;
            let processors = if allocated.is_negative() { field(REQUESTED)? } else { allocated };
            if jobs.add(fields[ID], [Some(processors), Some(field(RUN_TIME)?)], 1, line.number)? {
                let status = field(STATUS).ok().and_then(Decimal::to_u64);
                is_part.push(status.is_some_and(|status| PART_OF_A_JOB.contains(&status)));
            }
            Ok(())
        };
        add().map_err(|error| error.at(lines.place(line.number)))?;
    }
    jobs.items.strip_width = sizes[0].or(sizes[1]);
    let repeated = drop_summarised_parts(&mut jobs.items, &is_part);
    let items = jobs.finish(&lines.name, options, monitor)?;
    monitor.inform(&format!(
        "{}: taking width from the allocated processors (SWF field 5, or else 8), height from the run time (field 4).",
        lines.name
    ));
    if repeated > 0 {
        let parts = counted(repeated, "part");
        monitor.inform(&format!(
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
