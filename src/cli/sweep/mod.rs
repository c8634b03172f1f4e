//! `msp-sim sweep` and `msp-sim resume`.

mod args;
mod dry_run;
mod leap_hint;
mod pilot_meter;

use std::io::IsTerminal;
use std::path::Path;

use args::RunArgs;
pub(super) use args::{Args, ResumeArgs};
use leap_hint::LeapHint;
use pilot_meter::PilotMeter;

use super::progress::Meter;
use super::report;
use super::status::no_recorded_plan;
use super::terminal::{Terminal, page_width, print, resume_command};
use crate::analysis::{Report, Tally};
use crate::error::Result;
use crate::experiment::{Key, Plan, Preview, Settings, Sweep, recorded_settings};
use crate::monitor::Monitor;
use crate::output;
use crate::words::{counted, grouped, printable};

/// What tells a resumed sweep from a new one.
struct Origin<'a> {
    config: Option<&'a Path>,
    force: bool,
    /// Whether the user typed the output's name.
    is_named: bool,
}

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<()> {
    let origin =
        Origin { config: args.config.as_deref(), force: args.force, is_named: args.out.is_some() };
    sweep(args.settings()?, origin, &args.run, terminal)
}

pub(super) fn resume(args: &ResumeArgs, terminal: &Terminal) -> Result<()> {
    let mut settings =
        recorded_settings(&args.file)?.ok_or_else(|| no_recorded_plan(&args.file))?;
    settings.set(Key::Out, Some(&args.file.to_string_lossy()));
    sweep(settings, Origin { config: None, force: false, is_named: true }, &args.run, terminal)
}

fn sweep(
    mut settings: Settings,
    origin: Origin,
    args: &RunArgs,
    terminal: &Terminal,
) -> Result<()> {
    args.apply(&mut settings);
    terminal.set_quiet(args.quiet);
    let mut request = settings.resolve(terminal)?;
    let note = |message: String| (!args.quiet).then(|| terminal.note(&message));
    request.plan.warnings.iter().for_each(|warning| terminal.warn(warning));
    if args.dry_run {
        let found = Preview::of(&mut request, origin.force, terminal)?;
        LeapHint::new(&request)
            .before_start(request.plan.rectangles() - found.rectangles)
            .map(note);
        return print(&dry_run::listing(&request, &found));
    }

    if !request.plan.is_settled() && !origin.force && !output::is_pipe_like(&request.out) {
        terminal.advise(format!("To continue, run {}.", resume_command(&request.out)));
    }
    let mut pilot_meter = PilotMeter::new(args.quiet, terminal);
    let sweep = Sweep::open(&mut request, origin.config, origin.force, &mut pilot_meter, terminal)?;
    drop(pilot_meter);
    let request = sweep.request();
    let (plan, path) = (&request.plan, request.out.display());
    let (reused, reused_rectangles) = sweep.reused();
    let (missing, rectangles) = (plan.rows() - reused, plan.rectangles() - reused_rectangles);
    if sweep.is_resumable() {
        let without = if origin.force { " without --force" } else { "" };
        terminal.advise(format!(
            "Finished rows are kept in {path}. Run the same command{without} to continue, or {}.",
            resume_command(&request.out)
        ));
        match reused {
            0 => note(format!("Writing {} to {path}", counted(missing, "row"))),
            _ => note(format!(
                "Reused {} of {path}; {} to compute.",
                counted(reused, "row"),
                grouped(missing)
            )),
        };
    }
    let mut hint = LeapHint::new(request);
    hint.before_start(rectangles).map(note);

    let to_stdout = output::is_stdout(&request.out);
    let hidden = args.quiet || missing == 0 || (to_stdout && std::io::stdout().is_terminal());
    let mut meter = (!hidden).then(|| Meter::new("", rectangles, terminal));
    let tally: Tally = sweep.run(&mut |done| {
        meter.as_mut().and_then(|meter| hint.given(meter.update(done)?)).map(note);
    })?;
    drop(meter);

    let report = (!args.quiet || plan.precision().is_some()).then(|| Report::new(&tally, 0));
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
        return if origin.is_named || to_stdout { Ok(()) } else { print(&format!("{name}\n")) };
    };
    let summary = report::short(&report, page_width(!to_stdout));
    if to_stdout {
        terminal.note(summary.trim_end());
        return Ok(());
    }
    print(&format!("{summary}\nResults: {}\n", printable(&path.to_string())))
}

/// A shard holds only a part of each cell, so it cannot tell.
fn missed_precision(plan: &Plan, report: &Report) -> Option<String> {
    let (precision, cap) = plan.precision().filter(|_| plan.is_whole())?;
    let widths = report
        .cells()
        .into_iter()
        .map(|cell| (cell, cell.margin().map_or(f64::INFINITY, |margin| margin / cell.mean)));
    let missed: Vec<_> = widths.filter(|&(_, width)| width > precision.share()).collect();
    let &(worst, width) = missed.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let fix = match cap.is_some_and(|cap| cap <= worst.trials) {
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
