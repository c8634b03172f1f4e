//! Turns settings into a plan that can run here: it finds their algorithms, and warns of those
//! settings that will have no effect.

use super::all_algorithms::ListedAlgorithms;
use super::grammar::comma_doubt;
use super::settings::{Given, Settings};
use super::states::Plan;
use crate::algorithms::{Algorithm, Program, registered_programs};
use crate::model::StripWidths;
use crate::support::command::for_shell;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::setting::Setting;
use crate::support::words::either;

impl Settings {
    /// Checks every setting, and reads the samples and the tables.
    pub(crate) fn plan(&self, listener: &dyn Listener) -> Result<Plan> {
        let mut choices = self.choices()?;
        let samples = self.read_user_files(&mut choices, listener)?;
        let listed = self.algorithms()?;
        let left_out = listed.choose_for(&mut choices)?;
        let mut plan = Plan::new(choices, &samples)?;
        for Given { text, place, .. } in
            [Setting::N, Setting::K, Setting::D].into_iter().filter_map(|it| self.get(it))
        {
            plan.warnings.extend(comma_doubt(text).map(|doubt| format!("{place}: {doubt}")));
        }
        // Trials mostly fall as N rises, so `500,100` is plainly a list, and `1,500` is not.
        let rises =
            |text: &str| text.split(',').take(2).map(|it| it.parse::<u64>().ok()).is_sorted();
        if let Some(Given { text, place, .. }) =
            self.get(Setting::Trials).filter(|it| rises(&it.text))
        {
            plan.warnings.extend(comma_doubt(text).map(|doubt| format!("{place}: {doubt}")));
        }
        plan.warnings.extend(unused_programs(&listed));
        plan.warnings.extend(left_out);
        plan.warnings.extend(self.warnings.clone());
        if let Some(Given { place, .. }) = self.get(Setting::D)
            && plan.stored.choices.d.items() != ["paper"]
            && plan.stored.cells.iter().all(|cell| cell.d.is_none())
        {
            plan.warnings.push(format!("{place}: {}", unused_d()));
        }
        Ok(plan)
    }

    pub(crate) fn algorithms(&self) -> Result<ListedAlgorithms> {
        self.refuse_programs_from_a_file()?;
        let mut listed = ListedAlgorithms::default();
        if let Some(given) = self.get(Setting::Algo) {
            for name in given.text.split(',').map(str::trim) {
                if name.eq_ignore_ascii_case("all") {
                    listed.has_all = true;
                } else {
                    listed.named.insert(name.parse().map_err(|it: Error| it.at(&given.place))?);
                }
            }
            return Ok(listed);
        }
        listed.named.extend(registered_programs().map(|program| Algorithm::Other(program.name())));
        let are_unequal = self.strips()?.and_then(StripWidths::if_unequal).is_some();
        if listed.named.is_empty() || !are_unequal {
            listed.named.insert(Algorithm::A);
        }
        Ok(listed)
    }

    /// A config may come from anyone, so only the command line can start a program.
    fn refuse_programs_from_a_file(&self) -> Result<()> {
        let plain = |name: &str| name.trim().to_lowercase().replace('_', "-");
        let is_listed = |name: &str| {
            self.get(Setting::Algo).is_none_or(|list| {
                list.text.split(',').any(|it| [plain(name), "all".into()].contains(&plain(it)))
            })
        };
        for ((setting, name), Given { text, place, .. }) in &self.given {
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
pub(crate) fn unused_programs(listed: &ListedAlgorithms) -> Vec<String> {
    let unused = registered_programs()
        .map(Program::name)
        .filter(|name| !listed.contains(Algorithm::Other(name)));
    unused.map(|name| format!("--program: `{name}` is not run; add it to --algo")).collect()
}
