//! The tables that hold every series.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::answer::{Outcome, weak_bound_note};
use super::distinction::{basis, varying_axes};
use super::document::{Column, Document, Style, Table};
use super::gathered::Report;
use super::grid::{Across, Entry, Grid};
use super::summary::CellSummary;
use super::tables;
use crate::plan::{Axis, Cell, Scope, SeriesKey};
use crate::statistics::Measure;
use crate::support::text::{Text, text};

pub(super) fn grid_of<'a>(
    report: &'a Report,
    title: Text,
    cells: impl IntoIterator<Item = &'a CellSummary>,
    value: impl Fn(&CellSummary) -> Option<Text>,
) -> Grid<'a> {
    let entry = |it: &CellSummary| {
        Some(Entry { cell: it.cell, value: value(it)?, baseline: Text::default() })
    };
    let axes = varying_axes(report.series.iter().map(|series| &series.cells[0].cell));
    Grid {
        entries: cells.into_iter().filter_map(entry).collect(),
        axes,
        used_d: &report.used_d,
        title,
        is_numeric: true,
    }
}

/// What all the series share, such as `, for k = √N and uniform sizes`.
pub(super) fn shared_settings(report: &Report, style: Style) -> Text {
    let varying = varying_axes(report.series.iter().map(|series| &series.cells[0].cell));
    let is_told =
        |axis: &&Axis| !varying.contains(axis) && **axis != Axis::ALGO && axis.scope != Scope::Own;
    let value = |axis: &Axis| {
        let mut unusual = report.series.iter().filter(|series| !axis.is_usual_in(&series.key));
        unusual.find_map(|series| tables::axis_value(axis, &series.key, &report.used_d, style))
    };
    match Text::listed(Axis::ALL.iter().filter(is_told).filter_map(value), "and") {
        none if none.is_empty() => none,
        shared => text!(", for {}", shared),
    }
}

pub(super) fn add_table(
    report: &Report,
    stem: &str,
    caption: Text,
    grid: &Grid,
    document: &mut Document,
) {
    let (subject, caption) = (
        caption.clone(),
        text!("{}{}. {}", caption, shared_settings(report, document.style), basis(report.cells())),
    );
    let is_counted = document.style == Style::Latex;
    document.folded_if_long(
        subject,
        Table {
            columns: grid.fitted(document.style),
            caption,
            stem: stem.into(),
            counted_columns: is_counted
                .then(|| grid.as_in_format_3(report.series.iter().map(|it| it.key))),
            ..Table::default()
        },
    );
}

/// Typeset tables have the shared settings in their captions.
fn heading(report: &Report, text: Text, document: &mut Document) {
    let shared = if document.style.is_typeset() {
        Text::default()
    } else {
        shared_settings(report, document.style)
    };
    document.heading(text!("{}{}", text, shared));
}

fn grid_of_wastes<'a>(
    report: &'a Report,
    cells: impl IntoIterator<Item = &'a CellSummary>,
) -> Grid<'a> {
    grid_of(report, report.of.scaled_symbol(), cells, |cell| Some(tables::constant(cell)))
}

pub(super) fn wastes(report: &Report, document: &mut Document) {
    let (measure, over_unit) = (report.of, report.of.unit().after_a_noun());
    heading(report, text!("Mean {}{}", measure.noun(), &over_unit), document);
    let caption =
        text!("The mean {}{}, with its 95% interval", measure.noun_and_symbol(), over_unit);
    add_table(report, "overview", caption, &grid_of_wastes(report, report.cells()), document);
}

