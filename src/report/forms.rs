//! A report for people, in its three lengths: complete, in brief for a terminal, and at the end of a sweep.

use itertools::Itertools;

use super::answer::{Finding, Line, doubt_note};
use super::document::{Column, Document, Labels, Style, WIDEST};
use super::gathered::Report;
use super::sections::{Section, Sections};
use super::series::SeriesSummary;
use super::{detail, excess_table, growth, limits, overview};
use crate::statistics::paper::Verdict;
use crate::support::text::{Text, text};
use crate::support::words::{compact, counted};

/// What the brief form aims at.
const BRIEF_LINES: usize = 30;
/// The overview's heading and titles, and the closing line, with their blank lines.
const LINES_AROUND_OVERVIEW: usize = 6;
const FEWEST_ROWS: usize = 5;

pub(super) fn document_for(report: &Report, style: Style, labels: Labels) -> Document {
    let mut document = Document::new(style, labels);
    document.doubt_note = report.doubts.trials_to_trust().map(doubt_note);
    document
}

pub(crate) fn complete(
    report: &Report,
    sections: Sections,
    style: Style,
    labels: Labels,
) -> String {
    let mut document = document_for(report, style, labels);
    opening(report, sections, &mut document);
    tables(report, sections, &mut document);
    document.finish()
}

/// The answer. Without it, the reader must still learn that the run is unfinished, and what the
/// mark of a pooled engine means.
pub(super) fn opening(report: &Report, sections: Sections, document: &mut Document) {
    if sections.has(Section::Answer) {
        document.heading("Answer");
        answer(&lines_of(report), document);
    } else {
        let is_needed =
            |it: &&Line| matches!(it.finding, Finding::Unfinished(_) | Finding::Pooled { .. });
        report.findings.iter().filter(is_needed).for_each(|line| document.paragraph(&line.text));
    }
}

pub(super) fn tables(report: &Report, sections: Sections, document: &mut Document) {
    if sections.has(Section::Winners) {
        overview::winners(report, sections.names(Section::Winners), document);
    }
    if sections.has(Section::Overview) {
        overview::wastes(report, document);
    }
    if limits::has_table(report, sections) {
        limits::table(report, document);
        limits::note(report).into_iter().for_each(|note| document.paragraph(note));
    }
    if sections.has(Section::Ratios) {
        overview::ratios(report, !sections.has(Section::Answer), document);
    }
    if sections.has(Section::Parameters) {
        overview::against_parameters(report, document);
    }
    if sections.has(Section::Growth) {
        growth::growth(report, sections.names(Section::Growth), document);
    }
    if sections.has(Section::Excess) {
        excess_table::excess(report, document);
    }
    detail::detail(report, sections, document);
}

/// A document explains the mark of doubt by itself, once for the answer and the tables together.
fn lines_of(report: &Report) -> Vec<&Line> {
    report.findings.iter().filter(|line| !matches!(line.finding, Finding::Doubt { .. })).collect()
}

fn answer(lines: &[&Line], document: &mut Document) {
    let class = |line: &Line| match line.finding {
        Finding::Unfinished(_) => "warning",
        Finding::Setting { .. } => "setting",
        Finding::Winner(_) | Finding::Tie(_) | Finding::Waste { .. } => "main",
        _ => "",
    };
    document.list(lines.iter().map(|line| (&line.text, class(line))));
    if lines.iter().any(|line| line.finding.is_doubtful()) {
        document.explain_doubt();
    }
}

/// The answer and the overview, and the ratios and the limits too if they fit.
pub(crate) fn brief(report: &Report, width: usize) -> String {
    let (style, all) = (Style::Plain { width }, lines_of(report));
    let with_answer = |count: usize| {
        let mut document = document_for(report, style, Labels::default());
        answer(&all[..count], &mut document);
        document
    };
    let rows_left = |document: &Document| {
        let note =
            if document.doubt_note.is_some() { 1 + WIDEST.div_ceil(width.max(1)) } else { 0 };
        BRIEF_LINES.saturating_sub(document.lines() + note + LINES_AROUND_OVERVIEW)
    };
    // The later findings give way first, but the first after the preamble always stays.
    let fewest =
        (all.iter().take_while(|line| line.finding.is_preamble()).count() + 1).min(all.len());
    let count = (fewest..=all.len()).rev().find(|&it| rows_left(&with_answer(it)) >= FEWEST_ROWS);
    let count = count.unwrap_or(fewest);
    let with_tables = |(has_ratios, has_limits): (bool, bool)| {
        let mut document = with_answer(count);
        overview::wastes_in_brief(report, rows_left(&document).max(FEWEST_ROWS), &mut document);
        if has_limits && limits::has_table(report, Sections(&[])) {
            limits::table(report, &mut document);
        }
        if has_ratios {
            let has_caveat = all[..count].iter().any(|it| matches!(it.finding, Finding::WeakBound));
            overview::ratios(report, !has_caveat, &mut document);
        }
        let rest = match all.len() - count {
            0 => "the other tables".into(),
            more => format!("{} and the other tables", counted(more as u64, "more finding")),
        };
        document.paragraph(format!("For {rest}, add --only all."));
        document
    };
    let mut longer = [(true, true), (true, false), (false, true)].into_iter().map(with_tables);
    let fitting = longer.find(|document| document.lines() <= BRIEF_LINES + 1);
    fitting.unwrap_or_else(|| with_tables((false, false))).finish()
}

/// What a sweep ends with. The answer comes last, where the eye is.
pub(crate) fn after_sweep(report: &Report, width: usize) -> String {
    let mut document = document_for(report, Style::Plain { width }, Labels::default());
    if let Ok(group) = detail::groups(report).exactly_one() {
        let table = detail::table_of(report, group, document.style);
        let with = |more: Vec<Column>| {
            let scaled = vec![table.scaled(), table.limit(), table.per_k()];
            let mut columns = [table.keys(), table.counts(), table.mean(), scaled, more].concat();
            columns.retain(|column| !column.is_empty());
            columns
        };
        let mut columns = with([vec![table.per_bound()], table.overflow_means()].concat());
        // That column is not worth splitting the table in two.
        if !document.style.fits(&columns) {
            columns = with(table.overflow_means());
        }
        document.heading(detail::title(report, group, document.style));
        document.table(columns);
        verdict(&group[0]).into_iter().for_each(|verdict| document.paragraph(verdict));
    } else {
        overview::wastes(report, &mut document);
        if limits::has_table(report, Sections(&[])) {
            limits::table(report, &mut document);
        }
        overview::ratios(report, false, &mut document);
    }
    detail::coincidences(report, &mut document);
    answer(&lines_of(report), &mut document);
    document.finish()
}

fn verdict(SeriesSummary { growth, .. }: &SeriesSummary) -> Option<Text> {
    if growth.verdict == Verdict::Uncovered {
        return Some(text!("Verdict: uncovered. The paper's bound is only for $k ≤ √N$."));
    }
    Some(text!(
        "Verdict: {}. From $N = {}$ to ${}$, the mean waste fits $c √N (ln N)^β$ with {}, where the \
         paper's bound has $β = 1$. This is evidence over a finite range, not a proof.",
        growth.verdict.name(),
        compact(growth.beta_from_n?),
        compact(growth.fit_to_n?),
        growth.beta_text()?
    ))
}
