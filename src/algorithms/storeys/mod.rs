//! Storeys: Algorithm A's idea, built twice.
//!
//! The first storey of containers is a little too small on purpose. When few rectangles remain,
//! nearly all the randomness has been seen, and a second storey supplies just the room that is missing.
//! `storeys-lp` is the same with a second planner, which is in `patterns`.
//!
//! 1. Widths are rounded up to classes. The law gives the height that each class expects from one
//!    rectangle. For a file, the law is the histogram of its sizes.
//! 2. The first storey is planned for a little under N rectangles.
//! 3. A rectangle takes the narrowest container that is wide enough and has room, as in A.
//! 4. In the *endgame*, a nearly full container of about the right width comes first, since few
//!    rectangles could still fill it.
//! 5. When T rectangles remain, or sooner if one finds no room, the second storey is planned. Each
//!    class gets the height that those are expected to need, less the room that it still has. Both
//!    storeys stay open.
//! 6. A rectangle that still finds no room overflows onto the lowest strip.
//!
//! `parameters` has T and the other constants, and `planner` lays out a storey. For uniform widths
//! the first storey is Algorithm A's pairs, with none cut by the end of a strip, so the leap engine
//! can serve it.

mod building;
mod demand;
mod parameters;
mod patterns;
mod planner;
mod plans;
mod rule;
mod solved;
mod variant;

use std::cell::RefCell;
use std::sync::Arc;

use super::any_method::{AnyMethod, Kind, PackInput};
use super::definition::{Definition, Method, Tuned};
use crate::containers::{Classes, Filling, Leap, Start};
use crate::model::{Denominators, Packing, Problem, Rectangle, Simulated};
use crate::random::{Backend, BackendWork, Scalar, Stream, on_backend};
use crate::support::error::{Error, Result, refuse};
use crate::support::memory;
use crate::support::monitor::Progress;
use crate::support::words::grouped;
use crate::workload::{Distribution, Draws, Histogram};
use building::Building;
use demand::Demand;
use rule::Storeys;
use variant::Variant;

#[cfg(test)]
mod tests;

pub(super) static DEFINITION: Definition = Definition {
    name: "storeys",
    title: "Storeys",
    help: "Containers for any law of sizes, with a second storey planned near the end",
    colour: "#0072b2",
    max_n: 1_000_000_000_000,
    memory: |problem| memory_without_law(Variant::Greedy, problem),
    method: Method::Tuned(Tuned(&Variant::Greedy)),
};

pub(super) static LP_DEFINITION: Definition = Definition {
    name: "storeys-lp",
    title: "Storeys LP",
    help: "`storeys`, planned by a linear program where that packs the widths better",
    colour: "#c1121f",
    memory: |problem| memory_without_law(Variant::Lp, problem),
    method: Method::Tuned(Tuned(&Variant::Lp)),
    ..DEFINITION
};

impl Variant {
    fn definition(self) -> &'static Definition {
        if self == Self::Greedy { &DEFINITION } else { &LP_DEFINITION }
    }
}

impl AnyMethod for Variant {
    fn kind(&self) -> Kind {
        Kind::Online
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        pack(*self, problem, input, progress)
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        simulate(*self, problem, draws, progress)
    }

    fn leaps(&self) -> bool {
        *self == Self::Greedy
    }

    fn further_memory(&self, problem: &Problem, distribution: Option<&Distribution>) -> u64 {
        memory_for_law(*self, problem, distribution)
    }

    fn trial_cost(&self, problem: &Problem) -> u64 {
        problem.arrivals
    }
}

/// Positions are 64-bit, so a stack of all the rectangles must fit, with room for the margins.
const TALLEST_STACK: u128 = 1_700 * 10u128.pow(16);

/// A container's place, its room, and its share of the space for sorting.
const BYTES_A_CONTAINER: u64 = 92;
/// Both storeys together must fit the tree that finds a container with room.
const MOST_IN_FIRST_STOREY: u64 = 1 << 28;

fn memory_without_law(variant: Variant, problem: &Problem) -> u64 {
    variant.memory_of_classes(problem) + 32 * problem.k().min(problem.n)
}

/// Narrow widths and many strips can give thousands of containers to a class, so they are counted.
fn memory_for_law(variant: Variant, problem: &Problem, distribution: Option<&Distribution>) -> u64 {
    let memory_to_count = 3 * variant.memory_of_classes(problem);
    match distribution {
        // `pack` makes its own check, once it has the file's histogram.
        None => 0,
        Some(_) if !memory::is_available(memory_to_count) => memory_to_count,
        Some(distribution) => {
            let building = variant.building_for_law(problem, distribution);
            let first = building.most_containers(&building.plan_first_storey_greedily());
            let second = building
                .plan_second_storey(|_| 0, building.parameters.second_storey_at, Progress::UNHEARD)
                .expect("nothing interrupts it");
            first
                .saturating_add(building.most_containers(&second))
                .saturating_mul(BYTES_A_CONTAINER)
        }
    }
}

/// `check` is told the number of containers before any is built.
fn first_storey(
    mut building: Building,
    progress: Progress,
    check: impl FnOnce(u64) -> Result<()>,
) -> Result<Building> {
    let plan = building.plan_first_storey(progress)?;
    let count = plan.container_count();
    if count > MOST_IN_FIRST_STOREY {
        return Err(Error::Failure(format!(
            "these sizes need {} containers, and the storeys can hold {}; use fewer strips or rectangles",
            grouped(count),
            grouped(MOST_IN_FIRST_STOREY)
        )));
    }
    check(count)?;
    building.add(plan);
    Ok(building)
}

