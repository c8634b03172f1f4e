//! `storeys` and `storeys-lp` differ in their classes and parameters, which are chosen here.

use super::building::Building;
use super::demand::Demand;
use super::parameters::{MOST_CLASSES, Parameters};
use crate::model::Problem;
use crate::workload::Distribution;

/// `storeys-lp` has at most this many times the usual classes.
const MOST_FINENESS: u64 = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variant {
    Greedy,
    Lp,
}

impl Variant {
    /// A building with no storey yet. `demand` is told how many times the usual classes to make.
    pub(super) fn building(self, problem: &Problem, demand: impl Fn(u64) -> Demand) -> Building {
        let (n, k, usual) = (problem.n, problem.k(), demand(1));
        if self == Self::Greedy || !may_gain(problem, &usual) {
            return Building::new(problem, usual, Parameters::new(n, k));
        }
        // A short range of widths uses few classes, so it can afford finer ones, unless so many
        // stand abreast that the containers would be too many.
        let range = usual.span() as f64 / usual.loads.len() as f64;
        let fineness = ((0.3 / range).min(64.0 / usual.abreast()) as u64).min(MOST_FINENESS);
        let demand = if fineness > 1 { demand(fineness) } else { usual };
        let parameters = Parameters::of_lp(n, k, demand.abreast());
        Building::new(problem, demand, parameters)
    }

    pub(super) fn building_for_law(
        self,
        problem: &Problem,
        distribution: &Distribution,
    ) -> Building {
        self.building(problem, |fineness| Demand::of_distribution(problem, distribution, fineness))
    }

    /// The bytes that it holds for its classes and its programs, whatever the law.
    pub(super) fn memory_of_classes(self, problem: &Problem) -> u64 {
        let classes = Parameters::new(problem.n, problem.k()).classes;
        match self {
            Self::Greedy => 60 * classes,
            Self::Lp => 100 * (MOST_FINENESS * classes).min(MOST_CLASSES as u64) + (4 << 20),
        }
    }
}

/// Where this is false, `storeys-lp` is `storeys`.
fn may_gain(problem: &Problem, demand: &Demand) -> bool {
    // The pairs of uniform widths waste no width already.
    let is_paired = demand.pair_height.is_some();
    let narrowest = demand.used_classes().next().map_or(u64::MAX, |class| demand.widths[class]);
    let two_fit_abreast = narrowest <= problem.strip_width() / 2;
    // In lower strips, a storey would be too low for a tall rectangle.
    let rows_a_strip = problem.n as f64 / (problem.k() as f64 * demand.abreast());
    !is_paired && two_fit_abreast && rows_a_strip >= 2.5
}
