//! A picture of a packing.

mod shapes;
mod sheet;

use std::io::{self, Write};

use super::Instance;
use crate::packing::{Algorithm, Outcome, Packing, Slot};
use crate::words::{figure, grouped};
use shapes::{write_box, write_line, write_text};
use sheet::{Frame, MARGIN, PAGE_WIDTH, Sheet};

/// How every picture begins.
pub const SVG_START: &str = "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"msp-sim\"";

const HEADER_HEIGHT: f64 = 138.0;

/// The fates of rectangles, in colours that differ in lightness too.
const FATES: [(&str, &str); 8] = [
    ("own container", "#9fd0ee"),
    ("spilled", "#f0b429"),
    ("overflow, type 1", "#d55e00"),
    ("overflow, type 2", "#7b3294"),
    ("on a shelf", "#9fd0ee"),
    ("wide stack", "#9fd0ee"),
    ("narrow stack", "#f0b429"),
    ("half-width columns", "#009e73"),
];

fn fate(slot: Slot) -> usize {
    match slot {
        Slot::Container { spilled, .. } => usize::from(spilled),
        Slot::Overflow1 => 2,
        Slot::Overflow2 => 3,
        Slot::Shelf(_) => 4,
        Slot::Wide => 5,
        Slot::Narrow => 6,
        Slot::Column(_) => 7,
    }
}

/// A height that is marked across the strips.
struct Level {
    class: &'static str,
    name: &'static str,
    y: f64,
}

/// Draws the strips side by side, under a title, the figures and a legend.
pub fn write_svg(
    output: &mut dyn Write,
    instance: &Instance,
    packing: &Packing,
    bound: &Outcome,
) -> io::Result<()> {
    let mut levels = vec![Level { class: "height", name: "height", y: packing.outcome().height }];
    let ceiling =
        packing.containers().map(|(corner, _, height)| corner.y + height).reduce(f64::max);
    let name = if packing.setup.algorithm() == Algorithm::A1 { "N/4" } else { "N/(4k)" };
    levels.extend(ceiling.map(|y| Level { class: "ceiling", name, y }));
    let sheet =
        Sheet::new(packing, levels.iter().map(|level| level.y).fold(0.0, f64::max), HEADER_HEIGHT);

    let height = sheet.bottom.ceil();
    writeln!(
        output,
        "{SVG_START} width=\"{PAGE_WIDTH}\" height=\"{height}\" viewBox=\"0 0 {PAGE_WIDTH} {height}\">"
    )?;
    write_style(output, instance.count())?;
    writeln!(output, "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>")?;
    write_heading(output, instance, packing, bound, sheet.folds)?;
    write_legend(output, packing, &levels)?;
    for panel in sheet.panels() {
        write_box(output, "strip", sheet.band(&panel, panel.from, panel.to), "")?;
    }
    write_rectangles(output, instance, packing, &sheet)?;
    for (corner, width, height) in packing.containers() {
        write_box(output, "container", sheet.frame(corner, width, height), "")?;
    }
    write_marks(output, &sheet, &levels)?;
    writeln!(output, "</svg>")
}

fn write_style(output: &mut dyn Write, count: u64) -> io::Result<()> {
    let (edge, outline) = if count > 2000 { (0.2, 0.6) } else { (0.6, 1.3) };
    writeln!(
        output,
        "<style>text{{font:13px sans-serif;fill:#222}}.title{{font-size:18px;font-weight:bold}}"
    )?;
    writeln!(
        output,
        ".mark{{font-size:11px;text-anchor:middle}}.axis{{font-size:11px;text-anchor:end}}"
    )?;
    writeln!(output, ".light{{fill:#fff}}.strip{{fill:#f3f3f3;stroke:#aaa;stroke-width:.6}}")?;
    writeln!(output, ".container{{fill:none;stroke:#222;stroke-width:{outline}}}")?;
    writeln!(
        output,
        ".height{{stroke:#c00;stroke-width:1.6}}.ceiling{{stroke:#000;stroke-width:1.6;stroke-dasharray:5 3}}"
    )?;
    for (index, (_, colour)) in FATES.iter().enumerate() {
        writeln!(output, ".f{index}{{fill:{colour};stroke:#345;stroke-width:{edge}}}")?;
    }
    writeln!(output, "</style>")
}

