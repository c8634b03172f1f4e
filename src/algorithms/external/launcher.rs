//! Starts the copies of a program: those that work, and those that give its version.

use std::path::PathBuf;
use std::time::Duration;

use super::code_hash::{self, code_hash};
use super::dialogue::{self, Greeting};
use super::process::Process;
use super::trial::ProgramTrial;
use crate::algorithms::version::{PROBE_TIME, Packer, Probes};
use crate::support::error::{Error, Result, refuse};
use crate::support::events::SharedListener;
use crate::support::limits;
use crate::support::monitor::Progress;

/// The start of a class is Python's work and ours, so a short timeout does not cut it off.
const LEAST_TIME_TO_START_A_CLASS: Duration = Duration::from_secs(60);

/// How a program is run. None of these changes a row.
#[derive(Clone)]
pub(crate) struct ProgramOptions {
    /// The longest that its first line, or one trial, may take.
    pub(crate) timeout: Option<Duration>,
    /// Whether the Python package has made it of a class.
    pub(crate) is_class: bool,
    /// For a class that runs in the package's caller: the file by which it gets its trial.
    pub(crate) caller_file: Option<PathBuf>,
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

    /// Starts a copy for the trials that the user has asked for.
    pub(super) fn start(&self, progress: Progress) -> Result<(Process, Greeting)> {
        let mut words = self.words.clone();
        if self.options.caller_file.is_some() {
            // See `caller.rs`.
            words.push("--repeat-answers".into());
        }
        let mut process =
            Process::start(self.name, &words, self.options.is_class, Some(self.listener))?;
        let greeting = self.greet(&mut process, progress)?;
        // By now the copy has loaded its files. They must be those that the other copies have loaded.
        if code_hash(&self.words)? != self.code {
            return Err(Error::Failure(format!(
                "the files of `{}` have changed during the run; restore them, or start a new sweep",
                self.name
            )));
        }
        Ok((process, greeting))
    }

    /// The second part of its version.
    pub(super) fn answers(&self) -> Option<u32> {
        let time_limit = self.options.timeout.map_or(PROBE_TIME, |limit| limit.min(PROBE_TIME));
        let start = || self.start_for_probes();
        Probes { max_n: limits::PLACEMENTS, time_limit, start: &start }.hash_of_answers()
    }

    /// Nobody hears from such a copy.
    fn start_for_probes(&self) -> Result<Packer<'_>> {
        let mut process = Process::start(self.name, &self.words, self.options.is_class, None)?;
        let greeting = self.greet(&mut process, Progress(&|_| !self.listener.stopping()))?;
        // The working copies are watched for surplus answers, which takes a while.
        process.is_trusted = true;
        Ok(Box::new(move |problem, rectangles, in_time| {
            let greeting = &greeting;
            let trial =
                ProgramTrial { greeting, problem, rectangles, one_at_a_time: 0, timeout: None };
            let goes_on = |share| in_time.report(share).is_ok() && !self.listener.stopping();
            trial.run(&mut process, Progress(&goes_on))?.sound()
        }))
    }

    fn greet(&self, process: &mut Process, progress: Progress) -> Result<Greeting> {
        let timeout = match self.options.timeout {
            Some(limit) if self.options.is_class => Some(limit.max(LEAST_TIME_TO_START_A_CLASS)),
            other => other,
        };
        dialogue::greet(process, timeout, progress).map_err(|fault| process.explain_error(fault))
    }
}
