//! Reads the table of a `cdf` law, as people save it.

use std::path::Path;

use super::rows::CdfRows;
use super::tables::keep;
use crate::files::input::{ExpectedColumn, Found, Lines, Numerals, Record, Table};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::workload::content_id::ContentId;

const COLUMNS: [&str; 2] = ["size", "probability"];

/// Without a `name`, it takes the stem of its file.
pub(crate) fn read_cdf(path: &Path, name: Option<&str>) -> Result<ContentId> {
    let (mut table, mut numerals) = find_table(Lines::open(path, limits::RECTANGLE_FILE_BYTES)?)?;
    let (mut rows, mut record) = (CdfRows::default(), Record::default());
    let mut last_line = None;
    while table.next(&mut record)? {
        let mut number = |column: usize| {
            let number = numerals.decimal(table.field(&record, column));
            number.map(|it| it.to_f64()).map_err(|error| error.at(COLUMNS[column]))
        };
        let pushed = number(0).and_then(|size| rows.push(size, number(1)?));
        pushed.map_err(|error| error.at(table.lines.place(record.line.number)))?;
        last_line = Some(record.line.number);
    }
    let place = last_line.map_or(table.lines.name.clone(), |line| table.lines.place(line));
    let id = keep(rows, name.unwrap_or(&stem(path))).map_err(|error| error.at(place))?;
    id.read_from(path)
}

/// `beta.csv` and `beta.csv.gz` both give `beta`.
fn stem(path: &Path) -> String {
    let is_gzip = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
    let path = if is_gzip { &path.with_extension("") } else { path };
    path.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// Two columns without a header are taken in the usual order. Under any other header they are
/// refused: a table with its columns swapped is a law too, so a wrong guess would go unseen.
fn find_table(lines: Lines) -> Result<(Box<Table>, Numerals)> {
    let column = |place: usize| ExpectedColumn::named(&[COLUMNS[place]], true, true);
    let lines = match Table::find(lines, vec![column(0), column(1)])? {
        Found::Table(table, numerals) => return Ok((table, numerals)),
        Found::NoHeader(_, Some(partial)) => refuse!("{partial}; add or rename it"),
        Found::NoHeader(lines, None) => *lines,
    };
    let (name, by_position) =
        (lines.name.clone(), |place| ExpectedColumn { position: Some(place), ..column(place) });
    match Table::find(lines, vec![by_position(0), by_position(1)])? {
        Found::Table(table, numerals) if table.names().is_none() && table.width() == 2 => {
            Ok((table, numerals))
        }
        _ => refuse!(
            "{name} has no columns `size` and `probability`; give it those names, over rows such as \
             0,0 and 0.5,1"
        ),
    }
}
