//! Joins further values to those of a plan. `resume` does so with its flags, and `merge` with the
//! plans of the other files.

use std::collections::BTreeSet;

use clap::ArgMatches;
use itertools::Itertools;

use super::axis::{Defaults, SeriesKey};
use super::grammar::{AlgorithmList, NList, ParameterValues};
use super::settings::{OrderList, ReadingSettings, Settings};
use super::stored::StoredPlan;
use super::trial_count::{Counts, TrialList, TrialsByN};
use crate::model::ParamValue;
use crate::support::error::{Result, refuse};

impl StoredPlan {
    /// The settings of this recorded plan, grown by the flags of `resume`.
    pub(crate) fn grown_by(&self, flags: &ArgMatches) -> Result<Settings> {
        let more = Settings::default().with_flags(flags)?;
        let ours = &self.settings;
        for (key, differs) in [
            ("seed", more.seed.is_some_and(|seed| seed.get() != ours.seed())),
            ("engine", more.engine.is_some_and(|engine| engine != ours.engine())),
            ("shard", more.shard.is_some_and(|shard| shard != ours.shard())),
            ("strips", more.strips.is_some() && more.strips != ours.strips),
            ("k", more.k.is_some() && ours.strips.is_some()),
        ] {
            if differs {
                refuse!(
                    "{}: no one plan can hold two of these; drop it to keep the recorded one, or \
                     sweep into another file and join the two with `msp-sim merge`",
                    more.place(key)
                );
            }
        }
        // A shard's trials follow from the places of the cells, which these would shift.
        for key in ["k", "d", "algo", "param", "order", "widths", "heights", "sample"] {
            if !self.is_whole() && flags.contains_id(key) {
                refuse!(
                    "{}: a shard can grow only by more trials or a larger N; merge the shards, and \
                     resume the merged file",
                    more.place(key)
                );
            }
        }
        self.join(ours.clone().with_flags(flags)?, &more, &self.bindings.defaults)
    }

    /// The plan that asks for just the rows of some whole plans, if there is one.
    pub(crate) fn union(plans: &[&Self]) -> Option<Self> {
        let covers_all = |union: &Self| plans.iter().all(|plan| union.covers(plan));
        if let Some(&widest) = plans.iter().find(|plan| covers_all(plan)) {
            return Some(widest.clone());
        }
        // Trials that were found for one precision say nothing of another.
        plans.iter().map(|plan| plan.precision()).all_equal_value().ok()?;
        let (&first, others) = plans.split_first()?;
        let mut union = first.clone();
        for other in others {
            union = union.joined_with(other).ok()?;
        }
        if union.precision().is_some() {
            union.set_trials(&trials_that_pilots_found(plans)).ok()?;
        }
        let is_asked_for = |cell| plans.iter().any(|plan| plan.covers_cell(&union, cell));
        (covers_all(&union) && union.cells.iter().all(is_asked_for)).then_some(union)
    }

    fn joined_with(&self, other: &Self) -> Result<Self> {
        let mut bindings = self.bindings.clone();
        bindings.defaults.extend(other.bindings.defaults.clone());
        bindings.versions.extend(other.bindings.versions.clone());
        // What goes without saying in a plan must be listed, once other values join it.
        let mut more = other.settings.clone();
        more.sizes.order = Some(OrderList(more.orders()));
        [more.sizes.widths, more.sizes.heights] = other.sizes.laws_as_text();
        more.param = other.values_run_of(&self.settings.param, &bindings.defaults)?;
        let settings = self.join(self.settings.clone(), &more, &bindings.defaults)?;
        let sizes = settings.size_choices()?;
        Self::new(settings, sizes, bindings)
    }

    /// Gives each list in `joined` the values of both this plan and `more`.
    fn join(&self, mut joined: Settings, more: &Settings, defaults: &Defaults) -> Result<Settings> {
        let ours = &self.settings;
        let recorded_n = ours.values_of_n()?;
        let new_n = match (&more.n, more.per_decade) {
            (Some(_), _) => more.values_of_n()?,
            (None, Some(per_decade)) => NList::spanning(&recorded_n).values(per_decade.get())?,
            (None, None) => recorded_n.clone(),
        };
        let all_n = Vec::from_iter(recorded_n.iter().chain(&new_n).copied().sorted().dedup());
        joined.n = Some(NList::of(&all_n));
        let trials = self.trials_joined_with(more, &new_n, &all_n);
        joined.trials = trials.map_err(|error| error.at(more.place("trials")))?;
        joined.precision = match (ours.precision, more.precision) {
            (Some(recorded), Some(asked)) if recorded < asked => Some(recorded),
            (recorded, asked) => asked.or(recorded),
        };
        if let Some(rules) = &more.k {
            joined.k = Some(ours.k_rules().union(rules));
        }
        if let Some(rules) = &more.d {
            joined.d = Some(ours.d_rules().union(rules));
        }
        if let Some(list) = &more.algo {
            joined.algo = Some(AlgorithmList { named: &ours.algorithms() | &list.named, ..*list });
        }
        if let Some(OrderList(orders)) = &more.sizes.order {
            joined.sizes.order = Some(OrderList(&ours.orders() | orders));
        }
        joined.param = self.values_run_of(&more.param, defaults)?;
        for list in &mut joined.param {
            if let Some(theirs) = more.param.iter().find(|theirs| theirs.name == list.name) {
                list.values.extend(&theirs.values);
            }
        }
        joined.program.extend(more.program.clone());
        self.join_sizes(&mut joined, more)?;
        Ok(joined)
    }

