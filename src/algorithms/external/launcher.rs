//! Starts the copies of a program: those that work, and those that give its version.

use std::path::PathBuf;
use std::time::Duration;

use super::code_hash::{self, code_hash};
use super::dialogue::{self, Greeting};
use super::process::{EXIT_TIME, Process};
use super::trial::ProgramTrial;
use crate::algorithms::version::{Answers, Packer, TimeLimits, probe};
use crate::model::{Packing, Problem, Rectangle};
use crate::support::error::{Error, Result, refuse};
use crate::support::events::SharedListener;
use crate::support::limits;
use crate::support::monitor::Progress;

/// The start of a class is Python's work and ours, so a short timeout does not cut it off.
const LEAST_TIME_TO_START_A_CLASS: Duration = Duration::from_secs(60);
const AFTER_A_PROBE: &str = "An earlier copy did start. It got the probes, a few trials with other \
    N and k than yours, which find its version. If it failed in one, it may have left a lock or \
    another file behind.";

/// How a program is run. None of these changes a row's values.
#[derive(Clone)]
pub(crate) struct ProgramOptions {
    /// The longest that its first line, or one trial, may take.
    pub(crate) timeout: Option<Duration>,
    /// Whether the Python package has made it of a class.
    pub(crate) is_class: bool,
    /// For a class that runs in the package's caller: the file by which it gets its trial.
    pub(crate) caller_file: Option<PathBuf>,
}

/// The copy that has been started first, and what the probes have found.
pub(super) struct FirstStart {
    pub(super) process: Process,
    pub(super) greeting: Greeting,
    pub(super) answers: Answers,
}

pub(super) struct Launcher {
    pub(super) name: &'static str,
    pub(super) words: Vec<String>,
    /// The first part of its version.
    pub(super) code: u64,
    pub(super) options: ProgramOptions,
    pub(super) listener: SharedListener,
}

impl Launcher {
    pub(super) fn new(
        name: &'static str,
        command: &str,
        options: ProgramOptions,
        listener: SharedListener,
    ) -> Result<Self> {
        let words = match code_hash::split_command(command) {
            Ok(words) if !words.is_empty() => words,
            Ok(_) => refuse!("`{name}` has no command; write it like {name}='python3 {name}.py'"),
            Err(cause) => refuse!("the command of `{name}` has a {cause}; close it"),
        };
        Ok(Self { name, code: code_hash(&words)?, words, options, listener })
    }

    /// Runs the probes, and starts one working copy.
    ///
    /// A program's copies run one after the other, since it may hold a lock or write a log. Those of a
    /// class load at the same time, which is most of their work.
    pub(super) fn start_first(&self) -> Result<FirstStart> {
        let (mut for_probes, mut worker) = (Vec::new(), None);
        if self.options.is_class {
            for_probes = vec![self.spawn_for_probes()?, self.spawn_for_probes()?];
            worker = Some(self.spawn()?);
        }
        let answers = self.answers(for_probes, TimeLimits::USUAL.within(self.options.timeout))?;
        let mut process = match worker {
            Some(process) => process,
            None => self.spawn()?,
        };
        let greeting = self.greet(&mut process, Progress(&|_| !self.listener.stopping()))?;
        Ok(FirstStart { process, greeting, answers })
    }

    /// Runs the probes: first in the copies that are `loading` for them, and then in new ones.
    pub(super) fn answers(&self, mut loading: Vec<Process>, limits: TimeLimits) -> Result<Answers> {
        let mut has_started = false;
        let mut start = || -> Result<Packer> {
            let mut process = match loading.pop() {
                Some(process) => process,
                None => self.spawn_for_probes()?,
            };
            let greeting = match self.greet(&mut process, Progress(&|_| !self.listener.stopping()))
            {
                Err(Error::Failure(cause)) if has_started && !self.options.is_class => {
                    return Err(Error::Failure(format!("{cause}\n{AFTER_A_PROBE}")));
                }
                other => other?,
            };
            has_started = true;
            let mut copy = ProbedCopy { process, greeting };
            Ok(Box::new(move |problem, rectangles, in_time| {
                copy.pack(problem, rectangles, in_time)
            }))
        };
        let answers = match probe(limits::PLACEMENTS, limits, &mut start) {
            // A class that runs in its caller need not be able to leave it.
            Err(Error::Failure(_)) if self.options.caller_file.is_some() => Answers::Unknown,
            other => other?,
        };
        // Probes that are interrupted look as if they were out of time.
        self.listener.check()?;
        Ok(answers)
    }

    /// Starts a further working copy.
    pub(super) fn start(&self, progress: Progress) -> Result<Process> {
        let mut process = self.spawn()?;
        self.greet(&mut process, progress)?;
        Ok(process)
    }

    fn spawn(&self) -> Result<Process> {
        let mut words = self.words.clone();
        if self.options.caller_file.is_some() {
            // See `caller.rs`.
            words.push("--repeat-answers".into());
        }
        let (is_class, shows_prints) = (self.options.is_class, self.options.is_class);
        Process::start(self.name, &words, is_class, shows_prints, self.listener)
    }

    fn spawn_for_probes(&self) -> Result<Process> {
        let (is_class, shows_prints) = (self.options.is_class, false);
        let mut process =
            Process::start(self.name, &self.words, is_class, shows_prints, self.listener)?;
        // The working copies are watched for surplus answers, which takes a while.
        process.is_trusted = true;
        Ok(process)
    }

    fn greet(&self, process: &mut Process, progress: Progress) -> Result<Greeting> {
        let timeout = match self.options.timeout {
            Some(limit) if self.options.is_class => Some(limit.max(LEAST_TIME_TO_START_A_CLASS)),
            other => other,
        };
        let greeting = dialogue::greet(process, timeout, progress)
            .map_err(|fault| process.explain_error(fault))?;
        // By now the copy has loaded its files. They must be those that the other copies have loaded.
        if code_hash(&self.words)? != self.code {
            return Err(Error::Failure(format!(
                "the files of `{}` have changed during the run; restore them, or start a new sweep",
                self.name
            )));
        }
        Ok(greeting)
    }
}

struct ProbedCopy {
    process: Process,
    greeting: Greeting,
}

impl ProbedCopy {
    fn pack(&mut self, problem: &Problem, all: &[Rectangle], in_time: Progress) -> Result<Packing> {
        let (greeting, listener) = (&self.greeting, self.process.listener);
        let trial =
            ProgramTrial { greeting, problem, rectangles: all, one_at_a_time: 0, timeout: None };
        let goes_on = |share| in_time.report(share).is_ok() && !listener.stopping();
        trial.run(&mut self.process, Progress(&goes_on))?.sound()
    }
}

impl Drop for ProbedCopy {
    /// A program gets the time to tidy up after itself, such as to free a lock for its next copy.
    fn drop(&mut self) {
        if !self.process.is_class && !self.process.listener.stopping() {
            self.process.end_input();
            self.process.status(EXIT_TIME);
        }
    }
}
