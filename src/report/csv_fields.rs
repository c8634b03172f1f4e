//! The report as CSV: one row for each cell, with its series' key and fit.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Value, json};

use super::gathered::Report;
use crate::files::output::csv_cause;
use crate::plan::Axis;

/// The parts of a row.
const KEY: usize = 0;
const CELL: usize = 1;
const FIT: usize = 2;
const WHOLE: usize = 3;

/// Frozen: the order of the columns, as runs of fields from each part, named by their last field.
/// Each release's runs follow those of the one before, so that no column changes its place. Any
/// newer field comes after all of these.
const RUNS: [(usize, &str); 12] = [
    (KEY, "d_rule"),
    (CELL, "paired_ci_high"),
    (FIT, "best_law"),
    (KEY, "sizes"),
    (CELL, "baseline_ci_high"),
    (FIT, "n_exponent_from_n"),
    (KEY, "program"),
    (CELL, "ratio_reliable"),
    (WHOLE, "unfinished"),
    (CELL, "container_waste_ci_high"),
    (WHOLE, "of"),
    (KEY, "order"),
];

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
        let whole = fields(&json!({ "unfinished": report.unfinished, "of": report.of }))?;
        // The key of the cell as it was run has its engine already.
        let mut own = fields(cell)?;
        own.retain(|(name, _)| name != Axis::ENGINE.column);
        let mut parts = [fields(&cell.cell().series)?, own, fields(&series.growth)?, whole];
        let mut row = Vec::new();
        for (part, last) in RUNS {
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
