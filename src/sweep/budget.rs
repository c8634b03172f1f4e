//! Fits a sweep to the memory that it can have, before it starts or changes a file.

use std::sync::Arc;

use itertools::Itertools;

use super::request::{ClosingReport, SweepRequest};
use super::runner::Runner;
use super::work::PreparedCells;
use crate::report::memory_to_report;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::words::{compact, counted};

/// Trials wait rather than hold more than this together. One trial may hold more alone.
const LARGEST_BUDGET: u64 = 2 << 30;
/// A cell's setup and its rows on their way out, and the copies of the plan that it is in.
const BYTES_A_CELL: u64 = 1500;
/// A thread reserves its stack, and glibc gives it a pool of 64 MiB. The spare memory covers the first.
const ADDRESS_SPACE_A_THREAD: u64 = 67 << 20;

/// Refuses the sweep if its cells and its largest trial cannot be held together. Otherwise it returns
/// a runner whose threads and budget fit what is left. `rows_done` has a count for each cell.
pub(super) fn runner_within_memory<'a>(
    request: &SweepRequest<'a>,
    rows_done: &[u64],
) -> Result<Runner<'a>> {
    // Preparing the cells takes memory already.
    check_memory_for_cells(request)?;
    let (plan, for_cells) = (&request.plan.stored, memory_for_cells(request));
    let cells = PreparedCells::new(&request.plan, request.options.kernel)?;
    // A user's algorithm repeats a trial even of a cell that is complete.
    let runs_a_trial = plan.rows_by_cell().zip(rows_done).positions(|((cell, rows), &done)| {
        rows.is_none_or(|rows| done < rows) || (done > 0 && !cell.series.algo.is_built_in())
    });
    let work = cells.shared_work(runs_a_trial);
    let largest = work.iter().map(|it| (it.memory, plan.cells[it.cell_indices[0]])).max();
    let for_trial = largest.map_or(0, |(bytes, _)| bytes);
    memory::check(for_cells.saturating_add(for_trial), || match largest {
        Some((_, cell)) if for_trial > for_cells => {
            format!("a trial of `{}` at N = {}", cell.series.algo, compact(cell.n))
        }
        _ => name_cells(request),
    })?;
    let (threads, memory_budget) = share_what_is_left(request, for_cells, for_trial);
    Ok(Runner {
        cells: Arc::new(cells),
        threads,
        memory_budget,
        is_strict: true,
        listener: request.listener,
    })
}

pub(super) fn check_memory_for_cells(request: &SweepRequest) -> Result<()> {
    memory::check(memory_for_cells(request), || name_cells(request))
}

fn name_cells(request: &SweepRequest) -> String {
    let with_report = match request.options.closing_report {
        ClosingReport::Needed => " with its summary",
        ClosingReport::Optional => " with its summary, which --quiet leaves out,",
        ClosingReport::LeftOut => "",
    };
    format!("a sweep of {}{with_report}", counted(request.plan.stored.cells.len() as u64, "cell"))
}

/// What a sweep holds beside its trials: the cells, and any report of them.
pub(super) fn memory_for_cells(request: &SweepRequest) -> u64 {
    let (plan, has_report) =
        (&request.plan.stored, request.options.closing_report != ClosingReport::LeftOut);
    BYTES_A_CELL * plan.cells.len() as u64 + if has_report { memory_to_report(plan) } else { 0 }
}

/// Returns the number of threads, and the bytes that their trials may hold together.
fn share_what_is_left(request: &SweepRequest, for_cells: u64, for_trial: u64) -> (usize, u64) {
    let address_space = memory::room_in_address_space().saturating_sub(for_cells);
    // Each worker starts a copy of every program, and a copy has a thread for each of three pipes.
    let programs = request.plan.stored.settings.program.len() as u64;
    let for_worker = ADDRESS_SPACE_A_THREAD * (1 + 3 * programs);
    // A further worker is of use only if it has room for a trial too.
    let further_threads = address_space.saturating_sub(for_trial) / (for_worker + for_trial);
    let wanted = request.options.threads as u64;
    let threads = wanted.min(1 + further_threads);
    if threads < wanted {
        request.listener.inform(&format!(
            "Using {threads} of {}, since ulimit -v leaves no room for more.",
            counted(wanted, "thread")
        ));
    }
    let mut budget = LARGEST_BUDGET
        .min(address_space - (threads - 1) * for_worker)
        .min(memory::room_in_cgroup().saturating_sub(for_cells));
    // On a small machine the system may refuse this much, though no limit says so.
    while !memory::is_granted(budget) {
        budget /= 2;
    }
    (threads as usize, budget)
}