fn write_heading(
    output: &mut dyn Write,
    instance: &Instance,
    packing: &Packing,
    bound: &Outcome,
    folds: u64,
) -> io::Result<()> {
    let (setup, outcome) = (packing.setup, packing.outcome());
    let d = setup.d().map_or(String::new(), |d| format!(", d = {}", grouped(d)));
    let title = format!(
        "Algorithm {}: N = {}, k = {}{d}",
        setup.algorithm(),
        grouped(setup.n()),
        grouped(setup.k())
    );
    write_text(output, "title", (MARGIN, 30.0), &format!("{title} ({:.50})", instance.name))?;
    let mut figures = format!(
        "waste S_sp {} (lower bound {}) · height {} (lower bound {}) · area {}",
        figure(outcome.s_sp),
        figure(bound.s_sp),
        figure(outcome.height),
        figure(bound.height),
        figure(outcome.area)
    );
    if let Some(overflow) = outcome.overflow {
        figures += &format!(
            " · h1 {} · h2 {} · H {}",
            figure(overflow.h1),
            figure(overflow.h2),
            figure(overflow.height)
        );
    }
    write_text(output, "", (MARGIN, 54.0), &figures)?;
    let folded = format!(" Each strip is cut into {folds} pieces, read from left to right.");
    let note = format!(
        "Strips are {} wide; widths and heights are drawn to different scales.",
        figure(packing.strips().1)
    );
    write_text(output, "", (MARGIN, 74.0), &if folds > 1 { note + &folded } else { note })
}

fn write_legend(output: &mut dyn Write, packing: &Packing, levels: &[Level]) -> io::Result<()> {
    const BASELINE: f64 = 104.0;
    let mut counts = [0u64; FATES.len()];
    packing.placements().for_each(|placement| counts[fate(placement.slot)] += 1);
    let has_containers = packing.setup.d().is_some();
    let shown =
        (0..FATES.len()).filter(|&index| counts[index] > 0 || (has_containers && index < 4));
    let boxes = shown.map(|index| {
        (format!("f{index}"), format!("{} ({})", FATES[index].0, grouped(counts[index])), true)
    });
    let outline = has_containers.then(|| ("container".into(), "container".into(), true));
    let lines = levels
        .iter()
        .map(|level| (level.class.into(), format!("{} {}", level.name, figure(level.y)), false));
    let mut left = MARGIN;
    for (class, label, is_box) in boxes.chain(outline).chain(lines) {
        let swatch = Frame { left, top: BASELINE - 11.0, width: 16.0, height: 12.0 };
        if is_box {
            write_box(output, &class, swatch, "")?;
        } else {
            write_line(output, &class, Frame { top: BASELINE - 5.0, ..swatch })?;
        }
        write_text(output, "", (left + 21.0, BASELINE), &label)?;
        left += 34.0 + 6.7 * label.len() as f64;
    }
    Ok(())
}

fn write_rectangles(
    output: &mut dyn Write,
    instance: &Instance,
    packing: &Packing,
    sheet: &Sheet,
) -> io::Result<()> {
    for (index, placement) in packing.placements().enumerate() {
        let (id, width, height) = instance.describe(index);
        let (frame, fate) = (sheet.frame(placement, width, height), fate(placement.slot));
        let tip = format!("{id}: {} × {}, slot {}", figure(width), figure(height), placement.slot);
        write_box(output, &format!("f{fate}"), frame, &tip)?;
        if frame.height >= 13.0 && frame.width >= 4.0 + 7.0 * id.chars().count() as f64 {
            let class = if matches!(placement.slot, Slot::Overflow1 | Slot::Overflow2) {
                "mark light"
            } else {
                "mark"
            };
            write_text(
                output,
                class,
                (frame.left + frame.width / 2.0, frame.top + frame.height / 2.0 + 4.0),
                &id,
            )?;
        }
    }
    Ok(())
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
                &format!("↑{}", figure(panel.from)),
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
                level.class,
                Frame { left: line.left - 2.0, width: line.width + 4.0, ..line },
            )?;
            ticks.push(level.y);
        }
        let mut labelled: Vec<f64> = Vec::new();
        for y in ticks.into_iter().chain([panel.to]).filter(|_| panel.starts_row) {
            let top = sheet.band(&panel, y, y).top;
            if labelled.iter().all(|other| (other - top).abs() > 10.0) {
                write_text(output, "axis", (floor.left - 6.0, top + 4.0), &figure(y))?;
                labelled.push(top);
            }
        }
    }
    Ok(())
}
