//! Reads the samples and the tables that some settings name.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::grammar::count;
use super::moved_file::find_again;
use super::settings::Settings;
use super::sizes::{SizeChoices, set_of_laws};
use crate::files::input::{typed_input, typed_path};
use crate::import::{Instance, ReadOptions, check_strip_width_is_no_list, strip_width};
use crate::model::StripWidths;
use crate::support::command::for_shell;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::{Listener, Silent};
use crate::support::limits;
use crate::workload::{ContentId, ContentKind, Law, Sample, read_cdf};

/// One value of `sample`.
struct SampleFile<'a> {
    name: Option<&'a str>,
    path: &'a str,
}

impl Settings {
    /// The options for reading a file of rectangles.
    pub(crate) fn read_options(&self, listener: &dyn Listener) -> Result<ReadOptions> {
        let (reading, width) = (&self.sizes.reading, &self.sizes.reading.strip_width);
        // A run TOML's hash shows whether its width is read as it was when the run began.
        if self.sizes.sample_id.is_none()
            && let Some(Some(doubt)) =
                self.parse("strip_width", width, check_strip_width_is_no_list)?
        {
            listener.warn(&format!("{}: {doubt}", self.place("strip_width")));
        }
        let widest = self.strips.map(|widths| StripWidths::as_decimal(widths.widest()));
        let instance = |text: &str| count(text, limits::PLACEMENTS);
        Ok(ReadOptions {
            strip_width: self.parse("strip_width", width, strip_width)?.or(widest),
            strips: self.unequal_strips(),
            columns: self.parse("columns", &reading.columns, str::parse)?,
            layout: self.parse("layout", &reading.layout, str::parse)?,
            instance: self.parse("instance", &reading.instance, instance)?,
            skip_oversize: reading.skip_oversize.is_some(),
        })
    }

    /// The laws, and the samples that are on record. It reads only tables that are named by their files.
    pub(crate) fn size_choices(&self) -> Result<SizeChoices> {
        let laws = |key: &str, text: &Option<String>| {
            self.parse(key, text, |text| set_of_laws(Law::list(text, &self.folder_of(key))?))
        };
        let sample =
            |id: &str| self.with_path(ContentId::from_stored(ContentKind::Sample, id.trim())?);
        let samples = |list: &str| list.split(',').map(sample).collect();
        let mut sizes = SizeChoices {
            widths: laws("widths", &self.sizes.widths)?.unwrap_or_default(),
            heights: laws("heights", &self.sizes.heights)?.unwrap_or_default(),
            samples: self.parse("sample_id", &self.sizes.sample_id, samples)?.unwrap_or_default(),
        };
        sizes.replace_tables(|id| self.with_path(id))?;
        Ok(sizes)
    }

    /// Adds to a stored id the path that these settings have for it.
    fn with_path(&self, id: ContentId) -> Result<ContentId> {
        let is_its_file =
            |file: &SampleFile| id.kind() == ContentKind::Sample && file.name == id.name();
        let of_sample = self.sample_files().find(is_its_file).map(|file| file.path);
        match of_sample.or(self.files.get(&id.hash()).map(String::as_str)) {
            Some(path) if id.path().is_none() => id.recorded_at(path),
            _ => Ok(id),
        }
    }

    /// A value that is itself the path of a file has no name, even with a `=` in it. Nor has one with
    /// a folder before its `=`.
    fn sample_files(&self) -> impl Iterator<Item = SampleFile<'_>> {
        let folder = self.folder_of("sample");
        let is_name = |name: &str| !name.trim().is_empty() && !name.contains(['/', '\\']);
        self.sizes.sample.iter().map(move |text| match text.split_once('=') {
            Some((name, path)) if is_name(name) && !folder.join(text).exists() => {
                SampleFile { name: Some(name.trim()), path }
            }
            _ => SampleFile { name: None, path: text },
        })
    }

    /// Reads the tables that `sizes` know only by their ids, and returns the samples.
    pub(crate) fn read_user_files(
        &mut self,
        sizes: &mut SizeChoices,
        listener: &dyn Listener,
    ) -> Result<Vec<Sample>> {
        sizes.replace_tables(|id| match Law::of_table(id).is_at_hand() {
            true => Ok(id),
            false => self.read_again(id, |path, _| read_cdf(path, id.name()), |&id| id, listener),
        })?;
        self.check_samples_can_run(sizes)?;
        if sizes.samples.is_empty() && self.sizes.sample.is_empty() {
            return Ok(Vec::new());
        }
        let options = self.read_options(listener)?;
        let read = |path: &Path, name: Option<&str>, listener: &dyn Listener| {
            Instance::read(path, &options, listener)?.to_sample(name)?.read_from(path)
        };
        let mut samples = Vec::new();
        for &id in &sizes.samples {
            let read = |path: &Path, listener: &dyn Listener| read(path, id.name(), listener);
            samples.push(self.read_again(id, read, |sample| sample.id, listener)?);
        }
        for SampleFile { name, path } in self.sample_files() {
            if path.is_empty() {
                refuse!("{}: no file is named; write FILE, or NAME=FILE", self.place("sample"));
            } else if sizes.samples.iter().all(|id| id.name() != name) {
                let path = typed_input(path, &self.folder_of("sample"));
                samples.push(read(
                    &path.map_err(|it| it.at(self.place("sample")))?,
                    name,
                    listener,
                )?);
            }
        }
        if self.strips.is_some() && options.strips.is_none() {
            // Equal strips are recorded as a k and a width.
            self.sizes.reading.strip_width = options.strip_width.map(|width| width.to_string());
        }
        Ok(samples)
    }

    /// Refuses flags for reading no file, and a sample without a name beside other sizes.
    fn check_samples_can_run(&self, sizes: &SizeChoices) -> Result<()> {
        let has_recorded_names = sizes.samples.iter().any(|id| id.name().is_some());
        if !self.sample_files().map(|file| file.name.map(str::to_lowercase)).all_unique() {
            refuse!(
                "{}: each of several samples needs a name of its own; write each as NAME=FILE",
                self.place("sample")
            );
        }
        if let Some(SampleFile { path, .. }) = self.sample_files().find(|it| it.name.is_none()) {
            let stem = Path::new(path).file_stem().unwrap_or_default().to_string_lossy();
            let named = format!("{stem}={}", typed_path(path, &self.folder_of("sample")).display());
            let fix = format!("name the sample, as in --sample {}", for_shell(&named));
            if self.sizes.widths.is_some() || self.sizes.heights.is_some() {
                refuse!(
                    "{}: a sample gives both the widths and the heights; drop this, or --sample. To run both, {fix}",
                    self.place(if self.sizes.widths.is_some() { "widths" } else { "heights" })
                );
            } else if self.sizes.sample.len() > 1 || has_recorded_names {
                refuse!("{}: each of several samples needs a name; {fix}", self.place("sample"));
            }
        } else if self.sizes.sample.is_empty() && !has_recorded_names {
            let flags = self.sizes.reading.as_flags();
            let of_record = self.sizes.sample_id.as_ref().map(|_| "sample_id");
            if let Some(key) = flags.first().map(|flag| flag.key.as_str()).or(of_record) {
                refuse!(
                    "{}: it describes a file of rectangles, but there is none; add --sample, or drop it",
                    self.place(key)
                );
            }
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
        let (noun, config) = (id.kind().noun(), self.origin.config.as_deref());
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
