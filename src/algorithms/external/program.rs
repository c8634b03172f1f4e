//! A program as an algorithm: its idle copies, and the trials that are handed to them.

use std::collections::BTreeSet;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::dialogue::{self, Greeting};
use super::process::Process;
use super::version::{self, ProgramVersion};
use crate::algorithms::definition::{Definition, Kind, Method};
use crate::algorithms::registry::Algorithm;
use crate::model::{Packing, Parameter, Problem, Rectangle, StripWidths};
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::limits;
use crate::support::monitor::Progress;
use crate::support::words::quoted;

/// The first rectangles of a cell's first trial are sent one at a time, to check that the program
/// is online. A round trip takes so long that the others are sent ahead.
const SENT_ONE_AT_A_TIME: usize = 10_000;
/// The rectangles, their copy on the way out, the answers, and the overlap check.
const BYTES_A_RECTANGLE: u64 = 150;
/// The program runs under our limits, and must read each strip's width. Python takes this much for it.
const BYTES_AN_UNEQUAL_STRIP: u64 = 150;
const COLOURS: [&str; 5] = ["#882255", "#117733", "#332288", "#999933", "#44aa99"];

/// Worker threads warn of a program that keeps them waiting, so they must share the listener.
pub(crate) type SharedListener = &'static (dyn Listener + Sync + RefUnwindSafe);

/// The method of an algorithm that `--program` has added.
pub struct Program {
    pub(super) launcher: Launcher,
    pub(crate) command: String,
    pub(crate) kind: Kind,
    pub(crate) parameters: Vec<Parameter>,
    /// The copies that are between trials. There is at most one copy for each worker thread.
    idle: Mutex<Vec<Process>>,
    /// The problems, less their seeds, on which it has shown that it is online.
    checked: Mutex<BTreeSet<(String, Option<StripWidths>)>>,
}

/// What it takes to start a copy.
pub(super) struct Launcher {
    pub(super) name: &'static str,
    words: Vec<String>,
    version: ProgramVersion,
    pub(super) listener: SharedListener,
}

impl Launcher {
    fn start(&self, progress: Progress) -> Result<(Process, Greeting)> {
        let mut process = Process::start(self.name, &self.words)?;
        let greeting = dialogue::greet(self, &mut process, progress)
            .map_err(|fault| process.explain(fault))?;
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
    /// Reads `NAME=COMMAND`, starts one copy to hear what it is, and adds it to the algorithms.
    pub(crate) fn register(text: &str, listener: SharedListener) -> Result<Algorithm> {
        let Some((name, command)) = text.split_once('=') else {
            refuse!(
                "{} has no name; write NAME=COMMAND, such as mine='python3 mine.py'",
                quoted(text)
            );
        };
        let algorithm = Algorithm::from_stored(name)?;
        let name = algorithm.name();
        if algorithm.definition().is_some() {
            refuse!("there is an algorithm called `{name}` already; choose another name");
        }
        let words = match version::split_command(command) {
            Ok(words) if !words.is_empty() => words,
            Ok(_) => refuse!("`{name}` has no command; write it like {name}='python3 {name}.py'"),
            Err(cause) => refuse!("the command of `{name}` has a {cause}; close it"),
        };
        let launcher = Launcher { name, version: ProgramVersion::of(&words)?, words, listener };
        let (process, Greeting { kind, parameters }) =
            launcher.start(Progress(&|_| !listener.stopping()))?;
        let program = Self {
            launcher,
            command: command.trim().into(),
            kind,
            parameters,
            idle: Mutex::new(vec![process]),
            checked: Mutex::default(),
        };
        Algorithm::register(Box::leak(Box::new(Definition {
            name,
            title: name,
            help: "A program",
            colour: COLOURS[Self::all().count() % COLOURS.len()],
            max_n: limits::PLACEMENTS,
            memory: |problem| {
                let unequal_strips = problem.strips.widths.map_or(0, |_| problem.k());
                BYTES_A_RECTANGLE * problem.n + BYTES_AN_UNEQUAL_STRIP * unequal_strips
            },
            method: Method::Program(Box::leak(Box::new(program))),
        })))
    }

    pub(crate) fn all() -> impl Iterator<Item = &'static Self> {
        Algorithm::registered().filter_map(|(algorithm, _)| algorithm.program())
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

    /// Packs one trial of a sweep.
    pub(crate) fn run_trial(
        &self,
        problem: &Problem,
        trial: u64,
        rectangles: &[Rectangle],
        progress: Progress,
    ) -> Result<Packing> {
        // A shard or a resumed run may lack trial 0, so the first trial that it does run counts too.
        let told = dialogue::start_of_problem_line(self, &Problem { seed: 0, ..*problem });
        let is_new = locked(&self.checked).insert((told, problem.strips.widths));
        self.pack(
            problem,
            rectangles,
            if is_new || trial == 0 { SENT_ONE_AT_A_TIME } else { 0 },
            progress,
        )
    }

    /// Packs and checks the rectangles. An online program gets the first `one_at_a_time` singly.
    pub(crate) fn pack(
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
        let packing =
            dialogue::pack(self, &mut process, problem, rectangles, one_at_a_time, progress)
                .map_err(|fault| process.explain(fault))?;
        locked(&self.idle).push(process);
        Ok(packing)
    }

    /// Ends the input of every copy, and returns the end of what the last one wrote to its stderr.
    pub(crate) fn finish(&self) -> Result<String> {
        let mut last_words = String::new();
        for mut process in std::mem::take(&mut *locked(&self.idle)) {
            dialogue::part(self, &mut process).map_err(|fault| process.explain(fault))?;
            last_words = process.end_of_stderr();
        }
        Ok(last_words)
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Program({})", self.command)
    }
}

pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
