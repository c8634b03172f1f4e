//! A sweep's settings. One struct serves its flags, its config and its run TOML.
//!
//! A new setting is one field of [`Settings`]. Its comment is its help, its name is its flag and
//! its key, and the run TOML records it unless it is marked `skip_serializing`. Its type may be
//! `String`, or any that `values.rs` lists.

mod config;
mod flags;
mod values;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::grammar::{AlgorithmList, DRuleList, NList, ParameterValues, Rule, RuleList};
use super::shard::Shard;
use super::trial_count::{Precision, TrialList};
use crate::algorithms::Algorithm;
use crate::model::StripWidths;
use crate::support::command::Spelling;
use crate::support::error::Result;
use crate::support::limits;
use crate::workload::{Engine, Order};

pub(super) use config::FORMAT_VERSION;
pub(crate) use config::{check_format_version, config_text};
pub(crate) use values::{OrderList, Whole};

// Frozen: the fields are in the order of a run TOML. One that is `None` has not been given.
#[derive(Clone, Default, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    /// Numbers of rectangles [default: 1e3..1e7]
    #[arg(long, short, value_name = "SPEC", allow_hyphen_values = true)]
    pub(crate) n: Option<NList>,
    /// Numbers of strips [default: sqrt]
    #[arg(long, short, value_name = "RULES", allow_hyphen_values = true)]
    pub(crate) k: Option<RuleList>,
    /// Strips of these widths, such as 64,128,256 or 4x64,256, in place of --k and --strip-width
    #[arg(long, value_name = "WIDTHS", allow_hyphen_values = true, help_heading = "Sizes")]
    pub(crate) strips: Option<StripWidths>,
    /// Numbers of containers, rounded down to a multiple of 2k [default: paper]
    #[arg(long, value_name = "RULES", allow_hyphen_values = true)]
    pub(crate) d: Option<DRuleList>,
    /// Any of the algorithms below, or all that suit the plan [default: a, and any programs]
    #[arg(long, value_name = "LIST")]
    pub(crate) algo: Option<AlgorithmList>,
    /// Values of a parameter, such as effort=0.1,1,10; it can be repeated
    #[arg(long, value_name = "NAME=VALUES")]
    #[serde(serialize_with = "values::as_table", skip_serializing_if = "Vec::is_empty")]
    pub(crate) param: Vec<ParameterValues>,
    /// direct, or leap: a close approximation, much faster at large N [default: direct]
    #[arg(long, value_name = "NAME")]
    pub(crate) engine: Option<Engine>,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) sizes: SizeSettings,
    /// Give each N the trials that keep its 95% intervals within this share of the mean, such as 0.5%
    #[arg(long, value_name = "P%", allow_hyphen_values = true)]
    pub(crate) precision: Option<Precision>,
    /// Trials in each cell, or a list with one number for each N; with --precision, the most allowed
    /// [default: 100]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    pub(crate) trials: Option<TrialList>,
    /// The seed of the random rectangles [default: 1]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    pub(crate) seed: Option<Whole<0, { u64::MAX }>>,
    /// The results file; - is standard output [default: a name in results/]
    #[arg(long, short, value_name = "FILE|-")]
    #[serde(skip_serializing)]
    pub(crate) out: Option<String>,
    /// Run only part I of M, counted from 1
    #[arg(long, value_name = "I/M", allow_hyphen_values = true)]
    pub(crate) shard: Option<Shard>,
    /// Values of N to each factor of ten, in ranges without a step [default: 1]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    #[serde(skip_serializing)]
    pub(crate) per_decade: Option<Whole<1, { limits::CELLS }>>,
    /// auto, avx512, avx2, mixed or scalar; all give the same rows [default: auto]
    #[arg(long, value_name = "NAME")]
    #[serde(skip_serializing)]
    pub(crate) kernel: Option<String>,
    /// Worker threads [default: one for each core]
    #[arg(long, value_name = "J", allow_hyphen_values = true)]
    #[serde(skip_serializing)]
    pub(crate) threads: Option<String>,

    /// The command of each algorithm that is a program. It is only a record, and starts nothing.
    #[arg(skip)]
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) program: BTreeMap<String, String>,
    /// The path of each table and each named sample, by its hash.
    #[arg(skip)]
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(super) files: BTreeMap<String, String>,
    #[arg(skip)]
    pub(super) run: Option<RunTable>,
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) origin: Origin,
}

// The settings that `pack` has too. Those that name files stay text until the files are read.
#[derive(Clone, Default, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SizeSettings {
    /// The law of random widths: uniform, uniform:A:B, power:P, grid:M, or cdf:FILE for a table
    /// with the columns size and probability [default: uniform]
    #[arg(long, value_name = "LAW", help_heading = "Sizes")]
    pub(crate) widths: Option<String>,
    /// The law of random heights [default: uniform]
    #[arg(long, value_name = "LAW", help_heading = "Sizes")]
    pub(crate) heights: Option<String>,
    /// Draw whole rectangles from this file instead, with replacement; with a name it can be
    /// repeated, also beside laws
    #[arg(long, value_name = "[NAME=]FILE", help_heading = "Sizes")]
    #[serde(serialize_with = "values::as_one_text", skip_serializing_if = "Vec::is_empty")]
    pub(crate) sample: Vec<String>,
    /// The hashes of a recorded plan's samples.
    #[arg(skip)]
    pub(super) sample_id: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) reading: ReadingSettings,
    /// The order of arrival: given, width-up, width-down, height-up, height-down, area-up, area-down
    /// or shuffled; sweep takes a list, or all [default: given]
    #[arg(long, value_name = "ORDER", help_heading = "Sizes")]
    pub(crate) order: Option<OrderList>,
}

