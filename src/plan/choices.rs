//! All that a user has chosen for a plan, and the cells that it gives.
//!
//! Every choice arrives as the text of a setting, whether from a flag, a config or the library, and
//! can be written as such a text again. So a plan is checked in one place, and its run TOML always
//! gives the same plan back.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use itertools::{Itertools, iproduct};
use toml::Value;

use super::axis::{Defaults, SeriesKey};
use super::cell::Cell;
use super::grammar::{self, DRule, DRuleList, Rule, RuleList, count, whole_number};
use super::shard::Shard;
use super::sizes::{SizeChoices, recorded_file, set_of_laws, with_files_for_ids};
use super::trial_count::{Counts, Precision, TrialCount};
use crate::algorithms::{Algorithm, SetupError, Version, known_parameter};
use crate::model::{ParamValue, Parameter, Params, StripWidths};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::pool::NAMES;
use crate::support::setting::Setting::{self, Algo, D, K, N, Param};
use crate::support::setting::Spelling;
use crate::support::words::grouped;
use crate::workload::{Engine, Law, Order};

const DEFAULT_TRIALS: u64 = 100;

#[derive(Clone)]
pub(crate) struct Choices {
    /// In the order in which they were typed, which a list of trials follows.
    n: Vec<u64>,
    pub(crate) k: RuleList,
    /// Strips of unequal width. k is then their number.
    pub(crate) strips: Option<StripWidths>,
    pub(crate) d: DRuleList,
    pub(crate) algorithms: BTreeSet<Algorithm>,
    pub(crate) engine: Engine,
    pub(crate) sizes: SizeChoices,
    pub(crate) orders: BTreeSet<Order>,
    pub(crate) parameters: BTreeMap<&'static str, BTreeSet<ParamValue>>,
    /// Which algorithms take those parameters.
    pub(crate) defaults: Defaults,
    /// The command of each algorithm that is a program.
    pub(crate) commands: BTreeMap<Algorithm, String>,
    /// The version of each algorithm that is not built in.
    pub(crate) versions: BTreeMap<Algorithm, Version>,
    /// With a precision, it is the most that are allowed.
    trials: Option<Counts>,
    precision: Option<Precision>,
    pub(crate) seed: u64,
    pub(crate) shard: Shard,
    /// The values of N to each factor of ten, in a range that has no step.
    per_decade: u64,
    /// How errors and warnings about these values name their settings.
    pub(crate) spelling: Spelling,
}

/// The N and k of a cell that is left out, because k > √N leaves it without containers.
pub(super) type SkippedCell = (u64, u64);

/// A setting as a run TOML holds it.
pub(crate) struct WrittenSetting {
    pub(crate) setting: Setting,
    /// The name of a parameter or a program, or the hash of a file.
    pub(crate) name: Option<String>,
    pub(crate) value: Value,
}

impl Choices {
    /// The headline experiment.
    pub(super) fn new(spelling: Spelling) -> Self {
        Self {
            n: (3..=7).map(|exponent| 10u64.pow(exponent)).collect(),
            k: RuleList::of([Rule::SQRT]),
            strips: None,
            d: DRuleList::only_paper(),
            algorithms: [Algorithm::A].into(),
            engine: Engine::Direct,
            sizes: SizeChoices::default(),
            orders: [Order::Given].into(),
            parameters: BTreeMap::new(),
            defaults: Defaults::new(),
            commands: BTreeMap::new(),
            versions: BTreeMap::new(),
            trials: None,
            precision: None,
            seed: 1,
            shard: Shard::WHOLE,
            per_decade: 1,
            spelling,
        }
    }

    /// Reads a setting from its text. It passes over the settings that change no row. It also passes
    /// over the algorithms and the samples, which a plan that will run must find on this machine.
    pub(crate) fn read(&mut self, setting: Setting, text: &str) -> Result<()> {
        self.read_in(Path::new(""), setting, text)
    }

