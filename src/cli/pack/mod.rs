//! `msp-sim pack`.

mod advice;
mod args;
mod outputs;
mod summary;

use std::time::Duration;

use itertools::Itertools;

use super::terminal::{Terminal, page_width, print};
use crate::algorithms::{Setup, SetupError, registered_programs};
use crate::files::output;
use crate::import::Instance;
use crate::model::{Checked, Packing};
use crate::plan::grammar::{DRule, NList};
use crate::plan::{Bindings, Cell, Product, Settings, SizeChoices, unused_d};
use crate::support::command::Spelling;
use crate::support::error::{Error, Result, refuse};
use crate::support::events::Listener;
use crate::support::limits;
use crate::support::memory;
use crate::support::monitor::with_progress;
use crate::workload::{Draws, Order, hold, memory_to_hold};
use args::PackFormat;
use outputs::Outputs;
use summary::PackSummary;

pub(crate) use args::Args;

/// Work that the user would not want to do again for the lack of `--force`.
const LONG_WORK: Duration = Duration::from_secs(5);

pub(super) fn run(args: &Args, terminal: &'static Terminal) -> Result<()> {
    let mut settings = args.settings()?;
    args.check()?;
    args.programs.register(args.caller_file.as_deref(), terminal)?;
    let mut sizes = settings.size_choices()?;
    let samples = match args.file {
        Some(_) => Vec::new(),
        None => settings.read_user_files(&mut sizes, terminal)?,
    };
    let distributions = sizes.bind(&samples, Spelling::Flags)?;
    let Ok(distribution) = distributions.into_values().exactly_one() else {
        refuse!(
            "pack takes one law in --widths and one in --heights, or one sample; use sweep for a list"
        );
    };
    let user_files = sizes.paths().map(Into::into).chain(args.file.clone());
    let mut gate = output::Gate::new(
        settings.inputs().into_iter().chain(user_files).collect(),
        args.force,
        terminal,
    );
    args.outputs().try_for_each(|(path, format)| gate.admit(path, format))?;
    if let Some(path) = gate.likely_refusal() {
        let note = format!(
            "{} exists, and will be refused at the end unless the new output is the same. To overwrite it, start again with --force.",
            path.display()
        );
        terminal.note_if_work_outlasts(LONG_WORK, note);
    }
    let Ok(order) = settings.orders().into_iter().exactly_one() else {
        refuse!("--order: pack takes one order; use sweep for a list");
    };
    let random_n = args.n()?;
    let mut instance = args
        .file
        .as_ref()
        .map(|path| Instance::read(path, &settings.read_options(terminal)?, terminal))
        .transpose()?;
    let n = instance.as_ref().map(Instance::count).or(random_n).unwrap_or_default();
    let trial = args.trial(n, order)?;
    let cells = cells(args, settings.clone(), &sizes, n, terminal)?;
    let mut outputs = Outputs::open(args, &cells)?;
    let (draws, mut held) = (Draws::new(trial, &distribution), None);
    if n <= limits::PLACEMENTS {
        let given = instance.map_or_else(|| Instance::random(&draws), Ok)?;
        instance = Some(given.arranged(order, trial)?);
    } else if order != Order::Given {
        memory::check(memory_to_hold(order, n), || format!("the order `{order}` of this trial"))?;
        held = with_progress(order.name(), n, terminal, |progress| hold(order, &draws, progress))?;
    }
    let draws = Draws { held: held.as_deref(), ..draws };
    // A file's rectangles owe nothing to chance, unless they are shuffled.
    let trial = Some(trial).filter(|_| args.file.is_none() || order == Order::Shuffled);

    let (mut summaries, mut lowest) = (Vec::new(), None::<(Setup, Packing)>);
    let mut replayed = Vec::new();
    for &cell in &cells {
        let (setup, name) = (cell.setup()?, cell.series.algo.name());
        let Some(instance) = &instance else {
            memory::check(setup.trial_memory(&distribution), || format!("this trial of `{name}`"))?;
            let outcome = with_progress(name, n, terminal, |progress| {
                setup.simulate_draws(&draws, progress)
            })?
            .outcome;
            summaries.push(PackSummary {
                cell,
                trial,
                is_of_a_file: false,
                strip_width: 1.0,
                outcome,
                bound: None,
                skipped: None,
            });
            continue;
        };
        let checked = with_progress(name, n, terminal, |progress| instance.pack(&setup, progress))?;
        let packing = match checked {
            Checked::Sound(packing) => packing,
            Checked::Misplaced(fault) => {
                let remark = outputs.draw_misplacement(args, gate, instance, &setup, &fault);
                return Err(Error::Failure(fault.message + &remark));
            }
        };
        let (outcome, bound) = (packing.outcome(), Some(instance.lower_bound(&setup)));
        summaries.push(PackSummary {
            cell,
            trial,
            is_of_a_file: args.file.is_some(),
            strip_width: instance.strip_width(),
            outcome,
            bound,
            skipped: args
                .file
                .as_ref()
                .and(settings.sizes.reading.skip_oversize)
                .map(|_| instance.skipped()),
        });
        if args.html.is_some() && !cell.series.algo.is_bound() {
            replayed.push((setup, packing.clone()));
        }
        let is_lower =
            lowest.as_ref().is_none_or(|(_, lowest)| outcome.height < lowest.outcome().height);
        if outputs.show_a_packing() && !cell.series.algo.is_bound() && is_lower {
            lowest = Some((setup, packing));
        }
    }
    terminal.check()?;
    for program in registered_programs() {
        let last_words = program.finish()?;
        // What a class prints has been shown already.
        if !last_words.is_empty() && !program.options().is_class {
            terminal.note(&format!("The end of the stderr of `{}`:\n{last_words}", program.name()));
        }
    }
    if let Some((instance, (setup, packing))) = instance.as_ref().zip(lowest.as_ref()) {
        outputs.write_packing(instance, setup, packing)?;
    }
    instance.iter().try_for_each(|instance| outputs.write_replay(instance, &replayed))?;
    outputs.write_timeline(&cells[0].setup()?, &draws, terminal)?;
    outputs.commit(gate)?;
    if let Some(instance) = instance.as_ref().filter(|_| args.file.is_some() && !args.compares()) {
        advice::warn_if_poor(instance, &summaries[0], terminal)?;
    }

    if args.compares() {
        summary::take_strongest_bound(&mut summaries);
    }

    let on_stdout = !args.outputs().any(|(path, _)| output::is_stdout(path));
    let written = lowest.map(|(setup, _)| setup.algorithm());
    let text = match (args.format, args.compares()) {
        (PackFormat::Text, false) => summaries[0].text(page_width(on_stdout)),
        (PackFormat::Text, true) => summary::comparison(&summaries, written, page_width(on_stdout)),
        (PackFormat::Json, false) => format!("{:#}\n", summaries[0].json()),
        (PackFormat::Json, true) => format!("{:#}\n", summary::comparison_json(&summaries)),
    };
    if on_stdout {
        return print(&text);
    }
    terminal.note(text.trim_end());
    Ok(())
}

