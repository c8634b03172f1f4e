//! The leap engine: draws the phase before any container fills (Lemma 2) in aggregate.
//!
//! A leap of M rectangles draws these, and `docs/reference/statistics.md` sizes the approximations:
//!
//! | quantity | drawn as | exact? |
//! |---|---|---|
//! | the count c in each container | multinomial, with each container's true share of widths | yes |
//! | its *load*, or total height | normal, with mean c/2 and variance c/12 | in three moments |
//! | the area in containers | Σ load × mean width, plus a normal term of variance Σc / (36(d+1)²) | in mean, variance and covariance with the loads |
//! | overflow of type 2 | one rectangle at a time | yes |
//!
//! With λ = M/(d+1), a load has mean λ/2, variance at most λ/3 and no term above 1. By Bernstein's
//! inequality it passes λ/2 + t with a chance of at most exp(−t² / (2(λ + t)/3)). M is the largest
//! count for which that chance of passing the least room, summed over d containers and four leaps,
//! is at most 1e-6.
//!
//! The normal load's excess kurtosis is off by 1.2/c, and its distribution function by about
//! 0.028/c. So a leap is taken only when λ ≥ 200. With the paper's d, leaps begin between N = 4e5
//! and 4.5e5. `storeys` has more and shorter containers, so its leaps begin between 2e6 and 4e6.

use rand::Rng;
use rand_distr::{Binomial, Distribution, StandardNormal};

use super::filling::Filling;
use crate::model::{RANDOM_HEIGHT_BITS, RANDOM_WIDTH_BITS, Rectangle};
use crate::random::{Purpose, Stream, Trial};
use crate::workload::{Draws, Engine};

/// Leaps in a trial. Each starts from the room that the last one really left.
const MAX_LEAPS: u32 = 4;
/// The least mean count per container for which a leap pays and the normal law serves.
const LEAST_MEAN_COUNT: f64 = 200.0;
/// The number of widths that the stream can draw: the odd ones.
const WIDTHS: u64 = 1 << (RANDOM_WIDTH_BITS - 1);
const HEIGHT_UNIT: f64 = (1u64 << RANDOM_HEIGHT_BITS) as f64;

/// The engine's constants, as fields so that tests can show what wrong ones do.
#[derive(Clone, Copy)]
pub(crate) struct Leap {
    /// The bound on the chance that any container fills during a trial's leaps.
    risk: f64,
    height_variance: f64,
}

/// A container's drawn load did not fit. The filling must be discarded.
struct Overfilled;

/// The state from which the direct engine goes on.
pub(crate) struct Start {
    pub(crate) filling: Filling,
    pub(crate) stream: Stream,
    pub(crate) leap_abandoned: bool,
}

impl Leap {
    pub(crate) const CALIBRATED: Self = Self { risk: 1e-6, height_variance: 1.0 / 12.0 };

    /// Starts a trial, with leaps over at most `end` rectangles if its engine asks for them.
    /// Class i of the `classes` must have container i; only the widest may have none.
    pub(crate) fn start(
        self,
        empty: impl Fn() -> Filling,
        classes: u64,
        draws: &Draws,
        end: u64,
    ) -> Start {
        let mut filling = empty();
        let leap_abandoned = draws.engine == Engine::Leap
            && self.leap_while_safe(&mut filling, classes, draws.trial, end).is_err();
        if leap_abandoned {
            filling = empty();
        }
        let leapt = filling.totals.arrived > 0;
        let purpose = if leapt { Purpose::LeapRectangles } else { Purpose::Rectangles };
        Start { filling, stream: Stream::new(draws.trial, purpose), leap_abandoned }
    }

    /// Advances an empty filling as far as is safe, which may be not at all.
    fn leap_while_safe(
        self,
        filling: &mut Filling,
        classes: u64,
        trial: Trial,
        end: u64,
    ) -> Result<(), Overfilled> {
        let mut generator = Stream::new(trial, Purpose::LeapTotals).generator();
        let d = classes.min(filling.rooms.count() as u64);
        let mut least_room =
            (0..d as usize).map(|index| filling.rooms.room(index)).min().unwrap_or(0);
        for _ in 0..MAX_LEAPS {
            let safe = self.safe_length(d, classes, least_room as f64 / HEIGHT_UNIT);
            let count = safe.min(end - filling.totals.arrived);
            if (count as f64) < LEAST_MEAN_COUNT * classes as f64 {
                break;
            }
            least_room = self.advance(filling, (d, classes), count, &mut generator)?;
        }
        Ok(())
    }

