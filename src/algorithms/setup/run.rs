//! Runs an algorithm by its method, on a random trial or on given rectangles.

use super::Setup;
use crate::algorithms::any_method::PackInput;
use crate::algorithms::{lower_bound, paper};
use crate::model::{Checked, Outcome, Packing, Params, Problem, Rectangle, Scale, Simulated};
use crate::random::{Kernel, Trial};
use crate::support::error::{Result, refuse};
use crate::support::limits;
use crate::support::monitor::Progress;
use crate::workload::{Distribution, Draws, Engine, Order};

/// Bytes that a rectangle's placement and its check take.
const BYTES_PLACED: u64 = 80;

/// The overlap check holds a record for each of the rectangles that stand side by side. One strip
/// that is k wide has about k of those.
const BYTES_UNCOVERED: u64 = 160;

impl Setup {
    /// Runs one random trial of uniform sizes without keeping its placements.
    ///
    /// # Errors
    /// The leap engine serves only algorithms that fill containers.
    pub fn simulate(
        &self,
        seed: u64,
        trial: u64,
        engine: Engine,
        kernel: Kernel,
    ) -> Result<Outcome> {
        self.check_draws(engine, true, Order::Given)?;
        let trial = Trial { seed, n: self.n(), trial };
        let draws =
            Draws { trial, distribution: &Distribution::Uniform, engine, kernel, held: None };
        Ok(self.simulate_draws(&draws, Progress::UNHEARD)?.outcome)
    }

    pub(crate) fn simulate_draws(&self, draws: &Draws, progress: Progress) -> Result<Simulated> {
        self.method().simulate(&self.problem_of(draws), draws, progress)
    }

    /// Also checks that a program is online, or that a Rust type's placements do not overlap.
    pub(crate) fn simulate_strictly(&self, draws: &Draws, progress: Progress) -> Result<Simulated> {
        self.method().simulate_strictly(&self.problem_of(draws), draws, progress)
    }

    fn problem_of(&self, draws: &Draws) -> Problem {
        Problem { seed: draws.trial.algorithm_seed(), ..self.problem(draws.distribution.scale()) }
    }

    /// Roughly how long a trial takes, where one rectangle of Algorithm A takes 1.
    pub(crate) fn trial_cost(&self) -> u64 {
        self.method().trial_cost(&self.problem(Scale::RANDOM))
    }

    /// Setups with the same key fill the same containers, and differ only in their piles.
    pub(crate) fn sharing_key(&self) -> Option<(u64, u64, Params)> {
        Some((self.n(), self.d()?, self.params))
    }

    /// Runs one trial of one setup, or of several with the same [key](Self::sharing_key).
    pub(crate) fn simulate_together(
        setups: &[Self],
        draws: &Draws,
        progress: Progress,
    ) -> Result<Vec<Simulated>> {
        if let [only] = setups {
            return Ok(vec![only.simulate_draws(draws, progress)?]);
        }
        debug_assert!(setups.iter().all(|it| it.sharing_key() == setups[0].sharing_key()));
        let scale = draws.distribution.scale();
        let problems: Vec<_> = setups.iter().map(|setup| setup.problem(scale)).collect();
        paper::simulate_together(&problems, draws, progress)
    }

    /// Packs the given rectangles, keeps every placement, and checks that none overlap.
    ///
    /// An algorithm that plans for a law of sizes is told the uniform law if the scale is
    /// [`Scale::RANDOM`], and otherwise the histogram of the rectangles.
    ///
    /// # Errors
    /// There must be N rectangles, each within the scale.
    pub fn pack(&self, rectangles: &[Rectangle], scale: Scale) -> Result<Packing> {
        let distribution = (scale == Scale::RANDOM).then_some(&Distribution::Uniform);
        self.pack_from(rectangles, scale, distribution, 0, Progress::UNHEARD)?.sound()
    }

    pub(crate) fn pack_from(
        &self,
        rectangles: &[Rectangle],
        scale: Scale,
        distribution: Option<&Distribution>,
        seed: u32,
        progress: Progress,
    ) -> Result<Checked> {
        if rectangles.len() as u64 != self.n() {
            refuse!(
                "the setup is for {} rectangles, but {} were given",
                self.n(),
                rectangles.len()
            );
        }
        rectangles.iter().try_for_each(|&rectangle| scale.check(rectangle))?;
        let problem = Problem { seed, ..self.problem(scale) };
        self.method().pack_and_check(&problem, PackInput { rectangles, distribution }, progress)
    }

    /// What no packing of `rectangles` into this setup's strips can beat.
    pub(crate) fn lower_bound(&self, rectangles: &[Rectangle], scale: Scale) -> Outcome {
        lower_bound::of(&self.problem(scale), rectangles)
    }

    /// Roughly the most bytes that one random trial holds.
    pub(crate) fn trial_memory(&self, distribution: &Distribution) -> u64 {
        self.memory(distribution.scale(), Some(distribution))
    }

    /// The same for a [strict](Self::simulate_strictly) trial. `None` if it needs none, as a
    /// built-in algorithm does, or if its placements are too many to keep.
    pub(crate) fn strict_trial_memory(&self, distribution: &Distribution) -> Option<u64> {
        if self.algorithm().program().is_some() {
            return Some(self.trial_memory(distribution));
        }
        let packing = self.packing_memory(distribution.scale(), Some(distribution));
        (!self.algorithm().is_built_in() && self.n() <= limits::PLACEMENTS)
            .then(|| packing.saturating_add(size_of::<Rectangle>() as u64 * self.n()))
    }

    /// Roughly the most bytes that a packing with its placements holds.
    pub(crate) fn packing_memory(&self, scale: Scale, distribution: Option<&Distribution>) -> u64 {
        let checking = BYTES_UNCOVERED * self.n().min(self.k());
        self.memory(scale, distribution).saturating_add(BYTES_PLACED * self.n() + checking)
    }

    fn memory(&self, scale: Scale, distribution: Option<&Distribution>) -> u64 {
        let problem = self.problem(scale);
        let stated =
            (self.definition().memory)(&Problem { n: problem.n.max(problem.arrivals), ..problem });
        stated.saturating_add(self.method().further_memory(&problem, distribution))
    }
}

#[cfg(test)]
mod tests;
