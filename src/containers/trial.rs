//! One random trial of the paper's containers, by either engine.

use super::filling::Filling;
use super::geometry::Geometry;
use super::leap::Leap;
use super::piles::Piles;
use super::supply::Classes;
use crate::model::{Problem, Simulated};
use crate::support::error::Result;
use crate::support::monitor::Progress;
use crate::workload::Draws;

/// Gives the outcome of each problem. All must have the same N and d.
pub(crate) fn simulate(
    problems: &[Problem],
    draws: &Draws,
    leap: Leap,
    progress: Progress,
) -> Result<Vec<Simulated>> {
    let shared = Geometry::of(&problems[0]);
    let mut strip_counts: Vec<u64> = problems.iter().map(Problem::k).collect();
    strip_counts.sort_unstable();
    strip_counts.dedup();
    let empty = || {
        Filling::new(shared.empty_rooms(), strip_counts.iter().map(|&k| Piles::new(k)).collect())
    };
    let classes = Classes::new(shared.d + 1, shared.scale.strip_width);

    let mut start = leap.start(empty, classes.count, draws, draws.trial.n);
    if draws.held.is_some() {
        start.filling.pack_held(&classes, draws, progress)?;
    } else {
        start.filling.pack_until(draws.trial.n, &mut start.stream, &classes, draws, progress)?;
    }

    let Filling { rooms, piles, totals, .. } = &start.filling;
    let empty_room = shared.empty_room(rooms);
    let outcome = |problem: &Problem| {
        let tallest = piles[strip_counts.partition_point(|&k| k < problem.k())].tallest();
        let outcome = totals.outcome(&Geometry::of(problem), rooms, tallest, empty_room);
        Simulated { outcome, leap_abandoned: start.leap_abandoned }
    };
    Ok(problems.iter().map(outcome).collect())
}
