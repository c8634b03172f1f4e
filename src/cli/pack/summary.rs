//! The numbers that `pack` prints.

use serde_json::Value;

use crate::algorithms::{Algorithm, Kind};
use crate::model::Outcome;
use crate::plan::Cell;
use crate::random::Trial;
use crate::report::document::{Column, Document};
use crate::results::{Row, as_json};
use crate::support::words::{counted, either, five_digits, grouped};

pub(super) struct PackSummary {
    pub(super) cell: Cell,
    /// `None` for a file, unless it is shuffled.
    pub(super) trial: Option<Trial>,
    pub(super) is_of_a_file: bool,
    pub(super) strip_width: f64,
    pub(super) outcome: Outcome,
    /// `None` for a trial that is too large to keep.
    pub(super) bound: Option<Outcome>,
    /// The rectangles that `--skip-oversize` left out of a file. `None` without that flag.
    pub(super) skipped: Option<u64>,
}

impl PackSummary {
    /// What is packed, and into what.
    fn subject(&self, is_alone: bool) -> String {
        let Cell { n, k, d, series } = self.cell;
        let d = d.filter(|_| is_alone).map_or(String::new(), |d| format!(", d = {d}"));
        let more = if is_alone { series } else { series.without_algorithm() }.unusual_choices();
        let skipped =
            self.skipped.map_or(String::new(), |count| format!(" ({} skipped)", grouped(count)));
        format!(
            "{}{skipped}, k = {k}{d}, strip width {}{more}",
            counted(n, "rectangle"),
            self.strip_width
        )
    }

    fn kind(&self) -> &'static str {
        self.cell.series.algo.kind().map_or("", Kind::name)
    }

    fn percent_above_bound(&self) -> Option<f64> {
        Some(100.0 * (self.outcome.height / self.bound?.height - 1.0))
    }

    pub(super) fn text(&self, width: usize) -> String {
        let Self { cell, outcome, .. } = self;
        let mut document = Document::plain(width);
        document.heading(format!("algo {}, {}", cell.series.algo, self.subject(true)));
        let numbers = |title, outcome: Option<Outcome>| {
            let values =
                [outcome.map(|it| it.height), outcome.map(|it| it.s_sp), outcome.map(|it| it.area)];
            Column::amounts(title, &values)
        };
        document.table(vec![
            Column::words("", ["height", "waste S_sp", "area"].into_iter()),
            numbers("result", Some(*outcome)),
            numbers("lower bound", self.bound),
        ]);
        if let Some(overflow) = outcome.overflow {
            document.paragraph(format!(
                "Overflow: h1 = {} (n1 = {}), h2 = {} (n2 = {}), H = {}. Container waste: {}. First spill: {}.",
                five_digits(overflow.h1),
                overflow.n1,
                five_digits(overflow.h2),
                overflow.n2,
                five_digits(overflow.height),
                five_digits(overflow.container_waste),
                overflow.first_spill.map_or("none".into(), |position| format!("rectangle {position}"))
            ));
        }
        document.finish()
    }

    pub(super) fn json(&self) -> Value {
        let Self { cell, trial, outcome, bound, strip_width, skipped, is_of_a_file } = *self;
        let mut object = as_json(&Row { cell, seed: 0, trial: 0, outcome });
        for (name, value) in [
            ("seed", trial.map(|trial| trial.seed).into()),
            ("trial", trial.map(|trial| trial.trial).into()),
            ("strip_width", strip_width.into()),
            ("lower_bound_s_sp", bound.map(|bound| bound.s_sp).into()),
            ("lower_bound_height", bound.map(|bound| bound.height).into()),
        ] {
            object.insert(name.into(), value);
        }
        if is_of_a_file {
            object.insert("sizes".into(), Value::Null);
        }
        object.extend(skipped.map(|count| ("skipped".into(), count.into())));
        object.into()
    }
}

/// The highest of the bounds that were run, if any was.
fn strongest_bound(summaries: &[PackSummary]) -> Option<&PackSummary> {
    let bounds = summaries.iter().filter(|summary| summary.cell.series.algo.is_bound());
    bounds.max_by(|a, b| a.outcome.height.total_cmp(&b.outcome.height))
}

/// Measures each result from that bound. A packing into one strip keeps the bound for that strip.
pub(super) fn take_strongest_bound(summaries: &mut [PackSummary]) {
    let Some(bound) = strongest_bound(summaries).map(|summary| summary.outcome) else { return };
    for summary in summaries {
        if !summary.cell.is_in_one_strip() {
            summary.bound = Some(bound);
        }
    }
}

pub(super) fn comparison_json(summaries: &[PackSummary]) -> Value {
    let object = |summary: &PackSummary| {
        let mut object = summary.json();
        object["kind"] = summary.kind().into();
        object["percent_above_bound"] = summary.percent_above_bound().into();
        object
    };
    summaries.iter().map(object).collect()
}

/// One table, lowest first. `written` is the algorithm whose packing went to the outputs.
pub(super) fn comparison(
    summaries: &[PackSummary],
    written: Option<Algorithm>,
    width: usize,
) -> String {
    let mut rows: Vec<_> = summaries.iter().collect();
    rows.sort_by(|a, b| {
        a.outcome
            .height
            .total_cmp(&b.outcome.height)
            .then(b.cell.series.algo.is_bound().cmp(&a.cell.series.algo.is_bound()))
    });
    let numbers = |title, entry: fn(&PackSummary) -> Option<String>| {
        Column::numbers(title, rows.iter().map(|row| entry(row)))
    };
    let mut document = Document::plain(width);
    document.heading(summaries[0].subject(false));
    document.table(vec![
        Column::words("algo", rows.iter().map(|row| row.cell.series.algo.name())),
        Column::words(
            "params",
            rows.iter().map(|row| row.cell.series.params.text().unwrap_or_default()),
        ),
        Column::words("kind", rows.iter().map(|row| row.kind())),
        Column::amounts("height", &Vec::from_iter(rows.iter().map(|row| Some(row.outcome.height)))),
        Column::amounts(
            "waste S_sp",
            &Vec::from_iter(rows.iter().map(|row| Some(row.outcome.s_sp))),
        ),
        numbers("above bound", |row| Some(format!("{:.2}%", row.percent_above_bound()?))),
    ]);
    let mut for_all_strips = summaries.iter().filter(|row| !row.cell.is_in_one_strip());
    if let Some(bound) = for_all_strips.find_map(|row| row.bound) {
        let algo =
            strongest_bound(summaries).map_or(Algorithm::LowerBound, |it| it.cell.series.algo);
        let height = five_digits(bound.height);
        document.paragraph(format!("The bound is that of `{algo}`, a height of {height}."));
    }
    let in_one_strip = rows.iter().filter(|row| row.cell.is_in_one_strip());
    let others = Vec::from_iter(in_one_strip.map(|row| format!("`{}`", row.cell.series.algo)));
    if !others.is_empty() {
        document.paragraph(format!(
            "The row of {} is for one strip, and its bound is for that strip.",
            either(others)
        ));
    }
    written.inspect(|algo| {
        document.paragraph(format!("The lowest packing, by `{algo}`, was written."))
    });
    document.finish()
}
