//! Runs an algorithm by its method, on a random trial or on given rectangles.

use super::Setup;
use crate::algorithms::definition::{Kind, Method, Placer};
use crate::algorithms::{lower_bound, paper};
use crate::model::{
    Extent, Outcome, Packing, Params, Position, Problem, Rectangle, Scale, Simulated,
    check_packing, to_packing,
};
use crate::random::{Kernel, Trial};
use crate::support::error::{Result, refuse};
use crate::support::monitor::Progress;
use crate::workload::{Distribution, Draws, Engine};

/// Bytes that a rectangle's placement and its check take, and those of an offline method's lists.
const BYTES_PLACED: u64 = 80;
const BYTES_LISTED: u64 = 48;
/// The overlap check also holds the rectangles that stand side by side, in a strip k wide too.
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
        self.check_engine(engine, true)?;
        let trial = Trial { seed, n: self.n(), trial };
        let draws = Draws { trial, distribution: &Distribution::Uniform, engine, kernel };
        Ok(self.simulate_draws(&draws, Progress::UNHEARD)?.outcome)
    }

    pub(crate) fn simulate_draws(&self, draws: &Draws, progress: Progress) -> Result<Simulated> {
        let problem = Problem {
            seed: draws.trial.algorithm_seed(),
            ..self.problem(draws.distribution.scale())
        };
        let mut extent = Extent::new(&problem, self.algorithm().name());
        match &self.definition().method {
            Method::Tuned(tuned) => return (tuned.simulate)(&problem, draws, progress),
            Method::Program(program) => {
                let packing =
                    program.run_trial(&problem, draws.trial.trial, &draws.collect()?, progress)?;
                return Ok(packing.outcome.into());
            }
            // Going through a placer would cost this method a second indirect call for each rectangle.
            Method::Online(start) => {
                let mut packing = start(&problem);
                draws.for_each_block(progress, |block| {
                    block.iter().try_for_each(|&next| extent.add(next, packing.place(next)))
                })?;
            }
            Method::CustomOnline(method) => {
                let mut place = method.start(&problem)?;
                draws.for_each_block(progress, |block| {
                    block.iter().try_for_each(|&next| extent.add(next, place(next)?))
                })?;
            }
            Method::Offline(_) | Method::CustomOffline(_) => {
                let rectangles = draws.collect()?;
                extent.add_all(&rectangles, &self.positions(&problem, &rectangles, progress)?)?;
            }
        }
        extent.outcome().map(Simulated::from)
    }

    /// Runs a method that gives only positions.
    fn positions(
        &self,
        problem: &Problem,
        rectangles: &[Rectangle],
        progress: Progress,
    ) -> Result<Vec<Position>> {
        let mut place: Placer = match &self.definition().method {
            Method::Offline(pack) => return pack(problem, rectangles, progress),
            Method::CustomOffline(method) => return method.pack(problem, rectangles, progress),
            Method::CustomOnline(method) => method.start(problem)?,
            Method::Online(start) => {
                let mut packing = start(problem);
                Box::new(move |next| Ok(packing.place(next)))
            }
            Method::Tuned(_) | Method::Program(_) => unreachable!("it gives a whole packing"),
        };
        let mut positions = Vec::with_capacity(rectangles.len());
        for (index, &next) in rectangles.iter().enumerate() {
            progress.report_step(index, rectangles.len())?;
            positions.push(place(next)?);
        }
        Ok(positions)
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
        self.pack_from(rectangles, scale, distribution, 0, Progress::UNHEARD)
    }

    pub(crate) fn pack_from(
        &self,
        rectangles: &[Rectangle],
        scale: Scale,
        distribution: Option<&Distribution>,
        seed: u32,
        progress: Progress,
    ) -> Result<Packing> {
        if rectangles.len() as u64 != self.n() {
            refuse!(
                "the setup is for {} rectangles, but {} were given",
                self.n(),
                rectangles.len()
            );
        }
        rectangles.iter().try_for_each(|&rectangle| scale.check(rectangle))?;
        let (problem, name) = (Problem { seed, ..self.problem(scale) }, self.algorithm().name());
        let packing = match &self.definition().method {
            Method::Tuned(tuned) => (tuned.pack)(&problem, rectangles, distribution, progress)?,
            Method::Program(program) => {
                return program.pack(&problem, rectangles, usize::MAX, progress);
            }
            _ => to_packing(
                &problem,
                name,
                rectangles,
                &self.positions(&problem, rectangles, progress)?,
            )?,
        };
        check_packing(name, rectangles, &packing)?;
        Ok(packing)
    }

    /// What no packing of `rectangles` into this setup's strips can beat.
    pub(crate) fn lower_bound(&self, rectangles: &[Rectangle], scale: Scale) -> Outcome {
        lower_bound::of(&self.problem(scale), rectangles)
    }

    /// Roughly the most bytes that one random trial holds.
    pub(crate) fn trial_memory(&self, distribution: &Distribution) -> u64 {
        self.memory(distribution.scale(), Some(distribution))
    }

    /// Roughly the most bytes that a packing with its placements holds.
    pub(crate) fn packing_memory(&self, scale: Scale, distribution: Option<&Distribution>) -> u64 {
        let checking = BYTES_UNCOVERED * self.n().min(self.k());
        self.memory(scale, distribution).saturating_add(BYTES_PLACED * self.n() + checking)
    }

    fn memory(&self, scale: Scale, distribution: Option<&Distribution>) -> u64 {
        let (definition, problem) = (self.definition(), self.problem(scale));
        let more = match &definition.method {
            Method::Tuned(tuned) => (tuned.memory_for_law)(&problem, distribution),
            _ if definition.kind() == Kind::Offline => BYTES_LISTED * self.n(),
            _ => 0,
        };
        (definition.memory)(&Problem { n: problem.n.max(problem.arrivals), ..problem })
            .saturating_add(more)
    }
}

#[cfg(test)]
mod tests;
