//! The page that replays some packings of the same rectangles. `replay.js` makes it move.

use std::io;

use super::html::{html_page, html_text};
use super::svg::write_drawing;
use crate::algorithms::Setup;
use crate::files::output::kinds::REPLAY_PAGE_CLASS;
use crate::import::Instance;
use crate::model::Packing;
use crate::support::words::counted;

const SCRIPT: &str = include_str!("replay.js");
/// Packings share one scale of heights unless one is this many times as high as another.
const SHARED_SCALE: f64 = 2.0;

pub(crate) fn replay_page(
    instance: &Instance,
    packings: &[(Setup, Packing)],
) -> io::Result<String> {
    let n = instance.count();
    let mut body = format!(
        r#"<div class="controls">
<button id="back" aria-label="One rectangle back">Back</button>
<button id="play">Play</button>
<button id="step" aria-label="One rectangle on">Step</button>
<input id="time" type="range" min="0" max="{n}" value="{n}" aria-label="Rectangles that have arrived">
<output id="status" for="time"></output>
</div>
<p class="caption">Space plays and pauses. The arrow keys step, and Home and End jump. The latest rectangle is pink, and the red line is the final height.</p>
<div class="packings">
"#
    );
    let sizes = Vec::from_iter((0..n as usize).map(|index| instance.size(index)));
    let mut figures = Vec::new();
    for (number, (setup, packing)) in packings.iter().enumerate() {
        let (definition, own) = (setup.definition(), packing.outcome().height);
        let heights = packings.iter().map(|(_, other)| other.outcome().height);
        let extent = heights.filter(|&height| height <= SHARED_SCALE * own).fold(own, f64::max);
        let mut drawing = Vec::new();
        write_drawing(&mut drawing, instance, setup, packing, extent, packings.len() > 1)?;
        let params = setup.params.text().map_or(String::new(), |params| format!(", {params}"));
        // The pictures' styles apply to the whole page, so each algorithm's colour is set again here.
        body += &format!(
            "<section id=\"packing{number}\">\n<style>#packing{number} .f8{{fill:{}}}</style>\n<h2>{}</h2>\n<p></p>\n{}</section>\n",
            definition.colour,
            html_text(&format!("{}{params}", setup.algorithm().title())),
            String::from_utf8_lossy(&drawing)
        );
        let tops = Vec::from_iter(packing.placements().zip(&sizes).map(|(at, size)| at.y + size.1));
        let width: f64 =
            (0..packing.strips().0 as u32).map(|strip| packing.strip_width(strip)).sum();
        figures.push(serde_json::json!({ "tops": tops, "width": width }));
    }
    // These data are numbers alone, so no text in them could end the element.
    let data = serde_json::json!({ "areas": Vec::from_iter(sizes.iter().map(|(width, height)| width * height)), "packings": figures });
    body += &format!(
        "</div>\n<script id=\"data\" type=\"application/json\">{data}</script>\n<script type=\"module\">\n{SCRIPT}</script>"
    );
    let title = format!(
        "{} in {} ({})",
        counted(n, "rectangle"),
        counted(packings[0].0.k(), "strip"),
        instance.name
    );
    Ok(html_page(&title, REPLAY_PAGE_CLASS, &body))
}
