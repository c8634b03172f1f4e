//! The settings of a sweep, as configs and messages name them.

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
    Order,
    Sample,
    SampleId,
    /// The path of each table and named sample, by its hash. Only a run TOML has it.
    Files,
    StripWidth,
    Columns,
    Layout,
    Instance,
    SkipOversize,
    Force,
}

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
        (Self::Order, "order"),
        (Self::Sample, "sample"),
        (Self::SampleId, "sample_id"),
        (Self::Files, "files"),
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
        matches!(self, Self::Param | Self::Program | Self::Sample | Self::Files)
    }

    /// Whether its flag takes no value. A config gives it `true` or `false`.
    pub(crate) fn is_switch(self) -> bool {
        self == Self::SkipOversize
    }

    pub(crate) fn key(self) -> &'static str {
        Self::KEYS.iter().find(|(setting, _)| *setting == self).map_or("force", |(_, key)| key)
    }
}

/// How a message names a setting. Whoever will show the message chooses.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spelling {
    /// As the command line does, such as `--force`.
    Flags,
    /// As the library does, such as `overwrite`.
    Methods,
}

impl Spelling {
    pub(crate) fn name(self, setting: Setting) -> String {
        match (self, setting) {
            (Self::Flags, _) => format!("--{}", setting.key().replace('_', "-")),
            (Self::Methods, Setting::Algo) => "`algorithms`".into(),
            (Self::Methods, Setting::Param) => "`parameter`".into(),
            (Self::Methods, Setting::Order) => "`orders`".into(),
            (Self::Methods, Setting::Sample) => "`samples`".into(),
            (Self::Methods, Setting::Out) => "path".into(),
            (Self::Methods, Setting::Force) => "`overwrite`".into(),
            (Self::Methods, _) => format!("`{}`", setting.key()),
        }
    }

    pub(crate) fn names<const COUNT: usize>(self, settings: [Setting; COUNT]) -> [String; COUNT] {
        settings.map(|setting| self.name(setting))
    }
}
