//! The tables of each series.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::cell_table::CellTable;
use super::distinction::{basis, varying_axes};
use super::document::{Column, DOUBT, Document, Style, Table};
use super::gathered::Report;
use super::sections::{Section, Sections};
use super::series::SeriesSummary;
use super::{limits, tables};
use crate::plan::Axis;
use crate::statistics::paper::{Claim, PAPER_OF_2019, Status};
use crate::support::text::{Text, text};
use crate::support::words::{compact, counted, five_digits, grouped};

/// A part's columns, and those by which its labels are counted if they are others.
type Columns = (Vec<Column>, Option<Vec<Column>>);

/// Sentences on cells that coincide, at most.
const MOST_COINCIDENCES: usize = 3;

pub(super) fn detail(report: &Report, sections: Sections, document: &mut Document) {
    if document.style == Style::Html {
        document.heading("Each series in detail");
    }
    let (noun, mut has_doubtful_overflow) = (report.of.noun(), false);
    for group in groups(report) {
        let (table, name) =
            (table_of(report, group, document.style), title(report, group, document.style));
        let basis = basis(table.cells.iter().copied());
        let with_keys = |columns: &[Vec<Column>]| [table.keys(), columns.concat()].concat();
        let means =
            |more| with_keys(&[table.counts(), table.mean(), table.scaled_with_margin(), more]);
        let parts: [(_, _, _, &dyn Fn() -> Columns); 5] = [
            (Section::Waste, "waste", text!("the mean {}, with its 95% interval", &noun), &|| {
                (
                    means(vec![table.limit(), table.per_bound(), table.per_k()]),
                    Some(means(vec![table.per_bound()])),
                )
            }),
            (
                Section::Quantiles,
                "quantiles",
                text!("the scatter of the {} over trials", report.of.noun_and_symbol()),
                &|| {
                    (
                        with_keys(&[table.quantiles(true)]),
                        Some(with_keys(&[table.quantiles(false)])),
                    )
                },
            ),
            (
                Section::Overflow,
                "overflow",
                text!(
                    "the mean heights of the overflow and the container waste, with 95% intervals"
                ),
                &|| {
                    (
                        with_keys(&[table.overflow()]),
                        Some(with_keys(&[table.overflow_as_in_format_3()])),
                    )
                },
            ),
            (
                Section::Paired,
                "paired",
                text!("the {} less that of Algorithm A, on the same rectangles", &noun),
                &|| (with_keys(&[table.paired()]), None),
            ),
            (Section::Claims, "claims", text!("the claims of the papers"), &|| {
                (claims(group), None)
            }),
        ];
        has_doubtful_overflow |=
            table.cells.iter().any(|it| it.trials > 1 && !it.doubtful_overflow.is_empty());
        let first_rows =
            table.cells.iter().map(|it| it.cell.series).enumerate().dedup_by(|a, b| a.1 == b.1);
        let first_rows = Vec::from_iter(first_rows);
        document.fold(name.clone(), |document| {
            for (section, part, caption, columns) in
                parts.iter().filter(|(it, ..)| sections.has(*it))
            {
                // The rows of claims are not those of cells.
                let row_of =
                    |&(row, series)| (if *section == Section::Claims { 0 } else { row }, series);
                let (columns, counted_columns) = columns();
                let table = Table {
                    columns,
                    caption: text!("{}: {}. {}", &name, caption, &basis),
                    stem: format!("{}-{part}", group[0].key.algo),
                    counted_columns,
                    series: (part, first_rows.iter().map(row_of).collect()),
                };
                // The marks in the tables of the overflow have a note of their own.
                match section {
                    Section::Overflow => document.write_table(&table),
                    _ => document.captioned(table),
                }
            }
        });
    }
    let overflow_doubt = report.doubts.trials_to_trust_overflow().filter(|_| has_doubtful_overflow);
    let has_limit = report.cells().iter().any(|cell| cell.overflow_limit.is_some());
    let mut claims = report.series.iter().flat_map(|series| &series.claims);
    let notes = [
        (Section::Waste, limits::note(report).filter(|_| !limits::has_table(report, sections))),
        (Section::Quantiles, quantile_note(report)),
        (Section::Overflow, overflow_doubt.map(overflow_doubt_note)),
        (Section::Overflow, has_limit.then(|| Text::from_template(LIMIT_NOTE, &[]))),
        (
            Section::Claims,
            claims.any(|it| it.section == PAPER_OF_2019).then(|| NOTE_ON_PAPER_OF_2019.into()),
        ),
    ];
    if sections.has(Section::Waste) {
        coincidences(report, document);
    }
    let notes = notes.into_iter().filter(|(section, _)| sections.has(*section));
    let add_notes = |document: &mut Document| {
        notes.filter_map(|(_, note)| note).for_each(|note| document.paragraph(note));
    };
    // On a page the tables are folded, and their notes would otherwise stand alone.
    match document.style {
        Style::Html => document.fold("Notes on these tables".into(), add_notes),
        _ => add_notes(document),
    }
    document.end_section();
}

