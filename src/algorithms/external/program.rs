//! A program as an algorithm: its idle copies, and the trials that are handed to them.

use std::fmt;
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::sync::Mutex;

use super::caller;
use super::code_hash;
use super::dialogue::{self, Greeting};
use super::launcher::{FirstStart, Launcher, ProgramOptions};
use super::process::Process;
use super::trial::ProgramTrial;
use crate::algorithms::any_method::{AnyMethod, Kind, PackInput};
use crate::algorithms::version::{TimeLimits, Version};
use crate::model::{Checked, Packing, Parameter, Problem, Rectangle, Simulated};
use crate::support::error::Result;
use crate::support::events::SharedListener;
use crate::support::lock::locked;
use crate::support::monitor::Progress;
use crate::workload::Draws;

/// The first rectangles of a strict trial are sent one at a time, to check that the program is
/// online. A round trip takes so long that the others are sent ahead.
const SENT_ONE_AT_A_TIME: usize = 10_000;

/// The method of an algorithm that `--program` has added.
pub struct Program {
    launcher: Launcher,
    pub(crate) command: String,
    greeting: Greeting,
    version: Version,
    /// The copies that are between trials. There is at most one copy for each worker thread.
    idle: Mutex<Vec<Process>>,
}

impl Program {
    /// Finds its version, and starts one copy, to hear what the program is.
    pub(super) fn start(
        name: &'static str,
        command: &str,
        options: ProgramOptions,
        listener: SharedListener,
    ) -> Result<Self> {
        let launcher = Launcher::new(name, command, options, listener)?;
        let FirstStart { process, greeting, answers } = launcher.start_first()?;
        Ok(Self {
            version: Version { code: NonZeroU64::new(launcher.code), answers },
            launcher,
            command: command.trim().into(),
            greeting,
            idle: Mutex::new(vec![process]),
        })
    }

    pub(crate) fn name(&self) -> &'static str {
        self.launcher.name
    }

    pub(crate) fn version(&self) -> Version {
        self.version
    }

    pub(crate) fn version_with_patience(&self) -> Result<Version> {
        // An idle copy may hold a lock that the next one needs.
        self.finish()?;
        let answers = self.launcher.answers(Vec::new(), TimeLimits::PATIENT)?;
        Ok(Version { answers, ..self.version })
    }

    pub(crate) fn options(&self) -> &ProgramOptions {
        &self.launcher.options
    }

    /// The files that its command names, and the executable that runs it.
    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> {
        let words = &self.launcher.words;
        let named = words.iter().filter_map(|word| code_hash::named_file(word));
        named.chain(code_hash::on_the_path(&words[0]))
    }

    /// Packs and checks the rectangles. An online program gets the first `one_at_a_time` singly.
    fn pack_in_a_copy(
        &self,
        problem: &Problem,
        rectangles: &[Rectangle],
        one_at_a_time: usize,
        progress: Progress,
    ) -> Result<Checked> {
        let (greeting, ProgramOptions { timeout, caller_file, .. }) =
            (&self.greeting, self.options());
        let mut trial =
            ProgramTrial { greeting, problem, rectangles, one_at_a_time, timeout: *timeout };
        if let Some(file) = caller_file {
            caller::hand_over(&trial, file, self.launcher.listener)?;
            // The package has shown the class one rectangle at a time already.
            trial.one_at_a_time = 0;
        }
        let idle = locked(&self.idle).pop();
        let mut process = match idle {
            Some(process) => process,
            None => self.launcher.start(progress)?,
        };
        let mut checked =
            trial.run(&mut process, progress).map_err(|fault| process.explain_error(fault))?;
        match &mut checked {
            Checked::Sound(_) => locked(&self.idle).push(process),
            Checked::Misplaced(fault) => fault.message = process.explain(&fault.message),
        }
        Ok(checked)
    }

    fn simulate_in_a_copy(
        &self,
        problem: &Problem,
        draws: &Draws,
        one_at_a_time: usize,
        progress: Progress,
    ) -> Result<Simulated> {
        let checked = self.pack_in_a_copy(problem, &draws.collect()?, one_at_a_time, progress)?;
        Ok(checked.sound()?.outcome.into())
    }

    /// Ends the input of every copy, and returns the end of what the last one wrote to its stderr.
    /// A later trial starts a new copy.
    pub(crate) fn finish(&self) -> Result<String> {
        let mut last_words = String::new();
        for mut process in std::mem::take(&mut *locked(&self.idle)) {
            dialogue::take_leave(&mut process).map_err(|fault| process.explain_error(fault))?;
            last_words = process.end_of_stderr();
        }
        Ok(last_words)
    }
}

impl AnyMethod for Program {
    fn kind(&self) -> Kind {
        self.greeting.kind
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        self.pack_and_check(problem, input, progress)?.sound()
    }

    fn pack_and_check(
        &self,
        problem: &Problem,
        input: PackInput,
        progress: Progress,
    ) -> Result<Checked> {
        self.pack_in_a_copy(problem, input.rectangles, usize::MAX, progress)
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        self.simulate_in_a_copy(problem, draws, 0, progress)
    }

    fn simulate_strictly(
        &self,
        problem: &Problem,
        draws: &Draws,
        progress: Progress,
    ) -> Result<Simulated> {
        self.simulate_in_a_copy(problem, draws, SENT_ONE_AT_A_TIME, progress)
    }

    fn parameters(&self) -> &[Parameter] {
        &self.greeting.parameters
    }

    fn takes_unequal_strips(&self) -> bool {
        true
    }

    /// Each trial runs apart from any other, so that a fault loses no finished one.
    fn trial_cost(&self, _: &Problem) -> u64 {
        u64::MAX
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Program({})", self.command)
    }
}
