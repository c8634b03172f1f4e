//! The tables that hold every series.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::distinction::varying_axes;
use super::document::{Column, Document, Style};
use super::findings::Report;
use super::series::Series;
use super::summary::CellSummary;
use super::tables::{self, CellTable};
use crate::plan::Axis;
use crate::support::words::{all_of, compact};

/// With more series than this, or with one N, the series go down the table instead of across.
const MOST_ACROSS: usize = 12;

pub(super) fn wastes(report: &Report, document: &mut Document) {
    let columns =
        every_series(report, document.style, "S_sp/√N", |cell| Some(tables::constant(cell)));
    document.heading("Mean waste over √N");
    document.captioned("overview", "The mean waste S_sp over √N, with its 95% interval.", columns);
}

pub(super) fn ratios(report: &Report, document: &mut Document) {
    let partners = Vec::from_iter(
        report
            .cells()
            .into_iter()
            .filter(|cell| cell.ratio.is_some())
            .filter_map(|cell| cell.ratio_partner),
    );
    if partners.is_empty() {
        return;
    }
    let names = all_of(partners.iter().map(|cell| cell.series.algo.title()).sorted().dedup());
    document.heading(&format!("Mean waste as a multiple of that of {names}"));
    let meaning = "Each ratio is to the baseline with the same N, strips and sizes, and has its 95% interval.";
    let variants = match varying_axes(&partners).contains(&Axis::ALGO)
        || report.series.iter().any(|it| it.key.params.text().is_some())
        || varying_axes(report.cells().iter().map(|it| &it.cell)).contains(&Axis::D)
    {
        true => {
            " Another algorithm is compared with the same d and parameters if the baseline ran them. Otherwise the baseline is the one nearest its defaults."
        }
        false => "",
    };
    document.captioned(
        "ratios",
        &format!("The mean waste over that of {names}."),
        every_series(report, document.style, "ratio", tables::ratio),
    );
    document.paragraph(&format!("{meaning}{variants}"));
}

fn every_series(
    report: &Report,
    style: Style,
    title: &str,
    entry: fn(&CellSummary) -> Option<String>,
) -> Vec<Column> {
    let shown = Vec::from_iter(report.cells().into_iter().filter(|cell| entry(cell).is_some()));
    let sizes = BTreeSet::from_iter(shown.iter().map(|cell| cell.n));
    let axes = varying_axes(report.series.iter().map(|series| &series.cells[0].cell));
    if report.series.len() > MOST_ACROSS || (sizes.len() == 1 && report.series.len() > 1) {
        // The keys name only what differs between the rows, which may leave out their algorithm.
        let names = shown.iter().map(|it| tables::series_name(&it.cell, &axes, style));
        let name = Column::words("series", names).key();
        let table = CellTable { cells: shown, style };
        let mut columns = table.keys();
        if table.cells.iter().map(|it| it.cell.series.algo).all_equal()
            && axes.contains(&Axis::ALGO)
        {
            columns = vec![columns.remove(0), name];
        }
        columns.push(table.column(title, entry));
        return columns;
    }
    let column = |series: &Series| {
        let name = tables::series_name(&series.cells[0].cell, &axes, style);
        let at = |n: &u64| {
            entry(&series.cells[series.cells.binary_search_by_key(n, |cell| cell.n).ok()?])
        };
        Column::numbers(&name, sizes.iter().map(at))
    };
    let n = Column::numbers("N", sizes.iter().map(|&n| Some(compact(n))));
    std::iter::once(n).chain(report.series.iter().map(column)).collect()
}

/// One table for each parameter that varies, in the order of its values.
pub(super) fn against_parameters(report: &Report, document: &mut Document) {
    for &name in report.series.iter().flat_map(|series| series.parameters.keys()).sorted().dedup() {
        let mut rows = Vec::new();
        for series in &report.series {
            let Some(&value) = series.parameters.get(name) else { continue };
            for summary in &series.cells {
                let mut rest = summary.cell;
                rest.series.params =
                    rest.series.params.with(name, None).unwrap_or(rest.series.params);
                rows.push((rest, value, summary));
            }
        }
        if rows.iter().map(|(_, value, _)| value).all_equal() {
            continue;
        }
        rows.sort_by(|a, b| {
            a.0.cmp(&b.0).then(a.1.unwrap_or(f64::MIN).total_cmp(&b.1.unwrap_or(f64::MIN)))
        });
        let mut columns =
            tables::keys(&Vec::from_iter(rows.iter().map(|row| row.0)), document.style);
        columns.push(
            Column::numbers(
                name,
                rows.iter().map(|row| Some(row.1.map_or("default".into(), |it| it.to_string()))),
            )
            .key(),
        );
        columns
            .push(Column::numbers("S_sp/√N", rows.iter().map(|row| Some(tables::constant(row.2)))));
        document.heading(&format!("Waste against {name}"));
        document.captioned(
            &name.replace('_', "-"),
            &format!("The mean waste over √N against {name}, with its 95% interval."),
            columns,
        );
    }
}
