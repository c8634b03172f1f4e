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

use super::settings::Settings;
use crate::support::command::{Flag, Spelling};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::workload::{ContentId, ContentKind, Distribution, Law, Sample, Sizes};

#[derive(Clone, Default)]
pub(crate) struct SizeChoices {
    /// Empty if none were asked for. The law is then uniform, unless samples are all that is asked for.
    pub(super) widths: BTreeSet<Law>,
    pub(super) heights: BTreeSet<Law>,
    pub(super) samples: BTreeSet<ContentId>,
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
    if laws.is_empty() {
        refuse!("the list is empty; choose a law");
    }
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
            let [widths, heights] = spelling.names(["widths", "heights"]);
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
            .map_err(|error| error.at(spelling.name("sample")))?;
        self.samples = BTreeSet::from_iter(samples.iter().map(|sample| sample.id));
        let with_distribution = |sizes: Sizes| match sizes.distribution(samples) {
            Some(distribution) => Ok((sizes, distribution)),
            None => refuse!("the table of `{sizes}` is not at hand; give its file, as cdf:FILE"),
        };
        self.all(spelling)?.into_iter().map(with_distribution).collect()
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

    /// The laws of widths and of heights that run, in their stored spelling.
    pub(super) fn laws_as_text(&self) -> [Option<String>; 2] {
        self.laws().map(|laws| (!laws.is_empty()).then(|| laws.iter().join(",")))
    }

    /// Frozen: gives the settings the stored form of these choices.
    pub(super) fn record_in(&self, Settings { sizes, files, .. }: &mut Settings) {
        let [widths, heights] = self.laws_as_text();
        // Beside samples, even the uniform law must be asked for.
        sizes.widths = widths.filter(|laws| laws != "uniform" || !self.samples.is_empty());
        sizes.heights = heights.filter(|laws| laws != "uniform");
        let mut ids = self.samples.iter().map(|id| id.without_kind());
        sizes.sample_id = (!self.samples.is_empty()).then(|| ids.join(","));
        sizes.sample.clear();
        files.clear();
        for id in self.contents() {
            match (id.name(), id.path()) {
                (Some(_), Some(path)) => _ = files.entry(id.hash()).or_insert(path.into()),
                (None, Some(path)) => sizes.sample.push(path.into()),
                (_, None) => {}
            }
        }
    }
}

/// Turns stored settings into those that a user types. `contents` are the ids that may stand in
/// them, and `file_of` names the file of each. All the samples among those take the place of
/// `sample_id`, whatever its text.
pub(crate) fn with_files_for_ids(
    stored: Vec<Flag>,
    contents: &[ContentId],
    mut file_of: impl FnMut(ContentId) -> String,
) -> Vec<Flag> {
    let of_kind = |kind| contents.iter().copied().filter(move |id| id.kind() == kind);
    let mut typed = Vec::new();
    for flag in stored {
        match flag.key.as_str() {
            "sample" | "files" => {}
            "sample_id" => {
                for id in of_kind(ContentKind::Sample) {
                    let name = id.name().map_or(String::new(), |name| format!("{name}="));
                    typed.push(Flag::new("sample", name + &file_of(id)));
                }
            }
            "widths" | "heights" => {
                let mut laws = Vec::new();
                for law in flag.text().split(',') {
                    let table = of_kind(ContentKind::Cdf).find(|id| law.ends_with(&id.hash()));
                    laws.push(table.map_or(law.into(), |id| format!("cdf:{}", file_of(id))));
                }
                typed.push(Flag::new(&flag.key, laws.join(",")));
            }
            _ => typed.push(flag),
        }
    }
    typed
}

/// For a command on this machine. What was built in memory has no file, so the user must make one.
pub(crate) fn recorded_file(id: ContentId) -> String {
    id.path().unwrap_or("FILE").into()
}