fn overflow_doubt_note(trials: u64) -> Text {
    text!(
        "Among the means of the overflow, a {} marks an interval that may be too narrow; {} trials at each $N$ should remove it.",
        DOUBT,
        grouped(trials)
    )
}

const LIMIT_NOTE: &str = "$L(c)$ is the limit of $E[h1 + h2]/√N$ for $c = d/√N$. It comes from a \
    heuristic derivation, not from a theorem of the paper.";
const NOTE_ON_PAPER_OF_2019: &str = "The claims of 2019 are from Lazarev and Kuzyurin, Proc. ISP RAS \
    31(1), pp. 133-142, which proves them for a close analogue of Algorithm A.";

/// Series that are shown together. A sweep of k or d at one N has many series of one cell, which
/// read best as one table.
pub(super) fn groups(report: &Report) -> impl Iterator<Item = &[SeriesSummary]> {
    let rest = |it: &SeriesSummary| {
        (it.key.algo, it.key.engine, it.key.sizes, it.key.order, it.cells[0].n)
    };
    report.series.chunk_by(move |a, b| a.cells.len() + b.cells.len() == 2 && rest(a) == rest(b))
}

pub(super) fn table_of<'a>(
    report: &Report,
    group: &'a [SeriesSummary],
    style: Style,
) -> CellTable<'a> {
    let cells = group.iter().flat_map(|series| &series.cells);
    CellTable {
        cells: cells.sorted_by_key(|summary| summary.cell).collect_vec(),
        measure: report.of,
        style,
    }
}

/// What the series of a group share.
pub(super) fn title(report: &Report, group: &[SeriesSummary], style: Style) -> Text {
    let (key, varying) = (&group[0].key, varying_axes(group.iter().map(|it| &it.cells[0].cell)));
    let is_worth_naming = |axis: &Axis| !varying.contains(axis) && !axis.is_usual_in(key);
    let shared = Vec::from_iter(Axis::ALL.iter().copied().filter(is_worth_naming));
    tables::series_name(key, &shared, &report.used_d, style)
}

/// The claims of one series. For several, how many gave each result.
fn claims(group: &[SeriesSummary]) -> Vec<Column> {
    let mut rows = Vec::new();
    for (at, claim) in group[0].claims.iter().enumerate() {
        let results = || group.iter().filter_map(|series| series.claims.get(at));
        for status in
            [Status::Failed, Status::Inconclusive, Status::Held, Status::Vacuous, Status::Untested]
        {
            match results().filter(|result| result.status == status).count() {
                0 => {}
                _ if group.len() == 1 => rows.push((claim, status, claim.evidence.clone())),
                _ if status == Status::Untested => {}
                count => {
                    let cells = counted(group.len() as u64, "cell");
                    rows.push((claim, status, format!("in {count} of {cells}").into()));
                }
            }
        }
    }
    let section =
        |claim: &Claim| if claim.section == PAPER_OF_2019 { "2019" } else { claim.section };
    vec![
        Column::words("claim", rows.iter().map(|(claim, ..)| &claim.claim)).key(),
        Column::words("section", rows.iter().map(|(claim, ..)| section(claim))),
        Column::words("result", rows.iter().map(|(_, status, _)| status.name())),
        Column::words("evidence", rows.iter().map(|(.., evidence)| evidence)),
    ]
}

pub(super) fn coincidences(report: &Report, document: &mut Document) {
    let mut by_d = BTreeMap::<_, BTreeSet<_>>::new();
    for cell in report.cells().into_iter().map(|summary| summary.cell) {
        if let Some((d, rule)) = cell.d.zip(cell.series.d_rule) {
            by_d.entry((cell.n, cell.k, d)).or_default().insert(rule);
        }
    }
    for ((n, k, d), rules) in
        by_d.iter().filter(|(_, rules)| rules.len() > 1).take(MOST_COINCIDENCES)
    {
        document.paragraph(text!(
            "At $N = {}$ and $k = {}$, the rules {} coincide: all give $d = {}$, since $d$ is a multiple of $2k$.",
            compact(*n),
            k.to_string(),
            Text::first_few(rules.iter().map(|rule| Text::formula(rule.to_string())), "and"),
            d.to_string()
        ));
    }
}

fn quantile_note(report: &Report) -> Option<Text> {
    let error = report.cells().iter().map(|cell| cell.quantile_error).fold(0.0, f64::max);
    (error > 0.0).then(|| {
        text!(
            "The largest cells have too many trials to hold, so their quantiles are approximate: each is \
             within {}% of its exact value. The maximum is exact.",
            five_digits((1e6 * error).ceil() / 1e4)
        )
    })
}
