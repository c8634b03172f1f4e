//! Fits a sweep to the memory that it can have, before it starts or changes a file.

use super::Sweep;
use super::work::Workshop;
use crate::analysis::memory_to_report;
use crate::error::Result;
use crate::memory;
use crate::words::{compact, counted};

/// Trials wait rather than hold more than this together. One trial may hold more alone.
pub(super) const LARGEST_BUDGET: u64 = 2 << 30;
/// A cell's setup and its rows on their way out, and the copies of the plan that it is in.
const BYTES_A_CELL: u64 = 1500;

impl Sweep<'_> {
    /// Refuses the sweep if its cells and its largest trial cannot be held together. Otherwise it
    /// lowers the threads and the budget to what is left. `rows_done` has a count for each cell.
    pub(super) fn fit_to_memory(&mut self, rows_done: &[u64]) -> Result<()> {
        let plan = &self.plan;
        let cells = counted(plan.cells.len() as u64, "cell");
        let for_report = if self.makes_report { memory_to_report(plan) } else { 0 };
        let for_cells = BYTES_A_CELL * plan.cells.len() as u64 + for_report;
        let with_report = if self.makes_report { " with its summary" } else { "" };
        let of_cells = || format!("a sweep of {cells}{with_report}");
        memory::check(for_cells, of_cells)?;

        let lacks_rows = plan.cells().zip(rows_done).map(|((cell, planned), &done)| {
            done < planned || plan.stage(cell.n).is_some_and(|stage| stage.trials == 0)
        });
        let hungriest = Workshop::new(self)?.hungriest_trial(lacks_rows);
        let need = for_cells.saturating_add(hungriest.map_or(0, |(bytes, _)| bytes));
        memory::check(need, || match hungriest.filter(|&(bytes, _)| bytes > for_cells) {
            Some((_, cell)) => {
                format!("a trial of `{}` at N = {}", cell.series.algo, compact(cell.n))
            }
            None => of_cells(),
        })?;

        self.memory_budget = LARGEST_BUDGET.min(memory::room_in_cgroup().saturating_sub(for_cells));
        let most_threads = memory::most_threads_beside(need);
        if most_threads < self.threads as u64 {
            self.monitor.inform(&format!(
                "Using {} of {}, since ulimit -v leaves no room for more.",
                most_threads,
                counted(self.threads as u64, "thread")
            ));
            self.threads = most_threads as usize;
        }
        Ok(())
    }
}
