//! `msp-sim report`.

mod fields;
mod latex;
mod tables;
mod text;

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

pub(super) use text::short;

use super::document::Style;
use super::terminal::{Terminal, page_width, print_with, resume_command};
use crate::analysis::{Report, Tally};
use crate::error::{Result, refuse};
use crate::experiment::grammar::count;
use crate::experiment::trials::{Completion, Inputs};
use crate::experiment::was_cut_short;
use crate::limits;
use crate::monitor::Monitor;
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
    #[arg(long, value_enum, default_value_t = Format::Table, ignore_case = true)]
    format: Format,
    /// Fit the growth from this N on; the tables keep every N
    #[arg(long, value_name = "N", default_value = "1", allow_hyphen_values = true)]
    min_n: String,
    /// Exit with 3 if a series of uniform sizes exceeds √N ln N, or an inequality fails on a trial
    #[arg(long)]
    check: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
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
    let empty = Completion::new(&args.files)?;
    let inputs = Inputs::new(&args.files, was_cut_short, terminal);
    let (tally, completion) = inputs.read(|| (Tally::default(), empty.clone()))?;
    let report = Report::new(&tally, min_n);
    if report.series.is_empty() {
        let names: Vec<_> = args.files.iter().map(|file| file.display().to_string()).collect();
        refuse!("there are no rows in {}; let the sweep run first", names.join(", "));
    }
    warn_if_unfinished(&completion, terminal);
    let printed = print_with(|output| match args.format {
        Format::Table => output
            .write_all(text::full(&report, Style::Plain { width: page_width(true) }).as_bytes()),
        Format::Markdown => output.write_all(text::full(&report, Style::Markdown).as_bytes()),
        Format::Latex => output.write_all(latex::tables(&report).as_bytes()),
        Format::Csv => fields::write_csv(output, &report),
        Format::Json => serde_json::to_writer_pretty(&mut *output, &report)
            .map_err(io::Error::from)
            .and_then(|()| writeln!(output)),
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