    /// The most rectangles for which Bernstein's inequality, summed over containers and leaps,
    /// keeps the chance of a load above `room` within the risk.
    fn safe_length(self, d: u64, classes: u64, room: f64) -> u64 {
        // Let L be the logarithm of 1 over the chance that is allowed to one container in one leap.
        // If a container expects λ rectangles, its mean load is λ/2, and the inequality asks for a
        // margin t with t² = 2L(λ + t)/3. Putting in λ = 2(room − t) gives a quadratic for t.
        let third_of_l = libm::log(d as f64 * f64::from(MAX_LEAPS) / self.risk) / 3.0;
        let margin = (third_of_l * third_of_l + 4.0 * third_of_l * room).sqrt() - third_of_l;
        let largest_share = WIDTHS.div_ceil(classes) as f64 / WIDTHS as f64;
        (2.0 * (room - margin) / largest_share) as u64
    }

    /// Adds `count` rectangles to the filling, and returns the least room left in a container.
    ///
    /// ```text
    /// for each container, narrowest first:
    ///     draw how many of the undealt rectangles are its own    (binomial)
    ///     draw their total height                                (normal)
    /// the rectangles still undealt fit no container: draw each one, and let it overflow
    /// ```
    fn advance(
        self,
        filling: &mut Filling,
        (d, classes): (u64, u64),
        count: u64,
        generator: &mut impl Rng,
    ) -> Result<u128, Overfilled> {
        let (mut undealt, mut least_room) = (count, u128::MAX);
        // A container takes the widths 2j + 1 for j in `first..end`.
        let mut first = 0;
        for index in 0..d {
            let end = ((index + 1) << RANDOM_WIDTH_BITS).div_ceil(classes) / 2;
            let share = (end - first) as f64 / (WIDTHS - first) as f64;
            let own =
                Binomial::new(undealt, share).expect("a share is a probability").sample(generator);
            let noise = normal(generator, own as f64 * self.height_variance) * HEIGHT_UNIT;
            let load = (i128::from(own) << (RANDOM_HEIGHT_BITS - 1)) + noise.round() as i128;
            let load = u128::try_from(load).map_err(|_| Overfilled)?;
            let room = filling.rooms.room(index as usize).checked_sub(load).ok_or(Overfilled)?;
            filling.rooms.shrink(index as usize, room);
            // The mean of those widths is `first + end`.
            filling.totals.area += u128::from(first + end) * load;
            (undealt, least_room, first) = (undealt - own, least_room.min(room), end);
        }

        // Widths scatter about their container's mean independently of its load, and only the
        // total area matters, so one draw serves all containers: Var(w) · E[h²] a rectangle.
        let band = (1u64 << RANDOM_WIDTH_BITS) as f64 / classes as f64;
        let scatter = normal(generator, (count - undealt) as f64 / 36.0) * band * HEIGHT_UNIT;
        filling.totals.area =
            filling.totals.area.checked_add_signed(scatter as i128).ok_or(Overfilled)?;

        for _ in 0..undealt {
            let offset = (u128::from(generator.next_u64()) * u128::from(WIDTHS - first)) >> 64;
            let height = generator.next_u64() >> (64 - RANDOM_HEIGHT_BITS) | 1;
            let rectangle = Rectangle { width: 2 * (first + offset as u64) + 1, height };
            filling.totals.area += rectangle.area();
            filling.overflow(rectangle, d as usize);
        }
        filling.totals.arrived += count;
        Ok(least_room)
    }
}

fn normal(generator: &mut impl Rng, variance: f64) -> f64 {
    let standard: f64 = StandardNormal.sample(generator);
    standard * variance.sqrt()
}

#[cfg(test)]
mod tests;
