//! The laws and the samples that a plan has chosen, and the settings that spell them.
//!
//! A sample or a table is *stored* as its id, with its path apart, so that a run TOML can be read
//! without the file. It is *typed* as its path.
//!
//! | typed | stored |
//! |---|---|
//! | `--sample jobs.csv` | `sample = "/data/jobs.csv"` and `sample_id = "HASH"` |
//! | `--sample jobs=jobs.csv` | `sample_id = "jobs:HASH"`, and the path in `[files]` |
//! | `--widths cdf:beta.csv` | `widths = "cdf:beta:HASH"`, and the path in `[files]` |

use std::collections::{BTreeMap, BTreeSet};

use itertools::{Itertools, iproduct};

use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::setting::Setting::{self, Heights, Widths};
use crate::support::setting::Spelling;
use crate::workload::{ContentId, ContentKind, Distribution, Law, Sample, Sizes};

#[derive(Clone, Default)]
pub(crate) struct SizeChoices {
    /// Empty if none were asked for. The law is then uniform, unless samples are all that is asked for.
    pub(super) widths: BTreeSet<Law>,
    pub(super) heights: BTreeSet<Law>,
    pub(super) samples: BTreeSet<ContentId>,
    /// The settings that say how the samples' files are read.
    pub(crate) reading: Vec<(Setting, String)>,
}

/// Refuses two names for the same content, of which a set would silently drop one.
fn check_distinct(ids: impl Iterator<Item = ContentId>) -> Result<()> {
    let mut seen = BTreeSet::<ContentId>::new();
    for id in ids {
        if let Some(same) = seen.replace(id).filter(|same| same.name() != id.name()) {
            refuse!("`{same:#}` and `{id:#}` give the same sizes; drop one of the two");
        }
    }
    Ok(())
}

pub(super) fn set_of_laws(laws: Vec<Law>) -> Result<BTreeSet<Law>> {
    check_distinct(laws.iter().filter_map(|law| law.table_id()))?;
    Ok(BTreeSet::from_iter(laws))
}

impl SizeChoices {
    /// The laws of widths and of heights that run.
    fn laws(&self) -> [BTreeSet<Law>; 2] {
        let any_run = self.samples.is_empty() || self.widths.len() + self.heights.len() > 0;
        [&self.widths, &self.heights].map(|laws| match laws.is_empty() && any_run {
            true => [Law::UNIFORM].into(),
            false => laws.clone(),
        })
    }

    /// Every pair of a law of widths and a law of heights, and every sample.
    pub(super) fn all(&self, spelling: Spelling) -> Result<Vec<Sizes>> {
        let [widths, heights] = self.laws();
        if (widths.len() * heights.len()) as u64 > limits::CELLS {
            let [widths, heights] = spelling.names([Widths, Heights]);
            refuse!(
                "there are more pairs of laws than a plan may have cells; list fewer in {widths} or {heights}"
            );
        }
        let pairs =
            iproduct!(widths, &heights).map(|(widths, &heights)| Sizes::Laws { widths, heights });
        Ok(pairs.chain(self.samples.iter().copied().map(Sizes::Sample)).collect())
    }

    /// Takes these samples, and returns the distribution behind each value of `sizes`.
    pub(crate) fn bind(
        &mut self,
        samples: &[Sample],
        spelling: Spelling,
    ) -> Result<BTreeMap<Sizes, Distribution>> {
        check_distinct(samples.iter().map(|sample| sample.id))
            .map_err(|error| error.at(spelling.name(Setting::Sample)))?;
        self.samples = BTreeSet::from_iter(samples.iter().map(|sample| sample.id));
        let with_distribution = |sizes: Sizes| match sizes.distribution(samples) {
            Some(distribution) => Ok((sizes, distribution)),
            None => refuse!("the table of `{sizes}` is not at hand; give its file, as cdf:FILE"),
        };
        self.all(spelling)?
            .into_iter()
            .map(with_distribution)
            .process_results(|all| BTreeMap::from_iter(all))
    }

    /// The tables and the samples.
    pub(crate) fn contents(&self) -> impl Iterator<Item = ContentId> {
        let laws = self.widths.iter().chain(&self.heights);
        laws.filter_map(|law| law.table_id()).chain(self.samples.iter().copied())
    }

