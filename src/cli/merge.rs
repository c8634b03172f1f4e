//! `msp-sim merge`.

use std::path::PathBuf;

use super::recorded_run::announce_defaults;
use super::terminal::Terminal;
use crate::files::output;
use crate::results::{Merged, TrialFiles, merge_files};
use crate::support::error::Result;
use crate::support::words::counted;

const EXAMPLES: &str = "\
Examples:
  msp-sim merge shards/*.csv --out all.csv
  msp-sim merge all.csv late.csv --out all.csv";

/// Join results files into one, in order and with each trial once
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Results files, in any order; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The merged file, which may be one of the inputs; - is standard output
    #[arg(long, short, value_name = "FILE|-")]
    out: PathBuf,
    /// Overwrite the output even if it holds something that the inputs lack
    #[arg(long)]
    force: bool,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<()> {
    terminal.set_quiet(args.quiet);
    terminal.advise("No rows are lost; run the same command to merge again.".into());
    let Merged { rows, duplicates, cells, defaults } =
        merge_files(TrialFiles::new(&args.files, terminal), &args.out, args.force)?;
    announce_defaults(&cells, &defaults, terminal);
    if !args.quiet {
        let place = if output::is_stdout(&args.out) {
            "standard output".into()
        } else {
            args.out.display().to_string()
        };
        terminal.note(&format!(
            "Wrote {} to {place}; dropped {}.",
            counted(rows, "row"),
            counted(duplicates, "duplicate")
        ));
    }
    Ok(())
}
