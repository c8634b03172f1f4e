//! The arguments of `pack`.

use std::path::{Path, PathBuf};

use crate::cli::shared_args::ProgramArgs;
use crate::files::output::FileFormat;
use crate::model::StripWidths;
use crate::plan::grammar::{
    AlgorithmList, DRule, DRuleList, ParameterValues, Rule, RuleList, count, whole_number,
};
use crate::plan::{Settings, SizeSettings};
use crate::random::Trial;
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::workload::{Engine, Order};

const EXAMPLES: &str = "\
Examples:
  msp-sim pack --n 400 --k 4 --svg packing.svg
  msp-sim pack --n 1e4 --seed 1 --trial 7 --k sqrt --out placements.csv
  msp-sim pack --n 400 --k 2 --algo a,on-demand --html replay.html
  msp-sim pack jobs.swf --algo all
  msp-sim pack jobs.swf --algo all --order shuffled
  msp-sim pack jobs.csv --strip-width 64 --k 4 --algo best-fit --format json";

/// Pack one set of rectangles, from a file or a seeded trial, and show every placement
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("source").required(true))]
pub(crate) struct Args {
    /// A table, a job trace or a benchmark file, gzipped or not; - is standard input
    #[arg(group = "source")]
    pub(super) file: Option<PathBuf>,
    /// Pack this many random rectangles instead
    #[arg(long, short, group = "source", allow_hyphen_values = true)]
    n: Option<String>,
    /// Their seed, or that of a file's shuffle [default: 1]
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    seed: Option<String>,
    /// Their trial, from 0 [default: 0]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    trial: Option<String>,
    /// The number of strips: a number, sqrt, sqrt/4, n^0.25 [default: 1]
    #[arg(long, short, value_name = "RULE", allow_hyphen_values = true, value_parser = rule_for_k)]
    k: Option<Rule>,
    /// Strips of these widths, such as 64,128,256 or 4x64,256, in place of --k and --strip-width
    #[arg(long, value_name = "WIDTHS", allow_hyphen_values = true, help_heading = "Sizes")]
    strips: Option<StripWidths>,
    /// The number of containers, rounded down to a multiple of 2k
    #[arg(long, value_name = "RULE", default_value = "paper", allow_hyphen_values = true)]
    pub(super) d: DRule,
    /// An algorithm; or a list or `all`, to compare them and keep the lowest packing
    /// [default: a, and any programs]
    #[arg(long, value_name = "LIST")]
    algo: Option<AlgorithmList>,
    #[command(flatten)]
    pub(super) programs: ProgramArgs,
    /// The value of a parameter, such as effort=10; it can be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    param: Vec<ParameterValues>,
    /// Write the placements as CSV; - is standard output
    #[arg(long, short, value_name = "FILE|-")]
    pub(super) out: Option<PathBuf>,
    /// Draw the packing; - is standard output
    #[arg(long, value_name = "FILE|-")]
    pub(super) svg: Option<PathBuf>,
    /// Write a replay of every algorithm, as one page for a browser
    #[arg(long, value_name = "FILE|-")]
    pub(super) html: Option<PathBuf>,
    /// Write how the containers fill, beside Lemmas 3 and 4, as CSV for `plot`
    #[arg(long, value_name = "FILE|-")]
    pub(super) timeline: Option<PathBuf>,
    /// The form of the summary
    #[arg(long, value_enum, default_value_t = PackFormat::Text, ignore_case = true)]
    pub(super) format: PackFormat,
    /// Overwrite a file that was edited, or that msp-sim did not write
    #[arg(long)]
    pub(super) force: bool,
    // Accepted so that asking for the leap engine gets a reason.
    #[arg(long, hide = true, default_value = "direct")]
    engine: String,
    // For the Python package: a picture for a notebook, which is left out if it would be large.
    #[arg(long, hide = true)]
    pub(super) preview: Option<PathBuf>,
    // For the Python package: its classes run in its caller, and get their trials by this file.
    #[arg(long, hide = true)]
    pub(super) caller_file: Option<PathBuf>,
    #[command(flatten)]
    sizes: SizeSettings,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum PackFormat {
    Text,
    Json,
}

fn rule_for_k(text: &str) -> Result<Rule> {
    Rule::parse(text, limits::K)
}

impl Args {
    /// The flags that `sweep` has too. Where that takes a list of rules, pack takes one.
    pub(super) fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        let default_k = self.strips.is_none().then_some(Rule::fixed(1));
        settings.k = self.k.or(default_k).map(|rule| RuleList::of([rule]));
        settings.strips = self.strips;
        settings.d = Some(self.d.to_string().parse::<DRuleList>()?);
        settings.algo = self.algo.clone();
        settings.param = self.param.clone();
        settings.sizes = self.sizes.clone();
        settings.check_none_is_given_twice()?;
        if let Some(list) = self.param.iter().find(|list| list.values.len() > 1) {
            refuse!("--param: pack takes one value of `{}`; use sweep for a list", list.name);
        }
        Ok(settings)
    }

    pub(super) fn n(&self) -> Result<Option<u64>> {
        self.n.as_ref().map(|n| count(n, limits::N).map_err(|error| error.at("--n"))).transpose()
    }

    /// What fixes `n` random rectangles, or the shuffle of a file that has so many.
    pub(super) fn trial(&self, n: u64, order: Order) -> Result<Trial> {
        let number = |flag: &str, text: &Option<String>, default: u64| match text {
            None => Ok(default),
            Some(_) if self.file.is_some() && order != Order::Shuffled => refuse!(
                "{flag} is for random rectangles or a shuffle; give --n instead of a file, add \
                 --order shuffled, or drop it"
            ),
            Some(text) => whole_number(text, 0, u64::MAX).map_err(|error| error.at(flag)),
        };
        Ok(Trial {
            n,
            seed: number("--seed", &self.seed, 1)?,
            trial: number("--trial", &self.trial, 0)?,
        })
    }

    /// Whether several algorithms were asked for, however many can run.
    pub(super) fn compares(&self) -> bool {
        match &self.algo {
            Some(list) => list.asks_for_several(),
            None => !self.programs.is_empty(),
        }
    }

    pub(super) fn outputs(&self) -> impl Iterator<Item = (&Path, FileFormat)> {
        let all = [
            (&self.out, FileFormat::Csv),
            (&self.svg, FileFormat::Svg),
            (&self.preview, FileFormat::Svg),
            (&self.html, FileFormat::Html),
            (&self.timeline, FileFormat::Csv),
        ];
        all.into_iter().filter_map(|(path, format)| Some((path.as_deref()?, format)))
    }

    /// The checks that need no rectangles.
    pub(super) fn check(&self) -> Result<()> {
        let SizeSettings { widths, heights, sample, .. } = &self.sizes;
        let are_random = widths.is_some() || heights.is_some() || !sample.is_empty();
        if self.engine.parse::<Engine>().map_err(|error| error.at("--engine"))? != Engine::Direct {
            refuse!(
                "--engine: the leap engine never draws most rectangles, so it has no placements; drop it"
            );
        } else if self.file.is_some() && are_random {
            refuse!(
                "--widths, --heights and --sample are for random rectangles; give --n instead of a file, or drop them"
            );
        } else if self.file.is_some() && self.timeline.is_some() {
            refuse!(
                "--timeline: the lemmas are about random rectangles; give --n instead of a file"
            );
        }
        Ok(())
    }
}
