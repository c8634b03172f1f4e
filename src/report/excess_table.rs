//! The table of how much of each series' waste no packing could avoid, and how the rest grows.

use super::distinction::{basis, trials};
use super::document::{Column, Document, Table};
use super::excess::percent;
use super::gathered::Report;
use super::growth::with_interval;
use super::overview::{self, shared_settings};
use super::summary::CellSummary;
use super::tables;
use crate::support::text::{Text, text};

/// The mean excess over √N, with its margin.
fn constant(cell: &CellSummary) -> Option<Text> {
    let (excess, mean) = (&cell.excess, cell.excess.mean?);
    let margin = excess.high.map(|high| (high - mean) / cell.scale);
    Some(tables::with_margin(mean / cell.scale, margin, excess.is_reliable == Some(true)))
}

/// Writes nothing unless `lp-bound` ran beside some packing.
pub(super) fn excess(report: &Report, document: &mut Document) {
    let with_last = report.series.iter().filter_map(|it| Some((it, it.last_with_excess()?)));
    let (series, cells): (Vec<_>, Vec<_>) = with_last.unzip();
    if series.is_empty() {
        return;
    }
    let style = document.style;
    document.heading(text!("Waste above the LP bound"));
    document.paragraph(text!(
        "No packing of the same rectangles wastes less than the LP bound. The rest of a series' \
         waste is its excess. The best packing may lie above the bound, so some of the excess may \
         be unavoidable too. The first table gives the mean excess over $√N$. The second gives \
         the share that is proved unavoidable and, where the data allow a fit, the growth of the excess."
    ));
    let all = report.cells();
    if all.iter().any(|cell| cell.has_partial_excess()) {
        let shared = trials(all.iter().filter_map(|cell| cell.excess.trials));
        document.paragraph(text!(
            "The bound did not run on every trial, so these tables rest on {} at each $N$.",
            shared
        ));
    }
    let grid = overview::grid_of(report, text!("excess$/√N$"), all, constant);
    let caption = text!("The mean excess over $√N$, with its 95% interval");
    overview::add_table(report, "excess", caption, &grid, document);

    let fits = || series.iter().map(|series| series.excess_growth.as_ref());
    let shares = cells.iter().map(|cell| cell.excess.unavoidable_share.map(percent));
    let power =
        fits().map(|it| with_interval(it?.n_exponent, it?.n_exponent_low, it?.n_exponent_high));
    let mut columns = tables::keys(&Vec::from_iter(cells.iter().map(|it| it.cell)), style);
    columns.extend([
        Column::numbers("unavoidable", shares),
        Column::numbers(text!("excess as a power of $N$"), power),
        Column::numbers(
            text!("from $N$"),
            fits().map(|it| it?.n_exponent_from_n.map(tables::size)),
        ),
    ]);
    let subject = text!(
        "The share of the waste that is proved unavoidable at the largest $N$, and the growth of the excess"
    );
    let caption =
        text!("{}{}. {}", &subject, shared_settings(report, style), basis(cells.iter().copied()));
    document.folded_if_long(
        subject,
        Table { columns, caption, stem: "unavoidable".into(), ..Table::default() },
    );
}
