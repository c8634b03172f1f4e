//! Finds the file of a sample or a table again, after it has been moved together with a run TOML.

use std::path::{Path, PathBuf};

use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::workload::ContentId;

/// If a run TOML's file is not where it was, finds one near the run TOML that `holds_it`.
pub(super) fn find_again(
    recorded: &Path,
    id: ContentId,
    config: &Path,
    holds_it: impl Fn(&Path) -> bool,
    listener: &dyn Listener,
) -> Result<PathBuf> {
    let (places, noun) = (places_near(config, recorded), id.kind().noun());
    if places == [recorded] {
        return Ok(recorded.into());
    }
    match places.iter().find(|path| holds_it(path)) {
        Some(found) if found != recorded => {
            listener.inform(&format!("The {noun} has moved; taking {}.", found.display()));
            Ok(found.clone())
        }
        None if recorded != Path::new("-") && !recorded.exists() => refuse!(
            "there is no file {}, and none near the run TOML has the same name and content; put the {noun} beside the run TOML",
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
