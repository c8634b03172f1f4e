//! Finds sweeps that give the rows of some files again.
//!
//! A recorded plan is not enough: its file may be unfinished, merged, or grown by a precision, and a
//! frame from Python has no plan at all. So the rows have the last word. A plan serves only if all its
//! rows are there, and the other rows get sweeps that are made from their cells.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algorithms::{Algorithm, Version};
use crate::plan::{Axis, Cell, SeriesKey, StoredPlan};
use crate::results::{HeldRows, RecordedPlans};
use crate::support::command::Flag;
use crate::support::products::products;
use crate::support::words::compact;
use crate::workload::{ContentId, ContentKind, Sizes};

pub(super) struct Reproduction {
    pub(super) sweeps: Vec<SweepSettings>,
    /// The rows that those sweeps give and the files lack, as when some trials were picked out.
    pub(super) surplus_rows: u64,
}

pub(super) struct SweepSettings {
    /// All but the programs. Samples and tables stand in them as their ids.
    pub(super) settings: Vec<Flag>,
    /// Those ids, each with its path if a plan records it.
    pub(super) contents: Vec<ContentId>,
    /// The algorithms that are not built in.
    pub(super) added: Vec<AddedAlgorithm>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct AddedAlgorithm {
    pub(super) algorithm: Algorithm,
    pub(super) version: Version,
    /// A program's command, if a plan records it.
    pub(super) command: Option<String>,
}

impl Reproduction {
    /// Returns `None` if that takes more than `most` sweeps.
    pub(super) fn of(plans: &RecordedPlans, held: &HeldRows, most: usize) -> Option<Self> {
        let (mut sweeps, mut covered) = (Vec::new(), BTreeSet::new());
        for shards in plans.finished(held) {
            let (seed, before) = (shards[0].settings.seed(), covered.len());
            let mut rows = BTreeMap::<Cell, u64>::new();
            for (cell, count) in shards.iter().flat_map(StoredPlan::rows_by_cell) {
                *rows.entry(cell).or_default() += count.unwrap_or(0);
            }
            rows.retain(|&cell, &mut count| {
                count > 0 && held.trials(cell, seed).iter().count() as u64 == count
            });
            covered.extend(rows.into_keys().map(|cell| (cell, seed)));
            if covered.len() > before {
                sweeps.extend(
                    shards
                        .iter()
                        .map(|plan| with_files(plan.settings.as_flags(), &plan.cells, plans)),
                );
            }
        }

        // One sweep has one seed, one number of trials, and one value on the axes that take no list.
        let (mut alike, mut surplus_rows) = (BTreeMap::<_, Vec<Cell>>::new(), 0u64);
        for ((cell, seed), last) in held.last_trials().filter(|(key, _)| !covered.contains(key)) {
            let trials = last.saturating_add(1);
            surplus_rows =
                surplus_rows.saturating_add(trials - held.trials(cell, seed).iter().count() as u64);
            alike.entry((seed, trials, single_values(&cell.series))).or_default().push(cell);
            if alike.len() > most {
                return None;
            }
        }
        for ((seed, trials, _), cells) in alike {
            for cells in products(cells, |cell| {
                listed_values(cell).into_iter().map(|listed| listed.value).collect()
            }) {
                sweeps.push(with_files(settings_of(&cells, trials, seed), &cells, plans));
            }
        }
        (sweeps.len() <= most).then_some(Self { sweeps, surplus_rows })
    }
}

/// What the cells of one sweep must share. They set the same parameters, though to any values.
fn single_values(series: &SeriesKey) -> (SeriesKey, Vec<&'static str>) {
    let is_sample = matches!(series.sizes, Sizes::Sample(_));
    let axes = [Axis::ENGINE, Axis::STRIPS, Axis::PROGRAM]
        .into_iter()
        .chain(is_sample.then_some(Axis::SIZES));
    let shared = axes.fold(SeriesKey::PLAIN, |shared, axis| axis.copied(series, shared));
    (shared, series.params.iter().map(|(name, _)| name).collect())
}

/// A cell's value of a setting that takes a list.
struct ListedValue {
    key: &'static str,
    /// What stands before the list in the flag, such as `effort=`.
    prefix: String,
    value: String,
}

fn listed_values(Cell { series, n, .. }: &Cell) -> Vec<ListedValue> {
    let mut values = vec![("n", compact(*n))];
    values.extend(series.strips.is_none().then(|| ("k", series.k_rule.to_string())));
    // An algorithm without containers passes over d.
    values.push(("d", series.d_rule.map_or("paper".into(), |rule| rule.to_string())));
    values.push(("algo", series.algo.to_string()));
    if let Sizes::Laws { widths, heights } = series.sizes {
        values.extend([("widths", widths.to_string()), ("heights", heights.to_string())]);
    }
    values.push(("order", series.order.to_string()));
    let mut listed = Vec::new();
    for (key, value) in values {
        listed.push(ListedValue { key, prefix: String::new(), value });
    }
    for (name, value) in series.params.iter() {
        listed.push(ListedValue {
            key: "param",
            prefix: format!("{name}="),
            value: value.to_string(),
        });
    }
    listed
}

/// The settings of a sweep with just these cells, which must be a product.
fn settings_of(cells: &[Cell], trials: u64, seed: u64) -> Vec<Flag> {
    let values = Vec::from_iter(cells.iter().sorted().map(listed_values));
    let mut settings = Vec::new();
    for (place, ListedValue { key, prefix, .. }) in values[0].iter().enumerate() {
        let list = values.iter().map(|of_cell| &of_cell[place].value).unique().join(",");
        settings.push(Flag::new(key, format!("{prefix}{list}")));
    }
    let Cell { series, n, .. } = cells[0];
    settings.extend([Axis::STRIPS, Axis::ENGINE].iter().flat_map(|axis| axis.typed(&series, n)));
    settings.extend([Flag::new("trials", trials), Flag::new("seed", seed)]);
    settings
}

/// Sets apart what a sweep needs besides msp-sim, and drops the settings that go without saying.
fn with_files(mut settings: Vec<Flag>, cells: &[Cell], plans: &RecordedPlans) -> SweepSettings {
    let contents = BTreeSet::from_iter(cells.iter().flat_map(|cell| cell.series.sizes.contents()));
    let has_samples = contents.iter().any(|id| id.kind() == ContentKind::Sample);
    settings.retain(|flag| match flag.key.as_str() {
        "d" => flag.text() != "paper",
        "engine" => flag.text() != "direct",
        "order" => flag.text() != "given",
        // Beside samples, even the uniform law must be asked for.
        "widths" => flag.text() != "uniform" || has_samples,
        "heights" => flag.text() != "uniform",
        "program" | "sample" | "sample_id" | "files" => false,
        "strip_width" | "columns" | "layout" | "instance" | "skip_oversize" => false,
        _ => true,
    });
    // The strips take part in reading a sample.
    let sources = || plans.whole_plans().filter(|it| it.settings.strips == cells[0].series.strips);
    if has_samples {
        settings.push(Flag::new("sample_id", ""));
        let has_them_all =
            |it: &&StoredPlan| contents.iter().all(|id| it.sizes.contents().contains(id));
        if let Some(plan) = sources().find(has_them_all) {
            settings.extend(plan.settings.sizes.reading.as_flags());
        }
    }
    let with_path =
        |&id| sources().flat_map(|plan| plan.sizes.contents()).find(|&it| it == id).unwrap_or(id);
    let contents = contents.iter().map(with_path).collect();
    let added = |(algorithm, version): (Algorithm, Version)| {
        let mut of_version =
            plans.whole_plans().filter(|it| it.bindings.version_of(algorithm) == version);
        let command = of_version.find_map(|it| it.settings.program.get(algorithm.name())).cloned();
        AddedAlgorithm { algorithm, version, command }
    };
    let algorithms =
        BTreeSet::from_iter(cells.iter().map(|it| (it.series.algo, it.series.version)));
    let added = algorithms.into_iter().filter(|(algo, _)| !algo.is_built_in()).map(added).collect();
    SweepSettings { settings, contents, added }
}
