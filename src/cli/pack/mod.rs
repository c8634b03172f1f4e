//! `msp-sim pack`.

mod advice;
mod args;
mod outputs;
mod summary;

pub(super) use args::Args;
use args::Format;
use outputs::Outputs;
use summary::Summary;

use super::progress::metered;
use super::terminal::{Terminal, page_width, print};
use crate::error::{Result, refuse};
use crate::experiment::grammar::{DRule, Rule};
use crate::experiment::{Cell, SeriesKey, Settings, algorithm_list, unused_d};
use crate::instance::Instance;
use crate::monitor::Monitor;
use crate::packing::{Draws, Engine, Packing, SetupError};
use crate::sizes::{Distribution, Sizes};
use crate::stream::Kernel;
use crate::{limits, output};

pub(super) fn run(args: &Args, terminal: &Terminal) -> Result<()> {
    let mut settings = Settings::default();
    args.sizes.apply(&mut settings);
    args.check()?;
    let (sizes, distribution) = match args.file {
        Some(_) => (Sizes::UNIFORM, Distribution::Uniform),
        None => random_sizes(&settings, terminal)?,
    };
    let trial = args.trial()?;
    let draws = trial.map(|trial| Draws {
        trial,
        distribution: &distribution,
        engine: Engine::Direct,
        kernel: Kernel::default(),
    });
    let mut instance = args
        .file
        .as_ref()
        .map(|path| Instance::read(path, &settings.read_options(terminal)?, terminal))
        .transpose()?;
    let n =
        instance.as_ref().map(Instance::count).or(trial.map(|trial| trial.n)).unwrap_or_default();
    let cells = cells(args, sizes, n, terminal)?;
    let mut outputs = Outputs::open(args, &cells)?;
    if let Some(draws) = draws.as_ref().filter(|_| n <= limits::PLACEMENTS) {
        instance = Some(Instance::random(draws)?);
    }

    let (mut summaries, mut lowest) = (Vec::new(), None::<Packing>);
    for &cell in &cells {
        let (setup, name) = (cell.setup()?, cell.series.algo.name());
        let Some(instance) = &instance else {
            let draws = draws.as_ref().expect("clap requires a file or --n");
            crate::memory::check(setup.trial_memory(&distribution), || {
                format!("this trial of `{name}`")
            })?;
            let outcome =
                metered(name, n, terminal, |progress| setup.simulate_draws(draws, progress))?
                    .outcome;
            summaries.push(Summary { cell, trial, strip_width: 1.0, outcome, bound: None });
            continue;
        };
        let packing = metered(name, n, terminal, |progress| instance.pack(&setup, progress))?;
        let (outcome, bound) = (packing.outcome(), Some(instance.lower_bound(&setup)));
        summaries.push(Summary {
            cell,
            trial,
            strip_width: instance.strip_width(),
            outcome,
            bound,
        });
        let is_lower =
            lowest.as_ref().is_none_or(|lowest| outcome.height < lowest.outcome().height);
        if args.keeps_placements() && setup.definition().places() && is_lower {
            lowest = Some(packing);
        }
    }
    terminal.check()?;
    if let Some((instance, packing)) = instance.as_ref().zip(lowest.as_ref()) {
        outputs.write_packing(instance, packing)?;
    }
    if let Some(draws) = &draws {
        outputs.write_timeline(&cells[0].setup()?, draws, terminal)?;
    }
    outputs.commit()?;
    if let Some(instance) = instance.as_ref().filter(|_| args.file.is_some() && !args.compares()) {
        advice::warn_if_poor(instance, &summaries[0], terminal)?;
    }

    let on_stdout = !args.outputs().any(|(_, path)| output::is_stdout(path));
    let written = lowest.map(|packing| packing.setup.algorithm());
    let text = match (args.format, args.compares()) {
        (Format::Text, false) => summaries[0].text(page_width(on_stdout)),
        (Format::Text, true) => summary::comparison(&summaries, written, page_width(on_stdout)),
        (Format::Json, false) => format!("{:#}\n", summaries[0].json()),
        (Format::Json, true) => format!("{:#}\n", summary::comparison_json(&summaries)),
    };
    if on_stdout {
        return print(&text);
    }
    terminal.note(text.trim_end());
    Ok(())
}

fn random_sizes(settings: &Settings, terminal: &Terminal) -> Result<(Sizes, Distribution)> {
    let sample = settings.sample(terminal)?;
    let all = Vec::from_iter(settings.sizes(sample.as_ref().map(|sample| sample.id))?);
    match all[..] {
        [sizes] => Ok((sizes, sizes.distribution(sample.as_ref()).expect("the sample is its own"))),
        _ => refuse!("pack takes one law in --widths and one in --heights; use sweep for a list"),
    }
}

/// One cell for each algorithm. `all` leaves out those that cannot run, with a warning.
fn cells(args: &Args, sizes: Sizes, n: u64, terminal: &Terminal) -> Result<Vec<Cell>> {
    let algorithms = algorithm_list(&args.algo).map_err(|error| error.at("--algo"))?;
    let k_rule = Rule::parse(&args.k, limits::K).map_err(|error| error.at("--k"))?;
    let d_rule = Some(args.d.parse::<DRule>().map_err(|error| error.at("--d"))?);
    let series = |algo| SeriesKey { sizes, algo, engine: Engine::Direct, k_rule, d_rule };
    let any_runs = algorithms.keys().any(|&algo| series(algo).checked_at(n).is_ok());
    let mut cells = Vec::new();
    for (&algo, &named) in &algorithms {
        match series(algo).checked_at(n) {
            Err(mistake) if !named && any_runs => {
                terminal.warn(&format!("leaving out `{algo}`: {}", mistake.cause()))
            }
            Err(mistake @ SetupError::NOutOfRange { .. }) if args.file.is_some() => refuse!(
                "{}; choose another --algo, such as best-fit, or pack a smaller file",
                mistake.cause()
            ),
            _ => cells.push(series(algo).at(n)?),
        }
    }
    if d_rule != Some(DRule::Paper) && cells.iter().all(|cell| cell.d.is_none()) {
        terminal.warn(&format!("--d: {}", unused_d()));
    }
    if let Some(need) = cells[0].unmet_hypothesis().filter(|_| args.timeline.is_some()) {
        terminal.warn(&format!(
            "--timeline: the lemmas need {need}, so their bounds say nothing of this trial"
        ));
    }
    Ok(cells)
}