    /// Each N keeps its trials or its cap, unless `more` asks for more. A new N that it gives no
    /// number takes that of the nearest recorded N below it, or else of the first.
    fn trials_joined_with(
        &self,
        more: &Settings,
        new_n: &[u64],
        all_n: &[u64],
    ) -> Result<Option<TrialList>> {
        let Some(recorded) = self.trial_count.counts() else {
            if more.trials.is_some() {
                refuse!(
                    "a pilot sets this run's trials, from its precision; to grow it, give a tighter {}",
                    more.place("precision")
                );
            }
            return Ok(None);
        };
        let asked = match &more.trials {
            // The recorded trials were no cap, and must not become one.
            None if more.precision.is_some() && self.precision().is_none() => return Ok(None),
            None => None,
            Some(list) if list.0.len() == new_n.len() => Some(list.for_each_of(new_n)?),
            Some(list) => Some(list.for_each_of(all_n)?),
        };
        let recorded_n = self.settings.values_of_n()?;
        let mut trials = Vec::new();
        for &n in all_n {
            let nearest = recorded_n[recorded_n.partition_point(|&it| it <= n).saturating_sub(1)];
            trials.push(match asked.as_ref().and_then(|asked: &Counts| asked.get(n)) {
                Some(count) if nearest == n => count.max(recorded.at(n)),
                Some(count) => count,
                None => recorded.at(nearest),
            });
        }
        Ok(Some(TrialList(trials)))
    }

    /// The values that this plan runs of its own parameters, and of some others. Of one that it
    /// does not list, it runs the default.
    fn values_run_of(
        &self,
        others: &[ParameterValues],
        defaults: &Defaults,
    ) -> Result<Vec<ParameterValues>> {
        let mut lists = self.settings.param.clone();
        for &ParameterValues { name, .. } in others {
            if lists.iter().any(|list| list.name == name) {
                continue;
            }
            let mut values = BTreeSet::new();
            for algo in self.settings.algorithms() {
                let default = SeriesKey { algo, ..SeriesKey::PLAIN }.parameter(name, defaults);
                values.extend(default.map(ParamValue::new).transpose()?);
            }
            lists.push(ParameterValues { name, values });
        }
        Ok(lists)
    }

    fn join_sizes(&self, joined: &mut Settings, more: &Settings) -> Result<()> {
        let (ours, theirs) = (&self.settings.sizes, &more.sizes);
        let [widths, heights] = self.sizes.laws_as_text();
        joined.sizes.widths = both_lists(&widths, &theirs.widths);
        joined.sizes.heights = both_lists(&heights, &theirs.heights);
        joined.sizes.sample_id = both_lists(&ours.sample_id, &theirs.sample_id);
        joined.files.extend(more.files.clone());

        let has_no_name = |settings: &Settings| {
            settings.sizes.sample_id.as_ref().is_some_and(|ids| !ids.contains(':'))
        };
        let adds_sizes = theirs.widths.is_some()
            || theirs.heights.is_some()
            || !theirs.sample.is_empty()
            || theirs.sample_id.is_some();
        let is_same_sample = theirs.sample_id == ours.sample_id;
        if (has_no_name(&self.settings) || has_no_name(more)) && adds_sizes && !is_same_sample {
            refuse!(
                "the recorded sample has no name, so no sizes can join it; drop the flags for sizes, \
                 or sweep into the same file with --sample NAME=FILE and the rest of the plan"
            );
        }
        if ours.sample_id.is_none() {
            joined.sizes.reading = theirs.reading.clone();
        } else if ![&ours.reading, &ReadingSettings::default()].contains(&&theirs.reading) {
            refuse!(
                "a plan has one way of reading its samples; drop the flags for reading a file, or \
                 sweep into another file and join the two with `msp-sim merge`"
            );
        }
        Ok(())
    }
}

fn both_lists(ours: &Option<String>, theirs: &Option<String>) -> Option<String> {
    Some(ours.iter().chain(theirs).join(",")).filter(|list| !list.is_empty())
}

/// A pilot gives an N the most trials that any of its cells needs. So the plans together need the
/// most that any has found, once every one that has that N has found its number.
fn trials_that_pilots_found(plans: &[&StoredPlan]) -> TrialsByN {
    let groups = || plans.iter().flat_map(|plan| &plan.groups);
    let mut trials = TrialsByN::new();
    for group in groups() {
        let most = trials.entry(group.n).or_default();
        *most = group.trials.unwrap_or(0).max(*most);
    }
    for group in groups().filter(|group| group.trials.is_none()) {
        trials.remove(&group.n);
    }
    trials
}
