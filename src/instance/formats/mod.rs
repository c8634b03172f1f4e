//! The formats of rectangle files, one to a file, and the choice between them.

mod batsim;
mod columns;
mod jobs;
mod json;
mod known_layouts;
mod layout;
mod numbers;
mod options;
mod sacct;
mod swf;
mod table;
mod two_bp;

pub use options::{ReadOptions, strip_width};

use super::items::Items;
use crate::error::{Result, refuse};
use crate::input::{Found, Lines, Table, UnknownHeader};
use crate::monitor::Monitor;
use columns::ColumnChoice;

pub(super) fn read(
    mut lines: Lines,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<Items> {
    let (choice, name) = (options.columns.as_ref(), lines.name.clone());
    let unasked = choice.is_none() && options.layout.is_none();
    let is_json = options.layout.is_none() && json::recognises(&lines);
    if unasked && !is_json && two_bp::recognises(&mut lines)? {
        return two_bp::read(&mut lines, options.instance, monitor);
    } else if options.instance.is_some_and(|number| number > 1) {
        refuse!("--instance: {name} is no .2bp file, so it holds one instance; drop the flag");
    } else if let Some(layout) = &options.layout {
        if choice.is_some() {
            refuse!("--columns is for a table and --layout for a file of numbers; give only one");
        }
        return numbers::read_as(&mut lines, layout, monitor);
    } else if is_json {
        return json::read(lines, choice, monitor);
    } else if unasked && swf::recognises(&mut lines)? {
        return swf::read(&mut lines, options, monitor);
    }

    sacct::cut_fixed_columns(&mut lines)?;
    let traces = [&sacct::FORMAT, &batsim::FORMAT];
    let chosen_trace =
        traces.into_iter().find(|trace| choice.is_some_and(|choice| trace.has_time(choice)));
    if chosen_trace.is_none() {
        match Table::find(lines, ColumnChoice::apply(choice, columns::usual()))? {
            Found::Table(mut found, numerals) => {
                return table::read(&mut found, numerals, choice, monitor);
            }
            Found::NoHeader(unread, _) => lines = *unread,
        }
    }
    for trace in chosen_trace.as_ref().map_or(&traces[..], std::slice::from_ref) {
        match Table::find(lines, ColumnChoice::apply(choice, trace.wanted()))? {
            Found::Table(mut found, numerals) => {
                return trace.read(&mut found, numerals, options, monitor);
            }
            Found::NoHeader(unread, _) => lines = *unread,
        }
    }
    read_unlabelled(&mut lines, options, monitor).map_err(|error| json::explain(&lines, error))
}

/// Reads a file in which no known header was found.
fn read_unlabelled(
    lines: &mut Lines,
    options: &ReadOptions,
    monitor: &dyn Monitor,
) -> Result<Items> {
    let (choice, name) = (options.columns.as_ref(), lines.name.clone());
    match (UnknownHeader::search(lines)?, choice) {
        (Some(header), _) => {
            Err(columns::mismatch("the header", &header.names, &header.numeric, choice)
                .at(lines.place(header.line)))
        }
        (None, Some(_)) => refuse!(
            "{name} has no header or row with the columns of --columns; give positions that hold \
             numbers, such as width=1,height=2, or describe the file with --layout"
        ),
        (None, None) => numbers::read(lines, options.strip_width, monitor),
    }
}
