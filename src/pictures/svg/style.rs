//! Colours, lines and type.

use std::io::{self, Write};

use crate::algorithms::Setup;
use crate::model::Packing;
use crate::pictures::fates::{FATES, fate};

/// Every picture styles this many fates. The later ones are styled only where they occur.
const COMMON_FATES: usize = 8;

/// The rectangle that was placed wrongly, and the one that it overlaps.
pub(super) const CULPRIT_STYLE: &str = "<style>.misplaced{fill:#e00;stroke:#c00}\
    .overlapped{fill:#fc0;stroke:#a70}.misplaced,.overlapped{fill-opacity:.6;stroke-width:2}\
    .halo{fill:none;stroke-dasharray:4 2}</style>";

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
