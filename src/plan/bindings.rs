//! What a plan needs to know of its algorithms. A run TOML records it, so that the plan can be read
//! by a program that lacks them.

use std::collections::BTreeMap;

use super::axis::Defaults;
use super::settings::Settings;
use crate::algorithms::{Algorithm, SetupError, Version, known_parameter};
use crate::model::{ParamValue, Params};
use crate::support::error::{Result, refuse};

#[derive(Clone, Default)]
pub(crate) struct Bindings {
    /// Which algorithms take the parameters that are set, and their defaults.
    pub(crate) defaults: Defaults,
    /// The version of each algorithm that is not built in.
    pub(crate) versions: BTreeMap<Algorithm, Version>,
}

impl Bindings {
    /// Checks that this program has the algorithms, and that they take the parameters' values.
    pub(crate) fn of(settings: &Settings) -> Result<Self> {
        let algorithms = Vec::from_iter(settings.algorithms());
        if algorithms.is_empty() {
            refuse!("{}: the list is empty; choose an algorithm", settings.place("algo"));
        }
        let mut versions = BTreeMap::new();
        for &algorithm in &algorithms {
            algorithm.definition().ok_or(SetupError::Unregistered(algorithm))?;
            if !algorithm.is_built_in() {
                versions.insert(algorithm, algorithm.version());
            }
        }
        let defaults = checked_defaults(settings, &algorithms);
        Ok(Self { defaults: defaults.map_err(|it| it.at(settings.place("param")))?, versions })
    }

    pub(crate) fn version_of(&self, algo: Algorithm) -> Version {
        self.versions.get(&algo).copied().unwrap_or(Version::NONE)
    }
}

fn checked_defaults(settings: &Settings, algorithms: &[Algorithm]) -> Result<Defaults> {
    let mut defaults = Defaults::new();
    for list in &settings.param {
        known_parameter(list.name, algorithms)?;
        for &algorithm in algorithms {
            for declared in algorithm.parameters().into_iter().filter(|it| it.name == list.name) {
                for value in &list.values {
                    declared.set(value.get(), Params::DEFAULTS)?;
                }
                defaults.insert((algorithm, list.name), ParamValue::new(declared.default)?);
            }
        }
    }
    Ok(defaults)
}
