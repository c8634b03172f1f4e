//! The listing of `--dry-run`.

use crate::cli::status::cell_columns;
use crate::cli::terminal::page_width;
use crate::plan::{Cell, StoredPlan};
use crate::report::document::{Column, Document};
use crate::support::words::{counted, grouped};
use crate::sweep::RowsOnDisk;

pub(super) fn listing(plan: &StoredPlan, out: &std::path::Path, found: &RowsOnDisk) -> String {
    let (done, is_counted) = (found.rows_by_cell.iter().sum::<u64>(), !plan.awaits_pilot());
    let rows = || plan.rows_by_cell().map(|(cell, rows)| (cell, rows.filter(|_| is_counted)));
    let rectangles = |(cell, rows): (Cell, Option<u64>)| {
        Some((u128::from(cell.n) * u128::from(rows?)).to_string())
    };
    let mut columns = cell_columns(&plan.cells);
    columns.extend([
        Column::numbers("rows", rows().map(|(_, rows)| Some(rows?.to_string()))),
        Column::numbers(
            "done",
            found.rows_by_cell.iter().map(|rows| (done > 0).then(|| rows.to_string())),
        ),
        Column::numbers("rectangles", rows().map(rectangles)),
    ]);
    let mut document = Document::plain(page_width(true));
    document.table(columns);
    let cells = counted(plan.cells.len() as u64, "cell");
    document.paragraph(match plan.precision().filter(|_| !is_counted) {
        Some((precision, _)) => {
            format!("{cells}; a pilot will find the trials that ±{precision} needs")
        }
        None => format!(
            "{cells}, {}, {}",
            counted(plan.rectangles(), "rectangle"),
            counted(plan.rows(), "row")
        ),
    });
    if done > 0 && is_counted {
        document.paragraph(format!(
            "Already there: {}; {} to compute.",
            counted(done, "row"),
            grouped(plan.rows() - done)
        ));
    }
    document.paragraph(format!("Output: {}", out.display()));
    document.finish()
}
