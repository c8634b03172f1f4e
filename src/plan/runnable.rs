//! Turns settings into a plan that can run here: it finds their algorithms, and warns of those
//! settings that will have no effect.

use std::path::PathBuf;

use super::grammar::AlgorithmList;
use super::settings::Settings;
use super::sizes::SizeChoices;
use super::states::Plan;
use crate::algorithms::{Algorithm, Program, registered_programs};
use crate::support::command::for_shell;
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::words::either;

impl Settings {
    /// Checks every setting, and reads the samples and the tables.
    pub(crate) fn into_plan(mut self, listener: &dyn Listener) -> Result<Plan> {
        let mut sizes = self.size_choices()?;
        let samples = self.read_user_files(&mut sizes, listener)?;
        let distributions = sizes.bind(&samples, self.origin.spelling)?;
        let doubts = self.origin.doubts.iter();
        let mut warnings =
            Vec::from_iter(doubts.map(|(key, doubt)| format!("{}: {doubt}", self.place(key))));
        warnings.extend(self.choose_algorithms(&sizes)?);
        let mut plan = Plan::new(self, sizes, distributions)?;
        plan.warnings.extend(warnings);
        let settings = &plan.stored.settings;
        if settings.d_rules().items() != ["paper"]
            && plan.stored.cells.iter().all(|it| it.d.is_none())
        {
            plan.warnings.push(format!("{}: {}", settings.place("d"), unused_d()));
        }
        Ok(plan)
    }

    /// Names every algorithm that is to run. Returns warnings about those that are not.
    pub(crate) fn choose_algorithms(&mut self, sizes: &SizeChoices) -> Result<Vec<String>> {
        self.refuse_programs_from_a_file()?;
        let list = self.algo.clone().unwrap_or_else(|| self.default_algorithms());
        for algorithm in &list.named {
            algorithm.name().parse::<Algorithm>().map_err(|error| error.at(self.place("algo")))?;
        }
        let mut warnings = Vec::new();
        for name in registered_programs().map(Program::name) {
            if !list.contains(Algorithm::Other(name)) {
                warnings.push(format!("--program: `{name}` is not run; add it to --algo"));
            }
        }
        self.algo = Some(list);
        warnings.extend(self.spell_out_all(sizes)?);
        Ok(warnings)
    }

    /// The programs, and Algorithm A unless it cannot run beside them.
    fn default_algorithms(&self) -> AlgorithmList {
        let mut list =
            AlgorithmList::of(registered_programs().map(|it| Algorithm::Other(it.name())));
        if list.named.is_empty() || self.unequal_strips().is_none() {
            list.named.insert(Algorithm::A);
        }
        list
    }

    /// A config may come from anyone, so only the command line can start a program.
    fn refuse_programs_from_a_file(&self) -> Result<()> {
        for (name, command) in &self.program {
            let algorithm =
                Algorithm::from_stored(name).map_err(|it| it.at(self.place("program")))?;
            let is_listed = self.algo.as_ref().is_none_or(|list| list.contains(algorithm));
            if is_listed && algorithm.program().is_none() {
                refuse!(
                    "{}: no file can start a program; if you trust this one, add --program {}",
                    self.place("program"),
                    for_shell(&format!("{name}={command}"))
                );
            }
        }
        Ok(())
    }

    /// The files that a command with these settings reads, besides its samples and tables: the
    /// config and the programs.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        let programs = registered_programs().flat_map(Program::files);
        self.origin.config.clone().into_iter().chain(programs).collect()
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
