//! Reads the samples and the tables that some settings name.

use std::path::{Path, PathBuf};

use super::choices::Choices;
use super::grammar::count;
use super::moved_file::find_again;
use super::settings::{Given, Settings};
use crate::files::input::{typed_input, typed_path};
use crate::import::{Instance, ReadOptions, check_strip_width_is_no_list, strip_width};
use crate::model::StripWidths;
use crate::support::command::for_shell;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::{Listener, Silent};
use crate::support::limits;
use crate::support::setting::Setting;
use crate::workload::{ContentId, Law, Sample, read_cdf};

impl Settings {
    /// The options for reading a file of rectangles.
    pub(crate) fn read_options(&self, listener: &dyn Listener) -> Result<ReadOptions> {
        // A run TOML's hash shows whether its width is read as it was when the run began.
        if let Some(given) =
            self.get(Setting::StripWidth).filter(|_| self.get(Setting::SampleId).is_none())
        {
            let doubt = given.parse(check_strip_width_is_no_list)?;
            doubt.inspect(|doubt| listener.warn(&format!("{}: {doubt}", given.place)));
        }
        let strips = self.strips()?;
        let widest = strips.map(|widths| StripWidths::as_decimal(widths.widest()));
        Ok(ReadOptions {
            strip_width: self.parse(Setting::StripWidth, strip_width)?.or(widest),
            strips: strips.and_then(StripWidths::if_unequal),
            columns: self.parse(Setting::Columns, str::parse)?,
            layout: self.parse(Setting::Layout, str::parse)?,
            instance: self.parse(Setting::Instance, |text| count(text, limits::PLACEMENTS))?,
            skip_oversize: self.get(Setting::SkipOversize).is_some(),
        })
    }

    /// Reads the tables that `choices` know only by their ids, and returns the samples.
    pub(crate) fn read_user_files(
        &self,
        choices: &mut Choices,
        listener: &dyn Listener,
    ) -> Result<Vec<Sample>> {
        choices.sizes.replace_tables(|id| match Law::of_table(id).is_at_hand() {
            true => Ok(id),
            false => self.read_again(id, |path, _| read_cdf(path, id.name()), |&id| id, listener),
        })?;
        self.check_samples_can_run(choices)?;
        if choices.sizes.samples.is_empty() && self.all(Setting::Sample).next().is_none() {
            return Ok(Vec::new());
        }
        let options = self.read_options(listener)?;
        let read = |path: &Path, name: Option<&str>, listener: &dyn Listener| {
            Instance::read(path, &options, listener)?.to_sample(name)?.read_from(path)
        };
        let mut samples = Vec::new();
        for &id in &choices.sizes.samples {
            let read = |path: &Path, listener: &dyn Listener| read(path, id.name(), listener);
            samples.push(self.read_again(id, read, |sample| sample.id, listener)?);
        }
        for given in self.all(Setting::Sample) {
            let (name, path) = given.split_sample();
            if path.is_empty() {
                refuse!("{}: no file is named; write FILE, or NAME=FILE", given.place);
            } else if choices.sizes.samples.iter().all(|id| id.name() != name) {
                let path = typed_input(path, &given.folder).map_err(|it| it.at(&given.place))?;
                samples.push(read(&path, name, listener)?);
            }
        }
        if self.get(Setting::Strips).is_some() && options.strips.is_none() {
            // Equal strips are recorded as a k and a width.
            let width = options.strip_width.map(|width| (Setting::StripWidth, width.to_string()));
            choices.sizes.reading.extend(width);
        }
        Ok(samples)
    }

    /// Refuses flags for reading no file, and a sample without a name beside other sizes.
    fn check_samples_can_run(&self, choices: &Choices) -> Result<()> {
        let first_of = |settings: &[Setting]| settings.iter().find_map(|&it| self.get(it));
        let (recorded, typed) = (&choices.sizes.samples, self.all(Setting::Sample).count());
        if let Some(Given { text, place, folder }) = self.get(Setting::Sample) {
            let stem = Path::new(text).file_stem().unwrap_or_default().to_string_lossy();
            let named = format!("{stem}={}", typed_path(text, folder).display());
            let fix = format!("name the sample, as in --sample {}", for_shell(&named));
            if let Some(Given { place, .. }) = first_of(&[Setting::Widths, Setting::Heights]) {
                refuse!(
                    "{place}: a sample gives both the widths and the heights; drop this, or --sample. To run both, {fix}"
                );
            } else if typed > 1 || recorded.iter().any(|id| id.name().is_some()) {
                refuse!("{place}: each of several samples needs a name; {fix}");
            }
        } else if typed == 0
            && recorded.iter().all(|id| id.name().is_none())
            && let Some(Given { place, .. }) =
                first_of(&Setting::OF_READING).or(self.get(Setting::SampleId))
        {
            refuse!(
                "{place}: it describes a file of rectangles, but there is none; add --sample, or drop it"
            );
        }
        Ok(())
    }

    /// Reads what a run TOML has recorded as `id`, and checks that it has not changed.
    fn read_again<T>(
        &self,
        id: ContentId,
        read: impl Fn(&Path, &dyn Listener) -> Result<T>,
        id_of: impl Fn(&T) -> ContentId,
        listener: &dyn Listener,
    ) -> Result<T> {
        let (noun, config) = (id.kind().noun(), self.config.as_deref());
        let at_config = |error: Error| match config {
            Some(config) => error.at(config.display()),
            None => error,
        };
        let Some(recorded) = id.path().map(Path::new) else {
            return Err(at_config(Error::Input(format!(
                "no file is on record for the {noun} `{id}`; give its file in place of this id, or \
                 run the program that built it in memory"
            ))));
        };
        let holds_it = |path: &Path| read(path, &Silent).is_ok_and(|found| id_of(&found) == id);
        let path = match config {
            Some(config) => {
                find_again(recorded, id, config, holds_it, listener).map_err(at_config)?
            }
            None => PathBuf::from(recorded),
        };
        let found = read(&path, listener)?;
        if id_of(&found) != id {
            return Err(at_config(Error::Input(format!(
                "the {noun} {} has changed: its hash was {}, and is now {}; restore the file, or start a new sweep with another --out",
                path.display(),
                id.hash(),
                id_of(&found).hash()
            ))));
        }
        Ok(found)
    }
}
