//! The settings of a sweep, as configs and messages name them.

use std::fmt;
use std::sync::OnceLock;

use super::words::for_shell;

/// Settings are read in this order, since a range of rules is checked against the values of N.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Setting {
    PerDecade,
    N,
    K,
    Strips,
    D,
    Algo,
    Param,
    Program,
    Engine,
    Trials,
    Seed,
    Shard,
    Out,
    Threads,
    Kernel,
    Precision,
    Widths,
    Heights,
    Sample,
    SampleId,
    StripWidth,
    Columns,
    Layout,
    Instance,
    SkipOversize,
    Force,
}

static SPELLING: OnceLock<fn(Setting) -> String> = OnceLock::new();

impl Setting {
    /// The settings that a config may hold, with their keys.
    pub(crate) const KEYS: &[(Self, &str)] = &[
        (Self::N, "n"),
        (Self::PerDecade, "per_decade"),
        (Self::K, "k"),
        (Self::Strips, "strips"),
        (Self::D, "d"),
        (Self::Algo, "algo"),
        (Self::Param, "param"),
        (Self::Program, "program"),
        (Self::Engine, "engine"),
        (Self::Trials, "trials"),
        (Self::Seed, "seed"),
        (Self::Shard, "shard"),
        (Self::Out, "out"),
        (Self::Threads, "threads"),
        (Self::Kernel, "kernel"),
        (Self::Precision, "precision"),
        (Self::Widths, "widths"),
        (Self::Heights, "heights"),
        (Self::Sample, "sample"),
        (Self::SampleId, "sample_id"),
        (Self::StripWidth, "strip_width"),
        (Self::Columns, "columns"),
        (Self::Layout, "layout"),
        (Self::Instance, "instance"),
        (Self::SkipOversize, "skip_oversize"),
    ];

    /// Those that say how a file of rectangles is read.
    pub(crate) const OF_READING: [Self; 5] =
        [Self::StripWidth, Self::Columns, Self::Layout, Self::Instance, Self::SkipOversize];

    /// Whether it can be given several times, as `NAME=VALUE`. A config has a table for it.
    pub(crate) fn has_names(self) -> bool {
        matches!(self, Self::Param | Self::Program)
    }

    /// Whether its flag takes no value. A config gives it `true` or `false`.
    pub(crate) fn is_switch(self) -> bool {
        self == Self::SkipOversize
    }

    /// The setting with a value, as words of a command.
    pub(crate) fn with_value(self, text: &str) -> String {
        if self.is_switch() { self.to_string() } else { format!("{self} {}", for_shell(text)) }
    }

    pub(crate) fn key(self) -> &'static str {
        Self::KEYS.iter().find(|(setting, _)| *setting == self).map_or("force", |(_, key)| key)
    }

    /// Lets the command line have its flags in every message of this process.
    pub(crate) fn spell_with(spelling: fn(Self) -> String) {
        SPELLING.get_or_init(|| spelling);
    }
}

/// The name by which the user knows a setting: that of the library's method, unless
/// [`Setting::spell_with`] has chosen another.
impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (SPELLING.get(), self) {
            (Some(spelling), _) => formatter.write_str(&spelling(*self)),
            (None, Self::Algo) => formatter.write_str("`algorithms`"),
            (None, Self::Param) => formatter.write_str("`parameter`"),
            (None, Self::Out) => formatter.write_str("path"),
            (None, Self::Force) => formatter.write_str("`overwrite`"),
            (None, _) => write!(formatter, "`{}`", self.key()),
        }
    }
}
