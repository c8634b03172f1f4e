//! The axes on which a sweep can vary, other than N, and a series: one choice on each of them.
//!
//! A new axis is defined in these places. First ask whether a parameter would do.
//!
//! | file | change |
//! |---|---|
//! | this one | A field of `SeriesKey`, with its usual value in `PLAIN`, and an `Axis` at the end of `ALL`. |
//! | `plan/settings/mod.rs` | The setting that lists its values. |
//! | `plan/product.rs`, `plan/join.rs` | Its place among the combinations, and how two lists are joined. |
//! | `results/columns.rs` | Its column, before `order`. That makes a new format. |
//!
//! Configs, resuming, merging, pairing, filters and most of the report then follow. The places
//! below do not. Searching for `Order` finds a model for each.
//!
//! | file | what it needs |
//! |---|---|
//! | `plan/builder.rs`, `plan/cell.rs` | The library's setter and getter, and its place in the order of rows. |
//! | `results/frozen_names.rs` | Its words in default file names. |
//! | `report/page/reproduction.rs` | Its flag in the commands on a report's page. |
//! | `report/csv_fields.rs` | A last column of the report's CSV. |
//! | `report/detail.rs`, `report/page/terms.rs` | Whether series that differ on it share a table, and its explanation. |
//! | `report/answer/names.rs`, `plan/comparison.rs` | Any wording of its own, in the answer and in the refusal of a stored row. |
//! | `python/msp_sim/plotting/curves.py` | Whether it may split a figure into panels. |
//! | `python/msp_sim/frames.py` | The type of its column. |

use std::collections::BTreeMap;
use std::fmt;

use itertools::Itertools;

use super::grammar::{DRule, Rule, rule_as_formula, rule_in_symbols};
use crate::algorithms::{Algorithm, FORECAST, Version};
use crate::model::{ParamValue, Params, StripWidths};
use crate::support::command::Flag;
use crate::support::error::Result;
use crate::support::text::{Text, text};
use crate::workload::{Engine, Law, Order, Sizes};

/// A choice on every axis but N. It names a series in plans, rows, reports and file names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SeriesKey {
    pub(crate) sizes: Sizes,
    pub(crate) order: Order,
    pub(crate) algo: Algorithm,
    pub(crate) engine: Engine,
    pub(crate) k_rule: Rule,
    /// For the algorithms that have containers.
    pub(crate) d_rule: Option<DRule>,
    pub(crate) params: Params,
    /// For strips of unequal width.
    pub(crate) strips: Option<StripWidths>,
    /// For an algorithm that is not built in.
    pub(crate) version: Version,
}

