//! The title, the numbers and the legend above the strips.

use std::io::{self, Write};

use super::shapes::{write_box, write_line, write_text};
use super::sheet::{Frame, Level, MARGIN};
use crate::algorithms::Setup;
use crate::import::Instance;
use crate::model::{Misplacement, Packing};
use crate::pictures::fates::{FATES, PAPERS_FATES, fate};
use crate::support::words::{five_digits, grouped};

pub(super) const HEADER_HEIGHT: f64 = 138.0;

pub(super) fn write_heading(
    output: &mut dyn Write,
    instance: &Instance,
    setup: &Setup,
    packing: &Packing,
    folds: u64,
) -> io::Result<()> {
    let (bound, outcome) = (instance.lower_bound(setup), packing.outcome());
    write_title(output, instance, setup)?;
    let mut numbers = format!(
        "waste S_sp {} (lower bound {}) · height {} (lower bound {}) · area {}",
        five_digits(outcome.s_sp),
        five_digits(bound.s_sp),
        five_digits(outcome.height),
        five_digits(bound.height),
        five_digits(outcome.area)
    );
    if let Some(overflow) = outcome.overflow {
        numbers += &format!(
            " · h1 {} · h2 {} · H {}",
            five_digits(overflow.h1),
            five_digits(overflow.h2),
            five_digits(overflow.height)
        );
    }
    write_text(output, "", (MARGIN, 54.0), &numbers)?;
    write_note_on_scales(output, packing, folds)
}

/// In place of numbers and a legend, it says what the marked rectangles are.
pub(super) fn write_misplacement_heading(
    output: &mut dyn Write,
    instance: &Instance,
    setup: &Setup,
    Misplacement { before, overlapped, .. }: &Misplacement,
    folds: u64,
) -> io::Result<()> {
    let number = before.placements().len() + 1;
    let fault = match overlapped {
        Some(index) => format!("overlaps rectangle {}, in yellow", index + 1),
        None => "lies outside the strips, and is drawn no further off than their edge".into(),
    };
    let fault = format!("Rectangle {number}, in red, {fault}. No later one is drawn.");
    write_title(output, instance, setup)?;
    write_text(output, "", (MARGIN, 54.0), &fault)?;
    write_note_on_scales(output, before, folds)?;
    write_text(
        output,
        "",
        (MARGIN, 94.0),
        "The algorithm counts strips from 0, and this picture from 1.",
    )
}

fn write_title(output: &mut dyn Write, instance: &Instance, setup: &Setup) -> io::Result<()> {
    let d = setup.d().map_or(String::new(), |d| format!(", d = {}", grouped(d)));
    let title = format!(
        "Algorithm {}: N = {}, k = {}{d}",
        setup.algorithm(),
        grouped(setup.n()),
        grouped(setup.k())
    );
    write_text(output, "title", (MARGIN, 30.0), &format!("{title} ({:.50})", instance.name))
}

fn write_note_on_scales(output: &mut dyn Write, packing: &Packing, folds: u64) -> io::Result<()> {
    let folded = format!(" Each strip is cut into {folds} pieces, read from left to right.");
    let up_to = if packing.problem.strips.widths.is_some() { "up to " } else { "" };
    let note = format!(
        "Strips are {up_to}{} wide; widths and heights are drawn to different scales.",
        five_digits(packing.strips().1)
    );
    write_text(output, "", (MARGIN, 74.0), &if folds > 1 { note + &folded } else { note })
}

pub(super) fn write_legend(
    output: &mut dyn Write,
    packing: &Packing,
    levels: &[Level],
) -> io::Result<()> {
    const BASELINE: f64 = 104.0;
    let mut counts = [0u64; FATES.len()];
    packing.placements().for_each(|placement| counts[fate(placement.slot)] += 1);
    let has_containers = packing.problem.d.is_some();
    let is_papers = |index: usize| index < PAPERS_FATES;
    // The paper's algorithms list all of the paper's fates, even one that no rectangle met.
    let is_shown = |&index: &usize| counts[index] > 0 || (has_containers && is_papers(index));
    let mut shown: Vec<usize> = (0..FATES.len()).filter(is_shown).collect();
    // `storeys` has overflow too, which reads best after its storeys.
    shown.sort_by_key(|&index| !has_containers && is_papers(index));
    // Each entry is a style, a label, and whether its swatch is a box and not a line.
    let boxes = shown.into_iter().map(|index| {
        (format!("f{index}"), format!("{} ({})", FATES[index].0, grouped(counts[index])), true)
    });
    let outline = packing
        .floor_plan
        .as_deref()
        .is_some()
        .then(|| ("container".into(), "container".into(), true));
    let lines = levels.iter().map(|level| {
        (level.style.into(), format!("{} {}", level.name, five_digits(level.y)), false)
    });
    let mut left = MARGIN;
    for (style, label, is_box) in boxes.chain(outline).chain(lines) {
        let swatch = Frame { left, top: BASELINE - 11.0, width: 16.0, height: 12.0 };
        if is_box {
            write_box(output, &style, swatch, "")?;
        } else {
            write_line(output, &style, Frame { top: BASELINE - 5.0, ..swatch })?;
        }
        write_text(output, "", (left + 21.0, BASELINE), &label)?;
        // The swatch and the gaps, and then about 6.7 pixels for each letter.
        left += 34.0 + 6.7 * label.len() as f64;
    }
    Ok(())
}
