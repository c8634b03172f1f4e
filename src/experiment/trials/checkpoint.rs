//! Finds which of a plan's rows a results file already holds.
//!
//! Rows are kept as they stand, so this accepts only the exact bytes that a sweep writes.

use std::io::{BufRead, BufReader, Read};

use super::parse::RowParser;
use super::reader::RowReader;
use super::row::{RowWriter, header};
use crate::error::{Error, Result, refuse};
use crate::experiment::Plan;
use crate::experiment::config::recorded_settings;
use crate::limits;
use crate::monitor::Monitor;
use crate::output::Locked;
use crate::packing::Algorithm;

const WAYS_OUT: &str = "use another --out, or start afresh with --force";

#[derive(Default)]
pub(in crate::experiment) struct Checkpoint {
    pub(in crate::experiment) rows: u64,
    pub(in crate::experiment) rectangles: u128,
    /// The bytes to keep: everything but a torn last line.
    pub(in crate::experiment) length: u64,
    /// One bit for each position in the plan.
    held: Vec<u64>,
    last: Option<u64>,
    out_of_order: bool,
}

impl Checkpoint {
    pub(in crate::experiment) fn read(
        locked: &Locked,
        plan: &Plan,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let name = locked.path.display();
        let untouched = |error: Error| match error {
            Error::Input(cause) => {
                Error::Input(format!("{cause}. {name} is left as it was; or {WAYS_OUT}"))
            }
            other => other,
        };
        if locked.len() > 0 {
            recorded_settings(&locked.path).map_err(untouched)?;
        }
        let mut input = BufReader::with_capacity(1 << 16, locked.file());
        let (mut parser, mut writer) = (RowParser::canonical(), RowWriter::default());
        let (mut checkpoint, mut line, mut canonical) =
            (Self::default(), Vec::new(), header().into_bytes());
        for number in 1u64.. {
            monitor.check()?;
            line.clear();
            let read = input.by_ref().take(limits::LINE_BYTES as u64).read_until(b'\n', &mut line);
            read.map_err(|cause| Error::reading(&name, &cause))?;
            if !line.ends_with(b"\n") && line.len() < limits::LINE_BYTES && is_torn(&line, number) {
                break;
            }
            let row = str::from_utf8(&line)
                .ok()
                .filter(|_| number > 1)
                .and_then(|text| parser.parse_line(text).ok());
            if let Some(row) = &row {
                canonical.clear();
                writer.append(row, &mut canonical);
            }
            if line != canonical || (number > 1 && row.is_none()) {
                return Err(untouched(explain(locked, number, monitor)));
            } else if let Some(row) = row {
                match plan.locate(&row.cell, row.seed, row.trial) {
                    Ok(task) => checkpoint.mark(task.position, row.cell.n),
                    Err(difference) => refuse!(
                        "{name}, line {number}, is outside the plan: {difference}. The file is left as \
                         it was; widen the plan to cover its rows, {WAYS_OUT}"
                    ),
                }
            }
            checkpoint.length += line.len() as u64;
        }
        Ok(checkpoint)
    }

    pub(in crate::experiment) fn holds(&self, position: u64) -> bool {
        self.held.get(position as usize / 64).is_some_and(|word| word >> (position % 64) & 1 == 1)
    }

    /// Whether the file is in order, and stays so when rows are appended from `next` on.
    pub(in crate::experiment) fn stays_in_order(&self, next: Option<u64>) -> bool {
        !self.out_of_order && (next.is_none() || next > self.last)
    }

    fn mark(&mut self, position: u64, n: u64) {
        self.out_of_order |= Some(position) <= self.last;
        self.last = Some(position);
        if !self.holds(position) {
            let word = position as usize / 64;
            self.held.resize(self.held.len().max(word + 1), 0);
            self.held[word] |= 1 << (position % 64);
            self.rows += 1;
            self.rectangles += u128::from(n);
        }
    }
}

/// Whether a last line with no line end is the start of one that a sweep was writing.
/// Anything else is the user's, and must not be cut.
fn is_torn(line: &[u8], number: u64) -> bool {
    let Ok(text) = str::from_utf8(line) else { return false };
    // A crash can leave zeros where data had not reached the disk.
    let text = text.trim_end_matches('\0');
    if number == 1 {
        return header().starts_with(text) && (!text.is_empty() || line.is_empty());
    }
    let mut names = Algorithm::ALL.iter().map(|algo| algo.name());
    match text.split_once(',') {
        Some((first, _)) => names.any(|name| name == first) && !text.contains('\r'),
        None => names.any(|name| name.starts_with(text)),
    }
}

/// Says what is wrong with a file whose line `number` is not as a sweep writes it.
fn explain(locked: &Locked, number: u64, monitor: &dyn Monitor) -> Error {
    let read_up_to_it = || {
        let mut reader = RowReader::open(&locked.path, monitor)?;
        while reader.next()?.is_some_and(|(_, line)| line < number) {}
        Ok(())
    };
    let name = locked.path.display();
    read_up_to_it().err().unwrap_or_else(|| {
        Error::Input(format!(
            "{name}, line {number}, was edited or saved by another program; if its numbers are \
             intact, `msp-sim merge {name} --out {name}` restores the file's form"
        ))
    })
}
