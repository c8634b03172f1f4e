//! A picture of a packing.

mod header;
mod shapes;
mod sheet;
mod style;

use std::borrow::Cow;
use std::io::{self, Write};

use crate::algorithms::Setup;
use crate::import::Instance;
use crate::model::{Misplacement, Packing, Placement, Slot};
use crate::pictures::fates::fate;
use crate::support::words::five_digits;
use header::{HEADER_HEIGHT, write_heading, write_legend, write_misplacement_heading};
use shapes::{write_box, write_line, write_text};
use sheet::{Frame, Level, PAGE_WIDTH, Sheet};
use style::{CULPRIT_STYLE, write_style};

/// A culprit that is thinner than this many pixels gets a frame around it, at this distance.
const HALO: f64 = 12.0;

/// The shapes in a packing's picture. Each strip has an outline, a caption and its levels.
pub(crate) fn shape_count(packing: &Packing) -> u64 {
    let containers = packing.floor_plan.as_deref().map_or(0, |plan| plan.container_count());
    packing.placements().len() as u64 + containers + 4 * packing.strips().0
}

/// Draws the strips side by side, under a title, the numbers and a legend.
pub(crate) fn write_svg(
    output: &mut dyn Write,
    instance: &Instance,
    setup: &Setup,
    packing: &Packing,
) -> io::Result<()> {
    let levels = levels(packing);
    let sheet = Sheet::new(packing, highest(&levels), HEADER_HEIGHT);

    write_start(output, setup, packing, &sheet)?;
    write_heading(output, instance, setup, packing, sheet.folds)?;
    write_legend(output, packing, &levels)?;
    write_strips(output, instance, packing, &sheet, &levels)?;
    writeln!(output, "</svg>")
}

/// Draws a packing up to its first wrong rectangle, and marks that one and any that it overlaps.
pub(crate) fn write_misplacement_svg(
    output: &mut dyn Write,
    instance: &Instance,
    setup: &Setup,
    fault: &Misplacement,
) -> io::Result<()> {
    let Misplacement { before, shown_at, overlapped, .. } = fault;
    let placements = Vec::from_iter(before.placements().chain([*shown_at]));
    // One that lies below the floor must not leave the strips without a height.
    let top = |(index, at): (usize, &Placement)| at.y.max(0.0) + instance.describe(index).2;
    let extent = placements.iter().enumerate().map(top).fold(0.0, f64::max);
    let sheet = Sheet::new(before, extent, HEADER_HEIGHT);

    write_start(output, setup, before, &sheet)?;
    writeln!(output, "{CULPRIT_STYLE}")?;
    write_misplacement_heading(output, instance, setup, fault, sheet.folds)?;
    write_strips(output, instance, before, &sheet, &[])?;
    let culprits = overlapped.map(|index| (index, "overlapped"));
    for (index, style) in culprits.into_iter().chain([(placements.len() - 1, "misplaced")]) {
        let (_, width, height) = instance.describe(index);
        let frame = sheet.frame(placements[index], width, height);
        write_box(output, style, frame, &format!("rectangle {}", index + 1))?;
        if frame.width.min(frame.height) < HALO {
            let (left, top) = (frame.left - HALO, frame.top - HALO);
            let (width, height) = (frame.width + 2.0 * HALO, frame.height + 2.0 * HALO);
            write_box(output, &format!("{style} halo"), Frame { left, top, width, height }, "")?;
        }
    }
    writeln!(output, "</svg>")
}

/// Opens the `svg` element.
fn write_start(
    output: &mut dyn Write,
    setup: &Setup,
    packing: &Packing,
    sheet: &Sheet,
) -> io::Result<()> {
    let height = sheet.bottom.ceil();
    writeln!(
        output,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"msp-sim\" width=\"{PAGE_WIDTH}\" height=\"{height}\" viewBox=\"0 0 {PAGE_WIDTH} {height}\">"
    )?;
    write_style(output, setup, packing)?;
    writeln!(output, "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>")
}

