//! The page that replays some packings of the same rectangles. `replay.js` draws them.

mod data;

use itertools::Itertools;

use super::html::{PageFrame, html_text};
use crate::algorithms::{Kind, Setup};
use crate::import::Instance;
use crate::model::Packing;
use crate::support::words::{all_of, counted, grouped};
use data::{PackingData, ReplayData};

const SCRIPT: &str = include_str!("replay.js");
const STYLE: &str = include_str!("replay.css");
const MOST_WIDTHS_LISTED: usize = 5;

pub(crate) fn replay_page(instance: &Instance, packings: &[(Setup, Packing)]) -> String {
    let (n, data) = (instance.count(), ReplayData::new(instance, packings));
    // `a1` and `trushnikov` pack into one strip, whatever k is.
    let strips = packings.iter().map(|(_, packing)| packing.strips().0).all_equal_value();
    let strips = strips.map_or(String::new(), |count| format!(" in {}", counted(count, "strip")));
    let subject = counted(n, "rectangle") + &strips;
    let title = format!("{subject} ({})", instance.name);
    let sections = packings.iter().zip(&data.packings).enumerate();
    let sections =
        sections.map(|(number, ((setup, packing), data))| section(number, setup, packing, data));
    let body = format!(
        r#"<h1>{subject} <small>({})</small></h1>
<p class="about">The rectangles arrive one by one, and a lower packing is a better one. The waste is the empty area below the top.
<span class="keys">Space plays, the arrow keys step, Home and End jump, and O finds the next overflow.</span></p>
<div class="controls">
<button id="back" aria-label="One rectangle back">Back</button>
<button id="play">Play</button>
<button id="step" aria-label="One rectangle on">Step</button>
<button id="overflow">Next overflow</button>
<input id="time" type="range" min="0" max="{n}" value="{n}" autocomplete="off" aria-label="Rectangles that have arrived">
<output id="status" for="time"></output>
</div>
<noscript>The replay needs JavaScript.</noscript>
<div class="packings">
{}</div>
<script id="data" type="application/json">{}</script>
<script type="module">
{SCRIPT}</script>"#,
        html_text(&instance.name),
        String::from_iter(sections),
        // An id could otherwise end the element.
        serde_json::to_string(&data).expect("every key is a string").replace('<', "\\u003c")
    );
    PageFrame { title: &title, style: STYLE }.around(&body)
}

fn section(number: usize, setup: &Setup, packing: &Packing, data: &PackingData) -> String {
    let (count, widest) = packing.strips();
    let widths = match data.strips.len() {
        1 => format!("width {widest}"),
        ..=MOST_WIDTHS_LISTED => {
            format!("widths {}", all_of(data.strips.iter().map(|it| it.1.to_string())))
        }
        _ => format!("widths up to {widest}"),
    };
    let mut settings = vec![format!("{} of {widths}", counted(count, "strip"))];
    settings.extend(setup.d().map(|d| counted(d, "container")));
    settings.extend(setup.params.iter().map(|(name, value)| format!("{name} = {value}")));
    let is_offline = setup.algorithm().kind() == Some(Kind::Offline);
    settings.extend(is_offline.then(|| "it saw all the rectangles first".into()));

    let entry = |class: &str, colour: &str, label: &str| {
        format!("<li><i class=\"{class}\" style=\"--colour: {colour}\"></i>{label}</li>")
    };
    let fates = data.fates.iter().map(|fate| {
        entry("box", &fate.colour, &format!("{} ({})", fate.label, grouped(fate.count)))
    });
    let mut legend = String::from_iter(fates) + &entry("box", "var(--newest)", "newest");
    if !data.containers.is_empty() {
        legend += &entry("outline", "none", "container");
    }
    let name = html_text(setup.algorithm().title());
    format!(
        r#"<section id="packing{number}">
<header><h2>{name}</h2> <span>{}</span></header>
<p class="totals"></p>
<div class="views">
<canvas class="whole" role="img" aria-label="The whole packing of {name}"></canvas>
<canvas class="close" role="img" aria-label="A close view of the newest rectangle"></canvas>
</div>
<p class="destination"></p>
<ul class="legend">{legend}</ul>
</section>
"#,
        html_text(&settings.join("; "))
    )
}
