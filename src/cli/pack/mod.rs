//! `msp-sim pack`.

mod summary;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use msp_sim::experiment::Cell;
use msp_sim::experiment::grammar::{count, whole_number};
use msp_sim::instance::{self, Instance, PLACEMENTS_START, SVG_START};
use msp_sim::monitor::Monitor;
use msp_sim::output::{self, Replacement};
use msp_sim::words::grouped;
use msp_sim::{Algorithm, Engine, Error, Kernel, Result, Trial, limits};

use super::terminal::{Terminal, print};
use summary::Summary;

const EXAMPLES: &str = "\
Examples:
  msp-sim pack --n 400 --k 4 --svg packing.svg
  msp-sim pack --n 1e4 --seed 1 --trial 7 --k sqrt --out placements.csv
  msp-sim pack jobs.csv --strip-width 64 --k 4 --algo shelf --format json";

/// Pack one set of rectangles, from a file or a seeded trial, and show every placement
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("source").required(true))]
pub(super) struct Args {
    /// A table of widths and heights, or a benchmark file; - is standard input
    #[arg(group = "source")]
    file: Option<PathBuf>,
    /// Pack this many random rectangles instead
    #[arg(long, group = "source", allow_hyphen_values = true)]
    n: Option<String>,
    /// Their seed
    #[arg(
        long,
        value_name = "S",
        default_value = "1",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    seed: String,
    /// Their trial, from 0
    #[arg(
        long,
        value_name = "T",
        default_value = "0",
        conflicts_with = "file",
        allow_hyphen_values = true
    )]
    trial: String,
    /// The number of strips: a number, sqrt, sqrt/4, n^0.25
    #[arg(long, value_name = "RULE", default_value = "1", allow_hyphen_values = true)]
    k: String,
    /// The number of containers, rounded down to a multiple of 2k
    #[arg(long, value_name = "RULE", default_value = "paper", allow_hyphen_values = true)]
    d: String,
    /// a, a1, trushnikov, shelf, offline or lower-bound
    #[arg(long, value_name = "NAME", default_value = "a")]
    algo: String,
    /// A strip's width in the file's units [default: the file's, or 1]
    #[arg(long, value_name = "W", conflicts_with = "n", allow_hyphen_values = true)]
    strip_width: Option<String>,
    /// Write the placements as CSV; - is standard output
    #[arg(long, value_name = "FILE|-")]
    out: Option<PathBuf>,
    /// Draw the packing; - is standard output
    #[arg(long, value_name = "FILE|-")]
    svg: Option<PathBuf>,
    /// The form of the figures
    #[arg(long, value_enum, default_value_t = Format::Text, ignore_case = true)]
    format: Format,
    /// Overwrite a file that is not an earlier output of the same kind
    #[arg(long)]
    force: bool,
    // Accepted so that asking for the leap engine gets a reason.
    #[arg(long, hide = true, default_value = "direct")]
    engine: String,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

fn flag<T>(name: &str, parsed: Result<T>) -> Result<T> {
    parsed.map_err(|error| error.at(name))
}

fn refusal<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Input(message.into()))
}

