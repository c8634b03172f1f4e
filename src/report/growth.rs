//! The tables of how each series' mean grows with N.

use std::collections::BTreeMap;

use super::distinction::{basis, varying_axes};
use super::document::{Column, Document, Table};
use super::gathered::Report;
use super::overview::shared_settings;
use super::series::{SAMPLE_CAVEAT, SeriesSummary, always_zero};
use super::tables;
use crate::plan::Axis;
use crate::statistics::Unit;
use crate::statistics::paper::{Growth, Verdict};
use crate::support::text::{Text, text};
use crate::support::words::{compact, grouped};

/// A fit needs several N. Without them, or for a column that is never fitted, this is written only if it is asked for.
pub(super) fn growth(report: &Report, is_asked_for: bool, document: &mut Document) {
    let (noun, has_one_n) = (report.of.noun(), report.series.iter().all(|it| it.cells.len() == 1));
    if !is_asked_for && (has_one_n || report.of.unit() != Unit::SqrtN) {
        return;
    }
    let (style, axes) =
        (document.style, varying_axes(report.series.iter().map(|it| &it.cells[0].cell)));
    let (fitted, unfitted): (Vec<_>, Vec<_>) =
        report.series.iter().partition(|it| it.fit_needs.is_none());
    let name =
        |series: &&SeriesSummary| tables::series_name(&series.key, &axes, &report.used_d, style);
    let column = |title: Text, is_numeric: bool, entry: fn(&Growth) -> Option<Text>| {
        let entries = fitted.iter().map(|series| entry(&series.growth));
        match is_numeric {
            true => Column::numbers(title, entries),
            false => Column::words(title, entries.map(Option::unwrap_or_default)),
        }
    };
    let series = Vec::from_iter(fitted.iter().map(|series| series.key));
    let key = |axis: &Axis| tables::ordered_key(axis, &series, false, style);
    let keys = Vec::from_iter(
        [Axis::ALGO].iter().chain(axes.iter().filter(|it| **it != Axis::ALGO)).map(key),
    );
    let add_table = |document: &mut Document, stem: &str, caption: Text, columns: Vec<Column>| {
        let basis = basis(fitted.iter().flat_map(|series| &series.cells));
        document.folded_if_long(
            caption.clone(),
            Table {
                columns: [keys.clone(), columns].concat(),
                caption: text!("{}{}. {}", caption, shared_settings(report, style), basis),
                stem: stem.into(),
                counted_columns: Some(Vec::new()),
                ..Table::default()
            },
        );
    };

    document.heading(text!("Growth with $N$"));
    if !fitted.is_empty() {
        document.paragraph(text!(
            "The mean {} is fitted as $c √N (ln N)^β$, and the paper's bound has $β = 1$. A series is \
             within that bound if the whole 95% interval of $β$ lies below 1, and exceeds it if the interval \
             lies above. That is evidence over a finite range of $N$, not a proof.",
            &noun
        ));
        let beta = vec![
            column("verdict".into(), false, |it| Some(it.verdict.name().into())),
            column(text!("$β$"), true, |it| with_interval(it.beta, it.beta_low, it.beta_high)),
            column(text!("fitted $N$"), true, |it| {
                let mark = if it.misfit? { "† " } else { "" };
                Some(text!(
                    "{}{} to {}",
                    mark,
                    tables::size(it.beta_from_n?),
                    tables::size(it.fit_to_n?)
                ))
            }),
        ];
        add_table(document, "growth", text!("The exponent $β$, with its 95% interval"), beta);
        if fitted.iter().any(|series| series.growth.misfit == Some(true)) {
            document.paragraph(text!(
                "† The means bend away from any one such curve, as they often do at small $N$. So $β$ \
                 is taken from the larger $N$ alone, or is given a wider interval."
            ));
        }
        if fitted.iter().any(|series| series.growth.verdict == Verdict::Uncovered) {
            document.paragraph(text!(
                "A series is uncovered if its $k$ grows faster than $√N$. The paper's bound does not \
                 apply to it, and a small $β$ over these $N$ says nothing of larger ones."
            ));
        }
        let power = vec![
            column(text!("power of $N$"), true, |it| {
                with_interval(it.n_exponent, it.n_exponent_low, it.n_exponent_high)
            }),
            column(text!("from $N$"), true, |it| {
                Some(Text::formula(compact(it.n_exponent_from_n?)))
            }),
            column("nearest rate".into(), false, |it| {
                Some(it.best_rate.map_or("none fits".into(), Text::formula))
            }),
        ];
        add_table(
            document,
            "power",
            text!("The mean {} as a plain power of $N$, with its 95% interval", &noun),
            power,
        );
    }
    if fitted.iter().any(|series| series.needs_sample_caveat()) {
        let caveat = Text::from_template(SAMPLE_CAVEAT, &[]);
        document.paragraph(text!(
            "A series that exceeds the bound here draws its sizes from a sample. {}",
            caveat
        ));
    }

    let mut by_reason = BTreeMap::<_, Vec<_>>::new();
    for series in unfitted {
        let needs = series.fit_needs.clone().filter(|_| !series.is_always_zero());
        by_reason.entry(needs).or_default().push(series);
    }
    for (needs, series) in by_reason {
        let who = match series.len() {
            _ if series.len() == report.series.len() => Text::default(),
            ..=3 => text!(" for {}", Text::joined(series.iter().map(name), "; ")),
            count => format!(" for {} of the series", grouped(count as u64)).into(),
        };
        let reason = needs.map_or(always_zero(report.of), |it| text!("it needs {}", it));
        document.paragraph(text!("There is no fit{}: {}.", who, reason));
    }
}

pub(super) fn with_interval(
    value: Option<f64>,
    low: Option<f64>,
    high: Option<f64>,
) -> Option<Text> {
    let [value, low, high] = [value?, low?, high?].map(|it| format!("{it:.3}"));
    Some(text!("${}$ (${}$ to ${}$)", value, low, high))
}