fn pack(
    variant: Variant,
    problem: &Problem,
    PackInput { rectangles, distribution }: PackInput,
    progress: Progress,
) -> Result<Packing> {
    if u128::from(problem.n.max(problem.k())) * u128::from(problem.max_height()) > TALLEST_STACK {
        refuse!("a stack of {} rectangles could pass 2^64 units; use a coarser scale", problem.n);
    }
    let building = match distribution {
        Some(distribution) => variant.building_for_law(problem, distribution),
        None => {
            let histogram = Histogram::of(rectangles, &problem.scale);
            variant
                .building(problem, |fineness| Demand::of_histogram(problem, &histogram, fineness))
        }
    };
    let building = first_storey(building, progress, |containers| match distribution {
        Some(_) => Ok(()),
        // A sorted file can call for a second storey as large as the first.
        None => memory::check(2 * containers * BYTES_A_CONTAINER, || {
            format!("packing with `{}`", variant.definition().name)
        }),
    })?;
    let mut storeys = Storeys::<i64>::new(building.empty_rooms(), building, 0, 0);
    let mut placements = Vec::with_capacity(rectangles.len());
    for (index, &rectangle) in rectangles.iter().enumerate() {
        progress.report_step(index, rectangles.len())?;
        let class = storeys.building.demand.class_of(rectangle.width);
        let destination = storeys.place(Scalar, rectangle, class, progress)?;
        placements.push(storeys.locate(destination, rectangle));
    }
    let outcome = storeys.outcome();
    Ok(Packing {
        problem: *problem,
        outcome,
        placements,
        denominators: Denominators::WHOLE,
        floor_plan: Some(Arc::new(storeys.building)),
    })
}

/// The first storey is the same in every trial of a cell. In a short trial, planning it is a large
/// part of the work, so each thread remembers its last few small ones.
fn first_storey_of_a_trial(
    variant: Variant,
    problem: &Problem,
    distribution: &Distribution,
    progress: Progress,
) -> Result<(Building, Classes)> {
    const REMEMBERED: usize = 8;
    const MOST_CONTAINERS: usize = 2000;
    thread_local! { static RECENT: RefCell<Vec<(Variant, Distribution, Building, Classes)>> = RefCell::default(); }
    RECENT.with_borrow_mut(|recent| {
        let is_the_same = |(other, law, building, _): &&(Variant, Distribution, Building, _)| {
            (*other, building.problem.n, building.problem.k(), law)
                == (variant, problem.n, problem.k(), distribution)
        };
        if let Some((.., building, classes)) = recent.iter().find(is_the_same) {
            return Ok((building.clone(), classes.clone()));
        }
        let building =
            first_storey(variant.building_for_law(problem, distribution), progress, |_| Ok(()))?;
        let classes = building.classes();
        if building.containers.len().max(classes.count as usize) <= MOST_CONTAINERS {
            recent.truncate(REMEMBERED - 1);
            recent.insert(0, (variant, distribution.clone(), building.clone(), classes.clone()));
        }
        Ok((building, classes))
    })
}

/// Until the endgame the rule is Algorithm A's, so its tuned loops and its leap serve, unless the
/// rectangles are held.
fn simulate(
    variant: Variant,
    problem: &Problem,
    draws: &Draws,
    progress: Progress,
) -> Result<Simulated> {
    let (building, classes) =
        first_storey_of_a_trial(variant, problem, draws.distribution, progress)?;
    let empty = || Filling::new(building.empty_rooms(), Vec::new());
    let mut end = if draws.held.is_some() { 0 } else { building.endgame.min(problem.arrivals) };
    let leap_end = if classes.own_containers.is_empty() { end } else { 0 };
    let Start { filling, stream, leap_abandoned } = loop {
        let mut start = Leap::CALIBRATED.start(empty, classes.count, draws, leap_end);
        match start.filling.pack_until(end, &mut start.stream, &classes, draws, progress)? {
            // The second storey is due at the very rectangle that found no room, and the loops have
            // run past it. That is rare, so the trial starts again and leaves them sooner.
            Some(last_safe) => end = last_safe,
            None => break start,
        }
    };
    let mut storeys =
        Storeys::new(filling.rooms, building, filling.totals.arrived, filling.totals.area);
    draws.kernel.run(PackRest {
        storeys: &mut storeys,
        stream,
        classes: &classes,
        draws,
        progress,
    })?;
    Ok(Simulated { outcome: storeys.outcome(), leap_abandoned })
}

struct PackRest<'a> {
    storeys: &'a mut Storeys<i32>,
    stream: Stream,
    classes: &'a Classes,
    draws: &'a Draws<'a>,
    progress: Progress<'a>,
}

impl BackendWork for PackRest<'_> {
    type Output = Result<()>;

    fn run<B: Backend>(self, backend: B) -> Result<()> {
        let Self { storeys, stream, classes, draws, progress } = self;
        let left = draws.trial.n - storeys.arrived;
        let place_all = |block: &[Rectangle]| {
            on_backend!(backend, {
                for &rectangle in block {
                    storeys.place(
                        backend,
                        rectangle,
                        classes.of(rectangle.width) as usize,
                        progress,
                    )?;
                }
                Ok(())
            })
        };
        if draws.held.is_some() {
            return draws.for_each_block(progress, place_all);
        }
        let nearly_done = |_| (progress.0)(1.0);
        draws.for_each_block_of(stream, left, Progress(&nearly_done), place_all)
    }
}
