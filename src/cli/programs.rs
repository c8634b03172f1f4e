//! The `--program` flag, which `sweep`, `resume` and `pack` share.

use super::terminal::Terminal;
use crate::error::Result;
use crate::monitor::{Monitor, Progress};
use crate::packing::Program;

#[derive(clap::Args)]
pub(super) struct ProgramArgs {
    /// Add an algorithm that is a program, such as mine='python3 mine.py'; it can be repeated
    #[arg(long, value_name = "NAME=COMMAND")]
    program: Vec<String>,
}

impl ProgramArgs {
    /// Starts each program, and adds it to the algorithms.
    pub(super) fn register(&self, terminal: &Terminal) -> Result<()> {
        for text in &self.program {
            let shared = terminal.clone();
            let warn = Box::new(move |message: &str| shared.warn(message));
            Program::register(text, warn, Progress(&|_| !terminal.stopping()))
                .map_err(|error| error.at("--program"))?;
        }
        Ok(())
    }

    pub(super) fn is_empty(&self) -> bool {
        self.program.is_empty()
    }
}