    /// The same for a text whose relative paths start from `folder`.
    pub(super) fn read_in(&mut self, folder: &Path, setting: Setting, text: &str) -> Result<()> {
        let largest_n = self.largest_n();
        match setting {
            Setting::PerDecade => {
                self.per_decade = count(text, limits::CELLS)?;
                self.n = grammar::values_of_n("1e3..1e7", self.per_decade)?;
            }
            Setting::N => self.n = grammar::values_of_n(text, self.per_decade)?,
            Setting::K => {
                self.k = RuleList::parse(text.split(','), largest_n, limits::K)?;
                self.strips = None;
            }
            Setting::Strips => {
                let widths: StripWidths = text.parse()?;
                (self.k, self.strips) =
                    (RuleList::of([Rule::fixed(widths.count())]), widths.if_unequal());
            }
            Setting::D => self.d = DRuleList::parse(text, largest_n)?,
            Setting::Param => {
                let (name, values) = grammar::named_values(text)?;
                Parameter::check_name(&name)?;
                self.parameters.insert(NAMES.keep(&name)?, values);
            }
            Setting::Engine => self.engine = text.parse()?,
            Setting::Widths => self.sizes.widths = set_of_laws(Law::list(text, folder)?)?,
            Setting::Heights => self.sizes.heights = set_of_laws(Law::list(text, folder)?)?,
            Setting::Order if text.trim().eq_ignore_ascii_case("all") => {
                self.orders = BTreeSet::from_iter(Order::ALL.iter().copied())
            }
            Setting::Order => {
                self.orders = text
                    .split(',')
                    .map(str::parse)
                    .process_results(|orders| BTreeSet::from_iter(orders))?
            }
            Setting::Trials => self.trials = Some(Counts::parse(text, &self.n)?),
            Setting::Precision => self.precision = Some(text.parse()?),
            Setting::Seed => self.seed = whole_number(text, 0, u64::MAX)?,
            Setting::Shard => self.shard = text.parse()?,
            _ => {}
        }
        Ok(())
    }

    /// The settings that give these choices again. Frozen: this is the order and the form of a run TOML.
    pub(crate) fn written(&self) -> Vec<WrittenSetting> {
        // TOML's integers stop at 2^63.
        let number =
            |value: u64| i64::try_from(value).map_or(value.to_string().into(), Value::Integer);
        let counts = |counts: Counts| match counts {
            Counts::Same(count) => number(count),
            Counts::ByN(by_n) => Vec::from_iter(by_n.into_values().map(number)).into(),
        };
        let mut plain = vec![
            (
                Setting::N,
                Vec::from_iter(
                    self.n.iter().copied().sorted().collect_vec().into_iter().map(number),
                )
                .into(),
            ),
            match self.strips {
                Some(widths) => (Setting::Strips, widths.as_typed().into()),
                None => (Setting::K, Vec::from_iter(self.k.items()).into()),
            },
            (Setting::D, self.d.items().into()),
            (Setting::Algo, Vec::from_iter(self.algorithms.iter().map(|algo| algo.name())).into()),
            (Setting::Engine, self.engine.name().into()),
        ];
        plain.extend(self.sizes.stored().into_iter().map(|(setting, text)| {
            (setting, if setting.is_switch() { true.into() } else { text.into() })
        }));
        if !self.orders.iter().eq([&Order::Given]) {
            plain.push((Setting::Order, self.orders.iter().join(",").into()));
        }
        match self.trial_count() {
            TrialCount::Fixed(fixed) => plain.push((Setting::Trials, counts(fixed))),
            TrialCount::Precise { precision, cap } => {
                plain.push((Setting::Precision, precision.to_string().into()));
                plain.extend(cap.map(|cap| (Setting::Trials, counts(cap))));
            }
        }
        plain.push((Setting::Seed, number(self.seed)));
        plain.extend(
            (self.shard != Shard::WHOLE).then(|| (Setting::Shard, self.shard.to_string().into())),
        );

        let plain = plain.into_iter().map(|(setting, value)| (setting, None, value));
        let parameters = self.parameters.iter().map(|(&name, values)| {
            (
                Setting::Param,
                Some(name.into()),
                Vec::from_iter(values.iter().map(|it| it.get())).into(),
            )
        });
        let programs = self.commands.iter().map(|(algo, command)| {
            (Setting::Program, Some(algo.name().into()), command.as_str().into())
        });
        let files = self.sizes.stored_files().into_iter();
        let files = files.map(|(hash, path)| (Setting::Files, Some(hash), path.into()));
        let all = plain.chain(parameters).chain(programs).chain(files);
        all.map(|(setting, name, value)| WrittenSetting { setting, name, value }).collect()
    }

