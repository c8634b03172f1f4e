//! The parts that `--only` names, and that the rows give nothing for.

use clap::ValueEnum;
use itertools::Itertools;

use super::document::{Document, WIDEST};
use super::forms;
use super::gathered::Report;
use super::sections::{Section, Sections};
use super::series::{SeriesSummary, always_zero};
use crate::statistics::Measure;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;

/// Returns those of the named parts that apply, and warns of each of the others.
/// If parts are named and none applies, that is an error.
pub(crate) fn parts_that_apply(
    report: &Report,
    named: &[Section],
    is_page: bool,
    listener: &dyn Listener,
) -> Result<Vec<Section>> {
    let (mut applying, mut absences) = (Vec::new(), Vec::new());
    for &part in named {
        match obstacle(report, part, is_page) {
            None => applying.push(part),
            Some(cause) => {
                let name = part.to_possible_value().expect("every part can be named");
                absences.push(format!("`{}` does not apply: {cause}", name.get_name()));
            }
        }
    }
    if applying.is_empty() && !absences.is_empty() {
        refuse!("--only: {}. So there is nothing to report", absences.join(". "));
    }
    for absence in absences {
        listener.warn(&format!("--only: {absence}"));
    }
    Ok(applying)
}

/// Why a part would be empty, if it would.
fn obstacle(report: &Report, part: Section, is_page: bool) -> Option<String> {
    let cause = match part {
        Section::All
        | Section::Answer
        | Section::Overview
        | Section::Waste
        | Section::Quantiles => {
            return None;
        }
        Section::Figures | Section::Plan if is_page => return None,
        Section::Figures | Section::Plan => "only --format html has it",
        Section::Winners => "it needs two algorithms that compete on one problem at one N",
        Section::Limits => {
            &format!("no limit is predicted for the {} of these series", report.of.noun())
        }
        Section::Ratios => {
            "no series has a baseline to divide by on the same problem at the same N"
        }
        Section::Parameters => "no parameter has more than one value",
        Section::Growth => &lack_of_fit(report),
        Section::Excess if report.of != Measure::Waste => "it is about the waste, so drop --of",
        Section::Excess => "it needs `lp-bound` beside a packing of the same rectangles",
        Section::Overflow => "none of these algorithms has an overflow",
        Section::Paired => "it needs `a` beside another algorithm, on the same rectangles",
        Section::Claims => {
            "the claims are about `a`, `a1` and `trushnikov`, with uniform sizes in the given order and no forecast"
        }
    };
    // Each part knows best when it has a table, so it is tried on a document of its own.
    let mut document = Document::plain(WIDEST);
    forms::tables(report, Sections(&[part]), &mut document);
    if document.has_a_table() { None } else { Some(cause.into()) }
}

fn lack_of_fit(report: &Report) -> String {
    let cause = |series: &SeriesSummary| match &series.fit_needs {
        Some(needs) if !series.is_always_zero() => format!("it needs {needs}"),
        _ => always_zero(report.of).to_string(),
    };
    report.series.iter().map(cause).unique().join("; or ")
}
