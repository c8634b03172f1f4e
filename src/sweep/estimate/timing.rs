//! Times small trials of a plan's series, and scales the times up to its cells.
//!
//! Each series climbs a *ladder*: trials with 64 rectangles, then with four times as many, and so on,
//! until it reaches its largest N or its share of the time is spent. k and d shrink with √N, so that
//! a small trial is like the real one.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use itertools::Itertools;

use crate::algorithms::Algorithm;
use crate::plan::{Cell, SeriesKey};
use crate::random::Trial;
use crate::support::error::{Error, Result};
use crate::support::monitor::Progress;
use crate::sweep::request::SweepRequest;
use crate::workload::{Draws, Engine, hold};

/// For all the ladders together.
const TIME_ALLOWED: Duration = Duration::from_millis(1200);
/// With more series than this, neighbours of one algorithm and one order share a ladder.
const MOST_LADDERS: usize = 12;
const FIRST_N: u64 = 64;
const STEP: u64 = 4;
/// A short trial is repeated for this long, so that its first, cold run does not decide.
const LEAST_TIME_OF_A_STEP: Duration = Duration::from_micros(500);
/// The trials from which a pilot's verdict is guessed, at most.
const TRIALS_FOR_SCATTER: u64 = 300;
/// A leap's time grows like N^(3/4), times a slowly growing factor.
pub(in crate::sweep) const LEAP_EXPONENT: f64 = 0.8;
/// `storeys` has far more containers, which outgrow the caches. This is fitted from N = 1e8 to 1e10.
const LEAP_EXPONENT_OF_STOREYS: f64 = 0.93;

pub(super) struct Timings {
    ladders: Vec<Ladder>,
    ladder_of: BTreeMap<SeriesKey, usize>,
}

#[derive(Default)]
struct Ladder {
    /// N and the seconds of one trial, by ascending N. There is at least one.
    steps: Vec<(u64, f64)>,
    /// For one rectangle, at the last step. The steps leave it out, since cells share this work.
    seconds_to_hold: f64,
    /// Of some trials at one of the steps, if the plan awaits a pilot.
    wastes: Vec<f64>,
}

impl Timings {
    /// `cells` are by ascending N.
    pub(super) fn measure(request: &SweepRequest, cells: &[Cell]) -> Result<Self> {
        let largest = BTreeMap::from_iter(cells.iter().map(|cell| (cell.series, *cell)));
        let kind = |cell: &Cell| (cell.series.algo, cell.series.order);
        let largest = largest.into_values().sorted_by_key(kind).collect_vec();
        let by_kind = Vec::from_iter(largest.chunk_by(|a, b| kind(a) == kind(b)));
        let ladders_each = (MOST_LADDERS / by_kind.len().max(1)).max(1);
        let neighbours = by_kind.iter().flat_map(|it| it.chunks(it.len().div_ceil(ladders_each)));
        let neighbours = Vec::from_iter(neighbours);

        let (start, mut timings) =
            (Instant::now(), Self { ladders: Vec::new(), ladder_of: BTreeMap::new() });
        for (place, cells) in neighbours.iter().enumerate() {
            let share =
                TIME_ALLOWED.saturating_sub(start.elapsed()) / (neighbours.len() - place) as u32;
            let n = cells.iter().map(|cell| cell.n).max().unwrap_or(1);
            timings.ladders.push(climb(request, &cells[cells.len() / 2], n, share)?);
            timings.ladder_of.extend(cells.iter().map(|cell| (cell.series, place)));
        }
        Ok(timings)
    }

    /// For one trial of a cell that was given to [`Self::measure`].
    pub(super) fn seconds(&self, cell: &Cell) -> f64 {
        let steps = &self.ladders[self.ladder_of[&cell.series]].steps;
        let above = steps.partition_point(|&(n, _)| n < cell.n);
        let slope = |(n0, t0): (u64, f64), (n1, t1): (u64, f64)| {
            (t1 / t0).ln() / (n1 as f64 / n0 as f64).ln()
        };
        let ((n, seconds), exponent) = match (&steps[..above], steps.get(above)) {
            ([.., below], Some(&next)) => (next, slope(*below, next)),
            ([], _) => (steps[0], 0.0),
            ([.., last], None) if cell.series.engine == Engine::Leap => match cell.series.algo {
                Algorithm::Storeys => (*last, LEAP_EXPONENT_OF_STOREYS),
                _ => (*last, LEAP_EXPONENT),
            },
            // The slope over two steps is steadier than that over one.
            ([.., earlier, _, last], None) => (*last, slope(*earlier, *last).clamp(1.0, 2.0)),
            ([.., last], None) => (*last, 1.0),
        };
        seconds * (cell.n as f64 / n as f64).powf(exponent)
    }

