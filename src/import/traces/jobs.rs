//! What all job traces share. A job's processors are its width, and its run time its height.

use crate::import::items::Items;
use crate::import::options::ReadOptions;
use crate::support::decimal::Decimal;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::hash::Fnv;
use crate::support::memory::GrowthCheck;
use crate::support::words::counted;

#[derive(Default)]
pub(crate) struct Jobs {
    pub(crate) items: Items,
    /// The number of jobs that never ran, and the line of the first.
    idle: Option<(u64, u64)>,
    /// The run that each row of the items records, where the trace tells.
    runs: Vec<(Run, u32)>,
    /// The jobs that were still running, with their lines.
    unfinished: Vec<(Option<Run>, u64)>,
    growth_of_unfinished: GrowthCheck,
}

/// One run of a job. A job that is requeued has another run, with the same id and a later start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Run {
    /// A hash of the job's id and of the time at which this run started.
    hash: u64,
    has_start: bool,
}

impl Run {
    pub(crate) fn new<'a>(ids: impl Iterator<Item = &'a str>, start: Option<&'a str>) -> Self {
        let mut hash = Fnv::default();
        for text in ids.chain(start) {
            hash.add(text.as_bytes());
            hash.add(b"\n");
        }
        Self { hash: hash.0, has_start: start.is_some() }
    }
}

impl Jobs {
    /// A size is `None` where it is unknown. Returns whether the job ran, and so was added.
    pub(crate) fn add(
        &mut self,
        id: &str,
        sizes: [Option<Decimal>; 2],
        copies: u64,
        line: u64,
    ) -> Result<bool> {
        let [Some(processors), Some(time)] = sizes.map(|size| size.filter(|it| it.is_positive()))
        else {
            self.idle.get_or_insert((0, line)).0 += 1;
            return Ok(false);
        };
        self.items.push(id, processors, time, copies, line).map(|()| true)
    }

    /// Says which run the job that was added last records.
    pub(crate) fn name_last_run(&mut self, run: Option<Run>) {
        self.runs.extend(run.map(|run| (run, self.items.len() as u32 - 1)));
    }

    pub(crate) fn leave_out_unfinished(&mut self, run: Option<Run>, line: u64) -> Result<()> {
        let work = || format!("reading over {}", counted(self.unfinished.len() as u64, "job"));
        self.growth_of_unfinished.add(2 * size_of_val(&(run, line)), work)?;
        self.unfinished.push((run, line));
        Ok(())
    }

    /// Two listings both hold a job that ran across their boundary. Returns the number of rows dropped.
    ///
    /// The earlier listing may give only the time so far, so the longest row of a run stays. Without a
    /// start, only rows of equal length are known to be one run.
    fn drop_repeated_runs(&mut self) -> u64 {
        let row = |&(_, row): &(Run, u32)| self.items.get(row as usize);
        self.runs.sort_unstable_by(|a, b| {
            let by_size = || {
                let ((_, a_width, a_time), (_, b_width, b_time)) = (row(a), row(b));
                a_width.compare(b_width).then(b_time.compare(a_time))
            };
            a.0.cmp(&b.0).then_with(by_size).then(a.1.cmp(&b.1))
        });
        let mut keep = vec![true; self.items.len() as usize];
        for pair in self.runs.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let [(a_id, a_width, a_time), (b_id, b_width, b_time)] = [&pair[0], &pair[1]].map(row);
            let is_repeat =
                (a_id, a_width) == (b_id, b_width) && (pair[0].0.has_start || a_time == b_time);
            keep[pair[1].1 as usize] = !is_repeat;
        }
        if keep.contains(&false) {
            self.items.retain(|row| keep[row]);
        }
        keep.len() as u64 - self.items.len()
    }

    /// A job that one listing shows as running may have ended in the next, or be running still.
    fn keep_only_runs_that_never_end(&mut self) {
        let has_ended = |run: Run| self.runs.binary_search_by_key(&run, |&(run, _)| run).is_ok();
        self.unfinished.retain(|(run, _)| !run.is_some_and(has_ended));
        self.unfinished.sort_unstable();
        self.unfinished.dedup_by(|(a, _), (b, _)| a.is_some() && a == b);
    }

    pub(crate) fn finish(
        mut self,
        name: &str,
        options: &ReadOptions,
        listener: &dyn Listener,
    ) -> Result<Items> {
        let repeated = self.drop_repeated_runs();
        self.keep_only_runs_that_never_end();
        let Some(widest) = self.items.widest() else {
            let listed = self.idle.map_or(0, |(count, _)| count) + self.unfinished.len() as u64;
            let how_far = if self.unfinished.is_empty() { "" } else { " to its end" };
            refuse!(
                "{name} lists {}, and none that ran{how_far}; give a trace with run times and processors",
                counted(listed, "job")
            );
        };
        if self.items.strip_width.or(options.strip_width).is_none() {
            refuse!(
                "{name} is a job trace that does not state its machine's processors; give them with \
                 --strip-width, at least the {widest} of its widest job"
            );
        }
        if let Some((count, line)) = self.idle {
            listener.warn(&format!(
                "{name}: leaving out {} that never ran, or whose run time or processors are unknown or invalid (the first is on line {line})",
                counted(count, "job")
            ));
        }
        if let Some(line) = self.unfinished.iter().map(|(_, line)| line).min() {
            listener.warn(&format!(
                "{name}: leaving out {} that had not finished, since a running job's time is only its time so far (the first is on line {line})",
                counted(self.unfinished.len() as u64, "job")
            ));
        }
        if repeated > 0 {
            listener.inform(&format!(
                "{name}: leaving out {} of a job that is listed already.",
                counted(repeated, "repeat")
            ));
        }
        Ok(self.items)
    }
}