    /// The same settings, as a user would type them.
    pub(crate) fn typed(&self) -> Vec<(Setting, String)> {
        with_files_for_ids(self.as_texts(), &Vec::from_iter(self.sizes.contents()), recorded_file)
    }

    /// The written settings, each with its value as a flag would spell it.
    pub(crate) fn as_texts(&self) -> Vec<(Setting, String)> {
        fn text(value: &Value) -> String {
            match value {
                Value::Array(items) => items.iter().map(text).join(","),
                Value::String(text) => text.clone(),
                other => other.to_string(),
            }
        }
        let typed = |WrittenSetting { setting, name, value }| match name {
            Some(name) => (setting, format!("{name}={}", text(&value))),
            None => (setting, text(&value)),
        };
        self.written().into_iter().map(typed).collect()
    }

    pub(crate) fn trial_count(&self) -> TrialCount {
        match self.precision {
            Some(precision) => TrialCount::Precise { precision, cap: self.trials.clone() },
            None => TrialCount::Fixed(self.trials.clone().unwrap_or(Counts::Same(DEFAULT_TRIALS))),
        }
    }

    pub(crate) fn version_of(&self, algo: Algorithm) -> Version {
        self.versions.get(&algo).copied().unwrap_or(Version::NONE)
    }

    pub(super) fn values_of_n(&self) -> &[u64] {
        &self.n
    }

    fn largest_n(&self) -> u64 {
        self.n.iter().copied().max().unwrap_or(1)
    }

    /// The text of `trials` that gives each N at least what it has now, and at least what `text` asks.
    pub(super) fn trials_raised_to(&self, text: &str) -> Result<String> {
        let (TrialCount::Fixed(ours) | TrialCount::Precise { cap: Some(ours), .. }) =
            self.trial_count()
        else {
            refuse!(
                "a pilot sets this run's trials, from its precision; to grow it, run its sweep \
                 again with a tighter {}",
                self.spelling.name(Setting::Precision)
            );
        };
        let wanted = Counts::parse(text, &self.n)?;
        Ok(self.n.iter().map(|&n| ours.at(n).max(wanted.at(n))).join(", "))
    }

    /// Checks that this program has the algorithms, and records their commands, their versions and
    /// the defaults of their parameters.
    pub(crate) fn bind_algorithms(&mut self) -> Result<()> {
        if self.algorithms.is_empty() {
            refuse!("{}: the list is empty; choose an algorithm", self.spelling.name(Algo));
        }
        for &algorithm in &self.algorithms {
            algorithm.definition().ok_or(SetupError::Unregistered(algorithm))?;
            if let Some(program) = algorithm.program() {
                self.commands.insert(algorithm, program.command.clone());
            }
            if !algorithm.is_built_in() {
                self.versions.insert(algorithm, algorithm.version());
            }
        }
        self.bind_parameters().map_err(|error| error.at(self.spelling.name(Param)))
    }

