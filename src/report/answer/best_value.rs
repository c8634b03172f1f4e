//! The best d, and the best value of each parameter.

use super::contest::{Contests, alike, contestant};
use super::finding::{BestValue, Edge, Finding, at_most};
use crate::plan::grammar::DRule;
use crate::plan::{Axis, Cell};
use crate::report::series::SeriesSummary;
use crate::report::summary::CellSummary;
use crate::report::used_d::is_near_its_rule;
use crate::statistics::Standing;
use crate::support::text::{Text, text};

const MOST_BEST_VALUES: usize = 6;
/// A d that rounding has moved by this factor is no longer what its rule suggests.
const NOTABLE_ROUNDING: f64 = 1.25;

/// One of the values that were tried.
struct Tried<'a> {
    summary: &'a CellSummary,
    /// `None` for a default that is not known.
    number: Option<f64>,
    text: Text,
}

pub(super) fn best_values(contests: &Contests) -> Vec<Finding> {
    let mut found = Vec::new();
    for forms in contests.last_forms(|forms| forms.len() > 1) {
        let parameters = contests.series[contests.place(forms[0])].parameters.keys().copied();
        for name in parameters.map(Some).chain([None]) {
            found.extend(best_value(contests, forms, name));
        }
    }
    let key = |it: &BestValue| contests.series[it.series[0]].key;
    let gist = |it: &BestValue| {
        let (series, is_open) = (key(it), it.tied.len() + 1 == it.values_tried);
        let values = (!is_open).then(|| (it.value.clone(), it.tied.clone(), it.edge));
        (contestant(&series), it.name, it.n, values)
    };
    let join = |group: Vec<BestValue>| {
        let series = group.iter().map(|it| it.series[0]).collect();
        group.into_iter().next().map(|first| Finding::BestValue(BestValue { series, ..first }))
    };
    at_most(MOST_BEST_VALUES, alike(found, gist, key).into_iter().filter_map(join).collect())
}

/// Looks at the forms that differ from the best one only in a parameter, or without one, in d.
fn best_value(
    contests: &Contests,
    forms: &[&CellSummary],
    parameter: Option<&'static str>,
) -> Option<BestValue> {
    let rest = |summary: &CellSummary| {
        let series = summary.cell.series;
        let others = series.params.iter().filter(|(name, _)| Some(*name) != parameter);
        let d_rule = series.d_rule.filter(|_| parameter.is_some());
        (d_rule, Vec::from_iter(others))
    };
    let tried = |summary| match parameter {
        Some(name) => {
            let number = contests.series[contests.place(summary)].parameters[name];
            let text = number.map_or("its default".into(), |it| Text::formula(it.to_string()));
            Tried { summary, number, text }
        }
        None => Tried { summary, number: summary.d.map(|d| d as f64), text: d_text(&summary.cell) },
    };
    let line =
        Vec::from_iter(forms.iter().filter(|it| rest(it) == rest(forms[0])).copied().map(tried));
    let (best, others) = line.split_first().filter(|(_, others)| !others.is_empty())?;
    let tied =
        others.iter().filter(|it| contests.standing(best.summary, it.summary) != Standing::Less);
    let mut tied = Vec::from_iter(tied);
    tied.sort_by(|a, b| a.number.unwrap_or(0.0).total_cmp(&b.number.unwrap_or(0.0)));
    let is_beyond_all = |is_beyond: fn(&f64, &f64) -> bool| {
        others.iter().all(|it| best.number.zip(it.number).is_some_and(|(a, b)| is_beyond(&a, &b)))
    };
    let [least, most] = limits(&best.summary.cell, parameter);
    Some(BestValue {
        n: best.summary.n,
        series: vec![contests.place(best.summary)],
        name: parameter.unwrap_or(Axis::D.key()),
        value: best.text.clone(),
        tied: tied.iter().map(|it| it.text.clone()).collect(),
        values_tried: line.len(),
        edge: [
            (Edge::Least, is_beyond_all(f64::le), least),
            (Edge::Greatest, is_beyond_all(f64::ge), most),
        ]
        .into_iter()
        .find(|(_, is_edge, limit)| *is_edge && best.number != *limit)
        .map(|(edge, ..)| edge),
    })
}

/// The least and the greatest value that a parameter or d can have, as far as they are known.
fn limits(cell: &Cell, parameter: Option<&str>) -> [Option<f64>; 2] {
    let Some(name) = parameter else { return [Some(2.0 * cell.k as f64), None] };
    let declared = cell.series.algo.parameters().into_iter().find(|it| it.name == name);
    [declared.map(|it| it.least), declared.map(|it| it.most)]
}

/// The rule stands for the d only where it gave about that.
fn d_text(cell: &Cell) -> Text {
    match cell.series.d_rule.and_then(DRule::formulas).zip(cell.d) {
        Some(([symbols, _], _)) if is_near_its_rule(cell) => Text::formula(symbols),
        Some(([symbols, _], d)) => text!("the ${}$ that ${}$ gives", d.to_string(), symbols),
        None => "the paper's".into(),
    }
}

/// Among the last cells of the series, the one whose d is furthest from its rule, if that is far.
pub(super) fn rounded_d(series: &[SeriesSummary]) -> Option<Finding> {
    let factors = series.iter().enumerate().filter_map(|(place, series)| {
        let cell = series.cells.last()?.cell;
        let (asked, used) = (cell.series.d_rule?.at(cell.n, cell.k)? as f64, cell.d? as f64);
        Some(((asked / used).max(used / asked), Finding::RoundedD { n: cell.n, series: place }))
    });
    let (factor, finding) = factors.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (factor > NOTABLE_ROUNDING).then_some(finding)
}
