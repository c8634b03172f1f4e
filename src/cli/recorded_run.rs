//! What several commands say of a run that is on record: its cells, and how to finish it.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::Path;

use crate::algorithms::{Algorithm, registered_programs};
use crate::files::output;
use crate::plan::{Axis, Cell, Defaults, SeriesKey};
use crate::report::document::Column;
use crate::results::{find_run_file, recorded_plan};
use crate::support::command::{CommandText, Flag};
use crate::support::error::Error;
use crate::support::events::{Event, Listener};

/// Says why a results file has no usable plan.
pub(super) fn no_recorded_plan(results: &Path) -> Error {
    let (run_file, name) = (find_run_file(results), results.display());
    if let Some(stem) = results.to_string_lossy().strip_suffix(".run.toml") {
        return Error::Input(format!(
            "{name} is a run TOML; name its results file, such as {stem}.csv"
        ));
    }
    let cause = match std::fs::metadata(results) {
        _ if output::is_locked(results) => {
            "is still being planned by its sweep; try again later".into()
        }
        _ if run_file.exists() => {
            format!("has no recorded plan, since {} is no run TOML", run_file.display())
        }
        Err(cause) => return Error::reading(name, &cause),
        Ok(_) => format!(
            "has no recorded plan, since {} is missing; run its sweep again with this file as --out, which keeps its rows",
            run_file.display()
        ),
    };
    Error::Input(format!("{name} {cause}"))
}

/// The columns that name each cell.
pub(super) fn cell_columns(cells: &[Cell]) -> Vec<Column> {
    let words = |axis: Axis| {
        let value = |cell: &Cell| axis.brief(&cell.series).unwrap_or_default();
        Column::words(axis.column, cells.iter().map(value))
    };
    let numbers = |title, number: fn(&Cell) -> Option<u64>| {
        Column::numbers(title, cells.iter().map(|cell| Some(number(cell)?.to_string())))
    };
    let mut columns = vec![
        numbers("N", |cell| Some(cell.n)),
        words(Axis::ALGO),
        words(Axis::ENGINE),
        words(Axis::K),
        numbers("k", |cell| Some(cell.k)),
        words(Axis::D),
        numbers("d", |cell| cell.d),
    ];
    let is_needed = |axis: &Axis| {
        axis.is_optional && cells.iter().any(|cell| axis.unusual_value(&cell.series).is_some())
    };
    columns.extend(Axis::ALL.iter().copied().filter(is_needed).map(words));
    columns
}

/// Rows leave out a parameter that has its default, so the Python package must be told what that is.
pub(super) fn announce_defaults(cells: &[Cell], recorded: &Defaults, listener: &dyn Listener) {
    let names = cells.iter().flat_map(|cell| cell.series.params.iter().map(|(name, _)| name));
    let algorithms = BTreeSet::from_iter(cells.iter().map(Cell::algorithm));
    for name in BTreeSet::from_iter(names) {
        for &algo in &algorithms {
            if let Some(value) = (SeriesKey { algo, ..SeriesKey::PLAIN }).parameter(name, recorded)
            {
                listener.hear(Event::DefaultOfParameter { algo: algo.name(), name, value });
            }
        }
    }
}

/// The command that finishes a results file. A program with algorithms of its own must name itself.
pub(super) fn resume_command(results: &Path) -> String {
    let is_added_in_rust =
        |algorithm: Algorithm| !algorithm.is_built_in() && algorithm.program().is_none();
    let own_name = env::args_os().next().filter(|_| Algorithm::registered().any(is_added_in_rust));
    let name = own_name.unwrap_or("msp-sim".into());
    let mut programs =
        BTreeMap::from_iter(registered_programs().map(|it| (it.name().into(), it.command.clone())));
    if programs.is_empty()
        && let Ok(Some(plan)) = recorded_plan(results)
    {
        programs = plan.settings.program;
    }
    let programs = programs.iter().map(|(name, it)| Flag::new("program", format!("{name}={it}")));
    let command = CommandText::of_program(&name.to_string_lossy()).word("resume").path(results);
    format!("`{}`", command.flags(programs))
}