    /// For putting the rectangles of one such trial in their order.
    pub(super) fn seconds_to_hold(&self, cell: &Cell) -> f64 {
        self.ladders[self.ladder_of[&cell.series]].seconds_to_hold * cell.n as f64
    }

    pub(super) fn wastes(&self, cell: &Cell) -> &[f64] {
        &self.ladders[self.ladder_of[&cell.series]].wastes
    }
}

/// Times trials like those of `cell`, up to `largest_n`.
fn climb(request: &SweepRequest, cell: &Cell, largest_n: u64, time: Duration) -> Result<Ladder> {
    let wants_scatter = request.plan.stored.awaits_pilot();
    let (end, mut ladder) = (Instant::now() + time, Ladder::default());
    let end_of_ladder = if wants_scatter { end - time / 2 } else { end };
    // A search does a fixed amount of work, so a small one is no shorter than the real one.
    let is_search = cell.series.algo == Algorithm::Search;
    let mut n = if is_search { largest_n } else { FIRST_N.min(largest_n) };
    loop {
        // Its first storey is solved once for a cell, so that is done before the clock starts.
        if cell.series.algo == Algorithm::StoreysLp {
            run_shrunk(request, cell, n, 0, Instant::now(), &mut Duration::default())?;
        }
        let (start, mut trials, mut holding) = (Instant::now(), 0.0, Duration::ZERO);
        while trials == 0.0 || start.elapsed() < LEAST_TIME_OF_A_STEP {
            trials += run_shrunk(request, cell, n, trials as u64, end_of_ladder, &mut holding)?.0;
        }
        let seconds = start.elapsed().as_secs_f64() / trials;
        ladder.steps.push((n, seconds - holding.as_secs_f64() / trials));
        ladder.seconds_to_hold = holding.as_secs_f64() / trials.ceil() / n as f64;
        // The last step is as long as the time allows, unless that is too short to tell anything new.
        let room = end_of_ladder.saturating_duration_since(Instant::now()).as_secs_f64() / seconds;
        let next = ((n as f64 * (0.8 * room).min(STEP as f64)) as u64).min(largest_n);
        if next <= n || (next < 2 * n && next < largest_n) {
            break;
        }
        n = next;
    }
    if wants_scatter {
        let allowed = time.as_secs_f64() / 2.0 / TRIALS_FOR_SCATTER as f64;
        let (n, _) =
            *ladder.steps.iter().rfind(|step| step.1 <= allowed).unwrap_or(&ladder.steps[0]);
        for trial in (0..TRIALS_FOR_SCATTER).take_while(|_| Instant::now() < end) {
            ladder
                .wastes
                .extend(run_shrunk(request, cell, n, trial, end, &mut Duration::default())?.1);
        }
    }
    Ok(ladder)
}

/// Runs a trial like those of `cell`, but with `n` rectangles. Returns the share of it that was done
/// by `end`, which is above 0, and its waste if that is all of it. It adds the time that putting
/// them in order took to `holding`.
fn run_shrunk(
    request: &SweepRequest,
    cell: &Cell,
    n: u64,
    trial: u64,
    end: Instant,
    holding: &mut Duration,
) -> Result<(f64, Option<f64>)> {
    let shrunk =
        |size: u64| ((size as f64 * (n as f64 / cell.n as f64).sqrt().min(1.0)) as u64).max(1);
    let k = if cell.series.strips.is_some() { cell.k } else { shrunk(cell.k) };
    let setup = Cell { n, k, d: cell.d.map(shrunk), ..*cell }.setup()?;
    let draws = Draws {
        trial: Trial { seed: request.plan.stored.settings.seed(), n, trial },
        distribution: &request.plan.distributions[&cell.series.sizes],
        engine: cell.series.engine,
        kernel: request.options.kernel,
        held: None,
    };
    let start = Instant::now();
    let held = hold(cell.series.order, &draws, Progress::UNHEARD)?;
    *holding += held.as_ref().map_or(Duration::ZERO, |_| start.elapsed());
    let draws = Draws { held: held.as_deref(), ..draws };
    let done = std::cell::Cell::new(0.0);
    let goes_on = |share: f64| {
        done.set(share);
        share <= 0.0 || Instant::now() < end
    };
    let simulated = setup.simulate_draws(&draws, Progress(&goes_on));
    request.listener.check()?;
    match simulated {
        Ok(simulated) => Ok((1.0, Some(simulated.outcome.s_sp))),
        Err(Error::Interrupted) if done.get() > 0.0 => Ok((done.get(), None)),
        // The sweep may never run this N, so its failure is not the sweep's.
        Err(_) => Ok((1.0, None)),
    }
}
