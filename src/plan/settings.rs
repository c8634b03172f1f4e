//! A sweep's settings as text, from flags or a config, and the plan that they give.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::builder::PlanBuilder;
use super::config::Config;
use super::grammar::comma_doubt;
use super::rows::Plan;
use crate::algorithms::{Algorithm, Program, registered_programs};
use crate::model::StripWidths;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::setting::{Setting, Spelling};
use crate::support::words::{compact, either, for_shell};
use crate::workload::Engine;

/// Settings as they were typed.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// Each parameter and program has an entry of its own, under its name. Other settings have no name.
    given: BTreeMap<(Setting, String), Given>,
    /// The config that some of them came from.
    pub(super) config: Option<PathBuf>,
}

#[derive(Clone)]
pub(crate) struct Given {
    pub(crate) text: String,
    /// The flag, or the config and its key.
    pub(super) place: String,
}

impl Given {
    pub(crate) fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        parse(&self.text).map_err(|error| error.at(&self.place))
    }
}

impl Settings {
    /// Reads a config or a run TOML.
    pub(crate) fn from_config(path: &Path) -> Result<Self> {
        let config = Config::read(path)?;
        config.check_version(path)?;
        let mut settings = Self { given: BTreeMap::new(), config: Some(path.to_owned()) };
        for (setting, text) in config.settings(path)? {
            settings.insert(setting, text, format!("{}: {}", path.display(), setting.key()))?;
        }
        Ok(settings)
    }

    /// Takes the values of a flag, over any from a config.
    pub(crate) fn set(
        &mut self,
        setting: Setting,
        texts: impl IntoIterator<Item = impl ToString>,
    ) -> Result<()> {
        texts.into_iter().try_for_each(|text| {
            self.insert(setting, text.to_string(), Spelling::Flags.name(setting))
        })
    }

    fn insert(&mut self, setting: Setting, text: String, place: String) -> Result<()> {
        let name = text
            .split('=')
            .next()
            .filter(|_| setting.has_names())
            .unwrap_or("")
            .trim()
            .to_lowercase();
        match self.given.insert((setting, name.clone()), Given { text, place: place.clone() }) {
            Some(earlier) if earlier.place == place => refuse!(
                "{place}: `{name}` is given twice; list its values once, with commas between them"
            ),
            _ => Ok(()),
        }
    }

    /// `strips` takes the place of `k` and `strip_width`. A flag wins over a config, as always.
    pub(crate) fn choose_strips_or_k(&mut self) -> Result<()> {
        for rival in [Setting::K, Setting::StripWidth] {
            let Some((strips, other)) = self.get(Setting::Strips).zip(self.get(rival)) else {
                continue;
            };
            match (
                strips.place == Spelling::Flags.name(Setting::Strips),
                other.place == Spelling::Flags.name(rival),
            ) {
                (true, false) => self.unset(rival),
                (false, true) => self.unset(Setting::Strips),
                _ => refuse!(
                    "{} gives the number and the widths of the strips; drop it, or {}",
                    strips.place,
                    other.place
                ),
            }
        }
        Ok(())
    }

    pub(crate) fn strips(&self) -> Result<Option<StripWidths>> {
        self.parse(Setting::Strips, str::parse)
    }

    pub(crate) fn unset(&mut self, setting: Setting) {
        self.given.retain(|(other, _), _| *other != setting);
    }

    pub(crate) fn get(&self, setting: Setting) -> Option<&Given> {
        self.given.get(&(setting, String::new()))
    }

    pub(crate) fn parse<T>(
        &self,
        setting: Setting,
        parse: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(setting).map(|given| given.parse(parse)).transpose()
    }

    /// A builder with every setting but the algorithms and the sample.
    pub(crate) fn builder(&self) -> Result<PlanBuilder> {
        let mut builder = PlanBuilder::new(Spelling::Flags);
        for (&(setting, _), given) in &self.given {
            given.parse(|text| builder.read(setting, text))?;
        }
        Ok(builder)
    }

