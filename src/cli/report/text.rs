//! A report for people: the full form, and the short one that ends a sweep.

use std::collections::{BTreeMap, BTreeSet};

use super::tables::CellTable;
use crate::analysis::{Report, Series, Status};
use crate::cli::document::{Column, Document, Style};
use crate::plan::SeriesKey;
use crate::words::{compact, counted, figure, first_few};

pub(super) const DIFFERENCES: &str = "A difference is from the first row with the same N, sizes and engine, and is paired by trial. Rows of other rectangles have none.";

/// Sentences on cells that coincide, at most.
const MOST_COINCIDENCES: usize = 3;

/// Series that are shown together. A sweep of k or d at one N has many series of one cell, which
/// read best as one table.
pub(super) fn groups(report: &Report) -> impl Iterator<Item = &[Series]> {
    let rest =
        |series: &Series| (series.key.algo, series.key.engine, series.key.sizes, series.cells[0].n);
    report.series.chunk_by(move |a, b| a.cells.len() + b.cells.len() == 2 && rest(a) == rest(b))
}

pub(super) fn cells_of(group: &[Series]) -> CellTable<'_> {
    let mut cells: Vec<_> = group.iter().flat_map(|series| &series.cells).collect();
    cells.sort_by_key(|summary| summary.cell);
    CellTable(cells)
}

fn heading(group: &[Series]) -> String {
    let key @ SeriesKey { sizes, algo, engine, .. } = group[0].key;
    match group.len() {
        1 => key.to_string(),
        _ if sizes.is_uniform() => format!("algo {algo}, engine {engine}"),
        _ => format!("algo {algo}, engine {engine}, sizes {sizes}"),
    }
}

pub(in crate::cli) fn short(report: &Report, width: usize) -> String {
    let mut document = Document::plain(width);
    for group in groups(report) {
        let cells = cells_of(group);
        document.heading(&heading(group));
        document
            .table([cells.keys(), cells.counts(), cells.waste(false), cells.overflow()].concat());
        verdict(report, group).iter().for_each(|verdict| document.paragraph(verdict));
    }
    closing_notes(report, &mut document);
    document.finish()
}

pub(super) fn full(report: &Report, style: Style) -> String {
    let mut document = Document::new(style);
    if report.series.len() > 1 {
        let cells = CellTable(report.cells());
        document.heading("Comparison");
        document.table(
            [cells.keys(), cells.counts(), cells.constant("S_sp/√N"), cells.differences()].concat(),
        );
        document.paragraph(DIFFERENCES);
    }
    against_parameters(report, &mut document);
    for group in groups(report) {
        let cells = cells_of(group);
        document.heading(&heading(group));
        document.table([cells.keys(), cells.counts(), cells.waste(true)].concat());
        for columns in
            [cells.quantiles(), [cells.overflow(), cells.theory()].concat(), cells.paired()]
        {
            document.table([cells.keys(), columns].concat());
        }
        verdict(report, group)
            .iter()
            .chain(&fit(&group[0]))
            .for_each(|text| document.paragraph(text));
        document.table(claims(group));
    }
    closing_notes(report, &mut document);
    quantile_note(report).iter().for_each(|note| document.paragraph(note));
    if report.cells().iter().any(|cell| cell.overflow_limit.is_some()) {
        document.paragraph(
            "L(c) is the limit of E[h1 + h2]/√N for c = d/√N. It comes from a heuristic derivation, \
             not from a theorem of the paper.",
        );
    }
    document.finish()
}

/// One table for each parameter that varies, in the order of its values.
fn against_parameters(report: &Report, document: &mut Document) {
    let names =
        BTreeSet::from_iter(report.series.iter().flat_map(|series| series.parameters.keys()));
    for &name in names {
        let mut rows = Vec::new();
        for series in &report.series {
            rows.extend(
                series
                    .parameters
                    .get(name)
                    .into_iter()
                    .flat_map(|&value| series.cells.iter().map(move |cell| (value, cell))),
            );
        }
        if rows.iter().all(|(value, _)| *value == rows[0].0) {
            continue;
        }
        let without_it = |summary: &crate::CellSummary| {
            let mut cell = summary.cell;
            cell.series.params = cell.series.params.with(name, None).unwrap_or(cell.series.params);
            cell
        };
        rows.sort_by(|a, b| {
            without_it(a.1)
                .cmp(&without_it(b.1))
                .then(a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal))
        });
        let values =
            rows.iter().map(|(value, _)| Some(value.map_or("default".into(), |it| it.to_string())));
        let keys = CellTable::keys_of(&Vec::from_iter(
            rows.iter().map(|(_, summary)| without_it(summary)),
        ));
        let waste =
            CellTable(rows.iter().map(|&(_, summary)| summary).collect()).constant("S_sp/√N");
        document.heading(&format!("Waste against {name}"));
        document.table([keys, vec![Column::numbers(name, values).key()], waste].concat());
    }
}

