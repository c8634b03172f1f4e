//! The default name of a plan's results file. A change here strands unfinished runs.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::plan::grammar::DRule;
use crate::plan::{Cell, Plan, SeriesKey, TrialCount};
use crate::support::hash::Fnv;
use crate::workload::Engine;

impl Plan {
    /// A readable name, with a hash of the whole plan for what the words leave out. Equal plans get
    /// equal names however they were spelt, so that a repeated command resumes.
    pub(crate) fn file_name(&self) -> String {
        let series = || self.cells.iter().map(|cell| cell.series);
        let algorithms: BTreeSet<_> = series().map(|series| series.algo).collect();
        let mut parts = vec![algorithms.iter().map(|algo| algo.name()).join("+")];
        if self.axes.engine != Engine::Direct {
            parts.push(self.axes.engine.name().into());
        }
        parts.push(span("n", self.cells.iter().map(|cell| cell.n), short_number));
        parts.push(span("k", series().map(|series| series.k_rule), |rule| rule.to_string()));
        if series().any(|series| matches!(series.d_rule, Some(DRule::Custom(_)))) {
            parts.push(span("d", series().filter_map(|series| series.d_rule), |rule| {
                rule.to_string()
            }));
        }
        if series().any(|series| !series.sizes.is_uniform()) {
            let spelling = |sizes| format!("{sizes}").replace('/', "-by-").replace(':', "-");
            parts.push(span("sizes", series().map(|series| series.sizes), spelling));
        }
        parts.extend(
            self.axes
                .strips
                .map(|widths| format!("strips-{:.40}", widths.to_string().replace(' ', "-"))),
        );
        for (&name, values) in &self.axes.parameters {
            if series().any(|series| series.params.get(name).is_some()) {
                parts.push(span(name, values.iter(), ToString::to_string));
            }
        }
        let (in_name, in_hash) = match self.trials {
            TrialCount::Fixed(count) => {
                (format!("trials{}", short_number(count)), count.to_string())
            }
            TrialCount::Precise { precision, cap } => (
                format!("precision{precision}").replace('%', "pc"),
                format!("{precision}{}", cap.unwrap_or(0)),
            ),
        };
        parts.push(format!("{in_name}_seed{}", self.seed));
        let (number, count) = (self.shard.number, self.shard.count);
        if !self.is_whole() {
            parts.push(format!("shard{number}of{count}"));
        }
        let readable =
            parts.join("_").replace('*', "x").replace('/', "over").replace(['^', '(', ')'], "");

        let mut hash = Fnv::default();
        hash.add(format!("{in_hash} {} {number}/{count}", self.seed).as_bytes());
        self.cells.iter().for_each(|cell| hash.add(hashed_text(cell).as_bytes()));
        format!("{readable:.180}_{:08x}.csv", hash.0 >> 32 ^ hash.0 & 0xFFFF_FFFF)
    }
}

/// An axis that is added later must add nothing at its default.
fn hashed_text(cell: &Cell) -> String {
    let SeriesKey { algo, engine, k_rule, d_rule, .. } = cell.series;
    let d = d_rule.map_or(String::new(), |rule| format!(", d {rule}"));
    format!(
        ";algo {algo}, engine {engine}, n {}, k {k_rule}{d}{}",
        cell.n,
        cell.series.unusual_choices()
    )
}

fn span<T: Ord + Copy>(
    axis: &str,
    values: impl Iterator<Item = T>,
    show: impl Fn(T) -> String,
) -> String {
    let values: BTreeSet<T> = values.collect();
    let ends: BTreeSet<T> = values.first().into_iter().chain(values.last()).copied().collect();
    format!("{axis}-{}", ends.into_iter().map(show).join("-"))
}

/// Messages shorten numbers alike, but are free to change.
fn short_number(number: u64) -> String {
    let scientific = format!("{number:e}");
    let digits = scientific.find('e').unwrap_or(0);
    let is_round = (digits == 1 && number >= 1000) || (digits == 3 && number >= 100_000);
    if is_round { scientific } else { number.to_string() }
}
