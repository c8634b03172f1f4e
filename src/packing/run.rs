//! Runs an algorithm by its method, on a random trial or on given rectangles.

use super::algorithms::{lower_bound, paper};
use super::checked::Packing;
use super::definition::Method;
use super::draws::Draws;
use super::engine::Engine;
use super::outcome::{Outcome, Simulated};
use super::setup::Setup;
use super::{positions, verify};
use crate::error::{Error, Result, refuse};
use crate::monitor::Progress;
use crate::sizes::{Distribution, Scale};
use crate::stream::{Kernel, Rectangle, Trial};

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
        let problem = self.problem(draws.distribution.scale());
        let mut extent = positions::Extent::new(&problem, self.algorithm().name());
        match &self.definition().method {
            Method::Tuned(tuned) => return (tuned.simulate)(&problem, draws, progress),
            Method::Online(start) => {
                let mut packing = start(&problem);
                draws.for_each_block(progress, |block| {
                    block.iter().try_for_each(|&next| extent.add(next, packing.place(next)))
                })?;
            }
            Method::Offline(pack) => {
                let rectangles = draws.collect()?;
                extent.add_all(&rectangles, &pack(&problem, &rectangles, progress)?)?;
            }
        }
        extent.outcome().map(Simulated::from)
    }

    /// Setups with the same key fill the same containers, and differ only in their piles.
    pub(crate) fn sharing_key(&self) -> Option<(u64, u64)> {
        Some((self.n(), self.d()?))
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
        self.pack_from(rectangles, scale, distribution, Progress::UNHEARD)
    }

    pub(crate) fn pack_from(
        &self,
        rectangles: &[Rectangle],
        scale: Scale,
        distribution: Option<&Distribution>,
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
        let (problem, name) = (self.problem(scale), self.algorithm().name());
        let arrange = |placed: Vec<_>| positions::arrange(&problem, name, rectangles, &placed);
        let arrangement = match &self.definition().method {
            Method::Tuned(tuned) => (tuned.pack)(&problem, rectangles, distribution, progress)?,
            Method::Offline(pack) => arrange(pack(&problem, rectangles, progress)?)?,
            Method::Online(start) => {
                let mut packing = start(&problem);
                let place = |(index, &next)| {
                    progress.report_step(index, rectangles.len()).map(|()| packing.place(next))
                };
                arrange(rectangles.iter().enumerate().map(place).collect::<Result<_>>()?)?
            }
        };
        verify::check(&problem, rectangles, &arrangement)
            .map_err(|fault| Error::Failure(format!("{fault}; this is a bug in `{name}`")))?;
        Ok(Packing { setup: *self, problem, arrangement })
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
            Method::Online(_) => 0,
            Method::Offline(_) => BYTES_LISTED * self.n(),
            Method::Tuned(tuned) => (tuned.memory_for_law)(&problem, distribution),
        };
        (definition.memory)(&problem).saturating_add(more)
    }
}

#[cfg(test)]
mod tests;
