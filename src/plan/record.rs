//! A plan as the settings of a run TOML, and back.

use super::bindings::Bindings;
use super::grammar::whole_number;
use super::settings::{FORMAT_VERSION, RunTable, Settings, Whole};
use super::sizes::{recorded_file, with_files_for_ids};
use super::stored::StoredPlan;
use super::trial_count::TrialsByN;
use crate::algorithms::Algorithm;
use crate::model::{ParamValue, Params};
use crate::random::Kernel;
use crate::support::command::Flag;
use crate::support::error::{Result, refuse};
use crate::support::words::quoted;

/// How `trials_by_n` says that the pilot has not finished with an N.
const TRIALS_NOT_KNOWN: u64 = 0;

impl StoredPlan {
    /// It reads no other file and looks up no algorithm, since this machine may lack them.
    pub(crate) fn from_record(mut settings: Settings) -> Result<Self> {
        let (run, place) = (settings.run.take().unwrap_or_default(), settings.place("run"));
        let (bindings, trials) = read_run_table(&run).map_err(|error| error.at(place))?;
        settings.check_none_is_given_twice()?;
        let sizes = settings.size_choices()?;
        let mut plan = Self::new(settings, sizes, bindings)?;
        if plan.precision().is_some() {
            plan.set_trials(&trials)?;
        }
        Ok(plan)
    }

    pub(crate) fn to_record(&self, kernel: Option<Kernel>) -> Settings {
        let Bindings { defaults, versions } = &self.bindings;
        let trials_by_n = (self.groups.iter())
            .map(|group| format!("{}:{}", group.n, group.trials.unwrap_or(TRIALS_NOT_KNOWN)));
        let defaults =
            defaults.iter().map(|((algo, name), value)| format!("{algo}:{name}={value}"));
        let versions =
            versions.iter().filter_map(|(algo, it)| Some(format!("{algo}:{}", it.text()?)));
        let run = RunTable {
            version: env!("CARGO_PKG_VERSION").into(),
            format_version: Some(Whole(FORMAT_VERSION)),
            kernel: kernel.map(|kernel| kernel.name().into()),
            trials_by_n: self.precision().map(|_| trials_by_n.collect()),
            defaults: (!self.settings.param.is_empty()).then(|| defaults.collect()),
            versions: Some(Vec::from_iter(versions)).filter(|list| !list.is_empty()),
        };
        Settings { run: Some(run), ..self.settings.clone() }
    }

    /// The flags that give this plan on this machine.
    pub(crate) fn typed_flags(&self) -> Vec<Flag> {
        let contents = Vec::from_iter(self.sizes.contents());
        with_files_for_ids(self.settings.as_flags(), &contents, recorded_file)
    }
}

fn read_run_table(run: &RunTable) -> Result<(Bindings, TrialsByN)> {
    let (mut bindings, mut trials) = (Bindings::default(), TrialsByN::new());
    for (algo, default) in items(&run.defaults)? {
        for (name, value) in default.parse::<Params>()?.iter() {
            bindings
                .defaults
                .insert((Algorithm::from_stored(algo)?, name), ParamValue::new(value)?);
        }
    }
    for (algo, version) in items(&run.versions)? {
        bindings.versions.insert(Algorithm::from_stored(algo)?, version.parse()?);
    }
    for (n, count) in items(&run.trials_by_n)? {
        trials.insert(whole_number(n, 1, u64::MAX)?, whole_number(count, 0, u64::MAX)?);
    }
    trials.retain(|_, count| *count != TRIALS_NOT_KNOWN);
    Ok((bindings, trials))
}

fn items(list: &Option<Vec<String>>) -> Result<Vec<(&str, &str)>> {
    let mut items = Vec::new();
    for item in list.iter().flatten() {
        let Some(pair) = item.split_once(':') else { refuse!("{} lacks a colon", quoted(item)) };
        items.push(pair);
    }
    Ok(items)
}
