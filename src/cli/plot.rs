//! `msp-sim plot`.

use std::path::PathBuf;
use std::process::ExitCode;

use super::shared_args::StudyArgs;
use super::terminal::Terminal;
use crate::pictures::Plotter;
use crate::support::error::{Error, Result};
use crate::support::events::Listener;

const EXAMPLES: &str = "\
Figures:
  waste         The mean waste against N; needs several N, as the next two do
  normalised    The same over √N and over √N ln N
  overflow      The overflow heights h1 and h2 and their sum, over √N
  k, d, params  The mean waste against k, d or a parameter, if that varies
  distribution  The distribution of the waste over trials; needs two trials
  tail          The share of trials at or above each waste; needs ten trials
  timeline      The end of one trial, from the file of `pack --timeline`
  constant      The mean waste over √N alone; only if asked for
  sizes         The same against the law of sizes; only if asked for

  Each is saved as NAME-FIGURE or NAME-COLUMN-FIGURE, where NAME is that of the
  first file. A broad grey line is a predicted limit. No series is left out:
  more than ten curves are split into panels. With more than ten cells,
  distribution and tail show each series at its largest N. matplotlibrc and
  MPLBACKEND have no effect. `msp-sim report --help` explains filters.

Examples:
  msp-sim plot results/run.csv
  msp-sim plot a.csv b.csv --figures constant --size 3.4x2.6 --title '' --format pdf
  msp-sim plot results/run.csv --curves algo=a,storeys --curves k=sqrt
  msp-sim plot results/run.csv --of overflow_height --figures distribution";

/// Draw figures from results files or a timeline. Needs uv, pipx or a Python with matplotlib
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Results files, or a timeline from `pack`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder for the figures [default: that of the first file]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// png, svg or pdf [default: png]
    #[arg(long, value_name = "NAME")]
    format: Option<String>,
    /// The figures to draw [default: all that the data support]
    #[arg(long, value_name = "LIST")]
    figures: Option<String>,
    #[command(flatten)]
    study: StudyArgs,
    /// Draw only these curves: algorithms, or KEY=LIST for an axis such as k, d, n or sizes
    #[arg(long, value_name = "FILTER")]
    curves: Vec<String>,
    /// Width and height in inches, such as 3.4x2.6 or 86x65mm; or `column`
    #[arg(long, value_name = "WxH")]
    size: Option<String>,
    /// The title; '' for none [default: what all curves share]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Overwrite a file that was edited, or that msp-sim did not write
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<ExitCode> {
    let Args { files, out, format, figures, study, curves, size, title, force } = args;
    let options = serde_json::json!({ "format": format, "figures": figures, "curves": curves, "size": size, "title": title, "force": force, "of": study.of, "pool_engines": study.pool_engines });
    let folder = out.as_deref().unwrap_or(files[0].parent().unwrap_or("".as_ref()));
    let plotter = Plotter::find()?;
    let status = plotter.command(&options, folder, files).status();
    terminal.check()?;
    let status = status
        .map_err(|cause| Error::Failure(format!("cannot run Python: {cause}; reinstall it")))?;
    Ok(status
        .code()
        .and_then(|code| u8::try_from(code).ok())
        .map_or(ExitCode::FAILURE, ExitCode::from))
}
