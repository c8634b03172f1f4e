//! Rectangle tables with a header.

use super::columns::{COPIES, ColumnChoice, HEIGHT, ID, WIDTH, warn_of_doubts};
use crate::error::{Result, refuse};
use crate::input::{Numerals, Record, Table};
use crate::instance::items::Items;
use crate::monitor::Monitor;

pub(super) fn read(
    table: &mut Table,
    mut numerals: Numerals,
    choice: Option<&ColumnChoice>,
    monitor: &dyn Monitor,
) -> Result<Items> {
    let (mut items, mut record) = (Items::default(), Record::default());
    let (mut total_line, mut foreign_ids) = (None, false);
    while table.next(&mut record)? {
        let field = |column| table.field(&record, column);
        let added = add_row(&mut items, &mut numerals, field, record.line.number);
        added.map_err(|error| error.at(table.lines.place(record.line.number)))?;
        total_line = line_if_total(&record);
        foreign_ids |= !field(ID).is_ascii();
    }
    refuse_a_total(table, total_line, &items)?;
    if let Some(encoding) = table.lines.legacy.filter(|_| foreign_ids) {
        monitor.warn(&format!(
            "{} is not UTF-8, so its ids were read as {}; if they look wrong, save it as UTF-8",
            table.lines.name,
            encoding.name()
        ));
    }
    let sides = [WIDTH, HEIGHT].map(|role| table.name(role).unwrap_or_default());
    warn_of_doubts(&table.lines.name, sides, table.unused_names(), choice, monitor);
    Ok(items)
}

/// `field` gives the text for each role; it is empty where there is none.
pub(super) fn add_row<'a>(
    items: &mut Items,
    numerals: &mut Numerals,
    field: impl Fn(usize) -> &'a str,
    line: u64,
) -> Result<()> {
    let width = numerals.decimal(field(WIDTH)).map_err(|error| error.at("width"))?;
    let height = numerals.decimal(field(HEIGHT)).map_err(|error| error.at("height"))?;
    let copies = match field(COPIES) {
        "" => 1,
        text => numerals.whole(text).map_err(|error| error.at("copies"))?,
    };
    items.push(field(ID), width, height, copies, line)
}

pub(super) fn line_if_total(record: &Record) -> Option<u64> {
    record.fields().any(names_a_total).then_some(record.line.number)
}

/// `last_row` is what [`line_if_total`] said of the last row.
pub(super) fn refuse_a_total(table: &Table, last_row: Option<u64>, items: &Items) -> Result<()> {
    if let Some(line) = last_row.filter(|_| items.len() > 1) {
        refuse!(
            "{}: the last row looks like a total, not a rectangle; remove or rename it",
            table.lines.place(line)
        );
    }
    Ok(())
}

fn names_a_total(field: &str) -> bool {
    const WORDS: [&str; 8] =
        ["total", "totals", "grand total", "sum", "summe", "gesamt", "Итого", "ИТОГО"];
    WORDS.iter().any(|word| word.eq_ignore_ascii_case(field.trim_end_matches(':')))
}