impl Args {
    fn trial(&self) -> Result<Option<Trial>> {
        let Some(n) = &self.n else { return Ok(None) };
        Ok(Some(Trial {
            n: flag("--n", count(n, limits::N))?,
            seed: flag("--seed", whole_number(&self.seed, 0, u64::MAX))?,
            trial: flag("--trial", whole_number(&self.trial, 0, u64::MAX))?,
        }))
    }

    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.out.iter().chain(&self.svg)
    }

    fn check_outputs(&self, algo: Algorithm) -> Result<()> {
        if algo == Algorithm::LowerBound && self.outputs().next().is_some() {
            return refusal(
                "`lower-bound` places nothing; drop --out and --svg, or choose another --algo",
            );
        } else if let (Some(out), Some(svg)) = (&self.out, &self.svg)
            && (out == svg || output::same_file(out, svg))
        {
            return refusal("--out and --svg name the same place; give each its own");
        }
        self.outputs().try_for_each(|path| {
            self.file.iter().try_for_each(|file| output::check_distinct(path, file))
        })
    }

    fn check_count(&self, n: u64) -> Result<()> {
        for (name, path, limit) in
            [("--svg", &self.svg, limits::SVG_RECTANGLES), ("--out", &self.out, limits::PLACEMENTS)]
        {
            if path.is_some() && n > limit {
                let (n, limit) = (grouped(n), grouped(limit));
                return refusal(format!(
                    "{name}: {n} rectangles are past its limit of {limit}; pack fewer, or drop {name}"
                ));
            }
        }
        Ok(())
    }

    /// Opens an output. One that pack wrote earlier costs nothing to make again; others are kept.
    fn open(&self, path: Option<&Path>, start: &str) -> Result<Option<Replacement>> {
        let Some(path) = path else { return Ok(None) };
        if !self.force && !output::is_stream(path) && path.exists() {
            let mut found = Vec::new();
            let read = File::open(path)
                .and_then(|file| file.take(start.len() as u64).read_to_end(&mut found));
            if read.is_err() || !start.as_bytes().starts_with(&found) {
                let path = path.display();
                return refusal(format!(
                    "{path} exists and is no earlier output of pack; choose another name, or add --force"
                ));
            }
        }
        Replacement::new(path).map(Some)
    }
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<()> {
    let algo: Algorithm = flag("--algo", args.algo.parse())?;
    let (k_rule, d_rule) = (flag("--k", args.k.parse())?, flag("--d", args.d.parse())?);
    if flag("--engine", args.engine.parse::<Engine>())? != Engine::Direct {
        return refusal(
            "--engine: the leap engine never draws most rectangles, so it has no placements; drop it",
        );
    }
    args.check_outputs(algo)?;
    let strip_width =
        flag("--strip-width", args.strip_width.as_deref().map(instance::strip_width).transpose())?;
    let trial = args.trial()?;
    let file =
        args.file.as_ref().map(|path| Instance::read(path, strip_width, terminal)).transpose()?;
    let n = file.as_ref().map(Instance::count).or(trial.map(|trial| trial.n)).unwrap_or_default();
    args.check_count(n)?;
    let cell = Cell::new(algo, Engine::Direct, n, k_rule, d_rule)?;

    if let Some(departure) =
        file.as_ref().filter(|_| algo.has_containers()).and_then(Instance::departure_from_uniform)
    {
        terminal.warn(&format!(
            "{departure}, and `{algo}` is built for uniform sizes; try --algo shelf or --algo offline"
        ));
    }
    let kept = trial.filter(|trial| trial.n <= limits::PLACEMENTS);
    let summary = match (file.or_else(|| kept.map(Instance::random)), trial) {
        (Some(instance), _) => pack(args, &instance, cell, trial, terminal)?,
        (None, Some(Trial { seed, trial: number, .. })) => {
            let outcome =
                cell.setup()?.simulate(seed, number, Engine::Direct, Kernel::default())?;
            Summary { cell, trial, strip_width: 1.0, outcome, bound: None }
        }
        (None, None) => unreachable!("clap requires a file or --n"),
    };
    let text = match args.format {
        Format::Text => summary.text(),
        Format::Json => summary.json(),
    };
    if args.outputs().any(|path| output::is_stdout(path)) {
        terminal.note(text.trim_end());
        return Ok(());
    }
    print(&text)
}

fn pack(
    args: &Args,
    instance: &Instance,
    cell: Cell,
    trial: Option<Trial>,
    terminal: &Terminal,
) -> Result<Summary> {
    let placements = args.open(args.out.as_deref(), PLACEMENTS_START)?;
    let picture = args.open(args.svg.as_deref(), SVG_START)?;
    let setup = cell.setup()?;
    let (packing, bound) = (instance.pack(&setup)?, instance.lower_bound(&setup));
    terminal.check()?;
    if let Some(mut placements) = placements {
        placements.write(|output| instance::write_placements(output, instance, &packing))?;
        placements.commit()?;
    }
    if let Some(mut picture) = picture {
        picture.write(|output| instance::write_svg(output, instance, &packing, &bound))?;
        picture.commit()?;
    }
    Ok(Summary {
        cell,
        trial,
        strip_width: instance.strip_width(),
        outcome: packing.outcome(),
        bound: Some(bound),
    })
}
