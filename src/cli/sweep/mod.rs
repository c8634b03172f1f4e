//! `msp-sim sweep` and `msp-sim resume`.

mod args;
mod dry_run;
mod leap_hint;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::ArgMatches;

use super::recorded_run::{no_recorded_plan, resume_command};
use super::terminal::{Terminal, page_width, print};
use crate::algorithms::registered_programs;
use crate::files::output;
use crate::plan::grammar::count;
use crate::plan::{Plan, Settings, StoredPlan};
use crate::report::{Report, forms};
use crate::results::{default_file_name, name_after_gzip, recorded_plan};
use crate::support::error::{Result, refuse};
use crate::support::events::{Listener, Silent};
use crate::support::limits;
use crate::support::words::{counted, printable};
use crate::sweep::{
    ClosingReport, Estimate, FileState, RowsOnDisk, RunStatus, SweepOptions, SweepRequest,
    open_sweep,
};
use args::RunArgs;
use leap_hint::mention_leap_if_long;

pub(crate) use args::{Args, ResumeArgs};

/// What tells a resumed sweep from a new one.
struct Invocation {
    force: bool,
    /// Whether the user typed the output's name.
    is_named: bool,
}

pub(super) fn run(args: &Args, flags: &ArgMatches, terminal: &'static Terminal) -> Result<()> {
    let of_config = args.config.as_deref().map(Settings::from_config).transpose()?;
    let settings = of_config.unwrap_or_default().with_flags(flags)?;
    args.run.begin(terminal)?;
    let invocation = Invocation { force: args.force, is_named: flags.contains_id("out") };
    sweep(settings, invocation, &args.run, terminal)
}

pub(super) fn resume(
    args: &ResumeArgs,
    flags: &ArgMatches,
    terminal: &'static Terminal,
) -> Result<()> {
    if args.settings.out.is_some() {
        refuse!(
            "--out: a run is resumed in its own file; to go on in another, first `msp-sim merge` it there"
        );
    }
    let recorded = recorded_plan(&args.file)?.ok_or_else(|| no_recorded_plan(&args.file))?;
    let renamed = name_after_gzip(&args.file);
    if !args.file.exists() && renamed.exists() {
        refuse!("{} is now {}; resume that", args.file.display(), renamed.display());
    }
    args.run.begin(terminal)?;
    let mut settings = recorded.grown_by(flags)?;
    // A pilot's trials take the place of the recorded ones, and cover only the rows that are there.
    if settings.precision.is_some() && recorded.precision().is_none() && lacks_rows(&args.file)? {
        refuse!(
            "--precision: it may ask for fewer trials than the recorded ones, of which some are \
             missing; first finish them with {}",
            resume_command(&args.file)
        );
    }
    settings.out = Some(args.file.display().to_string());
    sweep(settings, Invocation { force: false, is_named: true }, &args.run, terminal)
}

fn lacks_rows(file: &Path) -> Result<bool> {
    let status = RunStatus::read(file, &Silent)?;
    Ok(status.is_some_and(|status| matches!(status.state, FileState::Unfinished)))
}

impl RunArgs {
    fn begin(&self, terminal: &'static Terminal) -> Result<()> {
        terminal.set_quiet(self.quiet);
        self.programs.register(None, terminal)
    }
}

