//! The report as one HTML file, for a reader who has never seen msp-sim.

mod commands;
mod figures;
mod reproduction;
mod terms;

use std::collections::BTreeSet;

use super::document::{Labels, Style};
use super::forms;
use super::from_files::{Reading, Results};
use super::gathered::Report;
use super::sections::{Section, Sections};
use crate::pictures::{PageFrame, html_text};
use crate::statistics::Measure;
use crate::support::error::Result;
use crate::support::events::Listener;
use crate::support::words::{all_of, counted, first_few};

const STYLE: &str = include_str!("report.css");
/// With more algorithms than this, the title only counts them.
const MOST_IN_THE_TITLE: usize = 4;

/// `reading` must have recorded all the rows.
pub(crate) fn report_page(
    results: &Results,
    reading: &Reading,
    sections: Sections,
    listener: &dyn Listener,
) -> Result<String> {
    let report = &reading.report;
    let mut document = forms::document_for(report, Style::Html, Labels::default());
    terms::problem(report.of, &mut document);
    forms::opening(report, sections, &mut document);
    let after_answer = document.place();
    terms::terms(report, &mut document);
    if sections.has(Section::Figures) {
        let are_alone = sections.0 == [Section::Figures];
        figures::figures(results, report.of, are_alone, listener, &mut document)?;
    }
    forms::tables(report, sections, &mut document);
    if sections.has(Section::Plan) {
        commands::commands(results, reading, sections, &mut document);
    }
    terms::citations(&mut document);
    document.insert_contents(after_answer);

    let names =
        results.paths.iter().map(|file| file.file_name().unwrap_or_default().to_string_lossy());
    let files = first_few(names.map(String::from), results.paths.len() as u64);
    let heading = heading(report);
    let frame = PageFrame { title: &format!("{heading} ({files})"), style: STYLE };
    Ok(frame.around(&format!("<h1>{}</h1>\n{}", html_text(&heading), document.finish())))
}

fn heading(report: &Report) -> String {
    let algorithms = BTreeSet::from_iter(report.series.iter().map(|series| series.key.algo));
    let subject = match algorithms.len() {
        ..=MOST_IN_THE_TITLE => all_of(algorithms.iter().map(|algo| algo.title())),
        count => counted(count as u64, "algorithm"),
    };
    match report.of {
        Measure::Waste => format!("Waste in strip packing: {subject}"),
        other => format!("The {} in strip packing: {subject}", other.noun()),
    }
}
