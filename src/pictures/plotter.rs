//! Runs the plotting code of the Python package, of which this binary carries a copy.
//!
//! That code gets the flags of `plot` as JSON, and takes its curves and their labels from the
//! report. It saves figures through the unlisted command `store-figures`, so they pass the same
//! `Gate` as any output.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::files::output::Temporary;
use crate::support::error::{Error, Result};

macro_rules! carried {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../python/msp_sim/", $name)))),*] };
}

const PACKAGE: &[(&str, &str)] = &carried!(
    "__init__.py",
    "binary.py",
    "installation.py",
    "plotting/__init__.py",
    "plotting/command.py",
    "plotting/curves.py",
    "plotting/distributions.py",
    "plotting/laws.py",
    "plotting/means.py",
    "plotting/page.py",
    "plotting/reading.py",
    "plotting/saving.py",
    "plotting/timeline.py"
);

/// The comment tells uv what to install.
const SCRIPT: &str = "\
# /// script
# requires-python = '>=3.10'
# dependencies = ['matplotlib>=3.8']
# ///
import sys
sys.path.insert(0, sys.argv.pop(1))
from msp_sim.plotting.command import main
main()
";
const HAS_MATPLOTLIB: &str = "import sys, matplotlib as m; sys.exit(sys.version_info < (3, 10) or m.__version_info__ < (3, 8))";

const NO_PYTHON: &str = "figures need uv, pipx, or Python 3.10 or later with matplotlib 3.8 or later, \
    and none is on the PATH; install one, such as with `python3 -m pip install matplotlib`";

/// A program that runs scripts, and the arguments that come before the script.
struct Runner {
    program: OsString,
    prefix: &'static [&'static str],
    /// Whether it gets matplotlib by itself, and so need not be asked for it.
    installs: bool,
}

/// A Python with matplotlib, and the plotting code for it.
pub(crate) struct Plotter {
    runner: Runner,
    folder: Temporary,
}

impl Plotter {
    pub(crate) fn find() -> Result<Self> {
        // Python imports from the folder of its script, so that folder holds nothing else. The
        // current folder stays, since paths in the environment may be relative to it.
        let written = Temporary::new(|| {
            let folder = tempfile::Builder::new().prefix("msp-sim-plot-").tempdir()?;
            fs::create_dir_all(folder.path().join("msp_sim/plotting"))?;
            fs::write(folder.path().join("plot.py"), SCRIPT)?;
            fs::write(folder.path().join("has_matplotlib.py"), HAS_MATPLOTLIB)?;
            PACKAGE.iter().try_for_each(|(name, code)| {
                fs::write(folder.path().join("msp_sim").join(name), code)
            })?;
            Ok(((), folder.keep()))
        });
        let ((), folder) =
            written.map_err(|cause| Error::writing(&env::temp_dir().join("plot.py"), &cause))?;
        let works = |Runner { program, prefix, installs }: &Runner| {
            let mut command = Command::new(program);
            match installs {
                true => command.arg("--version"),
                false => command.args(*prefix).arg(folder.path().join("has_matplotlib.py")),
            };
            command.env("MPLBACKEND", "agg");
            command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
            command.status().is_ok_and(|status| status.success())
        };
        let runner = runners().into_iter().find(works);
        Ok(Self { runner: runner.ok_or_else(|| Error::Failure(NO_PYTHON.into()))?, folder })
    }

    /// The command that draws figures of `files` into `out`. See `main` in `plotting/command.py`.
    pub(crate) fn command(
        &self,
        options: &serde_json::Value,
        out: &Path,
        files: &[PathBuf],
    ) -> Command {
        let Runner { program, prefix, .. } = &self.runner;
        let mut command = Command::new(program);
        command.args(*prefix).arg(self.folder.path().join("plot.py")).arg(self.folder.path());
        command.arg(options.to_string()).arg(out).args(files);
        // On Windows, Python would write the names of files to a pipe in the code page.
        command.env("PYTHONIOENCODING", "utf-8:surrogateescape");
        // A notebook's choice of back end may name a module that this Python lacks.
        command
            .env("MPLBACKEND", "agg")
            .envs(env::current_exe().map(|program| ("MSP_SIM", program)));
        command
    }
}

/// A Python that has matplotlib comes first, since uv and pipx may need the network.
fn runners() -> Vec<Runner> {
    // pip and uv install this binary beside the Python that has the package's dependencies.
    let beside = env::current_exe()
        .and_then(fs::canonicalize)
        .ok()
        .map(|binary| binary.with_file_name("python").into());
    let pythons =
        [env::var_os("MSP_SIM_PYTHON"), beside, Some("python3".into()), Some("python".into())];
    let python = |program| Runner { program, prefix: &[], installs: false };
    let others = [
        Runner { program: "py".into(), prefix: &["-3"], installs: false },
        Runner {
            program: "uv".into(),
            prefix: &["run", "--quiet", "--no-project"],
            installs: true,
        },
        // Before 1.4.2, pipx cannot read a script's own list of dependencies.
        Runner {
            program: "pipx".into(),
            prefix: &["run", "--spec", "matplotlib>=3.8", "python"],
            installs: true,
        },
    ];
    pythons.into_iter().flatten().map(python).chain(others).collect()
}
