//! Colours, lines and type.

use std::io::{self, Write};

use crate::algorithms::Setup;
use crate::model::{Packing, Slot};

/// The fates of rectangles, in colours that differ in lightness too. One without a colour takes
/// the algorithm's.
pub(super) const FATES: [(&str, &str); 11] = [
    ("own container", "#9fd0ee"),
    ("spilled", "#f0b429"),
    ("overflow, type 1", "#d55e00"),
    ("overflow, type 2", "#7b3294"),
    ("on a shelf", "#9fd0ee"),
    ("wide stack", "#9fd0ee"),
    ("narrow stack", "#f0b429"),
    ("half-width columns", "#009e73"),
    ("placed", ""),
    ("first storey", "#9fd0ee"),
    ("second storey", "#f0b429"),
];

/// The first fates are those of the paper's algorithms.
pub(super) const PAPERS_FATES: usize = 4;
/// Every picture styles this many. The later ones are styled only where they occur.
const COMMON_FATES: usize = 8;

/// A position in [`FATES`].
pub(super) fn fate(slot: Slot) -> usize {
    match slot {
        Slot::Container { spilled, .. } => usize::from(spilled),
        Slot::Overflow1 => 2,
        Slot::Overflow2 => 3,
        Slot::Shelf(_) => 4,
        Slot::Wide => 5,
        Slot::Narrow => 6,
        Slot::Column(_) => 7,
        Slot::Free => 8,
        Slot::Storey { storey, .. } => 8 + usize::from(storey),
    }
}

pub(super) fn write_style(
    output: &mut dyn Write,
    setup: &Setup,
    packing: &Packing,
) -> io::Result<()> {
    let count = setup.n();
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
        let tint = format!("{};fill-opacity:.45", setup.definition().colour);
        if index < COMMON_FATES
            || packing.placements().any(|placement| fate(placement.slot) == index)
        {
            let fill = if colour.is_empty() { &*tint } else { colour };
            writeln!(output, ".f{index}{{fill:{fill};stroke:#345;stroke-width:{edge}}}")?;
        }
    }
    writeln!(output, "</style>")
}
