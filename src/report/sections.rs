//! A report for people: the full form, and the short one that ends a sweep.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::distinction::varying_axes;
use super::document::{Column, Document, Style, WIDEST};
use super::findings::Report;
use super::overview;
use super::series::Series;
use super::tables::{self, CellTable, DOUBT};
use crate::plan::Axis;
use crate::statistics::paper::{PAPER_OF_2019, Status};
use crate::support::words::{compact, counted, figure, first_few};

/// Sentences on cells that coincide, at most.
const MOST_COINCIDENCES: usize = 3;

/// What `--only` chooses from, in the order of the report.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Section {
    Answer,
    Overview,
    Ratios,
    Parameters,
    Figures,
    Waste,
    Quantiles,
    Overflow,
    Paired,
    Growth,
    Claims,
    Plan,
}

/// The chosen sections. An empty list means all of them.
#[derive(Clone, Copy)]
pub(crate) struct Sections<'a>(pub(crate) &'a [Section]);

impl Sections<'_> {
    pub(super) fn has(self, section: Section) -> bool {
        self.0.is_empty() || self.0.contains(&section)
    }
}

pub(crate) fn short_report(report: &Report, width: usize) -> String {
    let mut document = Document::plain(width);
    if let Ok(group) = groups(report).exactly_one() {
        let table = table_of(group, document.style);
        let mut scaled = vec![table.column("/√N", |cell| Some(format!("{:.4}", cell.per_sqrt_n)))];
        // On a narrow terminal this column would split the table in two.
        if width >= WIDEST {
            scaled.push(
                table.column("/(√N ln N)", |cell| Some(format!("{:.4}", cell.per_sqrt_n_ln_n?))),
            );
        }
        document.heading(&heading(group, document.style));
        document
            .table([table.keys(), table.counts(), table.mean(), scaled, table.overflow()].concat());
        verdict(report, group).iter().for_each(|verdict| document.paragraph(verdict));
    } else {
        overview::wastes(report, &mut document);
        overview::ratios(report, &mut document);
    }
    doubt_note(report, &mut document);
    coincidences(report, &mut document);
    document.paragraph(report.answer());
    document.finish()
}

/// The answer, and the tables that hold every series.
pub(crate) fn opening(report: &Report, sections: Sections, document: &mut Document) {
    if sections.has(Section::Answer) {
        document.heading("Answer");
        document.paragraph(report.answer());
    }
    if sections.has(Section::Overview) {
        overview::wastes(report, document);
    }
    if sections.has(Section::Ratios) {
        overview::ratios(report, document);
    }
    if sections.has(Section::Parameters) {
        overview::against_parameters(report, document);
    }
    doubt_note(report, document);
}

/// The tables of each series.
pub(crate) fn detail(report: &Report, sections: Sections, document: &mut Document) {
    for group in groups(report) {
        let (table, name) = (table_of(group, document.style), heading(group, document.style));
        let with_keys = |columns: Vec<Column>| [table.keys(), columns].concat();
        let mut tables = vec![
            (
                Section::Waste,
                "waste",
                "the mean waste, with its 95% interval",
                with_keys(table.waste()),
            ),
            (
                Section::Quantiles,
                "quantiles",
                "the scatter of the waste S_sp over trials",
                with_keys(table.quantiles()),
            ),
            (
                Section::Overflow,
                "overflow",
                "the mean heights of the overflow",
                with_keys(table.overflow_with_limit()),
            ),
            (
                Section::Paired,
                "paired",
                "the waste less that of Algorithm A, on the same rectangles",
                with_keys(table.paired()),
            ),
            (Section::Claims, "claims", "the claims of the papers", claims(group)),
        ];
        tables.retain(|(section, ..)| sections.has(*section));
        if tables.is_empty() && !sections.has(Section::Growth) {
            return;
        }
        document.heading(&name);
        for (_, label, caption, columns) in tables {
            document.captioned(
                &format!("{}-{label}", group[0].key.algo),
                &format!("{name}: {caption}."),
                columns,
            );
        }
        if sections.has(Section::Growth) {
            verdict(report, group)
                .iter()
                .chain(&fit(&group[0]))
                .for_each(|text| document.paragraph(text));
        }
    }
    coincidences(report, document);
    let notes = [
        (
            Section::Growth,
            (report.series.len() > 1 && report.series.iter().any(|series| series.cells.len() == 1))
                .then(|| "A series with one value of N has no verdict on growth.".into()),
        ),
        (Section::Quantiles, quantile_note(report)),
        (
            Section::Overflow,
            report
                .cells()
                .iter()
                .any(|cell| cell.overflow_limit.is_some())
                .then(|| LIMIT_NOTE.into()),
        ),
        (
            Section::Claims,
            report
                .series
                .iter()
                .flat_map(|series| &series.claims)
                .any(|claim| claim.section == PAPER_OF_2019)
                .then(|| NOTE_ON_PAPER_OF_2019.into()),
        ),
    ];
    for note in
        notes.into_iter().filter(|(section, _)| sections.has(*section)).filter_map(|(_, note)| note)
    {
        document.paragraph(&note);
    }
}

