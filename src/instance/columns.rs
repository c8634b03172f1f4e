//! Rectangle tables with a header.

use super::items::Items;
use crate::error::{Result, refuse};
use crate::input::{Column, Numerals, Record, Table};
use crate::monitor::Monitor;

pub(super) const COLUMNS: &[Column] = &[
    Column { names: &["width", "w"], required: true, numeric: true },
    Column { names: &["height", "h"], required: true, numeric: true },
    Column { names: &["id"], required: false, numeric: false },
    Column { names: &["copies"], required: false, numeric: true },
];
const WIDTH: usize = 0;
const HEIGHT: usize = 1;
const ID: usize = 2;
const COPIES: usize = 3;

pub(super) fn read(
    table: &mut Table,
    mut numerals: Numerals,
    monitor: &dyn Monitor,
) -> Result<Items> {
    let (mut items, mut record) = (Items::default(), Record::default());
    let (mut total_line, mut foreign_ids) = (None, false);
    while table.next(&mut record)? {
        let cell = |column| table.cell(&record, column);
        let mut add = || {
            let width = numerals.decimal(cell(WIDTH)).map_err(|error| error.at("width"))?;
            let height = numerals.decimal(cell(HEIGHT)).map_err(|error| error.at("height"))?;
            let copies = match cell(COPIES) {
                "" => 1,
                text => numerals.whole(text).map_err(|error| error.at("copies"))?,
            };
            items.push(cell(ID), width, height, copies, record.line.number)
        };
        add().map_err(|error| error.at(table.lines.place(record.line.number)))?;
        total_line = record.fields().any(names_a_total).then_some(record.line.number);
        foreign_ids |= !cell(ID).is_ascii();
    }
    if let Some(line) = total_line.filter(|_| items.len() > 1) {
        refuse!(
            "{}: the last row looks like a total, not a rectangle; remove or rename it",
            table.lines.place(line)
        );
    }
    if let Some(encoding) = table.lines.legacy.filter(|_| foreign_ids) {
        monitor.warn(&format!(
            "{} is not UTF-8, so its ids were read as {}; if they look wrong, save it as UTF-8",
            table.lines.name,
            encoding.name()
        ));
    }
    Ok(items)
}

fn names_a_total(cell: &str) -> bool {
    const WORDS: [&str; 8] =
        ["total", "totals", "grand total", "sum", "summe", "gesamt", "Итого", "ИТОГО"];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell.trim_end_matches(':')))
}