/// The same within a number of rows. It first gives up the smaller N, and then keeps rows at even steps.
pub(super) fn wastes_in_brief(report: &Report, most_rows: usize, document: &mut Document) {
    let (style, rows) = (document.style, |columns: &[Column]| columns[0].rows());
    let all = grid_of_wastes(report, report.cells());
    let (mut columns, mut note) = (all.fitted(style), Text::default());
    if rows(&columns) > most_rows && all.laid_out(Across::Series, style).is_none() {
        let last = grid_of_wastes(report, report.series.iter().filter_map(|it| it.cells.last()));
        if last.entries.len() < all.entries.len() {
            (columns, note) = (last.fitted(style), text!(" at the largest $N$"));
        }
    }
    let total = rows(&columns);
    if total > most_rows {
        let kept = Vec::from_iter((0..most_rows).map(|row| row * (total - 1) / (most_rows - 1)));
        columns.iter_mut().for_each(|column| column.keep_rows(&kept));
        note.push(&format!(" ({most_rows} of {total} rows)").into());
    }
    heading(
        report,
        text!("Mean {}{}{}", report.of.noun(), report.of.unit().after_a_noun(), note),
        document,
    );
    document.table(columns);
}

/// `has_caveat` is false where the answer gives the caveat on a competitive ratio.
pub(super) fn ratios(report: &Report, has_caveat: bool, document: &mut Document) {
    let compared =
        Vec::from_iter(report.cells().into_iter().filter(|it| tables::ratio(it).is_some()));
    let mut grid = grid_of(report, "ratio".into(), compared.iter().copied(), tables::ratio);
    let names = |style| {
        Vec::from_iter(compared.iter().filter_map(|it| {
            Some(baseline_name(report, it.ratio_partner?, &it.cell, &grid.axes, style))
        }))
    };
    let (in_words, in_table) = (names(Style::Html), names(document.style));
    let name = match in_words.into_iter().all_equal_value() {
        Ok(name) => name,
        Err(_) => {
            grid.entries.iter_mut().zip(in_table).for_each(|(entry, name)| entry.baseline = name);
            "the baseline".into()
        }
    };
    let (noun, is_competitive) =
        (report.of.noun(), |it: &&CellSummary| it.has_competitive_ratio(report.of));
    let mut caption = text!("mean {} over that of {}, with its 95% interval", &noun, &name);
    if compared.iter().all(is_competitive) {
        document.heading("Measured competitive ratio");
        caption = text!("measured competitive ratio: the {}", caption);
    } else {
        document.heading(text!("Mean {} as a multiple of that of {}", &noun, &name));
    }
    let caption = text!("The {}", caption);
    add_table(report, "ratios", caption, &grid, document);
    let lacks_ratio = |it: &&CellSummary| it.ratio_partner.is_some() && it.ratio.is_none();
    if !compared.is_empty() && report.cells().iter().any(lacks_ratio) {
        document.paragraph(match report.of {
            Measure::Waste => "Where the baseline wasted nothing, there is no ratio.",
            _ => "Where the baseline's mean is 0, there is no ratio.",
        });
    }
    if has_caveat && compared.iter().any(is_competitive) {
        document.paragraph(weak_bound_note());
    }
    document.end_section();
}

/// The baseline's algorithm with all its own settings, and any part of its problem that differs.
fn baseline_name(
    report: &Report,
    baseline: Cell,
    ours: &Cell,
    varying: &[Axis],
    style: Style,
) -> Text {
    let theirs = &baseline.series;
    let is_told = |axis: &&Axis| match axis.is_of_problem() {
        true => (axis.stored)(theirs) != (axis.stored)(&ours.series),
        false => varying.contains(axis) || (!axis.is_usual_in(theirs) && axis.scope != Scope::Own),
    };
    let axes = Vec::from_iter(Axis::ALL.iter().filter(is_told).copied());
    let mut name = tables::series_name(theirs, &axes, &report.used_d, style);
    // A default has no spelling of its own, and yet tells this series from the others.
    let series = &report.series[report.series.partition_point(|it| it.key < *theirs)];
    for (parameter, value) in
        series.parameters.iter().filter(|(it, _)| theirs.params.get(it).is_none())
    {
        let value = value.map_or("its default".into(), |value| value.to_string());
        name.push(&format!(", {parameter} = {value}").into());
    }
    name
}