fn levels(packing: &Packing) -> Vec<Level> {
    let mut levels = vec![Level { style: "height", name: "height", y: packing.outcome().height }];
    let ceilings = packing.floor_plan.as_deref().map(|plan| plan.ceilings()).unwrap_or_default();
    levels.extend(ceilings.into_iter().map(|(name, y)| Level { style: "ceiling", name, y }));
    levels
}

fn highest(levels: &[Level]) -> f64 {
    levels.iter().map(|level| level.y).fold(0.0, f64::max)
}

fn write_strips(
    output: &mut dyn Write,
    instance: &Instance,
    packing: &Packing,
    sheet: &Sheet,
    levels: &[Level],
) -> io::Result<()> {
    for panel in sheet.panels() {
        write_box(output, "strip", sheet.band(&panel, panel.from, panel.to), "")?;
    }
    packing
        .placements()
        .enumerate()
        .try_for_each(|(index, at)| write_rectangle(output, instance.describe(index), at, sheet))?;
    if let Some(plan) = packing.floor_plan.as_deref() {
        for (corner, width, height) in
            (0..plan.container_count()).map(|index| plan.container(index))
        {
            sheet
                .frames(corner, width, height)
                .try_for_each(|frame| write_box(output, "container", frame, ""))?;
        }
    }
    write_marks(output, sheet, levels)
}

fn write_rectangle(
    output: &mut dyn Write,
    (id, width, height): (Cow<str>, f64, f64),
    placement: Placement,
    sheet: &Sheet,
) -> io::Result<()> {
    let (frame, fate) = (sheet.frame(placement, width, height), fate(placement.slot));
    let tip =
        format!("{id}: {} × {}, slot {}", five_digits(width), five_digits(height), placement.slot);
    if frame.height < 13.0 || frame.width < 4.0 + 7.0 * id.chars().count() as f64 {
        return write_box(output, &format!("f{fate}"), frame, &tip);
    }
    write_box(output, &format!("f{fate}"), frame, &tip)?;
    let style = if matches!(placement.slot, Slot::Overflow1 | Slot::Overflow2) {
        "mark light"
    } else {
        "mark"
    };
    write_text(
        output,
        style,
        (frame.left + frame.width / 2.0, frame.top + frame.height / 2.0 + 4.0),
        &id,
    )
}

/// The levels, the panels' captions and the height axis.
fn write_marks(output: &mut dyn Write, sheet: &Sheet, levels: &[Level]) -> io::Result<()> {
    for panel in sheet.panels() {
        let floor = sheet.band(&panel, panel.from, panel.from);
        let centre = floor.left + floor.width / 2.0;
        let caption = if floor.width > 60.0 || sheet.folds > 1 { "strip " } else { "" };
        write_text(
            output,
            "mark",
            (centre, floor.top + 14.0),
            &format!("{caption}{}", panel.strip),
        )?;
        if sheet.folds > 1 {
            write_text(
                output,
                "mark",
                (centre, floor.top + 27.0),
                &format!("↑{}", five_digits(panel.from)),
            )?;
        }
        let mut ticks = vec![panel.from];
        for level in levels
            .iter()
            .filter(|level| level.y > panel.from && level.y <= panel.to * (1.0 + 1e-12))
        {
            let line = sheet.band(&panel, level.y, level.y);
            write_line(
                output,
                level.style,
                Frame { left: line.left - 2.0, width: line.width + 4.0, ..line },
            )?;
            ticks.push(level.y);
        }
        let mut labelled: Vec<f64> = Vec::new();
        for y in ticks.into_iter().chain([panel.to]).filter(|_| panel.starts_row) {
            let top = sheet.band(&panel, y, y).top;
            if labelled.iter().all(|other| (other - top).abs() > 10.0) {
                write_text(output, "axis", (floor.left - 6.0, top + 4.0), &five_digits(y))?;
                labelled.push(top);
            }
        }
    }
    Ok(())
}
