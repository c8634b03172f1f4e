//! The axes on which a sweep can vary, other than N, and a series: one choice on each of them.

use std::fmt;

use itertools::Itertools;

use super::grammar::{DRule, Rule, rule_as_formula};
use crate::algorithms::{Algorithm, FORECAST, ProgramVersion};
use crate::model::{Params, StripWidths};
use crate::support::error::Result;
use crate::support::setting::Setting;
use crate::workload::{Engine, Law, Sizes};

/// A choice on every axis but N. It names a series in plans, rows, reports and file names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SeriesKey {
    pub(crate) sizes: Sizes,
    pub(crate) algo: Algorithm,
    pub(crate) engine: Engine,
    pub(crate) k_rule: Rule,
    /// For the algorithms that have containers.
    pub(crate) d_rule: Option<DRule>,
    pub(crate) params: Params,
    /// For strips of unequal width.
    pub(crate) strips: Option<StripWidths>,
    /// For an algorithm that is a program.
    pub(crate) program: Option<ProgramVersion>,
}

/// One axis: how its values are typed, stored, shown in words and labelled in figures.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    /// Frozen: its name in the trials CSV and the report, and in the hash of a file's name.
    pub(crate) column: &'static str,
    /// Frozen: a series' value in those places. `None` if the series has no value on this axis.
    pub(crate) stored: fn(&SeriesKey) -> Option<String>,
    /// Gives a series the value that `stored` spells.
    pub(crate) parse: fn(&mut SeriesKey, &str) -> Result<()>,
    /// The first format of files that has its column. Those after format 1 are left out of a file
    /// in which they would hold only the usual value.
    pub(crate) first_format: u32,
    /// The stored value that goes without saying, if there is one.
    usual: Option<&'static str>,
    /// The settings that give `pack` a series' value at some N.
    typed: fn(&SeriesKey, u64) -> Vec<(Setting, String)>,
    /// A stored value in a sentence or a heading, such as `k = sqrt`.
    shown: fn(&str) -> String,
    /// A series' value in a figure. Formulas stand between `$` signs.
    label: fn(&SeriesKey) -> Option<String>,
    pub(crate) scope: Scope,
}

/// The algorithms to which an axis applies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// Every algorithm.
    All,
    /// Those with containers. The others do not differ on it, from them or from each other.
    Containers,
    /// Those that declare it. Having no value then means having the default.
    Declared,
    /// Each algorithm apart. A value tells only two forms of one algorithm from each other.
    Own,
}

impl Axis {
    /// Frozen: their order in the report's fields, and in the hash of a file's name.
    pub(crate) const ALL: &[Self] = &[
        Self::ALGO,
        Self::ENGINE,
        Self::K,
        Self::D,
        Self::SIZES,
        Self::PARAMS,
        Self::STRIPS,
        Self::PROGRAM,
    ];

    pub(crate) const ALGO: Self = Self {
        column: "algo",
        stored: |series| Some(series.algo.to_string()),
        parse: |series, text| Algorithm::from_stored(text).map(|algo| series.algo = algo),
        first_format: 1,
        usual: None,
        typed: |series, _| vec![(Setting::Algo, series.algo.to_string())],
        shown: str::to_owned,
        label: |series| Some(series.algo.title().into()),
        scope: Scope::All,
    };

    pub(crate) const ENGINE: Self = Self {
        column: "engine",
        stored: |series| Some(series.engine.to_string()),
        parse: |series, text| text.parse().map(|engine| series.engine = engine),
        first_format: 1,
        usual: Some("direct"),
        typed: |series, _| vec![(Setting::Engine, series.engine.to_string())],
        shown: |engine| format!("{engine} engine"),
        label: |series| Self::ENGINE.shown(series),
        scope: Scope::All,
    };

    pub(crate) const K: Self = Self {
        column: "k_rule",
        stored: |series| Some(series.k_rule.to_string()),
        parse: |series, text| text.parse().map(|rule| series.k_rule = rule),
        first_format: 1,
        usual: None,
        typed: |series, n| match series.strips {
            Some(_) => Vec::new(),
            None => vec![(Setting::K, series.k_rule.at(n).to_string())],
        },
        shown: |rule| format!("k = {rule}"),
        label: |series| Some(format!("$k = {}$", rule_as_formula(&series.k_rule.to_string()))),
        scope: Scope::All,
    };

    pub(crate) const D: Self = Self {
        column: "d_rule",
        stored: |series| Some(series.d_rule?.to_string()),
        parse: |series, text| {
            series.d_rule = (!text.is_empty()).then(|| text.parse()).transpose()?;
            Ok(())
        },
        first_format: 1,
        usual: Some("paper"),
        typed: |series, _| Vec::from_iter(series.d_rule.map(|rule| (Setting::D, rule.to_string()))),
        shown: |rule| format!("d = {rule}"),
        label: |series| match series.d_rule? {
            DRule::Paper => Some("the paper's $d$".into()),
            DRule::Custom(rule) => Some(format!("$d = {}$", rule_as_formula(&rule.to_string()))),
        },
        scope: Scope::Containers,
    };