    /// Finds the algorithms that take each parameter, and checks its values against their ranges.
    fn bind_parameters(&mut self) -> Result<()> {
        let Choices { algorithms, parameters, defaults, .. } = self;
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

    /// Every combination of the values of an algorithm's parameters.
    fn params_of(&self, algo: Algorithm) -> Result<Vec<Params>> {
        let mut combinations = vec![Params::DEFAULTS];
        for (&name, values) in &self.parameters {
            let Some(default) = self.defaults.get(&(algo, name)) else { continue };
            self.check_cell_count(combinations.len() * values.len())?;
            let extended = iproduct!(&combinations, values)
                .map(|(params, value)| params.with(name, (value != default).then_some(*value)));
            combinations = extended.collect::<Result<_>>()?;
        }
        Ok(combinations)
    }

    /// Every series of one algorithm at one N.
    pub(crate) fn series_of(
        &self,
        algo: Algorithm,
        n: u64,
    ) -> Result<impl Iterator<Item = SeriesKey>> {
        let (engine, strips) = (self.engine, self.strips);
        let version = self.version_of(algo);
        let (all_sizes, all_params) = (self.sizes.all(self.spelling)?, self.params_of(algo)?);
        let (k_rules, d_rules) = (Vec::from_iter(self.k.rules(n)?), self.d_rules(algo, n)?);
        Ok(iproduct!(all_sizes, &self.orders, all_params, k_rules, d_rules).map(
            move |(sizes, &order, params, k_rule, d_rule)| SeriesKey {
                sizes,
                order,
                algo,
                engine,
                k_rule,
                d_rule,
                params,
                strips,
                version,
            },
        ))
    }

    /// The cells in order, and those that are left out.
    pub(super) fn cells(&self) -> Result<(Vec<Cell>, Vec<SkippedCell>)> {
        let (mut cells, mut skipped) = (Vec::new(), Vec::new());
        for (&algo, &n) in iproduct!(&self.algorithms, &self.n) {
            let all_series = self.series_of(algo, n)?;
            self.check_cell_count(
                all_series.size_hint().0.saturating_add(cells.len() + skipped.len()),
            )?;
            for series in all_series {
                let k = series.k_rule.at(n);
                if series.d_rule == Some(DRule::Paper) && k > n.isqrt() {
                    skipped.push((n, k));
                } else {
                    cells.push(Cell::new(series, n).map_err(|it| it.with_fix(self.spelling))?);
                }
            }
        }
        cells.sort();
        skipped.sort();
        Ok((cells, skipped))
    }

    fn d_rules(&self, algo: Algorithm, n: u64) -> Result<Vec<Option<DRule>>> {
        if !algo.has_containers() {
            return Ok(vec![None]);
        }
        Ok(self.d.rules(n)?.into_iter().map(Some).collect())
    }

    fn check_cell_count(&self, count: usize) -> Result<()> {
        if count as u64 > limits::CELLS {
            let [n, k, d, algo, param] = self.spelling.names([N, K, D, Algo, Param]);
            refuse!(
                "the plan is past the limit of {} cells; list fewer values in {n}, {k}, {d}, {algo} or {param}",
                grouped(limits::CELLS)
            );
        }
        Ok(())
    }

    /// The values of both on every axis, which may give more cells than the two have together. It is
    /// `None` if they ask for their trials in different ways, or no one command could give their sizes.
    pub(super) fn union(&self, other: &Self) -> Option<Self> {
        let trials = match (self.trial_count(), other.trial_count()) {
            (TrialCount::Fixed(Counts::Same(ours)), TrialCount::Fixed(Counts::Same(theirs))) => {
                Some(Counts::Same(ours.max(theirs)))
            }
            (TrialCount::Fixed(ours), TrialCount::Fixed(theirs)) => {
                let mut most = BTreeMap::from_iter(self.n.iter().map(|&n| (n, ours.at(n))));
                for &n in &other.n {
                    most.insert(n, theirs.at(n).max(most.get(&n).copied().unwrap_or(0)));
                }
                Some(Counts::of(most))
            }
            (ours, theirs) if ours == theirs => self.trials.clone(),
            _ => return None,
        };
        let defaults =
            BTreeMap::from_iter(self.defaults.clone().into_iter().chain(other.defaults.clone()));
        let mut parameters = BTreeMap::<_, BTreeSet<_>>::new();
        for (choices, (&(algo, name), &default)) in iproduct!([self, other], &defaults) {
            // A plan that does not list a parameter runs its default.
            let listed = choices.parameters.get(name).cloned().unwrap_or([default].into());
            if choices.algorithms.contains(&algo) {
                parameters.entry(name).or_default().extend(listed);
            }
        }
        Some(Self {
            n: self.n.iter().chain(&other.n).copied().unique().collect(),
            k: self.k.union(&other.k),
            d: self.d.union(&other.d),
            algorithms: BTreeSet::from_iter(self.algorithms.union(&other.algorithms).copied()),
            sizes: self.sizes.union(&other.sizes)?,
            orders: BTreeSet::from_iter(self.orders.union(&other.orders).copied()),
            parameters,
            defaults,
            commands: BTreeMap::from_iter(
                self.commands.clone().into_iter().chain(other.commands.clone()),
            ),
            versions: BTreeMap::from_iter(
                self.versions.clone().into_iter().chain(other.versions.clone()),
            ),
            trials,
            shard: Shard::WHOLE,
            ..self.clone()
        })
    }
}