fn sweep(
    settings: Settings,
    invocation: Invocation,
    args: &RunArgs,
    terminal: &'static Terminal,
) -> Result<()> {
    let (plan, mut options, out) = sweep_of(settings, terminal)?;
    options.overwrite = invocation.force;
    options.closing_report = match plan.stored.precision() {
        Some(_) => ClosingReport::Needed,
        None if args.quiet => ClosingReport::LeftOut,
        None => ClosingReport::Optional,
    };
    let mut sweep = SweepRequest::new(plan, options, terminal);
    if args.dry_run {
        let found = RowsOnDisk::of(&mut sweep, &out)?;
        let mut estimate = None;
        if !args.quiet {
            let missing = sweep.plan.stored.rectangles() - found.rectangles;
            mention_leap_if_long(&sweep.plan.stored, sweep.options.threads, missing, terminal);
            estimate = Estimate::of(&sweep, &found.rows_by_cell)?;
        }
        return print(&dry_run::listing(&sweep.plan.stored, &out, &found, estimate));
    }

    if sweep.plan.stored.awaits_pilot() && !invocation.force && !output::is_pipe_like(&out) {
        // `resume` would not do, since the plan need not be on record yet.
        terminal.advise("To continue, run the same command again.".into());
    }
    let open = open_sweep(sweep, &out)?;
    let (plan, path) = (&open.plan.stored.clone(), out.display());
    if open.is_resumable() {
        let without = if invocation.force { " without --force" } else { "" };
        terminal.advise(format!(
            "Finished rows are kept in {path}. Run the same command{without} to continue, or {}.",
            resume_command(&out)
        ));
    }
    if !args.quiet {
        mention_leap_if_long(plan, open.threads(), open.missing_rectangles(), terminal);
    }
    let to_stdout = output::is_stdout(&out);
    if to_stdout && std::io::stdout().is_terminal() {
        terminal.hide_progress();
    }
    let report = open.run()?.map(Report::of_sweep);
    registered_programs().try_for_each(|program| program.finish().map(drop))?;

    report
        .iter()
        .filter_map(|report| missed_precision(plan, report))
        .for_each(|warning| terminal.warn(&warning));
    let Some(report) = report.filter(|_| !args.quiet) else {
        // A script that reads the name needs it as it is.
        let name = if std::io::stdout().is_terminal() {
            printable(&path.to_string())
        } else {
            path.to_string()
        };
        return if invocation.is_named || to_stdout { Ok(()) } else { print(&format!("{name}\n")) };
    };
    let summary = forms::after_sweep(&report, page_width(!to_stdout));
    if to_stdout {
        terminal.note(summary.trim_end());
        return Ok(());
    }
    print(&format!("{summary}\nResults: {}\n", printable(&path.to_string())))
}

/// The warning for cells whose intervals are wider than was asked. A shard gives none, since it
/// holds only a part of each cell.
fn missed_precision(plan: &StoredPlan, report: &Report) -> Option<String> {
    let (precision, cap) = plan.precision().filter(|_| plan.is_whole())?;
    let widths = report
        .cells()
        .into_iter()
        .map(|cell| (cell, cell.margin().map_or(f64::INFINITY, |margin| margin / cell.mean)));
    let missed: Vec<_> = widths.filter(|&(_, width)| width > precision.share()).collect();
    let &(worst, width) = missed.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let fix = match cap.is_some_and(|cap| cap.at(worst.n) <= worst.trials) {
        true => "raise the cap, --trials",
        false => "its trials scatter more than the pilot's did; a tighter --precision adds more",
    };
    let reached =
        if width.is_finite() { format!("±{:.3}%", 100.0 * width) } else { "no interval".into() };
    Some(format!(
        "the precision of ±{precision} is missed in {}. The worst is {}, with {reached} after {}: {fix}",
        counted(missed.len() as u64, "cell"),
        worst.cell,
        counted(worst.trials, "trial")
    ))
}

/// Checks every setting and reads the files that they name. The path is that of the output.
pub(super) fn sweep_of(
    settings: Settings,
    listener: &dyn Listener,
) -> Result<(Plan, SweepOptions, PathBuf)> {
    let mut options = SweepOptions { inputs: settings.inputs(), ..SweepOptions::default() };
    // A script may pass on a variable that is not set.
    let threads = settings.threads.clone().filter(|text| !text.is_empty());
    if let Some(count) = settings.parse("threads", &threads, |text| count(text, limits::THREADS))? {
        options.threads = count as usize;
    }
    options.kernel = settings.parse("kernel", &settings.kernel, str::parse)?.unwrap_or_default();
    let out = settings.parse("out", &settings.out, |text| match text {
        "" => refuse!("the name is empty; name a file, or - for stdout"),
        path => Ok(PathBuf::from(path)),
    })?;
    let plan = settings.into_plan(listener)?;
    let out = out.unwrap_or_else(|| Path::new("results").join(default_file_name(&plan.stored)));
    Ok((plan, options, out))
}
