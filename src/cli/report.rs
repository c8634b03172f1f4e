//! `msp-sim report`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::recorded_run::{announce_defaults, resume_command};
use super::shared_args::StudyArgs;
use super::terminal::{Terminal, page_width, print};
use crate::files::output::{self, FileFormat, Gate, Replacement};
use crate::plan::grammar::count;
use crate::report::document::{Labels, Style, WIDEST};
use crate::report::{
    Reading, Recorded, Results, Section, Sections, forms, parts_that_apply, report_page, write_csv,
};
use crate::results::{PlanCompletion, with_run_files};
use crate::statistics::Measure;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::{Event, Listener};
use crate::support::limits;
use crate::support::words::{counted, grouped};

const VIOLATION: u8 = 3;

const EXAMPLES: &str = "\
Parts:
  answer      Who wins, by how much, and whether the paper's bound holds
  winners     The winner at each N, for each k, law and order
  overview    The mean waste over √N of every series
  limits      That mean beside its predicted limit; for one series, on request
  ratios      The mean waste as a multiple of the baseline's
  parameters  The waste against each parameter that varies
  growth      The growth fit and the verdict of every series
  excess      The waste above lp-bound, if that was run
  waste       The mean waste of each series, with its interval
  quantiles   The spread of the waste over trials
  overflow    The means of the overflow heights and of the container waste
  paired      The waste less that of a, on the same rectangles
  claims      The paper's other claims, each tested
  figures     In html alone: the main figures of `plot`
  plan        In html alone: commands that give the same trials again

Columns:
  The height is divided by N/k, overflow_height by nothing, and the others by
  √N. Growth is fitted only for the last kind. The paper's claims do not depend
  on --of.

Filters:
  A filter is a list of algorithms, or KEY=LIST. A key is algo, k, d, n, engine,
  widths, heights, sizes, order, strips, params, program, or the name of a
  parameter. A sample or a table goes by its name, as in sizes=jobs or
  widths=cdf:beta, with %2C for a comma. A hash goes by its start, as in
  program=v5e0555 or v5e0555-1a2b. --series keeps a series to which a key does
  not apply. Whatever --baseline leaves open follows the series that is
  compared, so k=1 compares each series with itself in one strip.

Examples:
  msp-sim report results/run.csv
  msp-sim report results/run.csv --only all
  msp-sim report small.csv large.csv --min-n 1e4 --format latex --label-prefix large
  msp-sim report results/run.csv --baseline storeys --only answer,ratios
  msp-sim report results/run.csv --series a --series k=1 --baseline 'd=2*sqrt'
  msp-sim report results/run.csv --of overflow_height
  msp-sim report results/run.csv --of height --baseline lower-bound
  msp-sim report direct.csv leap.csv --pool-engines
  msp-sim report results/run.csv --out report.html
  msp-sim report results/run.csv --check";

/// Say who wins in some results files, fit the growth of the waste and test the paper's claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Results files; - is standard input. A trial given twice counts once
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The form of the report [default: that of the extension of --out, or table]
    #[arg(long, value_enum, ignore_case = true)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    study: StudyArgs,
    /// The series that the others are compared with: an algorithm, or KEY=VALUE such as d=2*sqrt; it
    /// can be repeated [default: a, or else the first]
    #[arg(long, value_name = "FILTER")]
    baseline: Vec<String>,
    /// Report only these series: algorithms, or KEY=LIST such as k=1,sqrt; it can be repeated
    #[arg(long, value_name = "FILTER")]
    series: Vec<String>,
    // `--series` under the name that it has in `plot`, which hands it on.
    #[arg(long, hide = true, conflicts_with = "series")]
    curves: Vec<String>,
    /// Keep only these parts, which are listed below, or all. If none of them applies, nothing is
    /// written [default: at a terminal, the answer and the overview; elsewhere, all]
    #[arg(long, value_enum, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    #[arg(hide_possible_values = true)]
    only: Vec<Section>,
    /// What the labels of LaTeX tables begin with, after `tab:` [default: msp, or msp-COLUMN with --of]
    #[arg(long, value_name = "TEXT")]
    label_prefix: Option<String>,
    /// Write the report to a file
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Overwrite a file that was edited, or that msp-sim did not write
    #[arg(long)]
    force: bool,
    /// Fit the growth from this N on; the tables keep every N
    #[arg(long, value_name = "N", default_value = "1", allow_hyphen_values = true)]
    min_n: String,
    /// Exit with 3 if a series of uniform sizes exceeds √N ln N, or an inequality fails on a trial
    #[arg(long)]
    check: bool,
    /// Do not warn of files that fall short of their plans
    #[arg(long, short)]
    quiet: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ReportFormat {
    Table,
    Csv,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
    Html,
}