    /// The files that those are read from.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &'static str> {
        self.contents().filter_map(ContentId::path)
    }

    /// Replaces the id of each table.
    pub(super) fn replace_tables(
        &mut self,
        mut replace: impl FnMut(ContentId) -> Result<ContentId>,
    ) -> Result<()> {
        for laws in [&mut self.widths, &mut self.heights] {
            let law =
                |&law: &Law| law.table_id().map_or(Ok(law), |id| replace(id).map(Law::of_table));
            *laws = laws.iter().map(law).collect::<Result<_>>()?;
        }
        Ok(())
    }

    /// Frozen: the stored settings, but for `[files]`.
    pub(super) fn stored(&self) -> Vec<(Setting, String)> {
        let mut settings = Vec::new();
        for (setting, laws) in [Widths, Heights].into_iter().zip(self.laws()) {
            // Beside samples, even the uniform law must be asked for.
            let goes_without_saying =
                laws.iter().eq([&Law::UNIFORM]) && (self.samples.is_empty() || setting == Heights);
            if !laws.is_empty() && !goes_without_saying {
                settings.push((setting, laws.iter().join(",")));
            }
        }
        let unnamed = self.samples.iter().filter(|id| id.name().is_none());
        settings.extend(unnamed.filter_map(|id| Some((Setting::Sample, id.path()?.into()))));
        if !self.samples.is_empty() {
            let ids = self.samples.iter().map(|id| id.without_kind()).join(",");
            settings.push((Setting::SampleId, ids));
        }
        settings.extend(self.reading.clone());
        settings
    }

    /// Frozen: the entries of `[files]`, which are paths by their hashes.
    pub(super) fn stored_files(&self) -> BTreeMap<String, &'static str> {
        let named = self.contents().filter(|id| id.name().is_some());
        BTreeMap::from_iter(
            named.filter_map(|id| Some((id.hash(), id.path()?))).unique_by(|it| it.0.clone()),
        )
    }

    /// The choices of both. `None` if no one command could ask for them.
    pub(super) fn union(&self, other: &Self) -> Option<Self> {
        let ([widths, heights], [other_widths, other_heights]) = (self.laws(), other.laws());
        let with_samples = || [self, other].into_iter().filter(|it| !it.samples.is_empty());
        let union = Self {
            widths: &widths | &other_widths,
            heights: &heights | &other_heights,
            samples: &self.samples | &other.samples,
            reading: with_samples().next().map_or(Vec::new(), |it| it.reading.clone()),
        };
        let has_several = union.widths.len() + union.samples.len() > 1;
        let lacks_a_name = has_several && union.samples.iter().any(|id| id.name().is_none());
        let are_read_alike = !has_several || with_samples().all(|it| it.reading == union.reading);
        (are_read_alike && !lacks_a_name).then_some(union)
    }
}

/// Turns stored settings into those that a user types. `contents` are the ids that may stand in
/// them, and `file_of` names the file of each. All the samples among those take the place of
/// `sample_id`, whatever its text.
pub(crate) fn with_files_for_ids(
    stored: Vec<(Setting, String)>,
    contents: &[ContentId],
    mut file_of: impl FnMut(ContentId) -> String,
) -> Vec<(Setting, String)> {
    let of_kind = |kind| contents.iter().copied().filter(move |id| id.kind() == kind);
    let mut typed = Vec::new();
    for (setting, text) in stored {
        match setting {
            Setting::Sample | Setting::Files => {}
            Setting::SampleId => typed.extend(of_kind(ContentKind::Sample).map(|id| {
                let name = id.name().map_or(String::new(), |name| format!("{name}="));
                (Setting::Sample, name + &file_of(id))
            })),
            Widths | Heights => {
                let law = |law: &str| match of_kind(ContentKind::Cdf)
                    .find(|id| law.ends_with(&id.hash()))
                {
                    Some(id) => format!("cdf:{}", file_of(id)),
                    None => law.to_owned(),
                };
                typed.push((setting, text.split(',').map(law).join(",")));
            }
            _ => typed.push((setting, text)),
        }
    }
    typed
}

/// For a command on this machine. What was built in memory has no file, so the user must make one.
pub(crate) fn recorded_file(id: ContentId) -> String {
    id.path().unwrap_or("FILE").into()
}
