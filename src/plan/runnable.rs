//! Turns settings into a plan that can run here: it finds their algorithms, and warns of those
//! settings that will have no effect.

use std::collections::{BTreeMap, BTreeSet};

use super::choices::Choices;
use super::grammar::{comma_doubt, thousands_doubt};
use super::settings::{Given, Settings};
use super::states::Plan;
use crate::algorithms::{Algorithm, Program, registered_programs};
use crate::model::StripWidths;
use crate::support::command::for_shell;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::setting::Setting;
use crate::support::words::{compact, either};
use crate::workload::Engine;

impl Settings {
    /// Checks every setting, and reads the samples and the tables.
    pub(crate) fn plan(&self, listener: &dyn Listener) -> Result<Plan> {
        let mut choices = self.choices()?;
        let samples = self.read_user_files(&mut choices, listener)?;
        let (algorithms, left_out) = self.runnable_algorithms(&choices)?;
        choices.algorithms = algorithms;
        let mut plan = Plan::new(choices, &samples)?;
        for Given { text, place } in
            [Setting::N, Setting::K, Setting::D].into_iter().filter_map(|it| self.get(it))
        {
            plan.warnings.extend(comma_doubt(text).map(|doubt| format!("{place}: {doubt}")));
        }
        if let Some(Given { text, place }) = self.get(Setting::D) {
            plan.warnings.extend(thousands_doubt(text).map(|doubt| format!("{place}: {doubt}")));
        }
        // Trials mostly fall as N rises, so `500,100` is plainly a list, and `1,500` is not.
        let rises =
            |text: &str| text.split(',').take(2).map(|it| it.parse::<u64>().ok()).is_sorted();
        if let Some(Given { text, place }) = self.get(Setting::Trials).filter(|it| rises(&it.text))
        {
            plan.warnings.extend(comma_doubt(text).map(|doubt| format!("{place}: {doubt}")));
        }
        plan.warnings
            .extend(unused_programs(|algo| plan.stored.choices.algorithms.contains(&algo)));
        if !left_out.is_empty() {
            plan.warnings.push(format!("`all` does not include {}", either(left_out)));
        }
        if let Some(Given { place, .. }) = self.get(Setting::D)
            && plan.stored.choices.d.items() != ["paper"]
            && plan.stored.cells.iter().all(|cell| cell.d.is_none())
        {
            plan.warnings.push(format!("{place}: {}", unused_d()));
        }
        Ok(plan)
    }

    /// The listed algorithms. Those that only `all` asks for come with `false`.
    pub(crate) fn algorithms(&self) -> Result<BTreeMap<Algorithm, bool>> {
        self.refuse_programs_from_a_file()?;
        let are_unequal = self.strips()?.and_then(StripWidths::if_unequal).is_some();
        // On equal strips, `admissible` would leave half of them empty. A command with `all` must
        // keep its rows and its file's name, so the algorithms with a linear program are not in it.
        let is_in_all = |algorithm: &Algorithm| match are_unequal {
            true => algorithm.takes_unequal_strips(),
            false => !matches!(
                algorithm,
                Algorithm::Admissible | Algorithm::LpBound | Algorithm::StoreysLp
            ),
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
    fn runnable_algorithms(&self, choices: &Choices) -> Result<(BTreeSet<Algorithm>, Vec<String>)> {
        let (mut runnable, mut left_out) = (BTreeSet::new(), Vec::new());
        for (algorithm, is_named) in self.algorithms()? {
            match algorithm.definition().filter(|_| !is_named) {
                Some(_) if choices.engine == Engine::Leap && !algorithm.leaps() => {
                    left_out.push(format!("`{algorithm}` (it cannot leap)"))
                }
                Some(definition) if choices.largest_n() > definition.max_n => {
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
