//! Builds a plan from typed values, or from the text that flags and configs share.

use itertools::Itertools;

use super::axes::Axes;
use super::grammar::{self, Rule, RuleList, count, whole_number};
use super::rows::{Plan, Precision, TrialCount};
use super::shard::Shard;
use crate::algorithms::{Algorithm, SetupError, known_parameter};
use crate::model::{ParamValue, Parameter, Params, StripWidths};
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::pool::NAMES;
use crate::support::setting::{Setting, Spelling};
use crate::workload::{Engine, Law};

const DEFAULT_TRIALS: u64 = 100;

/// Collects the choices for a [`Plan`]. Each list is an axis, and every combination is a cell.
///
/// A value that cannot be used is reported by [`build`](Self::build).
#[derive(Clone)]
#[must_use]
pub struct PlanBuilder {
    pub(crate) axes: Axes,
    trials: Option<u64>,
    precision: Option<Precision>,
    seed: u64,
    shard: Shard,
    /// For ranges of N in text.
    per_decade: u64,
    first_mistake: Option<String>,
}

impl PlanBuilder {
    pub(super) fn new(spelling: Spelling) -> Self {
        let axes = Axes {
            n: (3..=7).map(|exponent| 10u64.pow(exponent)).collect(),
            k: RuleList::of([Rule::SQRT]),
            d: RuleList::of([]),
            paper_d: true,
            strips: None,
            algorithms: [Algorithm::A].into(),
            engine: Engine::Direct,
            widths: [Law::UNIFORM].into(),
            heights: [Law::UNIFORM].into(),
            sample: None,
            parameters: Default::default(),
            defaults: Default::default(),
            programs: Default::default(),
            spelling,
        };
        Self {
            axes,
            trials: None,
            precision: None,
            seed: 1,
            shard: Shard::WHOLE,
            per_decade: 1,
            first_mistake: None,
        }
    }

    /// The numbers of rectangles.
    pub fn n(self, values: impl IntoIterator<Item = u64>) -> Self {
        self.with(Setting::N, &listed(values))
    }

    /// The rules for the number of strips.
    pub fn k(self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.with(Setting::K, &listed(rules))
    }

    /// The relative width of each strip, in place of k equal ones. The widest is the paper's 1.
    pub fn strips(self, widths: impl IntoIterator<Item = f64>) -> Self {
        self.with(Setting::Strips, &listed(widths))
    }

    /// The rules for the number of containers, in place of the paper's.
    pub fn d(self, rules: impl IntoIterator<Item = Rule>) -> Self {
        self.with(Setting::D, &listed(rules))
    }

    /// The algorithms. One of your own must be [registered](Algorithm::register) first.
    pub fn algorithms(mut self, algorithms: impl IntoIterator<Item = Algorithm>) -> Self {
        self.axes.algorithms = algorithms.into_iter().collect();
        self
    }

    /// The values of one parameter, for the algorithms that declare it.
    pub fn parameter(self, name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(Setting::Param, &format!("{name}={}", listed(values)))
    }

    /// The laws of widths.
    pub fn widths(self, laws: impl IntoIterator<Item = Law>) -> Self {
        self.with(Setting::Widths, &listed(laws))
    }

    /// The laws of heights.
    pub fn heights(self, laws: impl IntoIterator<Item = Law>) -> Self {
        self.with(Setting::Heights, &listed(laws))
    }