/// The default of each parameter of each algorithm. A run TOML records them, so that its plan can
/// be read by a program that lacks the algorithm.
pub(crate) type Defaults = BTreeMap<(Algorithm, &'static str), ParamValue>;

/// One axis: how its values are typed, stored, shown in words and labelled in figures.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    /// Frozen: its name in the trials CSV and the report, and in the hash of a file's name.
    pub(crate) column: &'static str,
    /// Frozen: a series' value in those places. `None` if the series has no value on this axis.
    pub(crate) stored: fn(&SeriesKey) -> Option<String>,
    /// Gives a series the value that `stored` spells.
    pub(crate) parse: fn(&mut SeriesKey, &str) -> Result<()>,
    /// Gives the second series the value of the first.
    copy: fn(&SeriesKey, &mut SeriesKey),
    /// Whether names and listings leave it out where it has its usual value. That keeps the names
    /// of plans that are older than the axis.
    pub(crate) is_optional: bool,
    /// The stored value that goes without saying, if there is one.
    usual: Option<&'static str>,
    /// The settings that give `pack` a series' value at some N. Files stand in them as their ids.
    typed: fn(&SeriesKey, u64) -> Vec<Flag>,
    /// A [brief](Self::brief) value in a message or a heading, for someone who may type it, such as `k = sqrt`.
    shown: fn(&str) -> Text,
    /// A series' value for someone who only reads, such as `k = √N`.
    in_words: fn(&SeriesKey) -> Option<Text>,
    /// What one of its values is called, as in "every law of sizes".
    pub(crate) noun: &'static str,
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
        Self::ORDER,
    ];

    pub(crate) const ALGO: Self = Self {
        column: "algo",
        stored: |series| Some(series.algo.to_string()),
        parse: |series, text| Algorithm::from_stored(text).map(|algo| series.algo = algo),
        copy: |from, to| to.algo = from.algo,
        is_optional: false,
        usual: None,
        typed: |series, _| vec![Flag::new("algo", series.algo)],
        shown: |algo| algo.into(),
        in_words: |series| Some(series.algo.title().into()),
        noun: "algorithm",
        label: |series| Some(series.algo.title().into()),
        scope: Scope::All,
    };

    pub(crate) const ENGINE: Self = Self {
        column: "engine",
        stored: |series| Some(series.engine.to_string()),
        parse: |series, text| text.parse().map(|engine| series.engine = engine),
        copy: |from, to| to.engine = from.engine,
        is_optional: false,
        usual: Some("direct"),
        typed: |series, _| vec![Flag::new("engine", series.engine)],
        shown: |engine| text!("{} engine", engine),
        in_words: |series| Some(text!("the {} engine", series.engine.name())),
        noun: "engine",
        label: |series| Some(Self::ENGINE.shown(series)?.to_string()),
        scope: Scope::All,
    };

    pub(crate) const K: Self = Self {
        column: "k_rule",
        stored: |series| Some(series.k_rule.to_string()),
        parse: |series, text| text.parse().map(|rule| series.k_rule = rule),
        copy: |from, to| to.k_rule = from.k_rule,
        is_optional: false,
        usual: None,
        typed: |series, n| match series.strips {
            Some(_) => Vec::new(),
            None => vec![Flag::new("k", series.k_rule.at(n))],
        },
        shown: |rule| text!("$k = {}$", rule),
        in_words: |series| Some(text!("$k = {}$", rule_in_symbols(series.k_rule))),
        noun: "$k$",
        label: |series| Some(format!("$k = {}$", rule_as_formula(series.k_rule))),
        scope: Scope::All,
    };

    pub(crate) const D: Self = Self {
        column: "d_rule",
        stored: |series| Some(series.d_rule?.to_string()),
        parse: |series, text| {
            series.d_rule = (!text.is_empty()).then(|| text.parse()).transpose()?;
            Ok(())
        },
        copy: |from, to| to.d_rule = from.d_rule,
        is_optional: false,
        usual: Some("paper"),
        typed: |series, _| Vec::from_iter(series.d_rule.map(|rule| Flag::new("d", rule))),
        shown: |rule| text!("$d = {}$", rule),
        in_words: |series| match series.d_rule?.formulas() {
            None => Some(text!("the paper's $d$")),
            Some([symbols, _]) => Some(text!("$d = {}$", symbols)),
        },
        noun: "$d$",
        label: |series| match series.d_rule?.formulas() {
            None => Some("the paper's $d$".into()),
            Some([_, latex]) => Some(format!("$d = {latex}$")),
        },
        scope: Scope::Containers,
    };

    pub(crate) const SIZES: Self = Self {
        column: "sizes",
        stored: |series| Some(series.sizes.to_string()),
        parse: |series, text| text.parse().map(|sizes| series.sizes = sizes),
        copy: |from, to| to.sizes = from.sizes,
        is_optional: true,
        usual: Some("uniform"),
        typed: |series, _| match series.sizes {
            Sizes::Laws { widths, heights } => [("widths", widths), ("heights", heights)]
                .into_iter()
                .filter(|(_, law)| *law != Law::UNIFORM)
                .map(|(key, law)| Flag::new(key, law))
                .collect(),
            Sizes::Sample(id) => vec![Flag::new("sample_id", id.without_kind())],
        },
        shown: |sizes| text!("sizes {}", sizes),
        in_words: |series| {
            Some(Text::from(match series.sizes {
                Sizes::UNIFORM => "uniform sizes".into(),
                Sizes::Laws { widths, heights: Law::UNIFORM } => format!("widths {widths:#}"),
                Sizes::Laws { widths: Law::UNIFORM, heights } => format!("heights {heights:#}"),
                Sizes::Laws { widths, heights } => {
                    format!("widths {widths:#} by heights {heights:#}")
                }
                Sizes::Sample(id) => format!("the sample {}", id.label()),
            }))
        },
        noun: "law of sizes",
        label: |series| {
            Some(match series.sizes {
                Sizes::UNIFORM => "uniform sizes".into(),
                Sizes::Laws { widths, heights } => {
                    widths.as_formula('w').into_iter().chain(heights.as_formula('h')).join(", ")
                }
                Sizes::Sample(id) => format!("sample {}", id.label_in_figure()),
            })
        },
        scope: Scope::All,
    };

    pub(crate) const PARAMS: Self = Self {
        column: "params",
        stored: |series| series.params.text(),
        parse: |series, text| text.parse().map(|params| series.params = params),
        copy: |from, to| to.params = from.params,
        is_optional: true,
        usual: None,
        typed: |series, _| {
            let setting = |(name, value)| Flag::new("param", format!("{name}={value}"));
            series.params.iter().map(setting).collect()
        },
        shown: |params| params.replace(' ', ", ").replace('=', " = ").into(),
        in_words: |series| Self::PARAMS.shown(series),
        noun: "choice of parameters",
        label: |series| Some(Self::PARAMS.shown(series)?.to_string()),
        scope: Scope::Declared,
    };

    pub(crate) const STRIPS: Self = Self {
        column: "strips",
        stored: |series| Some(series.strips?.to_string()),
        parse: |series, text| text.parse().map(|widths| series.strips = Some(widths)),
        copy: |from, to| to.strips = from.strips,
        is_optional: true,
        usual: None,
        typed: |series, _| {
            Vec::from_iter(series.strips.map(|it| Flag::new("strips", it.as_typed())))
        },
        shown: |widths| text!("strips {}", widths),
        in_words: |series| Some(text!("strips of widths {}", series.strips?.as_typed())),
        noun: "set of strips",
        label: |series| Some(Self::STRIPS.shown(series)?.to_string()),
        scope: Scope::All,
    };

    pub(crate) const PROGRAM: Self = Self {
        column: "program",
        stored: |series| series.version.text(),
        parse: |series, text| text.parse().map(|version| series.version = version),
        copy: |from, to| to.version = from.version,
        is_optional: true,
        usual: None,
        // Only the plan knows the program's command.
        typed: |_, _| Vec::new(),
        shown: |version| format!("version {}", Version::shortened(version)).into(),
        in_words: |series| Self::PROGRAM.shown(series),
        noun: "version",
        label: |series| Some(Version::shortened(&series.version.text()?)),
        scope: Scope::Own,
    };

    pub(crate) const ORDER: Self = Self {
        column: "order",
        stored: |series| Some(series.order.to_string()),
        parse: |series, text| text.parse().map(|order| series.order = order),
        copy: |from, to| to.order = from.order,
        is_optional: true,
        usual: Some("given"),
        typed: |series, _| vec![Flag::new("order", series.order)],
        shown: |order| text!("order {}", order),
        in_words: |series| Some(text!("the order {}", series.order.name())),
        noun: "order",
        label: |series| Some(Self::ORDER.shown(series)?.to_string()),
        scope: Scope::All,
    };

    /// Its name in a filter, and in the label of a LaTeX table.
    pub(crate) fn key(&self) -> &'static str {
        self.column.trim_end_matches("_rule")
    }

    /// The second series, with the first one's value on this axis.
    pub(crate) fn copied(&self, from: &SeriesKey, mut to: SeriesKey) -> SeriesKey {
        (self.copy)(from, &mut to);
        to
    }

    /// Whether it is part of the problem that every algorithm is set, as k is.
    pub(crate) fn is_of_problem(&self) -> bool {
        self.scope == Scope::All && *self != Self::ALGO
    }

    pub(crate) fn is_usual_in(&self, series: &SeriesKey) -> bool {
        self.usual.is_some() && (self.stored)(series).as_deref() == self.usual
    }

    /// The stored value, unless it goes without saying.
    pub(crate) fn unusual_value(&self, series: &SeriesKey) -> Option<String> {
        (self.stored)(series).filter(|value| Some(&**value) != self.usual)
    }

    /// The settings, unless the value goes without saying.
    pub(crate) fn typed(&self, series: &SeriesKey, n: u64) -> Vec<Flag> {
        if self.is_usual_in(series) { Vec::new() } else { (self.typed)(series, n) }
    }

    /// The stored value, without the hash of what has a name. A filter takes this too.
    pub(crate) fn brief(&self, series: &SeriesKey) -> Option<String> {
        if *self == Self::SIZES {
            Some(format!("{:#}", series.sizes))
        } else {
            (self.stored)(series)
        }
    }

    pub(crate) fn shown(&self, series: &SeriesKey) -> Option<Text> {
        Some((self.shown)(&self.brief(series)?))
    }

    pub(crate) fn in_words(&self, series: &SeriesKey) -> Option<Text> {
        (self.in_words)(series)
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
        order: Order::Given,
        algo: Algorithm::A,
        engine: Engine::Direct,
        k_rule: Rule::fixed(1),
        d_rule: None,
        params: Params::DEFAULTS,
        strips: None,
        version: Version::NONE,
    };

    /// Whether its rectangles are uniform, and arrive as they are drawn.
    pub(crate) fn has_papers_arrivals(&self) -> bool {
        self.sizes.is_uniform() && self.order == Order::Given
    }

    /// Whether the paper's claims could apply: uniform sizes in random order, equal strips, and the
    /// true N.
    pub(crate) fn is_papers_model(&self) -> bool {
        self.has_papers_arrivals()
            && self.strips.is_none()
            && self.params.get(FORECAST.name).is_none()
    }

    /// A parameter's value, or else its default: the one that the algorithm declares or, if this
    /// program lacks the algorithm, the one on record.
    pub(crate) fn parameter(&self, name: &str, recorded: &Defaults) -> Option<f64> {
        let declared = || Some(self.algo.parameters().iter().find(|it| it.name == name)?.default);
        let on_record = || recorded.iter().find(|(key, _)| **key == (self.algo, name));
        self.params.get(name).or_else(declared).or_else(|| Some(on_record()?.1.get()))
    }

    /// The series without the choices that belong to its algorithm. Series that agree in what is
    /// left solve the same problem.
    pub(crate) fn without_algorithm(self) -> Self {
        let Self { algo, d_rule, params, version, .. } = Self::PLAIN;
        Self { algo, d_rule, params, version, ..self }
    }

    /// The optional axes on which it has an unusual value, with that value.
    pub(crate) fn optional_values(&self) -> impl Iterator<Item = (Axis, String)> {
        let optional = Axis::ALL.iter().filter(|axis| axis.is_optional);
        optional.filter_map(|axis| Some((*axis, axis.unusual_value(self)?)))
    }

    /// Those values at the end of a message, such as `, sizes power:2/uniform, params effort=3`.
    pub(crate) fn unusual_choices(&self) -> String {
        let choice =
            |(axis, _): (Axis, _)| Some(format!(", {} {}", axis.column, axis.brief(self)?));
        self.optional_values().filter_map(choice).collect()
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
