//! The paper's three algorithms. They fill the same containers by the rule of `algorithm_a`, and
//! differ only in the strips on which the containers and the overflow stand.

mod algorithm_a;
mod online_packer;
mod timeline;

use std::sync::Arc;

use super::any_method::{AnyMethod, Kind, PackInput};
use super::definition::{Definition, Method, Tuned};
use crate::containers::{self, Geometry, Leap};
use crate::model::{Packing, Problem, Simulated, Strips};
use crate::support::error::Result;
use crate::support::limits;
use crate::support::monitor::Progress;
use crate::workload::Draws;
use algorithm_a::AlgorithmA;

pub use online_packer::OnlinePacker;
pub(crate) use timeline::{lemma2_remainder, timeline_of};

pub(super) static A: Definition = Definition {
    name: "a",
    title: "Algorithm A",
    help: "Lazarev and Kuzyurin's containers, with overflow on the lowest strip",
    colour: "#000000",
    max_n: limits::N,
    memory,
    method: Method::Tuned(Tuned(&Containers { strips: Strips::separate, ceiling_name: "N/(4k)" })),
};

pub(super) static A1: Definition = Definition {
    name: "a1",
    title: "Algorithm A₁",
    help: "A's containers and overflow, all in one strip",
    colour: "#8a6100",
    max_n: limits::N,
    memory,
    method: Method::Tuned(Tuned(&Containers {
        strips: |_| Strips::separate(1),
        ceiling_name: "N/4",
    })),
};

pub(super) static TRUSHNIKOV: Definition = Definition {
    name: "trushnikov",
    title: "Trushnikov",
    help: "The paper's §2: A's containers and one pile, in a single strip of width k",
    colour: "#cc79a7",
    max_n: limits::N,
    memory,
    method: Method::Tuned(Tuned(&Containers {
        strips: |k| Strips { count: 1, span: k, widths: None },
        ceiling_name: "N/(4k)",
    })),
};

/// The paper's containers, standing on some strips.
struct Containers {
    /// The strips for a given k.
    strips: fn(u64) -> Strips,
    /// The height that the containers reach, as a picture labels it.
    ceiling_name: &'static str,
}

impl AnyMethod for Containers {
    fn kind(&self) -> Kind {
        Kind::Online
    }

    fn pack(&self, problem: &Problem, input: PackInput, progress: Progress) -> Result<Packing> {
        let geometry = Geometry { ceiling_name: self.ceiling_name, ..Geometry::of(problem) };
        let mut algorithm = AlgorithmA::new(geometry);
        let mut placements = Vec::with_capacity(input.rectangles.len());
        for (index, &rectangle) in input.rectangles.iter().enumerate() {
            progress.report_step(index, input.rectangles.len())?;
            placements.push(algorithm.place(rectangle));
        }
        Ok(Packing {
            problem: *problem,
            outcome: algorithm.outcome(),
            placements,
            denominators: geometry.denominators(),
            floor_plan: Some(Arc::new(geometry)),
        })
    }

    fn simulate(&self, problem: &Problem, draws: &Draws, progress: Progress) -> Result<Simulated> {
        Ok(simulate_together(&[*problem], draws, progress)?.swap_remove(0))
    }

    fn has_containers(&self) -> bool {
        true
    }

    fn leaps(&self) -> bool {
        true
    }

    fn strips(&self, k: u64) -> Strips {
        (self.strips)(k)
    }

    /// Setting up a container costs about as much as packing a rectangle.
    fn trial_cost(&self, problem: &Problem) -> u64 {
        problem.arrivals + problem.d.unwrap_or(0)
    }
}

fn memory(problem: &Problem) -> u64 {
    17 * Geometry::of(problem).d + 32 * problem.k()
}

/// Runs one trial for problems with the same N and d, filling the containers only once.
pub(crate) fn simulate_together(
    problems: &[Problem],
    draws: &Draws,
    progress: Progress,
) -> Result<Vec<Simulated>> {
    containers::simulate(problems, draws, Leap::CALIBRATED, progress)
}