    /// How each trial is carried out.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.axes.engine = engine;
        self
    }

    /// The trials in each cell. With a precision, it is the most that are allowed.
    pub fn trials(self, count: u64) -> Self {
        self.with(Setting::Trials, &count.to_string())
    }

    /// Gives each N the trials that keep its 95% intervals within this many percent of the mean.
    pub fn precision(self, percent: f64) -> Self {
        self.with(Setting::Precision, &format!("{percent}%"))
    }

    /// The seed of the random rectangles.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Keeps only part `number`, from 1, of `count` equal parts.
    pub fn shard(self, number: u64, count: u64) -> Self {
        self.with(Setting::Shard, &format!("{number}/{count}"))
    }

    /// Checks the choices, and lists the cells.
    ///
    /// # Errors
    /// A value is out of range, an algorithm cannot run a cell, or the plan is past a limit.
    pub fn build(mut self) -> Result<Plan> {
        if let Some(mistake) = self.first_mistake {
            return Err(Error::Input(mistake));
        } else if self.axes.algorithms.is_empty() {
            refuse!(
                "{}: the list is empty; choose an algorithm",
                self.axes.spelling.name(Setting::Algo)
            );
        }
        for algorithm in &self.axes.algorithms {
            algorithm.definition().ok_or(SetupError::Unregistered(*algorithm))?;
            if let Some(program) = algorithm.program() {
                self.axes.programs.insert(*algorithm, (program.command.clone(), program.version()));
            }
        }
        self.bind_parameters()
            .map_err(|error| error.at(self.axes.spelling.name(Setting::Param)))?;
        let plan = self.build_as_stored()?;
        plan.cells.iter().try_for_each(|cell| cell.setup().map(drop))?;
        Ok(plan)
    }

    /// For a plan from a run TOML. It needs neither the sample's file nor the algorithms' code.
    pub(crate) fn build_as_stored(self) -> Result<Plan> {
        let trials = match self.precision {
            Some(precision) => TrialCount::Precise { precision, cap: self.trials },
            None => TrialCount::Fixed(self.trials.unwrap_or(DEFAULT_TRIALS)),
        };
        Plan::new(self.axes, trials, self.seed, self.shard)
    }

    /// Finds the algorithms that take each parameter, and checks its values against their ranges.
    pub(crate) fn bind_parameters(&mut self) -> Result<()> {
        let Axes { algorithms, parameters, defaults, .. } = &mut self.axes;
        let algorithms = Vec::from_iter(algorithms.iter().copied());
        for (&name, values) in &*parameters {
            known_parameter(name, &algorithms)?;
            for &algorithm in &algorithms {
                let Some(declared) = algorithm.parameters().into_iter().find(|it| it.name == name)
                else {
                    continue;
                };
                values
                    .iter()
                    .try_for_each(|value| declared.set(value.get(), Params::DEFAULTS).map(drop))?;
                defaults.insert((algorithm, name), ParamValue::new(declared.default)?);
            }
        }
        Ok(())
    }

    /// Reads a setting from its text. It passes over the algorithms, the sample, and the settings
    /// that change no row: what those mean depends on who is reading.
    pub(crate) fn read(&mut self, setting: Setting, text: &str) -> Result<()> {
        let axes = &mut self.axes;
        let largest_n = axes.n.last().copied().unwrap_or(1);
        let is_paper = |item: &str| item.trim().eq_ignore_ascii_case("paper");
        let laws = || text.split(',').map(str::parse).collect::<Result<_>>();
        match setting {
            Setting::PerDecade => {
                self.per_decade = count(text, limits::CELLS)?;
                axes.n = grammar::values_of_n("1e3..1e7", self.per_decade)?;
            }
            Setting::N => axes.n = grammar::values_of_n(text, self.per_decade)?,
            Setting::K => {
                axes.k = RuleList::parse(text.split(','), largest_n, limits::K)?;
                axes.strips = None;
            }
            Setting::Strips => {
                let widths: StripWidths = text.parse()?;
                (axes.k, axes.strips) =
                    (RuleList::of([Rule::fixed(widths.count())]), widths.if_unequal());
            }
            Setting::D => {
                let custom = text.split(',').filter(|item| !is_paper(item));
                axes.d = RuleList::parse(custom, largest_n, limits::D)?;
                axes.paper_d = text.split(',').any(is_paper);
            }
            Setting::Param => {
                let (name, values) = grammar::named_values(text)?;
                Parameter::check_name(&name)?;
                axes.parameters.insert(NAMES.keep(&name)?, values);
            }
            Setting::Engine => axes.engine = text.parse()?,
            Setting::Widths => axes.widths = laws()?,
            Setting::Heights => axes.heights = laws()?,
            Setting::Trials => self.trials = Some(count(text, limits::ROWS)?),
            Setting::Precision => self.precision = Some(text.parse()?),
            Setting::Seed => self.seed = whole_number(text, 0, u64::MAX)?,
            Setting::Shard => self.shard = text.parse()?,
            _ => {}
        }
        Ok(())
    }

    /// Typed values go through their text too, so that a plan is checked in one place, and can
    /// always be written to a run TOML and read back.
    fn with(mut self, setting: Setting, text: &str) -> Self {
        if let Err(mistake) = self.read(setting, text) {
            self.first_mistake
                .get_or_insert(mistake.at(self.axes.spelling.name(setting)).to_string());
        }
        self
    }
}

fn listed(values: impl IntoIterator<Item = impl ToString>) -> String {
    values.into_iter().map(|value| value.to_string()).join(", ")
}
