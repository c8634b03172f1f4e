//! The Standard Workload Format: comments that start with `;`, and 18 numbers a job.

use super::jobs::Jobs;
use super::options::ReadOptions;
use crate::error::{Result, refuse};
use crate::input::{Decimal, Delimiter, Line, Lines, Numerals};
use crate::instance::items::{self, Items};
use crate::monitor::Monitor;
use crate::words::counted;

const FIELDS: usize = 18;
/// Places in a line, from 0.
const ID: usize = 0;
const RUN_TIME: usize = 3;
const ALLOCATED: usize = 4;
const REQUESTED: usize = 7;
/// The comments that give the strip's width, the better first.
const MACHINE_SIZES: [&str; 2] = ["maxprocs", "maxnodes"];
const SEARCHED_LINES: usize = 2000;

pub(super) fn recognises(lines: &mut Lines) -> Result<bool> {
    for offset in 0..SEARCHED_LINES {
        let Some(text) = lines.peek(offset)?.map(|line| line.text.trim()) else { break };
        if machine_size(text).is_some() {
            return Ok(true);
        } else if text.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(text.split_whitespace().count() == FIELDS
                && text.split_whitespace().all(Numerals::accepts));
        }
    }
    Ok(false)
}

/// Reads a comment such as `; MaxProcs: 64 (32 32)`: its rank in [`MACHINE_SIZES`], and its size.
fn machine_size(text: &str) -> Option<(usize, Option<Decimal>)> {
    let (key, value) = text.strip_prefix(';')?.split_once(':')?;
    let rank = MACHINE_SIZES.iter().position(|name| name.eq_ignore_ascii_case(key.trim()))?;
    let value = value.split(['(', '[']).next()?.trim();
    let mut numerals = Numerals::new(Delimiter::Blanks);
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
    let mut numerals = Numerals::new(Delimiter::Blanks);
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
            if fields.len() != FIELDS {
                let found = counted(fields.len() as u64, "field");
                refuse!(
                    "the line has {found}, and a job in SWF has {FIELDS}; complete or remove it"
                );
            }
            let mut field = |at: usize| {
                numerals
                    .decimal(fields[at])
                    .map_err(|error| error.at(format_args!("field {}", at + 1)))
            };
            let allocated = field(ALLOCATED)?;
            let processors = if allocated.is_negative() { field(REQUESTED)? } else { allocated };
            jobs.add(fields[ID], [Some(processors), Some(field(RUN_TIME)?)], 1, line.number)
        };
        add().map_err(|error| error.at(lines.place(line.number)))?;
    }
    jobs.items.strip_width = sizes[0].or(sizes[1]);
    jobs.finish(&lines.name, options, monitor)
}
