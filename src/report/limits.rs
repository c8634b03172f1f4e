//! The table that sets each series' measured constant beside the one that is predicted for it.

use itertools::Itertools;

use super::cell_table::CellTable;
use super::distinction::basis;
use super::document::{Column, Document, Table};
use super::gathered::Report;
use super::overview::shared_settings;
use super::sections::{Section, Sections};
use super::series::SeriesSummary;
use super::summary::CellSummary;
use super::tables;
use crate::support::text::{Text, text};

fn last_cells(report: &Report) -> Vec<&CellSummary> {
    let cells = report.series.iter().map(SeriesSummary::last).filter(|it| it.limit.is_some());
    cells.sorted_by_key(|summary| summary.cell).collect_vec()
}

/// With one such series the answer has said it all, so the table is then written only if it is asked for.
pub(super) fn has_table(report: &Report, sections: Sections) -> bool {
    let fewest = if sections.names(Section::Limits) { 1 } else { 2 };
    sections.has(Section::Limits) && last_cells(report).len() >= fewest
}

pub(super) fn table(report: &Report, document: &mut Document) {
    let (style, measure) = (document.style, report.of);
    let table = CellTable { cells: last_cells(report), measure, style };
    let per_root = |title: Text, size: fn(&CellSummary) -> Option<u64>| {
        let entry =
            |it: &&CellSummary| Some(format!("{:.3}", size(it)? as f64 / (it.n as f64).sqrt()));
        Column::numbers(title, table.cells.iter().map(entry))
    };
    let measured = table.cells.iter().map(|cell| Some(tables::constant(cell)));
    let mut columns = tables::keys(&Vec::from_iter(table.cells.iter().map(|it| it.cell)), style);
    columns.extend([
        per_root(text!("$k/√N$"), |cell| Some(cell.k)),
        per_root(text!("$d/√N$"), |cell| cell.d),
        Column::numbers(measure.scaled_symbol(), measured),
        table.limit(),
        table.per_k(),
    ]);
    let subject = text!(
        "The mean {}{} at the largest $N$, beside its predicted limit",
        measure.noun(),
        measure.unit().after_a_noun()
    );
    let caption = text!(
        "{}{}. {}",
        &subject,
        shared_settings(report, style),
        basis(table.cells.iter().copied())
    );
    document.heading(text!("Measured at the largest $N$, and predicted"));
    document.folded_if_long(
        subject,
        Table { columns, caption, stem: "limits".into(), ..Table::default() },
    );
}

/// Says what the column `limit` is, if some cell has one.
pub(super) fn note(report: &Report) -> Option<Text> {
    report.series.iter().flat_map(|series| &series.cells).any(|it| it.limit.is_some()).then(|| {
        text!(
            "The limit is what the mean of {} should tend to as $N$ grows, at the same $k/√N$ and \
             $d/√N$. It comes from a heuristic, not from a theorem.",
            report.of.scaled_symbol()
        )
    })
}
