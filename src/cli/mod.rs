//! Arguments, subcommands and exit codes.

mod document;
mod merge;
mod pack;
mod progress;
mod report;
mod report_text;
mod sweep;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use msp_sim::{Error, Result};

use terminal::Terminal;

const FAILURE: u8 = 1;
const BAD_INPUT: u8 = 2;
const VIOLATION: u8 = 3;
const INTERRUPTED: u8 = 130;

const EXAMPLES: &str = "\
Examples:
  msp-sim sweep --n 1e3..1e7 --k sqrt
  msp-sim report results/*.csv
  msp-sim pack --n 400 --k 4 --svg packing.svg

Exit status:
  0 done, 1 failure, 2 bad usage or input, 3 report --check found a violation, 130 interrupted";

/// Monte Carlo experiments on online multiple strip packing
#[derive(Parser)]
#[command(name = "msp-sim", version, propagate_version = true, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Sweep(sweep::Args),
    Report(report::Args),
    Merge(merge::Args),
    Pack(pack::Args),
    /// Print a shell's completion script
    #[command(after_help = "Examples:\n  source <(msp-sim completions bash)\n  \
                            msp-sim completions fish > ~/.config/fish/completions/msp-sim.fish")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    #[command(
        after_help = "Examples:\n  msp-sim man | man -l -\n  msp-sim man sweep > msp-sim-sweep.1"
    )]
    Man {
        /// Print this subcommand's page instead
        #[arg(value_parser = ["sweep", "report", "merge", "pack", "completions", "man"])]
        subcommand: Option<String>,
    },
}

pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    let terminal = Terminal::new();
    let done = |()| ExitCode::SUCCESS;
    let result = match command {
        Command::Sweep(args) => sweep::run(&args, &terminal).map(done),
        Command::Report(args) => report::run(&args, &terminal),
        Command::Merge(args) => merge::run(&args, &terminal).map(done),
        Command::Pack(args) => pack::run(&args, &terminal).map(done),
        Command::Completions { shell } => completions(shell).map(done),
        Command::Man { subcommand } => man(subcommand.as_deref()).map(done),
    };
    match result {
        Ok(code) => code,
        Err(Error::PipeClosed) => ExitCode::SUCCESS,
        Err(Error::Interrupted) => {
            terminal.farewell();
            INTERRUPTED.into()
        }
        Err(error) => {
            terminal.error(&error.to_string());
            if matches!(error, Error::Input(_)) { BAD_INPUT } else { FAILURE }.into()
        }
    }
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "msp-sim", &mut script);
    terminal::print_with(|output| output.write_all(&script))
}

fn man(subcommand: Option<&str>) -> Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = subcommand.and_then(|name| command.find_subcommand(name)).unwrap_or(&command);
    terminal::print_with(|output| clap_mangen::Man::new(page.clone()).render(output))
}
