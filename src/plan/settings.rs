//! A sweep's settings as text, from flags or a config. This is the one reader of their meaning.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::choices::{Choices, SampleSource};
use super::config::Config;
use crate::algorithms::{Algorithm, Program, registered_programs};
use crate::model::StripWidths;
use crate::support::error::{Result, refuse};
use crate::support::setting::{Setting, Spelling};

/// Settings as they were typed.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// Each parameter and program has an entry of its own, under its name. Other settings have no name.
    pub(super) given: BTreeMap<(Setting, String), Given>,
    /// The config that some of them came from.
    pub(super) config: Option<PathBuf>,
}

#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) text: String,
    /// The flag, or the config and its key.
    pub(super) place: String,
}

impl Given {
    pub(crate) fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        parse(&self.text).map_err(|error| error.at(&self.place))
    }
}

impl Settings {
    /// Reads a config or a run TOML.
    pub(crate) fn from_config(path: &Path) -> Result<Self> {
        let config = Config::read(path)?;
        config.check_version(path)?;
        Self::of(&config, path)
    }

    /// Takes the settings of a config that has been read from `path`.
    pub(crate) fn of(config: &Config, path: &Path) -> Result<Self> {
        let mut settings = Self { given: BTreeMap::new(), config: Some(path.to_owned()) };
        for (setting, text) in config.settings(path)? {
            settings.insert(setting, text, format!("{}: {}", path.display(), setting.key()))?;
        }
        Ok(settings)
    }

    /// Takes the values of a flag, over any from a config.
    pub(crate) fn set(
        &mut self,
        setting: Setting,
        texts: impl IntoIterator<Item = impl ToString>,
    ) -> Result<()> {
        texts.into_iter().try_for_each(|text| {
            self.insert(setting, text.to_string(), Spelling::Flags.name(setting))
        })
    }

    fn insert(&mut self, setting: Setting, text: String, place: String) -> Result<()> {
        let name = text
            .split('=')
            .next()
            .filter(|_| setting.has_names())
            .unwrap_or("")
            .trim()
            .to_lowercase();
        match self.given.insert((setting, name.clone()), Given { text, place: place.clone() }) {
            Some(earlier) if earlier.place == place => refuse!(
                "{place}: `{name}` is given twice; list its values once, with commas between them"
            ),
            _ => Ok(()),
        }
    }

    /// `strips` takes the place of `k` and `strip_width`. A flag wins over a config, as always.
    pub(crate) fn choose_strips_or_k(&mut self) -> Result<()> {
        for rival in [Setting::K, Setting::StripWidth] {
            let Some((strips, other)) = self.get(Setting::Strips).zip(self.get(rival)) else {
                continue;
            };
            match (
                strips.place == Spelling::Flags.name(Setting::Strips),
                other.place == Spelling::Flags.name(rival),
            ) {
                (true, false) => self.unset(rival),
                (false, true) => self.unset(Setting::Strips),
                _ => refuse!(
                    "{} gives the number and the widths of the strips; drop it, or {}",
                    strips.place,
                    other.place
                ),
            }
        }
        Ok(())
    }

    /// Raises the trials to those that a flag asks for. An N that has more keeps them.
    pub(crate) fn raise_trials(&mut self, text: &str) -> Result<()> {
        let raised = self.choices()?.trials_raised_to(text);
        let raised = raised.map_err(|error| error.at(Spelling::Flags.name(Setting::Trials)))?;
        self.set(Setting::Trials, [raised])
    }

    pub(crate) fn strips(&self) -> Result<Option<StripWidths>> {
        self.parse(Setting::Strips, str::parse)
    }

    pub(crate) fn unset(&mut self, setting: Setting) {
        self.given.retain(|(other, _), _| *other != setting);
    }

    pub(crate) fn get(&self, setting: Setting) -> Option<&Given> {
        self.given.get(&(setting, String::new()))
    }

    pub(crate) fn parse<T>(
        &self,
        setting: Setting,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(setting).map(|given| given.parse(parse)).transpose()
    }

    /// Reads every setting but the algorithms and the sample.
    pub(crate) fn choices(&self) -> Result<Choices> {
        let mut choices = Choices::new(Spelling::Flags);
        for (&(setting, _), given) in &self.given {
            given.parse(|text| choices.read(setting, text))?;
        }
        Ok(choices)
    }

    /// The choices of a run that is on record. Its algorithms and its sample are taken by name, since
    /// this machine may lack them.
    pub(crate) fn recorded_choices(&self) -> Result<Choices> {
        let mut choices = self.choices()?;
        let names = |text: &str| text.split(',').map(Algorithm::from_stored).collect();
        choices.algorithms = self.parse(Setting::Algo, names)?.unwrap_or(choices.algorithms);
        let of_sample = [Setting::Sample, Setting::SampleId].into_iter().chain(Setting::OF_READING);
        let settings = self.texts_of(of_sample);
        choices.sample =
            self.parse(Setting::SampleId, str::parse)?.map(|id| SampleSource { id, settings });
        Ok(choices)
    }

    /// The command that a config gives for a program.
    pub(crate) fn command_of(&self, name: &str) -> Option<&str> {
        Some(self.given.get(&(Setting::Program, name.to_owned()))?.text.split_once('=')?.1)
    }

    /// Those of some settings that are given, with their texts.
    pub(super) fn texts_of(
        &self,
        settings: impl IntoIterator<Item = Setting>,
    ) -> Vec<(Setting, String)> {
        settings.into_iter().filter_map(|it| Some((it, self.get(it)?.text.clone()))).collect()
    }

    /// The files that a command with these settings reads: the config, the sample and the programs.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        let sample = self.get(Setting::Sample).map(|given| PathBuf::from(&given.text));
        self.config
            .clone()
            .into_iter()
            .chain(sample)
            .chain(registered_programs().flat_map(Program::files))
    }
}