    pub(crate) const SIZES: Self = Self {
        column: "sizes",
        stored: |series| Some(series.sizes.to_string()),
        parse: |series, text| text.parse().map(|sizes| series.sizes = sizes),
        first_format: 2,
        usual: Some("uniform"),
        typed: |series, _| match series.sizes {
            Sizes::Laws { widths, heights } => {
                [(Setting::Widths, widths), (Setting::Heights, heights)]
                    .into_iter()
                    .filter(|(_, law)| *law != Law::UNIFORM)
                    .map(|(setting, law)| (setting, law.to_string()))
                    .collect()
            }
            // Only the plan knows the sample's file.
            Sizes::Sample(_) => Vec::new(),
        },
        shown: |sizes| format!("sizes {sizes}"),
        label: |series| {
            Some(match series.sizes {
                Sizes::UNIFORM => "uniform sizes".into(),
                Sizes::Laws { widths, heights } => {
                    widths.as_formula('w').into_iter().chain(heights.as_formula('h')).join(", ")
                }
                Sizes::Sample(id) => format!("sample {:.8}", id.to_string()),
            })
        },
        scope: Scope::All,
    };

    pub(crate) const PARAMS: Self = Self {
        column: "params",
        stored: |series| series.params.text(),
        parse: |series, text| text.parse().map(|params| series.params = params),
        first_format: 3,
        usual: None,
        typed: |series, _| {
            let setting = |(name, value)| (Setting::Param, format!("{name}={value}"));
            series.params.iter().map(setting).collect()
        },
        shown: |params| params.replace(' ', ", ").replace('=', " = "),
        label: |series| Self::PARAMS.shown(series),
        scope: Scope::Declared,
    };

    pub(crate) const STRIPS: Self = Self {
        column: "strips",
        stored: |series| Some(series.strips?.to_string()),
        parse: |series, text| text.parse().map(|widths| series.strips = Some(widths)),
        first_format: 3,
        usual: None,
        typed: |series, _| Vec::from_iter(series.strips.map(|it| (Setting::Strips, it.as_typed()))),
        shown: |widths| format!("strips {widths}"),
        label: |series| Self::STRIPS.shown(series),
        scope: Scope::All,
    };

    pub(crate) const PROGRAM: Self = Self {
        column: "program",
        stored: |series| Some(series.program?.to_string()),
        parse: |series, text| text.parse().map(|version| series.program = Some(version)),
        first_format: 3,
        usual: None,
        // Only the plan knows the program's command.
        typed: |_, _| Vec::new(),
        shown: |version| format!("version {version:.7}"),
        label: |series| Some(format!("{:.7}", series.program?.to_string())),
        scope: Scope::Own,
    };

    pub(crate) fn is_optional(&self) -> bool {
        self.first_format > 1
    }

    pub(crate) fn is_usual_in(&self, series: &SeriesKey) -> bool {
        self.usual.is_some() && (self.stored)(series).as_deref() == self.usual
    }

    /// The stored value, unless it goes without saying.
    pub(crate) fn unusual_value(&self, series: &SeriesKey) -> Option<String> {
        (self.stored)(series).filter(|value| Some(&**value) != self.usual)
    }

    /// The settings, unless the value goes without saying.
    pub(crate) fn typed(&self, series: &SeriesKey, n: u64) -> Vec<(Setting, String)> {
        if self.is_usual_in(series) { Vec::new() } else { (self.typed)(series, n) }
    }

    pub(crate) fn shown(&self, series: &SeriesKey) -> Option<String> {
        Some((self.shown)(&(self.stored)(series)?))
    }

    pub(crate) fn label(&self, series: &SeriesKey) -> Option<String> {
        (self.label)(series)
    }
}

impl PartialEq for Axis {
    fn eq(&self, other: &Self) -> bool {
        self.column == other.column
    }
}

impl SeriesKey {
    /// Algorithm A in one strip, with the default on every optional axis.
    pub(crate) const PLAIN: Self = Self {
        sizes: Sizes::UNIFORM,
        algo: Algorithm::A,
        engine: Engine::Direct,
        k_rule: Rule::fixed(1),
        d_rule: None,
        params: Params::DEFAULTS,
        strips: None,
        program: None,
    };

    /// Whether the paper's claims could apply: uniform sizes, equal strips, and the true N.
    pub(crate) fn is_papers_model(&self) -> bool {
        self.sizes.is_uniform() && self.strips.is_none() && self.params.get(FORECAST.name).is_none()
    }

    /// The series without the choices that belong to its algorithm. Series that agree in what is
    /// left solve the same problem.
    pub(crate) fn without_algorithm(self) -> Self {
        let Self { algo, d_rule, params, program, .. } = Self::PLAIN;
        Self { algo, d_rule, params, program, ..self }
    }

    /// The optional axes on which it has an unusual value, with that value.
    pub(crate) fn optional_values(&self) -> impl Iterator<Item = (Axis, String)> {
        let optional = Axis::ALL.iter().filter(|axis| axis.is_optional());
        optional.filter_map(|axis| Some((*axis, axis.unusual_value(self)?)))
    }

    /// Those values at the end of a message, such as `, sizes power:2/uniform, params effort=3`.
    pub(crate) fn unusual_choices(&self) -> String {
        self.optional_values().map(|(axis, value)| format!(", {} {value}", axis.column)).collect()
    }
}

/// Each axis as the trials CSV spells it.
impl serde::Serialize for SeriesKey {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        serializer.collect_map(Axis::ALL.iter().map(|axis| (axis.column, (axis.stored)(self))))
    }
}

/// For messages.
impl fmt::Display for SeriesKey {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rules = [Axis::K, Axis::D].iter().filter_map(|axis| axis.shown(self)).join(", ");
        let Self { algo, engine, .. } = self;
        write!(formatter, "algo {algo}, {rules}, engine {engine}{}", self.unusual_choices())
    }
}
