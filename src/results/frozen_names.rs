//! Frozen names: the default name of a results file, and a series' name in the report's fields.
//!
//! A sweep finds its unfinished file by name, so any change to a name strands runs. Messages spell
//! the same things in code of their own, and may be reworded freely. Both use the spellings of single
//! values, such as a rule or a law, which are marked as frozen where they are written.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::plan::grammar::{DRule, ParameterValues};
use crate::plan::{Cell, Counts, SeriesKey, StoredPlan, TrialCount, TrialsByN};
use crate::support::hash::Fnv;
use crate::workload::{ContentId, Engine, Order, Sizes};

/// A readable name, with a hash of the whole plan for what the words leave out. Equal plans get
/// equal names however they were spelt, so that a repeated command resumes. The names of samples
/// and tables count as part of the plan.
pub(crate) fn default_file_name(plan: &StoredPlan) -> String {
    let series = || plan.cells.iter().map(|cell| cell.series);
    let algorithms = BTreeSet::from_iter(series().map(|series| series.algo));
    let mut parts = vec![algorithms.iter().map(|algo| algo.name()).join("+")];
    if plan.settings.engine() != Engine::Direct {
        parts.push(plan.settings.engine().name().into());
    }
    parts.push(span("n", plan.cells.iter().map(|cell| cell.n), short_number));
    parts.push(span("k", series().map(|series| series.k_rule), |rule| rule.to_string()));
    if series().any(|series| series.d_rule.is_some_and(|rule| rule != DRule::Paper)) {
        parts.push(span("d", series().filter_map(|series| series.d_rule), |rule| rule.to_string()));
    }
    if series().any(|series| !series.sizes.is_uniform()) {
        parts.push(span("sizes", series().map(|series| series.sizes), sizes_in_name));
    }
    if series().any(|series| series.order != Order::Given) {
        parts.push(span("order", series().map(|series| series.order), |order| order.to_string()));
    }
    parts.extend(
        plan.settings
            .strips
            .map(|widths| format!("strips-{:.40}", widths.to_string().replace(' ', "-"))),
    );
    for ParameterValues { name, values } in &plan.settings.param {
        if series().any(|series| series.params.get(name).is_some()) {
            parts.push(span(name, values.iter(), ToString::to_string));
        }
    }
    let (in_name, in_hash) = match plan.trial_count.clone() {
        TrialCount::Fixed(Counts::Same(count)) => {
            (format!("trials{}", short_number(count)), count.to_string())
        }
        TrialCount::Fixed(Counts::ByN(counts)) => {
            (span("trials", counts.values().copied(), short_number), hashed_counts(&counts))
        }
        TrialCount::Precise { precision, cap } => (
            format!("precision{precision}").replace('%', "pc"),
            match cap.unwrap_or(Counts::Same(0)) {
                Counts::Same(cap) => format!("{precision}{cap}"),
                Counts::ByN(caps) => format!("{precision}{}", hashed_counts(&caps)),
            },
        ),
    };
    parts.push(format!("{in_name}_seed{}", plan.settings.seed()));
    let (number, count) = (plan.settings.shard().number, plan.settings.shard().count);
    if !plan.is_whole() {
        parts.push(format!("shard{number}of{count}"));
    }
    let readable =
        parts.join("_").replace('*', "x").replace('/', "over").replace(['^', '(', ')'], "");

    let mut hash = Fnv::default();
    hash.add(format!("{in_hash} {} {number}/{count}", plan.settings.seed()).as_bytes());
    plan.cells.iter().for_each(|cell| hash.add(hashed_text(cell).as_bytes()));
    format!("{readable:.180}_{:08x}.csv", hash.folded())
}

/// What the report's fields `baseline` and `ratio_to` hold.
pub(crate) fn stored_series_name(series: &SeriesKey) -> String {
    let SeriesKey { algo, engine, k_rule, d_rule, .. } = series;
    let d = d_rule.map_or(String::new(), |rule| format!(", d = {rule}"));
    format!("algo {algo}, k = {k_rule}{d}, engine {engine}{}", optional_axes(series))
}

fn hashed_text(Cell { n, series, .. }: &Cell) -> String {
    let SeriesKey { algo, engine, k_rule, d_rule, .. } = series;
    let d = d_rule.map_or(String::new(), |rule| format!(", d {rule}"));
    format!(";algo {algo}, engine {engine}, n {n}, k {k_rule}{d}{}", optional_axes(series))
}

/// A user's name keeps only its words of ASCII, which every file system takes. The hash stands in
/// for a name that has none.
fn sizes_in_name(sizes: Sizes) -> String {
    let plain = |id: ContentId| {
        let words = id.name().unwrap_or("").split(|c: char| !c.is_ascii_alphanumeric() && c != '.');
        let name = words.filter(|word| !word.is_empty()).join("-");
        format!("{}:{}", id.kind().prefix(), if name.is_empty() { id.hash() } else { name })
    };
    let replace = |text: String, id: ContentId| text.replace(&id.to_string(), &plain(id));
    sizes.contents().fold(sizes.to_string(), replace).replace('/', "-by-").replace(':', "-")
}

fn hashed_counts(counts: &TrialsByN) -> String {
    counts.iter().map(|(n, count)| format!("{n}:{count}")).join(",")
}

/// An axis adds nothing at its usual value, so a new axis leaves the older names as they are.
fn optional_axes(series: &SeriesKey) -> String {
    series.optional_values().map(|(axis, value)| format!(", {} {value}", axis.column)).collect()
}

/// The name of an axis, with its least and its greatest value.
fn span<T: Ord + Copy>(
    axis: &str,
    values: impl Iterator<Item = T>,
    show: impl Fn(T) -> String,
) -> String {
    let values = BTreeSet::from_iter(values);
    let ends = BTreeSet::from_iter(values.first().into_iter().chain(values.last()).copied());
    format!("{axis}-{}", ends.into_iter().map(show).join("-"))
}

/// Writes 1000 as `1e3` and 250000 as `2.5e5`, but 2500 in full.
fn short_number(number: u64) -> String {
    let scientific = format!("{number:e}");
    let digits = scientific.find('e').unwrap_or(0);
    let is_round = (digits == 1 && number >= 1000) || (digits == 3 && number >= 100_000);
    if is_round { scientific } else { number.to_string() }
}
