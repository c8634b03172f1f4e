//! The settings that say how a plan is run, and where its rows go.

use std::path::{Path, PathBuf};

use crate::plan::Settings;
use crate::plan::grammar::count;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::monitor::Monitor;
use crate::support::setting::Setting;
use crate::sweep::Sweep;

/// Checks every setting and reads the sample. Returns the sweep, and where its rows go.
pub(crate) fn sweep_of<'a>(
    settings: &Settings,
    monitor: &'a dyn Monitor,
) -> Result<(Sweep<'a>, PathBuf)> {
    let mut sweep = Sweep::new(settings.plan(monitor)?).monitor(monitor);
    if let Some(threads) = settings
        .parse(Setting::Threads, |text| {
            (!text.is_empty()).then(|| count(text, limits::THREADS)).transpose()
        })?
        .flatten()
    {
        sweep = sweep.threads(threads as usize);
    }
    if let Some(kernel) = settings.parse(Setting::Kernel, str::parse)? {
        sweep = sweep.kernel(kernel);
    }
    let out = settings.parse(Setting::Out, |text| match text {
        "" => refuse!("the name is empty; name a file, or - for stdout"),
        path => Ok(PathBuf::from(path)),
    })?;
    let out = out.unwrap_or_else(|| Path::new("results").join(sweep.plan.file_name()));
    // A sample that has moved is read from another path than the one that was given.
    let found_sample = sweep.plan.axes.sample.iter().flat_map(|sample| &sample.settings);
    let found_sample = found_sample.filter(|(setting, _)| *setting == Setting::Sample);
    sweep.inputs = settings.inputs().chain(found_sample.map(|(_, path)| path.into())).collect();
    Ok((sweep, out))
}