/// Among several series, those with one value of N share a closing note instead.
fn verdict(report: &Report, group: &[Series]) -> Option<String> {
    let Series { growth, sentence, cells, .. } = &group[0];
    let beta = growth.figure().map_or(String::new(), |figure| format!(", {figure}"));
    (cells.len() > 1 || report.series.len() == 1)
        .then(|| format!("Verdict: {}{beta}. {sentence}", growth.verdict.name()))
}

fn fit(Series { growth, laws, .. }: &Series) -> Option<String> {
    let laws: Vec<_> =
        laws.iter().map(|law| format!("{} {}", law.law, figure(law.chi_squared))).collect();
    Some(format!(
        "As a plain power of N, from N = {}, the exponent is {:.3} ({:.3} to {:.3}). The best law is {} (χ²: {}).",
        compact(growth.n_exponent_from_n?),
        growth.n_exponent?,
        growth.n_exponent_low?,
        growth.n_exponent_high?,
        growth.best_law?,
        laws.join("; ")
    ))
}

/// The claims of one series. For several, how many gave each result.
fn claims(group: &[Series]) -> Vec<Column> {
    let mut rows = Vec::new();
    for (at, claim) in group[0].claims.iter().enumerate() {
        let results = || group.iter().filter_map(|series| series.claims.get(at));
        for status in
            [Status::Failed, Status::Inconclusive, Status::Held, Status::Vacuous, Status::Untested]
        {
            match results().filter(|result| result.status == status).count() {
                0 => {}
                _ if group.len() == 1 => rows.push((claim, status, claim.figure.clone())),
                _ if status == Status::Untested => {}
                count => rows.push((
                    claim,
                    status,
                    format!("in {count} of {}", counted(group.len() as u64, "cell")),
                )),
            }
        }
    }
    vec![
        Column::words("claim", rows.iter().map(|(claim, ..)| claim.claim)),
        Column::words("section", rows.iter().map(|(claim, ..)| claim.section)),
        Column::words("result", rows.iter().map(|(_, status, _)| status.name())),
        Column::words("figure", rows.iter().map(|(.., figure)| figure)),
    ]
}

fn closing_notes(report: &Report, document: &mut Document) {
    let mut by_d = BTreeMap::<_, Vec<_>>::new();
    for cell in report.cells().into_iter().map(|summary| summary.cell) {
        if let Some((d, rule)) = cell.d.zip(cell.series.d_rule) {
            let rules = by_d.entry((cell.n, cell.k, d)).or_default();
            rules.extend((!rules.contains(&rule)).then_some(rule));
        }
    }
    for ((n, k, d), rules) in
        by_d.iter().filter(|(_, rules)| rules.len() > 1).take(MOST_COINCIDENCES)
    {
        document.paragraph(&format!(
            "At N = {} and k = {k}, the rules {} coincide: all give d = {d}, since d is a multiple of 2k.",
            compact(*n),
            first_few(rules.iter().map(ToString::to_string), rules.len() as u64)
        ));
    }
    if report.series.len() > 1 && report.series.iter().any(|series| series.cells.len() == 1) {
        document.paragraph("A series with one value of N has no verdict on growth.");
    }
}

pub(super) fn quantile_note(report: &Report) -> Option<String> {
    let error = report.cells().iter().map(|cell| cell.quantile_error).fold(0.0, f64::max);
    (error > 0.0).then(|| {
        format!(
            "The largest cells have too many trials to hold, so their quantiles are approximate: each is \
             within {}% of its exact value. The maximum is exact.",
            figure((1e6 * error).ceil() / 1e4)
        )
    })
}
