//! `msp-sim report`.

mod fields;
mod latex;
mod tables;
mod text;

use std::path::PathBuf;
use std::process::ExitCode;

pub(super) use text::short;

use super::document::Style;
use super::terminal::{Terminal, page_width, print_with, resume_command};
use crate::analysis::Results;
use crate::error::Result;
use crate::limits;
use crate::monitor::Monitor;
use crate::plan::grammar::count;
use crate::results::Completion;
use crate::words::{counted, grouped};

const VIOLATION: u8 = 3;

const EXAMPLES: &str = "\
Examples:
  msp-sim report results/run.csv
  msp-sim report small.csv large.csv --min-n 1e4 --format latex
  msp-sim report results/run.csv --check";

/// Summarise results files, fit the growth of the waste and test the paper's claims
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// Results files; - is standard input. A trial given twice counts once
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t = ReportFormat::Table, ignore_case = true)]
    format: ReportFormat,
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
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<ExitCode> {
    let min_n = count(&args.min_n, limits::N).map_err(|error| error.at("--min-n"))?;
    let results = Results::new(&args.files).min_n(min_n).monitor(terminal);
    let (report, completion) = results.report_with_completion()?;
    if !args.quiet {
        warn_if_unfinished(&completion, terminal);
    }
    let printed = print_with(|output| match args.format {
        ReportFormat::Table => output
            .write_all(text::full(&report, Style::Plain { width: page_width(true) }).as_bytes()),
        ReportFormat::Markdown => output.write_all(text::full(&report, Style::Markdown).as_bytes()),
        ReportFormat::Latex => output.write_all(latex::tables(&report).as_bytes()),
        ReportFormat::Csv => fields::write_csv(output, &report),
        ReportFormat::Json => writeln!(output, "{}", report.to_json()),
    });
    // A reader that stops early must not turn a violation into a pass.
    let violations = if args.check { report.violations() } else { Vec::new() };
    violations.iter().for_each(|violation| terminal.note(&format!("check failed: {violation}")));
    if violations.is_empty() { printed.map(|()| ExitCode::SUCCESS) } else { Ok(VIOLATION.into()) }
}

fn warn_if_unfinished(completion: &Completion, terminal: &Terminal) {
    for plan in completion.plans() {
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
