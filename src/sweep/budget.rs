//! Fits a sweep to the memory that it can have, before it starts or changes a file.

use super::options::{ClosingReport, LARGEST_BUDGET, SweepJob};
use super::work::Workshop;
use crate::report::memory_to_report;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::words::{compact, counted};

/// A cell's setup and its rows on their way out, and the copies of the plan that it is in.
const BYTES_A_CELL: u64 = 1500;
/// A thread reserves its stack, and glibc gives it a pool of 64 MiB. The spare memory covers the first.
const ADDRESS_SPACE_A_THREAD: u64 = 67 << 20;

impl SweepJob<'_> {
    /// Refuses the sweep if its cells and its largest trial cannot be held together. Otherwise it
    /// lowers the threads and the budget to what is left. `rows_done` has a count for each cell.
    pub(super) fn fit_to_memory(&mut self, rows_done: &[u64]) -> Result<()> {
        let (plan, cells) = (&self.plan, self.plan.cells.len() as u64);
        let (for_report, with_report) = match self.options.closing_report {
            ClosingReport::Needed => (memory_to_report(plan), " with its summary"),
            ClosingReport::Optional => {
                (memory_to_report(plan), " with its summary, which --quiet leaves out,")
            }
            ClosingReport::LeftOut => (0, ""),
        };
        let for_cells = BYTES_A_CELL * cells + for_report;
        let name_cells = || format!("a sweep of {}{with_report}", counted(cells, "cell"));
        // Finding the largest trial takes memory for each cell already.
        memory::check(for_cells, name_cells)?;

        let lacks_rows = plan.cells().zip(rows_done).map(|((cell, planned), &done)| {
            done < planned || plan.stage(cell.n).is_some_and(|stage| stage.trials == 0)
        });
        let hungriest = Workshop::new(self)?.hungriest_trial(lacks_rows);
        let for_trial = hungriest.map_or(0, |(bytes, _)| bytes);
        memory::check(for_cells.saturating_add(for_trial), || match hungriest {
            Some((_, cell)) if for_trial > for_cells => {
                format!("a trial of `{}` at N = {}", cell.series.algo, compact(cell.n))
            }
            _ => name_cells(),
        })?;
        self.share_what_is_left(for_cells, for_trial);
        Ok(())
    }

    fn share_what_is_left(&mut self, for_cells: u64, for_trial: u64) {
        let address_space = memory::room_in_address_space().saturating_sub(for_cells);
        // Each worker starts a copy of every program, and a copy has a thread for each of three pipes.
        let for_worker = ADDRESS_SPACE_A_THREAD * (1 + 3 * self.plan.axes.programs.len() as u64);
        // A further worker is of use only if it has room for a trial too.
        let further_threads = address_space.saturating_sub(for_trial) / (for_worker + for_trial);
        let (wanted, threads) =
            (self.options.threads as u64, (self.options.threads as u64).min(1 + further_threads));
        if threads < wanted {
            self.listener.inform(&format!(
                "Using {threads} of {}, since ulimit -v leaves no room for more.",
                counted(wanted, "thread")
            ));
        }
        self.options.threads = threads as usize;
        self.options.memory_budget = LARGEST_BUDGET
            .min(address_space - (threads - 1) * for_worker)
            .min(memory::room_in_cgroup().saturating_sub(for_cells));
        // A small machine refuses the budget without any limit that could be read.
        while !memory::is_granted(self.options.memory_budget) {
            self.options.memory_budget /= 2;
        }
    }
}
