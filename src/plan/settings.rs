//! A sweep's settings as text, from flags or a config. This is the one reader of their meaning.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::choices::Choices;
use super::config::Config;
use super::grammar::with_thousands_in_full;
use crate::algorithms::{Algorithm, Program, registered_programs};
use crate::model::StripWidths;
use crate::support::error::{Result, refuse};
use crate::support::setting::{Setting, Spelling};
use crate::workload::{ContentId, ContentKind};

/// Settings as they were typed.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// Each parameter, program, named sample and file has an entry of its own, under its name.
    /// Other settings have no name.
    pub(super) given: BTreeMap<(Setting, String), Given>,
    /// The config that some of them came from.
    pub(super) config: Option<PathBuf>,
    /// How a stored setting was read, where a typed one would be refused.
    pub(super) warnings: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) text: String,
    /// The flag, or the config and its key.
    pub(super) place: String,
    /// Where its relative inputs start: the folder of its config. It is empty for a flag.
    pub(super) folder: PathBuf,
}

impl Given {
    pub(crate) fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        parse(&self.text).map_err(|error| error.at(&self.place))
    }

    /// The name, if any, and the path in a value of `--sample`. A value that is itself the path of a
    /// file has no name, even with a `=` in it. Nor has one with a folder before its `=`.
    pub(super) fn split_sample(&self) -> (Option<&str>, &str) {
        let is_name = |name: &str| !name.trim().is_empty() && !name.contains(['/', '\\']);
        match self.text.split_once('=') {
            Some((name, path)) if is_name(name) && !self.folder.join(&self.text).exists() => {
                (Some(name.trim()), path)
            }
            _ => (None, &self.text),
        }
    }
}

/// A link, such as `/dev/stdin`, is followed. A config that comes through a pipe has no folder.
fn folder_of_config(path: &Path) -> PathBuf {
    let file =
        if path.is_symlink() { path.canonicalize().unwrap_or_default() } else { path.into() };
    file.parent().filter(|_| file.is_file()).unwrap_or(Path::new("")).into()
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
        let mut settings = Self { config: Some(path.to_owned()), ..Self::default() };
        let folder = folder_of_config(path);
        for (setting, mut text) in config.settings(path)? {
            let place = format!("{}: {}", path.display(), setting.key());
            if setting == Setting::D
                && config.is_run_file_of_release_0_1(path)
                && let Some(in_full) = with_thousands_in_full(&text)
            {
                settings.warnings.push(format!(
                    "{place}: `{text}` is read as `{in_full}`, as release 0.1 ran it; for a multiple of k, write it like '2*k'"
                ));
                text = in_full;
            }
            settings.insert(setting, Given { text, place, folder: folder.clone() })?;
        }
        Ok(settings)
    }

    /// Takes the values of a flag, over any from a config.
    pub(crate) fn set(
        &mut self,
        setting: Setting,
        texts: impl IntoIterator<Item = impl ToString>,
    ) -> Result<()> {
        for text in texts {
            let place = Spelling::Flags.name(setting);
            self.insert(setting, Given { text: text.to_string(), place, folder: PathBuf::new() })?;
        }
        Ok(())
    }

    fn insert(&mut self, setting: Setting, given: Given) -> Result<()> {
        let name = match setting {
            Setting::Sample => given.split_sample().0,
            _ => given.text.split('=').next().filter(|_| setting.has_names()),
        };
        let (name, place) = (name.unwrap_or("").trim().to_lowercase(), given.place.clone());
        match self.given.insert((setting, name.clone()), given) {
            Some(earlier) if earlier.place == place && setting == Setting::Sample => refuse!(
                "{place}: each of several samples needs a name of its own; write each as NAME=FILE"
            ),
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

    /// Every entry of a setting that has names.
    pub(super) fn all(&self, setting: Setting) -> impl Iterator<Item = &Given> {
        self.given.iter().filter(move |((it, _), _)| *it == setting).map(|(_, given)| given)
    }

    pub(crate) fn parse<T>(
        &self,
        setting: Setting,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(setting).map(|given| given.parse(parse)).transpose()
    }

    /// Reads every setting but the algorithms. Of the samples, it takes only the ids that a run TOML has.
    pub(crate) fn choices(&self) -> Result<Choices> {
        let mut choices = Choices::new(Spelling::Flags);
        for (&(setting, _), given) in &self.given {
            given.parse(|text| choices.read_in(&given.folder, setting, text))?;
        }
        let sample =
            |text: &str| self.with_path(ContentId::from_stored(ContentKind::Sample, text.trim())?);
        let samples =
            self.parse(Setting::SampleId, |list| list.split(',').map(sample).collect())?;
        choices.sizes.samples = samples.unwrap_or_default();
        choices.sizes.reading = self.texts_of(Setting::OF_READING);
        choices.sizes.replace_tables(|id| self.with_path(id))?;
        Ok(choices)
    }

    /// Adds to a stored id the path that these settings have for it.
    fn with_path(&self, id: ContentId) -> Result<ContentId> {
        let samples = self.all(Setting::Sample).map(Given::split_sample);
        let mut of_sample =
            samples.filter(|(name, _)| id.kind() == ContentKind::Sample && *name == id.name());
        let path =
            of_sample.next().map(|(_, path)| path).or(self.value_of(Setting::Files, &id.hash()));
        path.filter(|_| id.path().is_none()).map_or(Ok(id), |path| id.recorded_at(path))
    }

    /// The choices of a run that is on record. Its algorithms are taken by name, since
    /// this machine may lack them.
    pub(crate) fn recorded_choices(&self) -> Result<Choices> {
        let mut choices = self.choices()?;
        let names = |text: &str| text.split(',').map(Algorithm::from_stored).collect();
        choices.algorithms = self.parse(Setting::Algo, names)?.unwrap_or(choices.algorithms);
        Ok(choices)
    }

    /// What a config's table gives for a name, such as the command of a program.
    pub(crate) fn value_of(&self, setting: Setting, name: &str) -> Option<&str> {
        Some(self.given.get(&(setting, name.to_owned()))?.text.split_once('=')?.1)
    }

    /// Those of some settings that are given, with their texts.
    fn texts_of(&self, settings: impl IntoIterator<Item = Setting>) -> Vec<(Setting, String)> {
        settings.into_iter().filter_map(|it| Some((it, self.get(it)?.text.clone()))).collect()
    }

    /// The files that a command with these settings reads, besides its samples and tables: the
    /// config and the programs.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        self.config.clone().into_iter().chain(registered_programs().flat_map(Program::files))
    }
}
