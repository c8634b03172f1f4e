//! The arguments of `sweep` and `resume`.

use std::path::PathBuf;

use crate::cli::shared_args::{ProgramArgs, SizeArgs};
use crate::plan::Settings;
use crate::support::error::Result;
use crate::support::setting::Setting;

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
    /// Numbers of rectangles [default: 1e3..1e7]
    #[arg(long, short, value_name = "SPEC", allow_hyphen_values = true)]
    n: Option<String>,
    /// Numbers of strips [default: sqrt]
    #[arg(long, short, value_name = "RULES", allow_hyphen_values = true)]
    k: Option<String>,
    /// Numbers of containers, rounded down to a multiple of 2k [default: paper]
    #[arg(long, value_name = "RULES", allow_hyphen_values = true)]
    d: Option<String>,
    /// Any of the algorithms below, or all that suit the plan [default: a, and any programs]
    #[arg(long, value_name = "LIST")]
    algo: Option<String>,
    /// Values of a parameter, such as effort=0.1,1,10; it can be repeated
    #[arg(long, value_name = "NAME=VALUES")]
    param: Vec<String>,
    /// Give each N the trials that keep its 95% intervals within this share of the mean, such as 0.5%
    #[arg(long, value_name = "P%", allow_hyphen_values = true)]
    precision: Option<String>,
    /// Trials in each cell, or a list with one number for each N; with --precision, the most allowed
    /// [default: 100]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    trials: Option<String>,
    /// The seed of the random rectangles [default: 1]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    seed: Option<String>,
    /// A TOML file of settings; flags override it
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The results file; - is standard output [default: a name in results/]
    #[arg(long, short, value_name = "FILE|-")]
    pub(super) out: Option<String>,
    /// Start afresh, discarding what the results file holds
    #[arg(long)]
    pub(super) force: bool,
    /// Run only part I of M, counted from 1
    #[arg(long, value_name = "I/M", allow_hyphen_values = true)]
    shard: Option<String>,
    /// direct, or leap: a close approximation, much faster at large N [default: direct]
    #[arg(long, value_name = "NAME")]
    engine: Option<String>,
    /// Values of N to each factor of ten, in ranges without a step [default: 1]
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    per_decade: Option<String>,
    #[command(flatten)]
    pub(super) run: RunArgs,
    #[command(flatten)]
    sizes: SizeArgs,
}

/// Finish the plan that is recorded beside a results file, or grow it
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  msp-sim resume results/night.csv\n  msp-sim resume results/night.csv --trials 400"
)]
pub(crate) struct ResumeArgs {
    /// A results file, with its run TOML beside it
    pub(super) file: PathBuf,
    /// Raise the trials to this many, or to one number for each N; an N that has more keeps them
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    pub(super) trials: Option<String>,
    #[command(flatten)]
    pub(super) run: RunArgs,
}

// The flags that `resume` has too.
#[derive(clap::Args)]
pub(super) struct RunArgs {
    #[command(flatten)]
    pub(super) programs: ProgramArgs,
    /// auto, avx512, avx2, mixed or scalar; all give the same rows [default: auto]
    #[arg(long, value_name = "NAME")]
    kernel: Option<String>,
    /// Worker threads [default: one for each core]
    #[arg(long, value_name = "J", allow_hyphen_values = true)]
    threads: Option<String>,
    /// List the cells and their rows, estimate the time and the memory, and write nothing
    #[arg(long)]
    pub(super) dry_run: bool,
    /// Print only warnings, errors and a file name that was chosen for you
    #[arg(long, short)]
    pub(super) quiet: bool,
}

impl RunArgs {
    pub(super) fn apply(&self, settings: &mut Settings) -> Result<()> {
        settings.set(Setting::Threads, &self.threads)?;
        settings.set(Setting::Kernel, &self.kernel)
    }
}

impl Args {
    pub(super) fn settings(&self) -> Result<Settings> {
        let mut settings =
            self.config.as_deref().map(Settings::from_config).transpose()?.unwrap_or_default();
        for (key, flag) in [
            (Setting::N, &self.n),
            (Setting::PerDecade, &self.per_decade),
            (Setting::K, &self.k),
            (Setting::D, &self.d),
            (Setting::Algo, &self.algo),
            (Setting::Engine, &self.engine),
            (Setting::Precision, &self.precision),
            (Setting::Trials, &self.trials),
            (Setting::Seed, &self.seed),
            (Setting::Shard, &self.shard),
            (Setting::Out, &self.out),
        ] {
            settings.set(key, flag)?;
        }
        settings.set(Setting::Param, &self.param)?;
        self.sizes.apply(&mut settings)?;
        Ok(settings)
    }
}