const LIMIT_NOTE: &str = "L(c) is the limit of E[h1 + h2]/√N for c = d/√N. It comes from a heuristic derivation, not from a theorem of the paper.";
const NOTE_ON_PAPER_OF_2019: &str = "The sequel is Lazarev and Kuzyurin, Proc. ISP RAS 31(1), 2019, pp. 133-142. It proves its bounds for a close analogue of Algorithm A.";

/// Series that are shown together. A sweep of k or d at one N has many series of one cell, which
/// read best as one table.
fn groups(report: &Report) -> impl Iterator<Item = &[Series]> {
    let rest =
        |series: &Series| (series.key.algo, series.key.engine, series.key.sizes, series.cells[0].n);
    report.series.chunk_by(move |a, b| a.cells.len() + b.cells.len() == 2 && rest(a) == rest(b))
}

fn table_of(group: &[Series], style: Style) -> CellTable<'_> {
    CellTable {
        cells: group
            .iter()
            .flat_map(|series| &series.cells)
            .sorted_by_key(|summary| summary.cell)
            .collect(),
        style,
    }
}

/// What the series of a group share.
fn heading(group: &[Series], style: Style) -> String {
    let (cell, varying) =
        (&group[0].cells[0].cell, varying_axes(group.iter().map(|series| &series.cells[0].cell)));
    let is_worth_naming = |axis: &Axis| !varying.contains(axis) && !axis.is_usual_in(&cell.series);
    let shared = Vec::from_iter(Axis::ALL.iter().copied().filter(is_worth_naming));
    tables::series_name(cell, &shared, style)
}

fn doubt_note(report: &Report, document: &mut Document) {
    if report.cells().iter().any(|cell| !cell.ci_reliable && cell.trials > 1) {
        document.paragraph(&format!("An interval that is marked {DOUBT} is doubtful: it may cover less than 95%, since its trials are few for the skew of the waste. More trials remove the mark."));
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

fn coincidences(report: &Report, document: &mut Document) {
    let mut by_d = BTreeMap::<_, BTreeSet<_>>::new();
    for cell in report.cells().into_iter().map(|summary| summary.cell) {
        if let Some((d, rule)) = cell.d.zip(cell.series.d_rule) {
            by_d.entry((cell.n, cell.k, d)).or_default().insert(rule);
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
}

fn quantile_note(report: &Report) -> Option<String> {
    let error = report.cells().iter().map(|cell| cell.quantile_error).fold(0.0, f64::max);
    (error > 0.0).then(|| {
        format!(
            "The largest cells have too many trials to hold, so their quantiles are approximate: each is \
             within {}% of its exact value. The maximum is exact.",
            figure((1e6 * error).ceil() / 1e4)
        )
    })
}