// How a file of rectangles is read.
#[derive(Clone, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ReadingSettings {
    /// A strip's width in the file's units [default: the file's, or 1]
    #[arg(long, value_name = "W", allow_hyphen_values = true, help_heading = "Sizes")]
    pub(super) strip_width: Option<String>,
    /// A table's columns, by name or position: width=A,height=B[,copies=C][,id=D]
    #[arg(long, value_name = "ROLES", help_heading = "Sizes")]
    pub(super) columns: Option<String>,
    /// The lines of a file of numbers, such as 'W H / n / w h copies'
    #[arg(long, value_name = "LINES", help_heading = "Sizes")]
    pub(super) layout: Option<String>,
    /// Which instance of a .2bp file to read, from 1 [default: 1]
    #[arg(long, value_name = "I", allow_hyphen_values = true, help_heading = "Sizes")]
    pub(super) instance: Option<String>,
    /// Leave out the file's rectangles that are wider than every strip, and count them in a warning
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Sizes")]
    pub(crate) skip_oversize: Option<bool>,
}

/// The `[run]` table of a run TOML. The items of each list have the form `KEY:VALUE`.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct RunTable {
    pub(super) version: String,
    pub(super) format_version: Option<Whole<1, { u64::MAX }>>,
    pub(super) kernel: Option<String>,
    pub(super) trials_by_n: Option<Vec<String>>,
    pub(super) defaults: Option<Vec<String>>,
    pub(super) versions: Option<Vec<String>>,
}

/// Where the settings came from, for messages and for relative paths.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub(crate) spelling: Spelling,
    pub(crate) config: Option<PathBuf>,
    /// The keys that the config has set, and that no flag has overridden.
    pub(super) config_keys: BTreeSet<String>,
    /// What may have been misunderstood, by the key of its setting.
    pub(super) doubts: BTreeMap<String, String>,
}

impl Settings {
    /// In the order in which they were typed, which a list of trials follows.
    pub(crate) fn values_of_n(&self) -> Result<Vec<u64>> {
        let per_decade = self.per_decade.map_or(1, Whole::get);
        let values = self.n.clone().unwrap_or_else(NList::headline).values(per_decade);
        values.map_err(|error| error.at(self.place("n")))
    }

    /// With `strips`, k is their number.
    pub(crate) fn k_rules(&self) -> RuleList {
        match (self.strips, &self.k) {
            (Some(widths), _) => RuleList::of([Rule::fixed(widths.count())]),
            (None, Some(rules)) => rules.clone(),
            (None, None) => RuleList::of([Rule::SQRT]),
        }
    }

    pub(crate) fn unequal_strips(&self) -> Option<StripWidths> {
        self.strips.and_then(StripWidths::if_unequal)
    }

    pub(crate) fn d_rules(&self) -> DRuleList {
        self.d.clone().unwrap_or_else(DRuleList::only_paper)
    }

    /// Those that are named. In a plan, that is all that run.
    pub(crate) fn algorithms(&self) -> BTreeSet<Algorithm> {
        self.algo.as_ref().map_or([Algorithm::A].into(), |list| list.named.clone())
    }

    pub(crate) fn engine(&self) -> Engine {
        self.engine.unwrap_or(Engine::Direct)
    }

    pub(crate) fn orders(&self) -> BTreeSet<Order> {
        self.sizes.order.clone().map_or([Order::Given].into(), |list| list.0)
    }

    pub(crate) fn seed(&self) -> u64 {
        self.seed.map_or(1, Whole::get)
    }

    pub(crate) fn shard(&self) -> Shard {
        self.shard.unwrap_or(Shard::WHOLE)
    }

    /// Names a setting in a message: as its flag, or as its key in the config that gave it.
    pub(crate) fn place(&self, key: &str) -> String {
        match self.config_that_gave(key) {
            Some(config) => format!("{}: {key}", config.display()),
            None => self.origin.spelling.name(key),
        }
    }

    /// Parses a setting that is kept as text.
    pub(crate) fn parse<T>(
        &self,
        key: &str,
        text: &Option<String>,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        text.as_deref().map(parse).transpose().map_err(|error| error.at(self.place(key)))
    }

    /// Where a setting's relative paths start: at the folder of the config that gave it. A link to a
    /// config, such as `/dev/stdin`, is followed, and one that comes through a pipe has no folder.
    pub(super) fn folder_of(&self, key: &str) -> PathBuf {
        let Some(config) = self.config_that_gave(key) else { return PathBuf::new() };
        let file = match config.is_symlink() {
            true => config.canonicalize().unwrap_or_default(),
            false => config.into(),
        };
        file.parent().filter(|_| file.is_file()).unwrap_or(Path::new("")).into()
    }

    fn config_that_gave(&self, key: &str) -> Option<&Path> {
        self.origin.config.as_deref().filter(|_| self.origin.config_keys.contains(key))
    }
}
