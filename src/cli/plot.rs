//! `msp-sim plot`: runs the script that this binary carries.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use super::terminal::Terminal;
use crate::error::{Error, Result};

use crate::output::Temporary;

const SCRIPT: &str = include_str!("../../scripts/plot.py");
const HAS_MATPLOTLIB: &str = "import sys, matplotlib as m; sys.exit(sys.version_info < (3, 10) or m.__version_info__ < (3, 8))";

/// A program, the arguments that test it, and those that run a script with it. A Python that has
/// matplotlib comes first, since the others may need the network.
const RUNNERS: [(&str, &[&str], &[&str]); 5] = [
    ("python3", &["-c", HAS_MATPLOTLIB], &[]),
    ("python", &["-c", HAS_MATPLOTLIB], &[]),
    ("py", &["-3", "-c", HAS_MATPLOTLIB], &["-3"]),
    ("uv", &["--version"], &["run", "--quiet", "--no-project"]),
    // Before 1.4.2, pipx cannot read a script's own list of dependencies.
    ("pipx", &["--version"], &["run", "--spec", "matplotlib>=3.8", "python"]),
];

const EXAMPLES: &str = "\
Figures:
  waste, normalised, overflow, k, d, params, distribution, tail, timeline, constant

Examples:
  msp-sim plot results/run.csv
  msp-sim plot a.csv b.csv --figures constant --size 3.4x2.6 --title '' --format pdf
  msp-sim plot results/run.csv --curves algo=a,storeys --curves k=sqrt";

/// Draw figures from results files or a timeline. Needs uv, pipx or a Python with matplotlib
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Results files, or a timeline from `pack`
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder for the figures [default: that of the first file]
    #[arg(long, short, value_name = "DIR")]
    out: Option<OsString>,
    /// png, svg or pdf [default: png]
    #[arg(long, value_name = "NAME")]
    format: Option<OsString>,
    /// The figures to draw [default: all that the data support]
    #[arg(long, value_name = "LIST")]
    figures: Option<OsString>,
    /// Draw only these curves: algorithms, or KEY=LIST for algo, engine, k, d, n or sizes
    #[arg(long, value_name = "FILTER")]
    curves: Vec<OsString>,
    /// Width and height in inches, such as 3.4x2.6 or 86x65mm; or `column`
    #[arg(long, value_name = "WxH")]
    size: Option<OsString>,
    /// The title; '' for none [default: what all curves share]
    #[arg(long, value_name = "TEXT")]
    title: Option<OsString>,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<ExitCode> {
    // Python imports from the folder of its script, and with `-c` from the current one. So both
    // are a folder that holds nothing else.
    let written = Temporary::new(|| {
        let folder = tempfile::Builder::new().prefix("msp-sim-plot-").tempdir()?;
        std::fs::write(folder.path().join("plot.py"), SCRIPT)?;
        Ok(((), folder.keep()))
    });
    let ((), folder) =
        written.map_err(|cause| Error::writing(&std::env::temp_dir().join("plot.py"), &cause))?;
    let works = |(program, test, _): &&(&str, &[&str], &[&str])| {
        let mut command = Command::new(program);
        command.current_dir(folder.path()).env("MPLBACKEND", "agg");
        command.args(*test).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        command.status().is_ok_and(|status| status.success())
    };
    let Some((program, _, prefix)) = RUNNERS.iter().find(works) else {
        return Err(Error::Failure(
            "figures need uv, pipx, or Python 3.10 or later with matplotlib 3.8 or later, and none is \
             on the PATH; install one, such as with `python3 -m pip install matplotlib`"
                .into(),
        ));
    };
    let mut command = Command::new(program);
    command.args(*prefix).arg(folder.path().join("plot.py")).env("MPLBACKEND", "agg");
    command.envs(std::env::current_exe().map(|program| ("MSP_SIM", program)));
    let Args { files, out, format, figures, curves, size, title } = args;
    let single =
        [("out", out), ("format", format), ("figures", figures), ("size", size), ("title", title)];
    let options = single.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?)));
    for (name, value) in options.chain(curves.iter().map(|filter| ("curves", filter))) {
        command.arg(OsString::from_iter([format!("--{name}=").as_ref(), value.as_os_str()]));
    }
    let status = command.arg("--").args(files.iter().map(Path::new)).status();
    terminal.check()?;
    let status = status
        .map_err(|cause| Error::Failure(format!("cannot run {program}: {cause}; reinstall it")))?;
    Ok(status
        .code()
        .and_then(|code| u8::try_from(code).ok())
        .map_or(ExitCode::FAILURE, ExitCode::from))
}
