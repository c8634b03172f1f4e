//! The way in which the plotting code's figures pass the gate, like every other output.
//!
//! Only `python/msp_sim/plotting/saving.py` runs this command, so no help or completion lists it.

use std::fs;
use std::path::PathBuf;

use super::terminal::Terminal;
use crate::files::output::{FileFormat, Gate, Replacement};
use crate::results::with_run_files;
use crate::support::error::{Error, Result};
use crate::support::words;

pub(super) const NAME: &str = "store-figures";

#[derive(clap::Parser)]
pub(super) struct Args {
    /// Where each figure goes
    paths: Vec<PathBuf>,
    /// The file that holds each figure now, in the same order
    #[arg(long)]
    draft: Vec<PathBuf>,
    /// Each file that the figures were drawn from
    #[arg(long)]
    input: Vec<PathBuf>,
    #[arg(long)]
    format: String,
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<()> {
    let formats = [FileFormat::Png, FileFormat::Svg, FileFormat::Pdf];
    let format = words::choose("format", &args.format, &formats, FileFormat::extension)
        .map_err(|error| error.at("--format"))?;
    let mut gate = Gate::new(with_run_files(&args.input), args.force, terminal);
    args.paths.iter().try_for_each(|path| gate.admit(path, format))?;
    let copy = |(path, draft): (&PathBuf, &PathBuf)| {
        let figure = fs::read(draft).map_err(|cause| Error::reading(draft.display(), &cause))?;
        let mut replacement = Replacement::new(path)?;
        replacement.write(|file| file.write_all(&figure)).map(|()| replacement)
    };
    gate.commit(args.paths.iter().zip(&args.draft).map(copy).collect::<Result<Vec<_>>>()?)
}
