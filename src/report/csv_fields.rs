//! The report as CSV: one row for each cell, with its series' key and fit.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::Value;

use super::findings::Report;
use crate::files::output::csv_cause;

/// For each release, the last field that it has of a key, a cell and a fit. Each release's fields
/// follow all those of the one before, so that no column changes its place.
const LAST_FIELDS: [[&str; 3]; 2] =
    [["d_rule", "paired_ci_high", "best_law"], ["sizes", "baseline_ci_high", "n_exponent_from_n"]];

fn fields(record: &impl Serialize) -> io::Result<Vec<(String, Value)>> {
    match serde_json::to_value(record)? {
        Value::Object(fields) => Ok(fields.into_iter().collect()),
        other => Err(io::Error::other(format!("{other} is no record"))),
    }
}

pub(crate) fn write_csv(output: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(output);
    let cells =
        report.series.iter().flat_map(|series| series.cells.iter().map(move |cell| (series, cell)));
    for (number, (series, cell)) in cells.enumerate() {
        let mut parts = [fields(&series.key)?, fields(cell)?, fields(&series.growth)?];
        let mut row = Vec::new();
        for (part, last) in LAST_FIELDS.iter().flat_map(|lasts| lasts.iter().enumerate()) {
            let end = parts[part]
                .iter()
                .position(|(name, _)| name == last)
                .expect("no field is ever removed");
            row.extend(parts[part].drain(..=end));
        }
        let (names, values): (Vec<_>, Vec<_>) =
            row.into_iter().chain(parts.into_iter().flatten()).unzip();
        if number == 0 {
            writer.write_record(names).map_err(csv_cause)?;
        }
        writer.serialize(values).map_err(csv_cause)?;
    }
    writer.flush()
}