/// One cell for each algorithm. `all` leaves out those that cannot run, with a warning.
fn cells(
    args: &Args,
    mut settings: Settings,
    sizes: &SizeChoices,
    n: u64,
    terminal: &Terminal,
) -> Result<Vec<Cell>> {
    settings.n = Some(NList::of(&[n]));
    let warnings = settings.choose_algorithms(sizes)?;
    let bindings = Bindings::of(&settings)?;
    let product = Product::new(&settings, sizes, &bindings)?;
    let mut cells = Vec::new();
    for algo in settings.algorithms() {
        let Ok(series) = product.series_of(algo, n)?.exactly_one() else {
            refuse!("pack takes one value of each setting; use sweep for a list");
        };
        match Cell::new(series, n) {
            Ok(cell) => cells.push(cell),
            Err(mistake @ SetupError::NOutOfRange { .. }) if args.file.is_some() => refuse!(
                "{}; choose another --algo, such as best-fit, or pack a smaller file",
                mistake.cause()
            ),
            Err(mistake) => return Err(mistake.with_fix(Spelling::Flags)),
        }
    }
    for warning in warnings {
        terminal.warn(&warning);
    }
    if args.d != DRule::Paper && cells.iter().all(|cell| cell.d.is_none()) {
        terminal.warn(&format!("--d: {}", unused_d()));
    }
    if let Some(need) = cells[0].unmet_hypothesis().filter(|_| args.timeline.is_some()) {
        terminal.warn(&format!(
            "--timeline: the lemmas need {need}, so their bounds say nothing of this trial"
        ));
    }
    Ok(cells)
}
