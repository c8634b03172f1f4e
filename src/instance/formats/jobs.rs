//! What all job traces share. A job's processors are its width, and its run time its height.

use super::columns::{COPIES, ColumnChoice, HEIGHT, ID, WIDTH};
use super::options::ReadOptions;
use super::table::{line_if_total, refuse_a_total};
use crate::error::{Result, refuse};
use crate::input::{Decimal, Numerals, Record, Table, Wanted, plain_name};
use crate::instance::items::Items;
use crate::monitor::Monitor;
use crate::words::counted;

#[derive(Default)]
pub(super) struct Jobs {
    pub(super) items: Items,
    /// The number of jobs that never ran, and the line of the first.
    idle: Option<(u64, u64)>,
}

impl Jobs {
    /// A size is `None` where it is unknown.
    pub(super) fn add(
        &mut self,
        id: &str,
        sizes: [Option<Decimal>; 2],
        copies: u64,
        line: u64,
    ) -> Result<()> {
        match sizes.map(|size| size.filter(|size| size.is_positive())) {
            [Some(processors), Some(time)] => {
                return self.items.push(id, processors, time, copies, line);
            }
            _ => self.idle.get_or_insert((0, line)).0 += 1,
        }
        Ok(())
    }

    pub(super) fn finish(
        self,
        name: &str,
        options: &ReadOptions,
        monitor: &dyn Monitor,
    ) -> Result<Items> {
        let Some(widest) = self.items.widest() else {
            let idle = counted(self.idle.map_or(0, |(count, _)| count), "job");
            refuse!(
                "{name} lists {idle}, and none that ran; give a trace with run times and processors"
            );
        };
        if self.items.strip_width.or(options.strip_width).is_none() {
            refuse!(
                "{name} is a job trace that does not state its machine's processors; give them with \
                 --strip-width, at least the {widest} of its widest job"
            );
        }
        if let Some((count, line)) = self.idle {
            monitor.warn(&format!(
                "{name}: leaving out {} that never ran, with no run time or no processors (the first is on line {line})",
                counted(count, "job")
            ));
        }
        Ok(self.items)
    }
}

/// A trace that is a table: the names of its columns, each list in order of preference.
pub(super) struct TraceTable {
    pub(super) processors: &'static [&'static str],
    pub(super) time: &'static [&'static str],
    pub(super) id: &'static [&'static str],
    /// Reads a time that is not a plain number of seconds.
    pub(super) duration: fn(&str) -> Option<Decimal>,
    /// Whether the row with this id is only a part of a job.
    pub(super) is_step: fn(&str) -> bool,
}

impl TraceTable {
    pub(super) fn wanted(&self) -> Vec<Wanted> {
        let columns = [
            (self.processors, true, true),
            (self.time, true, true),
            (self.id, false, false),
            (&[], false, true),
        ];
        columns.map(|(names, required, numeric)| Wanted::named(names, required, numeric)).into()
    }

    /// Whether the chosen height is this format's run time.
    pub(super) fn has_time(&self, choice: &ColumnChoice) -> bool {
        choice.get(HEIGHT).is_some_and(|name| self.time.contains(&&*plain_name(name)))
    }

    pub(super) fn read(
        &self,
        table: &mut Table,
        mut numerals: Numerals,
        options: &ReadOptions,
        monitor: &dyn Monitor,
    ) -> Result<Items> {
        let (mut jobs, mut record) = (Jobs::default(), Record::default());
        let mut total_line = None;
        while table.next(&mut record)? {
            total_line = line_if_total(&record)
                .filter(|_| !table.field(&record, ID).starts_with(|c: char| c.is_ascii_digit()));
            let (field, line) = (|role| table.field(&record, role), record.line.number);
            if (self.is_step)(field(ID)) {
                continue;
            }
            let mut add = || {
                let mut size = |role, name| match (field(role), (self.duration)(field(role))) {
                    ("", _) => Ok(None),
                    (_, Some(seconds)) if role == HEIGHT => Ok(Some(seconds)),
                    (text, _) => numerals.decimal(text).map(Some).map_err(|error| error.at(name)),
                };
                let sizes = [size(WIDTH, "processors")?, size(HEIGHT, "run time")?];
                let copies =
                    if field(COPIES).is_empty() { 1 } else { numerals.whole(field(COPIES))? };
                jobs.add(field(ID), sizes, copies, line)
            };
            add().map_err(|error| error.at(table.lines.place(line)))?;
        }
        refuse_a_total(table, total_line, &jobs.items)?;
        if table.name(ID).is_none() && (self.is_step)("1.0") {
            monitor.warn(&format!(
                "{} has no column of job ids, so any steps count as jobs; add JobID to sacct's --format, or use its -X",
                table.lines.name
            ));
        }
        jobs.finish(&table.lines.name, options, monitor)
    }
}
