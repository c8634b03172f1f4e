//! A program as an algorithm: its idle copies, and the trials that are handed to them.

use std::fmt;
use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use super::caller;
use super::dialogue::{self, Greeting};
use super::process::Process;
use super::trial::ProgramTrial;
use super::version::{self, ProgramVersion};
use crate::algorithms::any_method::{AnyMethod, Kind, PackInput};
use crate::model::{Checked, Packing, Parameter, Problem, Rectangle, Simulated};
use crate::support::error::{Error, Result, refuse};
use crate::support::events::SharedListener;
use crate::support::lock::locked;
use crate::support::monitor::Progress;
use crate::workload::Draws;

/// The first rectangles of a strict trial are sent one at a time, to check that the program is
/// online. A round trip takes so long that the others are sent ahead.
const SENT_ONE_AT_A_TIME: usize = 10_000;

/// The method of an algorithm that `--program` has added.
#[doc(hidden)]
pub struct Program {
    launcher: Launcher,
    pub(crate) command: String,
    greeting: Greeting,
    /// The copies that are between trials. There is at most one copy for each worker thread.
    idle: Mutex<Vec<Process>>,
}

/// How a program is run. None of these changes a row.
#[derive(Clone)]
pub(crate) struct ProgramOptions {
    /// The longest that one trial may take.
    pub(crate) timeout: Option<Duration>,
    /// Whether the Python package has made it of a class.
    pub(crate) is_class: bool,
    /// For a class that runs in the package's caller: the file by which it gets its trial.
    pub(crate) caller_file: Option<PathBuf>,
}

/// What it takes to start a copy.
struct Launcher {
    name: &'static str,
    words: Vec<String>,
    version: ProgramVersion,
    options: ProgramOptions,
    listener: SharedListener,
}

impl Launcher {
    fn start(&self, progress: Progress) -> Result<(Process, Greeting)> {
        let mut process =
            Process::start(self.name, &self.words, self.options.is_class, self.listener)?;
        let greeting = dialogue::greet(&mut process, progress)
            .map_err(|fault| process.explain_error(fault))?;
        // By now the copy has loaded its files. They must be those that the other copies have loaded.
        if ProgramVersion::of(&self.words)? != self.version {
            return Err(Error::Failure(format!(
                "the files of `{}` have changed during the run; restore them, or start a new sweep",
                self.name
            )));
        }
        Ok((process, greeting))
    }
}

impl Program {
    /// Starts one copy, to hear what the program is.
    pub(super) fn start(
        name: &'static str,
        command: &str,
        options: ProgramOptions,
        listener: SharedListener,
    ) -> Result<Self> {
        let words = match version::split_command(command) {
            Ok(words) if !words.is_empty() => words,
            Ok(_) => refuse!("`{name}` has no command; write it like {name}='python3 {name}.py'"),
            Err(cause) => refuse!("the command of `{name}` has a {cause}; close it"),
        };
        let version = ProgramVersion::of(&words)?;
        let launcher = Launcher { name, words, version, options, listener };
        let (process, greeting) = launcher.start(Progress(&|_| !listener.stopping()))?;
        Ok(Self {
            launcher,
            command: command.trim().into(),
            greeting,
            idle: Mutex::new(vec![process]),
        })
    }

    pub(crate) fn name(&self) -> &'static str {
        self.launcher.name
    }

    pub(crate) fn version(&self) -> ProgramVersion {
        self.launcher.version
    }

    pub(crate) fn options(&self) -> &ProgramOptions {
        &self.launcher.options
    }

    /// The files that its command names, and the executable that runs it.
    pub(crate) fn files(&self) -> impl Iterator<Item = PathBuf> {
        let words = &self.launcher.words;
        let named = words.iter().filter_map(|word| version::named_file(word));
        named.chain(version::on_the_path(&words[0]))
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
            None => self.launcher.start(progress)?.0,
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
