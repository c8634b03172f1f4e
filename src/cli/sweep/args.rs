//! The arguments of `sweep` and `resume`.

use std::path::PathBuf;

use crate::cli::shared_args::ProgramArgs;
use crate::plan::Settings;

const EXAMPLES: &str = "\
Grammar:
  Numbers: 1000, 1e3, 2.5e5, 1_000, 10^6, 2^20, 1M, and except in d also 1k
  Rules:   a number, sqrt, sqrt/4, 2*sqrt, n^0.25, sqrt*ln; for d also 2*k
  Ranges:  A..B (×10 for N, ×2 for k and d), A..B:x3, A..B:+500
  Lists:   commas join values, ranges, algorithms, laws or orders
  Values:  of a parameter, decimals too; a range needs its step: 0.9..1.1:+0.05, 0.1..10:x10
  A rule is rounded down, to at least 1. A range has both its ends, even if its
  steps miss the last. Quote * and brackets in the shell. The paper's d is
  2k⌊√N/k⌋, so a k above √N needs --d '2*k'.

Examples:
  msp-sim sweep --n 1e3..1e7 --k sqrt
  msp-sim sweep --n 1e6 --k 1..sqrt --algo a,offline --out results/k.csv
  msp-sim sweep --n 1e3..1e6 --algo a,storeys --widths uniform,power:2 --precision 1%
  msp-sim sweep --n 1e4 --algo a,on-demand --order all --widths cdf:beta.csv --sample jobs=jobs.swf
  msp-sim sweep --n 1e3..1e5 --program mine='python3 mine.py'
  msp-sim sweep --n 1e8..1e10 --engine leap --trials 1000,100,10
  msp-sim sweep --config configs/headline.toml --shard 2/8 --dry-run";

/// Run random trials and write one CSV row for each. The same command resumes or grows a file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    settings: Settings,
    /// A TOML file of settings; flags override it
    #[arg(long, value_name = "FILE")]
    pub(super) config: Option<PathBuf>,
    /// Start afresh, discarding what the results file holds
    #[arg(long)]
    pub(super) force: bool,
    #[command(flatten)]
    pub(super) run: RunArgs,
}

const EXAMPLES_OF_RESUME: &str = "\
Examples:
  msp-sim resume results/night.csv
  msp-sim resume results/night.csv --trials 400
  msp-sim resume results/night.csv --n 1e8,1e9 --trials 50,20
  msp-sim resume results/night.csv --algo storeys --k 1";

/// Finish the plan that is recorded beside a results file, or grow it: the values of any flags join
/// the recorded ones
#[derive(clap::Args)]
#[command(after_help = EXAMPLES_OF_RESUME, mut_args(for_resume))]
pub(crate) struct ResumeArgs {
    /// A results file, with its run TOML beside it
    pub(super) file: PathBuf,
    #[command(flatten)]
    pub(super) settings: Settings,
    #[command(flatten)]
    pub(super) run: RunArgs,
}

/// Hides the settings that cannot grow a plan, and the defaults that a recorded plan overrides.
fn for_resume(flag: clap::Arg) -> clap::Arg {
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    match flag.get_id().as_str() {
        "seed" | "engine" | "shard" | "strips" | "out" => flag.hide(true),
        "threads" | "kernel" | "timeout" | "instance" | "strip_width" => flag,
        "trials" => flag.help(
            "Raise the trials to this many, or to one number for each N; an N that has more keeps them",
        ),
        "per_decade" => {
            flag.help("Values of N to each factor of ten, in --n or else in the recorded range")
        }
        _ => flag.help(help.split(" [default").next().unwrap_or_default().to_owned()),
    }
}

// The flags that `resume` has too.
#[derive(clap::Args)]
pub(super) struct RunArgs {
    #[command(flatten)]
    pub(super) programs: ProgramArgs,
    /// List the cells and their rows, estimate the time and the memory, and write nothing
    #[arg(long)]
    pub(super) dry_run: bool,
    /// Print only warnings, errors and a file name that was chosen for you
    #[arg(long, short)]
    pub(super) quiet: bool,
}
