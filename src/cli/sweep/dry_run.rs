//! The listing of `--dry-run`.

use crate::cli::recorded_run::cell_columns;
use crate::cli::terminal::page_width;
use crate::plan::{Cell, StoredPlan};
use crate::report::document::{Column, Document};
use crate::support::words::{all_of, counted, grouped, rough_time, two_digits};
use crate::sweep::{Estimate, RowsOnDisk};

pub(super) fn listing(
    plan: &StoredPlan,
    out: &std::path::Path,
    found: &RowsOnDisk,
    estimate: Option<Estimate>,
) -> String {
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
    estimate.iter().for_each(|estimate| document.paragraph(in_words(estimate)));
    document.paragraph(format!("Output: {}", out.display()));
    document.finish()
}

fn in_words(Estimate { time, bytes, threads, likely_rows, left_out }: &Estimate) -> String {
    let memory = match two_digits(bytes.div_ceil(1_000_000)) {
        megabytes @ ..1000 => format!("{megabytes} MB"),
        megabytes => format!("{} GB", megabytes as f64 / 1000.0),
    };
    let mut sentences = vec![format!(
        "Estimate for this machine: {} on {}, and about {memory} of memory.",
        rough_time(*time),
        counted(*threads as u64, "thread")
    )];
    sentences.extend(likely_rows.map(|rows| {
        format!(
            "That is for about {}, which is a guess from small trials.",
            counted(two_digits(rows), "row")
        )
    }));
    sentences.extend((!left_out.is_empty()).then(|| {
        let names = all_of(left_out.iter().map(|name| format!("`{name}`")));
        format!("That leaves out {names}, since a dry run does not time programs.")
    }));
    sentences.join(" ")
}
