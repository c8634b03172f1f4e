//! The tables of each series.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::distinction::{basis, varying_axes};
use super::document::{Column, Document, Style, Table};
use super::gathered::Report;
use super::sections::{Section, Sections};
use super::series::SeriesSummary;
use super::tables::{self, CellTable};
use crate::plan::Axis;
use crate::statistics::paper::{Claim, PAPER_OF_2019, Status};
use crate::support::text::{Text, text};
use crate::support::words::{compact, counted, figure};

/// Sentences on cells that coincide, at most.
const MOST_COINCIDENCES: usize = 3;

pub(super) fn detail(report: &Report, sections: Sections, document: &mut Document) {
    if document.style == Style::Html {
        document.heading("Each series in detail");
    }
    for group in groups(report) {
        let (table, name) = (table_of(group, document.style), title(group, document.style));
        let basis = basis(table.cells.iter().copied());
        let with_keys = |columns: Vec<Column>| [table.keys(), columns].concat();
        let parts: [(_, _, _, &dyn Fn() -> Vec<Column>); 5] = [
            (Section::Waste, "waste", text!("the mean waste, with its 95% interval"), &|| {
                with_keys(table.waste())
            }),
            (
                Section::Quantiles,
                "quantiles",
                text!("the scatter of the waste $S_sp$ over trials"),
                &|| with_keys(table.quantiles()),
            ),
            (Section::Overflow, "overflow", text!("the mean heights of the overflow"), &|| {
                with_keys(table.overflow_with_limit())
            }),
            (
                Section::Paired,
                "paired",
                text!("the waste less that of Algorithm A, on the same rectangles"),
                &|| with_keys(table.paired()),
            ),
            (Section::Claims, "claims", text!("the claims of the papers"), &|| claims(group)),
        ];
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
                document.captioned(Table {
                    columns: columns(),
                    caption: text!("{}: {}. {}", &name, caption, &basis),
                    stem: format!("{}-{part}", group[0].key.algo),
                    counted_columns: None,
                    series: (part, first_rows.iter().map(row_of).collect()),
                });
            }
        });
    }
    let has_limit = report.cells().iter().any(|cell| cell.overflow_limit.is_some());
    let mut claims = report.series.iter().flat_map(|series| &series.claims);
    let notes = [
        (Section::Quantiles, quantile_note(report)),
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

const LIMIT_NOTE: &str = "$L(c)$ is the limit of $E[h1 + h2]/√N$ for $c = d/√N$. It comes from a \
    heuristic derivation, not from a theorem of the paper.";
const NOTE_ON_PAPER_OF_2019: &str = "The claims of 2019 are from Lazarev and Kuzyurin, Proc. ISP RAS \
    31(1), pp. 133-142, which proves them for a close analogue of Algorithm A.";

/// Series that are shown together. A sweep of k or d at one N has many series of one cell, which
/// read best as one table.
pub(super) fn groups(report: &Report) -> impl Iterator<Item = &[SeriesSummary]> {
    let rest = |it: &SeriesSummary| (it.key.algo, it.key.engine, it.key.sizes, it.cells[0].n);
    report.series.chunk_by(move |a, b| a.cells.len() + b.cells.len() == 2 && rest(a) == rest(b))
}

pub(super) fn table_of(group: &[SeriesSummary], style: Style) -> CellTable<'_> {
    let cells = group.iter().flat_map(|series| &series.cells);
    CellTable { cells: cells.sorted_by_key(|summary| summary.cell).collect(), style }
}

/// What the series of a group share.
pub(super) fn title(group: &[SeriesSummary], style: Style) -> Text {
    let (key, varying) = (&group[0].key, varying_axes(group.iter().map(|it| &it.cells[0].cell)));
    let is_worth_naming = |axis: &Axis| !varying.contains(axis) && !axis.is_usual_in(key);
    let shared = Vec::from_iter(Axis::ALL.iter().copied().filter(is_worth_naming));
    tables::series_name(key, &shared, style)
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
                _ if group.len() == 1 => rows.push((claim, status, claim.figure.clone())),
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
        Column::words("figure", rows.iter().map(|(.., figure)| figure)),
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
            figure((1e6 * error).ceil() / 1e4)
        )
    })
}