    /// The files that a command with these settings reads: the config, the sample and the programs.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        let sample = self.get(Setting::Sample).map(|given| PathBuf::from(&given.text));
        self.config
            .clone()
            .into_iter()
            .chain(sample)
            .chain(registered_programs().flat_map(Program::files))
    }

    pub(crate) fn plan(&self, listener: &dyn Listener) -> Result<Plan> {
        let sample = self.sample(listener)?;
        let mut builder = self.builder()?;
        builder.axes.sample = sample;
        let (algorithms, left_out) = self.runnable_algorithms(&builder)?;
        let mut plan = builder.algorithms(algorithms).build()?;
        for Given { text, place } in
            [Setting::N, Setting::K, Setting::D].into_iter().filter_map(|it| self.get(it))
        {
            plan.warnings.extend(comma_doubt(text).map(|doubt| format!("{place}: {doubt}")));
        }
        plan.warnings.extend(unused_programs(|algo| plan.axes.algorithms.contains(&algo)));
        if !left_out.is_empty() {
            plan.warnings.push(format!("`all` does not include {}", either(left_out)));
        }
        if let Some(Given { place, .. }) = self.get(Setting::D)
            && plan.axes.d.items().next().is_some()
            && plan.cells.iter().all(|cell| cell.d.is_none())
        {
            plan.warnings.push(format!("{place}: {}", unused_d()));
        }
        Ok(plan)
    }

    /// The listed algorithms. Those that only `all` asks for come with `false`.
    pub(crate) fn algorithms(&self) -> Result<BTreeMap<Algorithm, bool>> {
        self.refuse_programs_from_a_file()?;
        let are_unequal = self.strips()?.and_then(StripWidths::if_unequal).is_some();
        // On equal strips, `admissible` would leave half of them empty.
        let is_in_all = |algorithm: &Algorithm| match are_unequal {
            true => algorithm.takes_unequal_strips(),
            false => *algorithm != Algorithm::Admissible,
        };
        let listed = self.parse(Setting::Algo, |text| {
            let mut list = BTreeMap::new();
            for name in text.split(',').map(str::trim) {
                if name.eq_ignore_ascii_case("all") {
                    Algorithm::registered()
                        .filter(is_in_all)
                        .for_each(|algorithm| _ = list.entry(algorithm).or_insert(false));
                } else {
                    list.insert(name.parse()?, true);
                }
            }
            Ok(list)
        })?;
        let programs = registered_programs().map(|program| Algorithm::Other(program.name()));
        Ok(listed.unwrap_or_else(|| {
            programs
                .chain(
                    (!are_unequal || registered_programs().next().is_none())
                        .then_some(Algorithm::A),
                )
                .map(|it| (it, true))
                .collect()
        }))
    }

    /// A config may come from anyone, so only the command line can start a program.
    fn refuse_programs_from_a_file(&self) -> Result<()> {
        let plain = |name: &str| name.trim().to_lowercase().replace('_', "-");
        let is_listed = |name: &str| {
            self.get(Setting::Algo).is_none_or(|list| {
                list.text.split(',').any(|it| [plain(name), "all".into()].contains(&plain(it)))
            })
        };
        for ((setting, name), Given { text, place }) in &self.given {
            if *setting == Setting::Program
                && is_listed(name)
                && registered_programs().all(|it| it.name() != plain(name))
            {
                refuse!(
                    "{place}: no file can start a program; if you trust this one, add --program {}",
                    for_shell(text)
                );
            }
        }
        Ok(())
    }

    /// `all` stands for those that can run the whole plan. Also returns the others, with the reasons.
    fn runnable_algorithms(
        &self,
        PlanBuilder { axes, .. }: &PlanBuilder,
    ) -> Result<(BTreeSet<Algorithm>, Vec<String>)> {
        let (mut runnable, mut left_out) = (BTreeSet::new(), Vec::new());
        for (algorithm, is_named) in self.algorithms()? {
            match algorithm.definition().filter(|_| !is_named) {
                Some(_) if axes.engine == Engine::Leap && !algorithm.leaps() => {
                    left_out.push(format!("`{algorithm}` (it cannot leap)"))
                }
                Some(definition) if axes.n.last() > Some(&definition.max_n) => {
                    left_out.push(format!("`{algorithm}` (N up to {})", compact(definition.max_n)))
                }
                _ => _ = runnable.insert(algorithm),
            }
        }
        Ok((runnable, left_out))
    }
}

/// The warning for a d that no chosen algorithm takes.
pub(crate) fn unused_d() -> String {
    let takers = Algorithm::ALL.iter().filter(|algo| algo.has_containers());
    format!(
        "this is ignored, since only {} would take a d",
        either(takers.map(|it| format!("`{it}`")))
    )
}

/// A warning for each program that the list of algorithms lacks.
pub(crate) fn unused_programs(is_run: impl Fn(Algorithm) -> bool) -> Vec<String> {
    let unused =
        registered_programs().map(Program::name).filter(|name| !is_run(Algorithm::Other(name)));
    unused.map(|name| format!("--program: `{name}` is not run; add it to --algo")).collect()
}
