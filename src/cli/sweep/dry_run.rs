//! The listing of `--dry-run`.

use crate::cli::status::cell_columns;
use crate::cli::terminal::page_width;
use crate::plan::Plan;
use crate::report::document::{Column, Document};
use crate::support::words::{counted, grouped};
use crate::sweep::Preview;

pub(super) fn listing(plan: &Plan, out: &std::path::Path, found: &Preview) -> String {
    let (cells, rows): (Vec<_>, Vec<_>) = plan.cells().unzip();
    let (done, settled) = (found.rows_by_cell.iter().sum::<u64>(), plan.is_settled());
    let numbers = |title, shown: bool, number: &dyn Fn(usize) -> u128| {
        Column::numbers(title, (0..cells.len()).map(|rank| shown.then(|| number(rank).to_string())))
    };
    let mut columns = cell_columns(&cells);
    columns.extend([
        numbers("rows", settled, &|rank| rows[rank].into()),
        numbers("done", done > 0, &|rank| found.rows_by_cell[rank].into()),
        numbers("rectangles", settled, &|rank| u128::from(cells[rank].n) * u128::from(rows[rank])),
    ]);
    let mut document = Document::plain(page_width(true));
    document.table(columns);
    let cells = counted(cells.len() as u64, "cell");
    document.paragraph(&match plan.precision().filter(|_| !settled) {
        Some((precision, _)) => {
            format!("{cells}; a pilot will find the trials that ±{precision} needs")
        }
        None => format!(
            "{cells}, {}, {}",
            counted(plan.rectangles(), "rectangle"),
            counted(plan.rows(), "row")
        ),
    });
    if done > 0 && settled {
        document.paragraph(&format!(
            "Already there: {}; {} to compute.",
            counted(done, "row"),
            grouped(plan.rows() - done)
        ));
    }
    document.paragraph(&format!("Output: {}", out.display()));
    document.finish()
}
