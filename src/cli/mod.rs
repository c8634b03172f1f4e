//! Arguments, subcommands and exit codes.

mod help;
mod merge;
mod pack;
#[cfg(test)]
mod parser_tests;
mod plot;
mod recorded_run;
mod report;
mod shared_args;
mod status;
mod store_figures;
mod sweep;
mod terminal;

use std::process::ExitCode;

use clap::error::{ContextKind, ErrorKind};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::algorithms::{Algorithm, Definition, stop_all_programs};
use crate::support::error::{Error, Result};
use crate::support::words::printable;
use terminal::Terminal;

const FAILURE: u8 = 1;
const BAD_INPUT: u8 = 2;

const EXAMPLES: &str = "\
Examples:
  msp-sim sweep --n 1e3..1e7 --k sqrt
  msp-sim report results/*.csv
  msp-sim pack --n 400 --k 4 --svg packing.svg

Exit status:
  0 done, 1 failure, 2 bad usage or input, 3 report --check found a violation, 130 interrupted

Manual:
  It comes with the source. Start with docs/guides/check-the-bound.md; README.md
  lists the rest.";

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
    Resume(sweep::ResumeArgs),
    Status(status::Args),
    Report(report::Args),
    Plot(plot::Args),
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
        #[arg(value_parser = ["sweep", "resume", "status", "report", "plot", "merge", "pack", "completions", "man"])]
        subcommand: Option<String>,
    },
}

/// Runs the whole `msp-sim` command line on this process's arguments, with some more algorithms.
///
/// It handles the process's signals, so call it once, from `main`.
pub fn run_command_line(algorithms: &[&'static Definition]) -> ExitCode {
    let terminal = Terminal::open();
    let registered =
        algorithms.iter().try_for_each(|definition| Algorithm::register(definition).map(drop));
    let ended = registered.and_then(|()| run(terminal));
    stop_all_programs();
    match ended {
        Ok(code) => code,
        Err(Error::PipeClosed) => ExitCode::SUCCESS,
        Err(Error::Interrupted) => terminal.end_interrupted(),
        Err(error) => {
            terminal.error(&error.to_string());
            if matches!(error, Error::Input(_)) { BAD_INPUT } else { FAILURE }.into()
        }
    }
}

fn run(terminal: &'static Terminal) -> Result<ExitCode> {
    if std::env::args_os().nth(1).is_some_and(|word| word == store_figures::NAME) {
        let args = store_figures::Args::parse_from(std::env::args_os().skip(1));
        return store_figures::run(&args, terminal).map(|()| ExitCode::SUCCESS);
    }
    let grammar = help::with_algorithms(Cli::command());
    let matches = match grammar.clone().try_get_matches() {
        Ok(matches) => matches,
        Err(error) => {
            return Err(wrong_value(&error).unwrap_or_else(|| end_with(error, grammar, terminal)));
        }
    };
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|it| terminal.end_with_usage(&it));
    let (_, flags) = matches.subcommand().expect("a subcommand is required");
    let done = |()| ExitCode::SUCCESS;
    match cli.command {
        Command::Sweep(args) => sweep::run(&args, flags, terminal).map(done),
        Command::Resume(args) => sweep::resume(&args, flags, terminal).map(done),
        Command::Status(args) => status::run(&args, terminal).map(done),
        Command::Report(args) => report::run(&args, terminal),
        Command::Plot(args) => plot::run(&args, terminal),
        Command::Merge(args) => merge::run(&args, terminal).map(done),
        Command::Pack(args) => pack::run(&args, terminal).map(done),
        Command::Completions { shell } => help::completions(grammar, shell).map(done),
        Command::Man { subcommand } => help::man(grammar, subcommand.as_deref()).map(done),
    }
}

/// A setting's own message, if its parser is what has failed.
fn wrong_value(error: &clap::Error) -> Option<Error> {
    let cause = std::error::Error::source(error)?.downcast_ref::<Error>()?;
    // clap names it with its value, as in `--n <SPEC>`.
    let flag = error.get(ContextKind::InvalidArg)?.to_string();
    Some(Error::Input(format!("{}: {cause}", flag.split(' ').next()?)))
}

/// Ends the process with the help, or with clap's own message.
fn end_with(error: clap::Error, grammar: clap::Command, terminal: &Terminal) -> ! {
    // clap quotes a wrong argument as it is, so it is asked again with printable ones.
    let words = Vec::from_iter(std::env::args_os().map(|word| printable(&word.to_string_lossy())));
    // clap's own short help would give `--help` a layout of three times the length.
    let is_short = error.kind() == ErrorKind::DisplayHelp
        && words.iter().skip(1).all(|word| word != "--help" && word != "help");
    let grammar = if is_short { help::in_short(grammar) } else { grammar };
    terminal.end_with_usage(&grammar.try_get_matches_from(words).err().unwrap_or(error))
}
