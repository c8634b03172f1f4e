//! Finds sweeps that give the rows of some files again.
//!
//! A recorded plan is not enough: its file may be unfinished, merged, or grown by a precision, and a
//! frame from Python has no plan at all. So the rows have the last word. A plan serves only if all its
//! rows are there, and the other rows get sweeps that are made from their cells.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::completion::RecordedPlans;
use super::held_rows::HeldRows;
use crate::algorithms::{Algorithm, Version};
use crate::plan::{Axis, Cell, SeriesKey, SizeChoices, StoredPlan};
use crate::support::products::products;
use crate::support::setting::Setting;
use crate::support::words::compact;
use crate::workload::{ContentId, ContentKind, Sizes};

pub(crate) struct Reproduction {
    pub(crate) sweeps: Vec<SweepSettings>,
    /// The rows that those sweeps give and the files lack, as when some trials were picked out.
    pub(crate) surplus_rows: u64,
}

pub(crate) struct SweepSettings {
    /// All but the programs. Samples and tables stand in them as their ids.
    pub(crate) settings: Vec<(Setting, String)>,
    /// Those ids, each with its path if a plan records it.
    pub(crate) contents: Vec<ContentId>,
    /// The algorithms that are not built in.
    pub(crate) added: Vec<AddedAlgorithm>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct AddedAlgorithm {
    pub(crate) algorithm: Algorithm,
    pub(crate) version: Version,
    /// A program's command, if a plan records it.
    pub(crate) command: Option<String>,
}

impl Reproduction {
    /// Returns `None` if that takes more than `most` sweeps.
    pub(crate) fn of(plans: &RecordedPlans, held: &HeldRows, most: usize) -> Option<Self> {
        let (mut sweeps, mut covered) = (Vec::new(), BTreeSet::new());
        for shards in plans.finished(held) {
            let (seed, before) = (shards[0].choices.seed, covered.len());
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
                        .map(|plan| with_files(plan.choices.as_texts(), &plan.cells, plans)),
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
                listed_values(cell).into_iter().map(|(_, value)| value).collect()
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

/// A cell's value of each setting that takes a list. A parameter comes with the start of its flag.
fn listed_values(Cell { series, n, .. }: &Cell) -> Vec<((Setting, String), String)> {
    let mut values = vec![(Setting::N, compact(*n))];
    values.extend(series.strips.is_none().then(|| (Setting::K, series.k_rule.to_string())));
    // An algorithm without containers passes over d.
    values.push((Setting::D, series.d_rule.map_or("paper".into(), |rule| rule.to_string())));
    values.push((Setting::Algo, series.algo.to_string()));
    if let Sizes::Laws { widths, heights } = series.sizes {
        values.extend([
            (Setting::Widths, widths.to_string()),
            (Setting::Heights, heights.to_string()),
        ]);
    }
    values.push((Setting::Order, series.order.to_string()));
    let plain = values.into_iter().map(|(setting, value)| ((setting, String::new()), value));
    let parameters = series
        .params
        .iter()
        .map(|(name, value)| ((Setting::Param, format!("{name}=")), value.to_string()));
    plain.chain(parameters).collect()
}

/// The settings of a sweep with just these cells, which must be a product.
fn settings_of(cells: &[Cell], trials: u64, seed: u64) -> Vec<(Setting, String)> {
    let values = Vec::from_iter(cells.iter().sorted().map(listed_values));
    let list = |(place, ((setting, start), _)): (usize, &((Setting, String), _))| {
        (*setting, format!("{start}{}", values.iter().map(|it| &it[place].1).unique().join(",")))
    };
    let mut settings = Vec::from_iter(values[0].iter().enumerate().map(list));
    let Cell { series, n, .. } = cells[0];
    settings.extend([Axis::STRIPS, Axis::ENGINE].iter().flat_map(|axis| axis.typed(&series, n)));
    settings.extend([(Setting::Trials, trials.to_string()), (Setting::Seed, seed.to_string())]);
    settings
}

/// Sets apart what a sweep needs besides msp-sim, and drops the settings that go without saying.
fn with_files(
    mut settings: Vec<(Setting, String)>,
    cells: &[Cell],
    plans: &RecordedPlans,
) -> SweepSettings {
    let contents = BTreeSet::from_iter(cells.iter().flat_map(|cell| cell.series.sizes.contents()));
    let has_samples = contents.iter().any(|id| id.kind() == ContentKind::Sample);
    settings.retain(|(setting, text)| match setting {
        Setting::D => text != "paper",
        Setting::Engine => text != "direct",
        Setting::Order => text != "given",
        // Beside samples, even the uniform law must be asked for.
        Setting::Widths => text != "uniform" || has_samples,
        Setting::Heights => text != "uniform",
        Setting::Program | Setting::Sample | Setting::SampleId | Setting::Files => false,
        other => !Setting::OF_READING.contains(other),
    });
    let choices = || plans.whole_plans().map(|plan| &plan.choices);
    // The strips take part in reading a sample.
    let sources = || choices().filter(|it| it.strips == cells[0].series.strips).map(|it| &it.sizes);
    let has_them_all = |it: &&SizeChoices| contents.iter().all(|id| it.contents().contains(id));
    if has_samples {
        settings.push((Setting::SampleId, String::new()));
        settings.extend(sources().find(has_them_all).into_iter().flat_map(|it| it.reading.clone()));
    }
    let with_path =
        |&id| sources().flat_map(SizeChoices::contents).find(|&it| it == id).unwrap_or(id);
    let contents = contents.iter().map(with_path).collect();
    let added = |(algorithm, version): (Algorithm, Version)| {
        let mut of_version = choices().filter(|it| it.version_of(algorithm) == version);
        let command = of_version.find_map(|it| it.commands.get(&algorithm)).cloned();
        AddedAlgorithm { algorithm, version, command }
    };
    let algorithms =
        BTreeSet::from_iter(cells.iter().map(|it| (it.series.algo, it.series.version)));
    let added = algorithms.into_iter().filter(|(algo, _)| !algo.is_built_in()).map(added).collect();
    SweepSettings { settings, contents, added }
}
