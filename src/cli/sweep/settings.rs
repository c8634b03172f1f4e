//! The settings that say how a plan is run, and where its rows go.

use std::path::{Path, PathBuf};

use crate::plan::grammar::count;
use crate::plan::{Plan, Settings};
use crate::results::default_file_name;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::limits;
use crate::support::setting::Setting;
use crate::sweep::SweepOptions;

/// Checks every setting and reads the sample. The path is that of the output.
pub(crate) fn sweep_of(
    settings: &Settings,
    listener: &dyn Listener,
) -> Result<(Plan, SweepOptions, PathBuf)> {
    let (plan, mut options) = (settings.plan(listener)?, SweepOptions::default());
    if let Some(given) = settings.get(Setting::Threads).filter(|given| !given.text.is_empty()) {
        options.threads = given.parse(|text| count(text, limits::THREADS))? as usize;
    }
    options.kernel = settings.parse(Setting::Kernel, str::parse)?.unwrap_or_default();
    let out = settings.parse(Setting::Out, |text| match text {
        "" => refuse!("the name is empty; name a file, or - for stdout"),
        path => Ok(PathBuf::from(path)),
    })?;
    let out = out.unwrap_or_else(|| Path::new("results").join(default_file_name(&plan.stored)));
    // A sample that has moved is read from another path than the one that was given.
    let found_sample = plan.stored.choices.sample_settings();
    let found_sample = found_sample.filter(|(setting, _)| *setting == Setting::Sample);
    options.inputs = settings.inputs().chain(found_sample.map(|(_, path)| path.into())).collect();
    Ok((plan, options, out))
}
