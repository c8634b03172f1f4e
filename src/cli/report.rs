//! `msp-sim report`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use msp_sim::analysis::Report;
use msp_sim::experiment::trials::read_sorted;
use msp_sim::{Error, Result, output};

use super::document::Document;
use super::report_text;
use super::terminal::{Terminal, print_with};

const EXAMPLES: &str = "\
Examples:
  msp-sim report results/run.csv
  msp-sim report small.csv large.csv --format json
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
    /// Exit with 3 if a series exceeds √N ln N or an inequality fails on a trial
    #[arg(long)]
    check: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
    Markdown,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<ExitCode> {
    let report = Report::new(&read_sorted(&args.files, terminal)?);
    if report.series.is_empty() {
        let names: Vec<_> = args.files.iter().map(|file| file.display().to_string()).collect();
        return Err(Error::Input(format!(
            "there are no rows in {}; let the sweep run first",
            names.join(", ")
        )));
    }
    let printed = print_with(|output| match args.format {
        Format::Table => output.write_all(report_text::full(&report, Document::plain()).as_bytes()),
        Format::Markdown => {
            output.write_all(report_text::full(&report, Document::markdown()).as_bytes())
        }
        Format::Csv => write_csv(output, &report),
        Format::Json => serde_json::to_writer_pretty(&mut *output, &report)
            .map_err(io::Error::from)
            .and_then(|()| writeln!(output)),
    });
    // A reader that stops early must not turn a violation into a pass.
    let violations = if args.check { report.violations() } else { Vec::new() };
    violations.iter().for_each(|violation| terminal.note(&format!("check failed: {violation}")));
    if violations.is_empty() {
        printed.map(|()| ExitCode::SUCCESS)
    } else {
        Ok(super::VIOLATION.into())
    }
}

/// One row for each cell, with its series' name and fit.
fn write_csv(output: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(output);
    for series in &report.series {
        for cell in &series.cells {
            writer.serialize((&series.name, cell, &series.growth)).map_err(output::csv_cause)?;
        }
    }
    writer.flush()
}
