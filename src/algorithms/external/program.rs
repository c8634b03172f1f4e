//! A program as an algorithm: its idle copies, and the trials that are handed to them.

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;
use std::sync::Mutex;

use super::dialogue::{self, Greeting};
use super::process::{Process, SharedListener, locked};
use super::version::{self, ProgramVersion};
use crate::algorithms::any_method::{AnyMethod, Kind, PackInput};
use crate::model::{Packing, Parameter, Problem, Rectangle, Simulated, StripWidths};
use crate::support::error::{Error, Result, refuse};
use crate::support::monitor::Progress;
use crate::workload::Draws;

/// The first rectangles of a cell's first trial are sent one at a time, to check that the program
/// is online. A round trip takes so long that the others are sent ahead.
const SENT_ONE_AT_A_TIME: usize = 10_000;

/// The method of an algorithm that `--program` has added.
#[doc(hidden)]
pub struct Program {
    launcher: Launcher,
    pub(crate) command: String,
    greeting: Greeting,
    /// The copies that are between trials. There is at most one copy for each worker thread.
    idle: Mutex<Vec<Process>>,
    /// The problems on which it has shown that it is online, by answering each rectangle before it
    /// saw the next. Problems that differ only in their seed count as one.
    checked: Mutex<BTreeSet<(String, Option<StripWidths>)>>,
}

/// What it takes to start a copy.
struct Launcher {
    pub(super) name: &'static str,
    words: Vec<String>,
    version: ProgramVersion,
    pub(super) listener: SharedListener,
}

impl Launcher {
    fn start(&self, progress: Progress) -> Result<(Process, Greeting)> {
        let mut process = Process::start(self.name, &self.words, self.listener)?;
        let greeting =
            dialogue::greet(&mut process, progress).map_err(|fault| process.explain(fault))?;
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
        listener: SharedListener,
    ) -> Result<Self> {
        let words = match version::split_command(command) {
            Ok(words) if !words.is_empty() => words,
            Ok(_) => refuse!("`{name}` has no command; write it like {name}='python3 {name}.py'"),
            Err(cause) => refuse!("the command of `{name}` has a {cause}; close it"),
        };
        let launcher = Launcher { name, version: ProgramVersion::of(&words)?, words, listener };
        let (process, greeting) = launcher.start(Progress(&|_| !listener.stopping()))?;
        Ok(Self {
            launcher,
            command: command.trim().into(),
            greeting,
            idle: Mutex::new(vec![process]),
            checked: Mutex::default(),
        })
    }

    pub(crate) fn name(&self) -> &'static str {
        self.launcher.name
    }

    pub(crate) fn version(&self) -> ProgramVersion {
        self.launcher.version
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
    ) -> Result<Packing> {
        let idle = locked(&self.idle).pop();
        let mut process = match idle {
            Some(process) => process,
            None => self.launcher.start(progress)?.0,
        };
        let packing = dialogue::pack(
            &self.greeting,
            &mut process,
            problem,
            rectangles,
            one_at_a_time,
            progress,
        )
        .map_err(|fault| process.explain(fault))?;
        locked(&self.idle).push(process);
        Ok(packing)
    }

    /// Ends the input of every copy, and returns the end of what the last one wrote to its stderr.
    pub(crate) fn finish(&self) -> Result<String> {
        let mut last_words = String::new();
        for mut process in std::mem::take(&mut *locked(&self.idle)) {
            dialogue::take_leave(&mut process).map_err(|fault| process.explain(fault))?;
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
        self.pack_in_a_copy(problem, input.rectangles, usize::MAX, progress)
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        // A shard or a resumed run may lack trial 0, so the first trial that it does run counts too.
        let told =
            dialogue::start_of_problem_line(&self.greeting, &Problem { seed: 0, ..*problem });
        let is_new = locked(&self.checked).insert((told, problem.strips.widths));
        let one_at_a_time = if is_new || draws.trial.trial == 0 { SENT_ONE_AT_A_TIME } else { 0 };
        Ok(self.pack_in_a_copy(problem, &draws.collect()?, one_at_a_time, progress)?.outcome.into())
    }

    fn parameters(&self) -> &[Parameter] {
        &self.greeting.parameters
    }

    fn takes_unequal_strips(&self) -> bool {
        true
    }

    /// A fault is then reported with the end of that copy's stderr.
    fn checks_overlaps(&self) -> bool {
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