impl ReportFormat {
    fn of_file(self) -> FileFormat {
        match self {
            Self::Table => FileFormat::Text,
            Self::Csv => FileFormat::Csv,
            Self::Json => FileFormat::Json,
            Self::Markdown => FileFormat::Markdown,
            Self::Latex => FileFormat::Latex,
            Self::Html => FileFormat::Html,
        }
    }
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<ExitCode> {
    let min_n = count(&args.min_n, limits::N).map_err(|error| error.at("--min-n"))?;
    let results = Results::new(&args.files).min_n(min_n).baseline_series(&args.baseline);
    let column = args.study.of.as_deref().map(Measure::named).transpose();
    let column = column.map_err(|error| error.at("--of"))?.filter(|&it| it != Measure::Waste);
    let results = column
        .iter()
        .fold(results, |results, it| results.of(it.name()))
        .pool_engines(args.study.pool_engines);
    let results = match args.curves.is_empty() {
        true => results.series(&args.series),
        false => results.series(&args.curves).series_flag("--curves"),
    };
    let (out, format) = (args.out_file(), args.format());
    if !Sections(&args.only).are_all() && matches!(format, ReportFormat::Csv | ReportFormat::Json) {
        refuse!("--only chooses tables, and CSV and JSON always hold every field; drop it");
    } else if args.label_prefix.is_some() && !matches!(format, ReportFormat::Latex) {
        refuse!("--label-prefix is for the tables of LaTeX; add --format latex, or drop it");
    } else if args.check && column.is_some() {
        refuse!("--check tests the paper's bound, which is on the waste; drop it, or --of");
    }
    // A paper may hold the reports of several columns.
    let prefix = args.label_prefix.clone().or(column.map(|it| format!("msp-{}", it.name())));
    let labels = prefix.as_deref().map(Labels::with_prefix).transpose();
    let labels = labels.map_err(|error| error.at("--label-prefix"))?.unwrap_or_default();
    let mut gate = Gate::new(with_run_files(&args.files), args.force, terminal);
    if let Some(out) = out {
        gate.admit(out, format.of_file())?;
    }
    // A page says how to get every one of its rows again.
    let recorded =
        if matches!(format, ReportFormat::Html) { Recorded::All } else { Recorded::Planned };
    let reading = results.read(recorded, terminal)?;
    let cells = Vec::from_iter(reading.report.cells().iter().map(|summary| summary.cell));
    announce_defaults(&cells, &reading.plans.defaults(), terminal);
    if !args.quiet {
        warn_if_unfinished(&reading.completions, terminal);
    }
    let is_page = matches!(format, ReportFormat::Html);
    let parts = parts_that_apply(&reading.report, &args.only, is_page, terminal)?;
    let text = render(&results, &reading, args, Sections(&parts), labels, terminal)?;
    let printed = match out {
        None => print(&text),
        Some(out) => {
            let mut draft = Replacement::new(out)?;
            draft.write(|file| file.write_all(text.as_bytes()))?;
            gate.commit([draft])
        }
    };
    // A reader that stops early must not turn a violation into a pass.
    let violations = if args.check { reading.report.violations() } else { Vec::new() };
    violations.iter().for_each(|message| terminal.hear(Event::CheckFailed { message }));
    if violations.is_empty() { printed.map(|()| ExitCode::SUCCESS) } else { Ok(VIOLATION.into()) }
}

impl Args {
    fn out_file(&self) -> Option<&Path> {
        self.out.as_deref().filter(|out| !output::is_stdout(out))
    }

    fn format(&self) -> ReportFormat {
        let extension = self.out.as_ref().and_then(|out| out.extension()?.to_str());
        let named = extension.and_then(|extension| clap::ValueEnum::from_str(extension, true).ok());
        self.format.or(named).unwrap_or(ReportFormat::Table)
    }
}

fn render(
    results: &Results,
    reading: &Reading,
    args: &Args,
    sections: Sections,
    labels: Labels,
    terminal: &Terminal,
) -> Result<String> {
    let report = &reading.report;
    let style = match args.format() {
        ReportFormat::Table if args.out_file().is_some() => Style::Plain { width: WIDEST },
        ReportFormat::Table if args.only.is_empty() && std::io::stdout().is_terminal() => {
            return Ok(forms::brief(report, page_width(true)));
        }
        ReportFormat::Table => Style::Plain { width: page_width(true) },
        ReportFormat::Markdown => Style::Markdown,
        ReportFormat::Latex => Style::Latex,
        ReportFormat::Html => return report_page(results, reading, sections, terminal),
        ReportFormat::Json => return Ok(report.to_json() + "\n"),
        ReportFormat::Csv => {
            let mut csv = Vec::new();
            write_csv(&mut csv, report).map_err(|cause| Error::Failure(cause.to_string()))?;
            return Ok(String::from_utf8_lossy(&csv).into());
        }
    };
    Ok(forms::complete(report, sections, style, labels))
}

fn warn_if_unfinished(completion: &[PlanCompletion], terminal: &Terminal) {
    for plan in completion {
        let (done, missing) = plan.totals();
        let shortfall = match plan.awaits_pilot {
            true => "short of the plan, whose pilot has not finished".into(),
            false => format!(
                "short of the plan: {} missing of {}",
                grouped(missing),
                counted(done + missing, "row")
            ),
        };
        match &plan.file {
            _ if missing == 0 && !plan.awaits_pilot => {}
            Some(file) => terminal.warn(&format!(
                "{} falls {shortfall}; to finish it, run {}",
                file.display(),
                resume_command(file)
            )),
            None => terminal.warn(&format!(
                "the shards fall {shortfall}; `msp-sim status` on each shows where"
            )),
        }
    }
}
