//! The flags that several commands share: `--program`, and what is studied.

use std::path::Path;
use std::time::Duration;

use super::terminal::Terminal;
use crate::algorithms::{ProgramOptions, register_program};
use crate::support::error::{Result, refuse};
use crate::support::events::Listener;
use crate::support::words::quoted;

#[derive(clap::Args)]
pub(super) struct ProgramArgs {
    /// Add an algorithm that is a program, such as mine='python3 mine.py'; it can be repeated
    #[arg(long, value_name = "NAME=COMMAND")]
    program: Vec<String>,
    /// End the run if a program's first line, or one of its trials, takes longer than this [default: no limit]
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true)]
    timeout: Option<String>,
    // The Python package gives its classes by this flag, in the form of `--program`.
    #[arg(long, hide = true)]
    class: Vec<String>,
}

impl ProgramArgs {
    /// Starts each program, and adds it to the algorithms. With a `caller_file`, the classes run in
    /// the caller of the Python package.
    pub(super) fn register(
        &self,
        caller_file: Option<&Path>,
        terminal: &'static Terminal,
    ) -> Result<()> {
        let timeout = self.timeout.as_deref().map(seconds).transpose()?;
        if !self.is_empty() {
            terminal.catch_fatal_signals();
        } else if timeout.is_some() {
            terminal.warn("--timeout: this is ignored, since it limits only programs and classes");
        }
        let of_program = ProgramOptions { timeout, is_class: false, caller_file: None };
        let of_class = ProgramOptions {
            timeout,
            is_class: true,
            caller_file: caller_file.map(Path::to_owned),
        };
        for (flag, texts, options) in
            [("--program", &self.program, of_program), ("algo", &self.class, of_class)]
        {
            for text in texts {
                register_program(text, options.clone(), terminal)
                    .map_err(|error| error.at(flag))?;
            }
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.program.is_empty() && self.class.is_empty()
    }
}

fn seconds(text: &str) -> Result<Duration> {
    let number = text.trim().parse::<f64>().ok().filter(|&it| it > 0.0);
    match number.map(|it| Duration::try_from_secs_f64(it).unwrap_or(Duration::MAX)) {
        Some(time) => Ok(time),
        None => refuse!(
            "--timeout: {} is no number of seconds above 0; write it like 30 or 0.5",
            quoted(text)
        ),
    }
}

#[derive(clap::Args)]
pub(super) struct StudyArgs {
    /// The column to study: s_sp, h1, h2, overflow (h1 + h2), overflow_height, container_waste, n1,
    /// n2 or height [default: s_sp]
    #[arg(long, value_name = "COLUMN")]
    pub(super) of: Option<String>,
    /// Make one series of direct and leap rows; each N takes the engine with more trials
    #[arg(long)]
    pub(super) pool_engines: bool,
}
