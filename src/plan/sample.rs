//! Reads the sample that some settings name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::choices::{LoadedSample, SampleSource};
use super::grammar::count;
use super::settings::Settings;
use crate::import::{Instance, ReadOptions, check_strip_width_is_no_list, strip_width};
use crate::model::StripWidths;
use crate::support::error::{Result, refuse};
use crate::support::events::{Listener, Silent};
use crate::support::limits;
use crate::support::setting::Setting;
use crate::workload::SampleId;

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

    /// Reads the sample, if there is one.
    pub(crate) fn sample(&self, listener: &dyn Listener) -> Result<Option<LoadedSample>> {
        let place_of =
            |settings: &[Setting]| settings.iter().find_map(|&it| Some(&self.get(it)?.place));
        let Some(given) = self.get(Setting::Sample) else {
            if let Some(place) = place_of(&Setting::OF_READING).or(place_of(&[Setting::SampleId])) {
                refuse!(
                    "{place}: it describes a file of rectangles, but there is none; add --sample, or drop it"
                );
            }
            return Ok(None);
        };
        if let Some(place) = place_of(&[Setting::Widths, Setting::Heights]) {
            refuse!(
                "{place}: a sample gives both the widths and the heights; drop this, or --sample"
            );
        }
        let (options, recorded_id) =
            (self.read_options(listener)?, self.parse(Setting::SampleId, str::parse::<SampleId>)?);
        let path = match recorded_id.zip(self.config.as_ref()) {
            Some((id, config)) => given
                .parse(|recorded| find_again(recorded.as_ref(), id, config, &options, listener))?,
            None => PathBuf::from(&given.text),
        };
        let sample = Instance::read(&path, &options, listener)?.to_sample();
        if let Some((id, place)) = recorded_id.zip(place_of(&[Setting::SampleId]))
            && id != sample.id
        {
            refuse!(
                "{place}: the sample {} has changed: its rectangles were {id}, and are now {}; restore the file, or start a new sweep with another --out",
                path.display(),
                sample.id
            );
        }
        // An absolute path lets the run be resumed from any folder.
        let path =
            std::path::absolute(&path).ok().filter(|_| path != Path::new("-")).unwrap_or(path);
        let mut settings = vec![
            (Setting::Sample, path.display().to_string()),
            (Setting::SampleId, sample.id.to_string()),
        ];
        settings.extend(self.texts_of(Setting::OF_READING));
        if self.get(Setting::Strips).is_some() && options.strips.is_none() {
            // Equal strips are recorded as a k and a width.
            settings
                .extend(options.strip_width.map(|width| (Setting::StripWidth, width.to_string())));
        }
        let source = SampleSource { id: sample.id, settings };
        Ok(Some(LoadedSample { source, rectangles: Arc::new(sample) }))
    }
}

/// If a run TOML's sample is not where it was, finds it near the run TOML by its hash.
fn find_again(
    recorded: &Path,
    id: SampleId,
    config: &Path,
    options: &ReadOptions,
    listener: &dyn Listener,
) -> Result<PathBuf> {
    let places = places_near(config, recorded);
    let holds_it = |path: &&PathBuf| {
        Instance::read(path, options, &Silent).is_ok_and(|found| found.to_sample().id == id)
    };
    if places == [recorded] {
        return Ok(recorded.into());
    }
    match places.iter().find(holds_it) {
        Some(found) if found != recorded => {
            listener.inform(&format!("The sample has moved; taking {}.", found.display()));
            Ok(found.clone())
        }
        None if recorded != Path::new("-") && !recorded.exists() => refuse!(
            "there is no file {}, and none near the run TOML has the same name and rectangles; put the sample beside the run TOML",
            recorded.display()
        ),
        _ => Ok(recorded.into()),
    }
}

/// The files that a recorded path may have become, if it was moved together with `config`.
///
/// For `/old/study/data/jobs.csv` and `/new/study/runs/a.run.toml`, it tries the path itself, and
/// then `jobs.csv`, `data/jobs.csv` and so on, in `runs`, in `study` and in each folder above.
fn places_near(config: &Path, recorded: &Path) -> Vec<PathBuf> {
    let config = std::path::absolute(config).unwrap_or_default();
    let names: Vec<_> = recorded.iter().skip(usize::from(recorded.has_root())).collect();
    let mut places = vec![recorded.to_owned()];
    for folder in config.ancestors().skip(1) {
        for start in (0..names.len()).rev() {
            let place = folder.join(PathBuf::from_iter(&names[start..]));
            if !places.contains(&place) {
                places.push(place);
            }
        }
    }
    places.retain(|place| place.is_file());
    places
}
