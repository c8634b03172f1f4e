//! What `replay.js` is told. Each list of a rectangle's values is in order of arrival.

use std::collections::{BTreeMap, HashMap};

use itertools::Itertools;
use serde::Serialize;

use crate::algorithms::Setup;
use crate::import::Instance;
use crate::model::{Packing, Slot};
use crate::pictures::fates::{FATES, fate};
use crate::support::words::printable;

#[derive(Serialize)]
pub(super) struct ReplayData {
    /// It is empty if each id is the rectangle's position.
    ids: Vec<String>,
    widths: Vec<f64>,
    heights: Vec<f64>,
    pub(super) packings: Vec<PackingData>,
}

#[derive(Serialize)]
pub(super) struct PackingData {
    /// The count and the width of each run of equal strips.
    pub(super) strips: Vec<(usize, f64)>,
    /// From 0.
    strip: Vec<u32>,
    /// Only the drawing needs x, so it has few digits.
    x: Vec<f32>,
    y: Vec<f64>,
    /// A place in `slots`.
    slot: Vec<usize>,
    slots: Vec<SlotData>,
    /// Strip, x, y, width and height.
    pub(super) containers: Vec<(u32, f32, f32, f32, f32)>,
    #[serde(skip)]
    pub(super) fates: Vec<FateData>,
}

#[derive(Serialize)]
struct SlotData {
    words: String,
    colour: String,
    overflows: bool,
}

/// An entry of the legend.
pub(super) struct FateData {
    pub(super) label: &'static str,
    pub(super) colour: String,
    pub(super) count: u64,
}

impl ReplayData {
    pub(super) fn new(instance: &Instance, packings: &[(Setup, Packing)]) -> Self {
        let described = (0..instance.count() as usize).map(|index| instance.describe(index));
        let (mut ids, widths, heights): (Vec<_>, _, _) =
            described.map(|(id, width, height)| (printable(&id), width, height)).collect();
        if ids.iter().zip(1usize..).all(|(id, position)| *id == position.to_string()) {
            ids.clear();
        }
        let packings = packings.iter().map(|(setup, packing)| PackingData::new(setup, packing));
        Self { ids, widths, heights, packings: packings.collect() }
    }
}

impl PackingData {
    fn new(setup: &Setup, packing: &Packing) -> Self {
        let (mut slots, mut places, mut fates) = (Vec::new(), HashMap::new(), BTreeMap::new());
        let slot = packing.placements().map(|placement| {
            let (number, (label, words)) = (fate(placement.slot), in_words(placement.slot));
            // The overflow comes last in the legend.
            let overflows = matches!(placement.slot, Slot::Overflow1 | Slot::Overflow2);
            let entry = fates.entry((overflows, number)).or_insert_with(|| {
                let colour = match FATES[number].1 {
                    "" => format!("color-mix(in srgb, {} 45%, white)", setup.definition().colour),
                    colour => colour.into(),
                };
                FateData { label, colour, count: 0 }
            });
            entry.count += 1;
            *places.entry(words.clone()).or_insert_with(|| {
                slots.push(SlotData { words, colour: entry.colour.clone(), overflows });
                slots.len() - 1
            })
        });
        let slot = slot.collect();
        let containers = packing.floor_plan.iter().flat_map(|plan| {
            (0..plan.container_count()).map(|index| {
                let (at, width, height) = plan.container(index);
                (at.strip - 1, at.x as f32, at.y as f32, width as f32, height as f32)
            })
        });
        let widths = (0..packing.strips().0 as u32).map(|strip| packing.strip_width(strip));
        Self {
            strips: widths.dedup_with_count().collect(),
            strip: packing.placements().map(|at| at.strip - 1).collect(),
            x: packing.placements().map(|at| at.x as f32).collect(),
            y: packing.placements().map(|at| at.y).collect(),
            slot,
            slots,
            containers: containers.collect(),
            fates: fates.into_values().collect(),
        }
    }
}

/// A slot's label in the legend, and the end of a sentence that says where a rectangle went.
fn in_words(slot: Slot) -> (&'static str, String) {
    let usual = FATES[fate(slot)].0;
    match slot {
        Slot::Container { number, spilled: false } => {
            (usual, format!(", in its own container, {number}"))
        }
        Slot::Container { number, spilled: true } => {
            ("a wider container", format!(", in container {number}: its own had no room"))
        }
        Slot::Overflow1 => {
            ("overflow: no room", ", as overflow: no container had room for it".into())
        }
        Slot::Overflow2 => {
            ("overflow: too wide", ", as overflow: no container is wide enough".into())
        }
        Slot::Shelf(number) => (usual, format!(", on shelf {number}")),
        Slot::Wide | Slot::Narrow => (usual, format!(", on the {usual}")),
        Slot::Column(number) => (usual, format!(", in half-width column {number}")),
        Slot::Storey { number, .. } => (usual, format!(", in container {number} of the {usual}")),
        Slot::Free => (usual, String::new()),
    }
}
