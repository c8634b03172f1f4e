//! The report as CSV: one row for each cell, with its series' key and fit.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use crate::analysis::Report;
use crate::output::csv_cause;

/// The fields of a key, a cell and a fit that format 1 has. Later ones follow all of these, so
/// that no column changes its place.
const FORMAT_1_FIELDS: [usize; 3] = [4, 24, 8];

fn fields(record: &impl Serialize) -> io::Result<Vec<(String, Value)>> {
    match serde_json::to_value(record)? {
        Value::Object(fields) => Ok(fields.into_iter().collect()),
        other => Err(io::Error::other(format!("{other} is no record"))),
    }
}

pub(super) fn write_csv(output: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(output);
    let cells =
        report.series.iter().flat_map(|series| series.cells.iter().map(move |cell| (series, cell)));
    for (number, (series, cell)) in cells.enumerate() {
        let parts = [fields(&series.key)?, fields(cell)?, fields(&series.growth)?];
        let split = || parts.iter().zip(FORMAT_1_FIELDS).map(|(part, count)| part.split_at(count));
        let row = split().flat_map(|(first, _)| first).chain(split().flat_map(|(_, later)| later));
        let (names, values): (Vec<_>, Vec<_>) = row.map(|(name, value)| (name, value)).unzip();
        if number == 0 {
            writer.write_record(names).map_err(csv_cause)?;
        }
        writer.serialize(values).map_err(csv_cause)?;
    }
    writer.flush()
}