/// With one problem the answer has said it all, so this is then written only if it is asked for.
pub(super) fn winners(report: &Report, is_asked_for: bool, document: &mut Document) {
    let style = document.style;
    let problem =
        |it: &Outcome| Cell { series: it.leaders[0].series.without_algorithm(), ..it.leaders[0] };
    if !is_asked_for && report.outcomes.iter().map(|it| problem(it).series).all_equal() {
        return;
    }
    let mut axes = varying_axes(report.series.iter().map(|series| &series.cells[0].cell));
    let version = Vec::from_iter(axes.iter().copied().filter(|axis| axis.scope == Scope::Own));
    axes.retain(Axis::is_of_problem);
    let entry = |outcome: &Outcome| {
        let leaders = BTreeSet::from_iter(outcome.leaders.iter().map(|cell| cell.series));
        let names = leaders
            .iter()
            .map(|series| tables::series_name(series, &version, &report.used_d, style));
        let value =
            if outcome.has_beaten_any { Text::listed(names, "or") } else { "not clear".into() };
        Entry { cell: problem(outcome), value, baseline: Text::default() }
    };
    let entries = report.outcomes.iter().map(entry).collect();
    let grid =
        Grid { entries, axes, used_d: &report.used_d, title: "winner".into(), is_numeric: false };
    let columns = grid.laid_out(Across::N, style).unwrap_or_else(|| grid.as_list(style));
    let caption = text!(
        "The algorithm that surely {}, each in its best form{}. {}",
        match report.of {
            Measure::Waste => "wastes least".into(),
            other => text!("has the least mean {}", other.noun()),
        },
        shared_settings(report, style),
        basis(report.cells())
    );
    document.heading(text!("Who wins at each $N$"));
    document.captioned(Table {
        columns,
        caption,
        stem: "winners".into(),
        counted_columns: Some(Vec::new()),
        ..Table::default()
    });
    document.end_section();
}

/// One table for each parameter that varies, in the order of its values.
pub(super) fn against_parameters(report: &Report, document: &mut Document) {
    for &name in
        BTreeSet::from_iter(report.series.iter().flat_map(|series| series.parameters.keys()))
    {
        let mut rows = Vec::new();
        for series in &report.series {
            let Some(&value) = series.parameters.get(name) else { continue };
            let params = series.key.params.with(name, None).unwrap_or(series.key.params);
            let rest = |summary: &CellSummary| Cell {
                series: SeriesKey { params, ..series.key },
                ..summary.cell
            };
            rows.extend(series.cells.iter().map(|summary| (rest(summary), value, summary)));
        }
        if rows.iter().map(|(_, value, _)| value).all_equal() {
            continue;
        }
        rows.sort_by(|a, b| {
            a.0.cmp(&b.0).then(a.1.unwrap_or(f64::MIN).total_cmp(&b.1.unwrap_or(f64::MIN)))
        });
        let cells = Vec::from_iter(rows.iter().map(|row| row.0));
        let values =
            rows.iter().map(|row| Some(row.1.map_or("default".into(), |it| it.to_string())));
        let mut columns = tables::keys(&cells, document.style);
        columns.push(Column::numbers(name, values).key());
        columns.push(Column::numbers(
            report.of.scaled_symbol(),
            rows.iter().map(|row| Some(tables::constant(row.2))),
        ));
        let of = match cells.iter().map(|cell| cell.series.algo).all_equal_value() {
            Ok(algo) => text!(" of {}", algo.title()),
            Err(_) => Text::default(),
        };
        let (shared, basis) =
            (shared_settings(report, document.style), basis(rows.iter().map(|row| row.2)));
        let caption = text!(
            "The mean {}{}{} against {}, with its 95% interval{}. {}",
            report.of.noun(),
            &of,
            report.of.unit().after_a_noun(),
            name,
            shared,
            basis
        );
        document.heading(match report.of {
            Measure::Waste => text!("Waste{} against {}", of, name),
            other => text!("Mean {}{} against {}", other.noun(), of, name),
        });
        document.folded_if_long(
            text!("The mean {} against {}", report.of.noun(), name),
            Table { columns, caption, stem: name.replace('_', "-"), ..Table::default() },
        );
    }
}
