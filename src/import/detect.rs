//! Tells which format a file of rectangles has, and hands it to the reader of that format.

use super::benchmarks::{numbers, two_bp};
use super::items::Items;
use super::options::ReadOptions;
use super::tables::columns::{self, ColumnChoice};
use super::tables::preview::TablePreview;
use super::tables::{advice, json, rows};
use super::traces::{known_traces, sacct, swf};
use crate::files::input::{Found, Lines, Table, UnknownHeader};
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;

pub(super) fn read_items(
    mut lines: Lines,
    options: &ReadOptions,
    listener: &dyn Listener,
) -> Result<Items> {
    let (choice, name) = (options.columns.as_ref(), lines.name.clone());
    let unasked = choice.is_none() && options.layout.is_none();
    let is_json = options.layout.is_none() && json::recognises(&lines);
    if unasked && !is_json && two_bp::recognises(&mut lines)? {
        return two_bp::read(&mut lines, options.instance, listener);
    } else if options.instance.is_some_and(|number| number > 1) {
        refuse!("--instance: {name} is no .2bp file, so it holds one instance; drop the flag");
    } else if let Some(layout) = &options.layout {
        if choice.is_some() {
            refuse!("--columns is for a table and --layout for a file of numbers; give only one");
        }
        return numbers::read_as(&mut lines, layout, listener);
    } else if is_json {
        return json::read(lines, options, listener);
    } else if unasked && let Some(delimiter) = swf::recognise(&mut lines)? {
        return swf::read(&mut lines, delimiter, options, listener);
    }

    if let Some(listing) = sacct::Listing::find(&mut lines, choice)? {
        return listing.read(&mut lines, options, listener);
    }
    for expected in known_traces::known_tables() {
        match Table::find(lines, ColumnChoice::apply(choice, expected))? {
            Found::Table(mut found, numerals) => {
                let rows = found.first_rows();
                let preview = match found.names() {
                    Some(names) => TablePreview { names, has_header: true, rows },
                    None => TablePreview::without_header(found.width(), rows),
                };
                let places = std::array::from_fn(|role| found.place_of(role));
                return rows::read(&mut *found, &preview, places, numerals, options, listener);
            }
            Found::NoHeader(unread, _) => lines = *unread,
        }
    }
    read_unlabelled(&mut lines, options, listener).map_err(|error| json::explain(&lines, error))
}

/// Reads a file in which no known header was found.
fn read_unlabelled(
    lines: &mut Lines,
    options: &ReadOptions,
    listener: &dyn Listener,
) -> Result<Items> {
    let (choice, name) = (options.columns.as_ref(), lines.name.clone());
    match (UnknownHeader::search(lines)?, choice) {
        (Some(UnknownHeader { line, names, rows }), _) => {
            let preview = TablePreview { names, has_header: true, rows };
            let is_from_slurm =
                preview.names().iter().any(|name| ["JobID", "NCPUS", "AllocCPUS"].contains(name));
            let expected = ColumnChoice::apply(choice, columns::usual());
            let error = match is_from_slurm {
                true => sacct::missing_columns(&preview, choice),
                false => advice::mismatch("the header", &preview, &expected, choice),
            };
            Err(error.at(lines.place(line)))
        }
        (None, Some(_)) => refuse!(
            "{name} has no header or row with the columns of --columns; give positions that hold \
             numbers, such as width=1,height=2, or describe the file with --layout"
        ),
        (None, None) => numbers::read(lines, options.strip_width, listener),
    }
}
