//! Which of two cells has the lower mean, and how surely.

use serde::Serialize;

use super::moments::{Moments, student_t};
use super::pairing::Pairs;
use super::ratio::Ratio;

/// Trials that do not scatter give an interval of no width, however few they are. The sign test
/// needs this many that agree: six like signs have a chance of 1 in 32.
const LEAST_TRIALS_WITHOUT_SCATTER: u64 = 6;
/// A difference below this share of the means comes from rounding.
const ROUNDING: f64 = 1e-12;

/// How one cell stands to another, at the 95% level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standing {
    Less,
    More,
    /// They agree on every trial that was compared.
    Equal,
    Undecided,
}

#[derive(Clone, Copy)]
pub(crate) struct Contrast {
    pub(crate) standing: Standing,
    pub(crate) ratio: Ratio,
    /// Ours and theirs, over the trials that were compared.
    pub(crate) means: [f64; 2],
    /// The pairs, or else the trials of the smaller cell.
    pub(crate) trials: u64,
}

impl Contrast {
    /// The difference decides, since it has an interval even where the ratio has none. Where both
    /// have one, the difference's holds 0 just when the ratio's holds 1.
    pub(super) fn of(ours: Moments, theirs: Moments, pairs: &Pairs) -> Self {
        let ratio = Ratio::of(ours, theirs, pairs);
        let is_paired = ratio.pairs > 0;
        let [ours, theirs] = if is_paired { pairs.values } else { [ours, theirs] };
        let means = [ours, theirs].map(|it| it.mean().unwrap_or(f64::NAN));
        let (difference, trials) = (means[0] - means[1], ours.count.min(theirs.count));
        let error = match is_paired {
            true => pairs.differences.standard_error(),
            false => ours.standard_error().zip(theirs.standard_error()).map(|(a, b)| a.hypot(b)),
        };
        let noise = ROUNDING * means[0].abs().max(means[1].abs());
        let scatters = error.is_some_and(|error| error > noise);
        let is_sure = error.is_some_and(|error| {
            (scatters || trials >= LEAST_TRIALS_WITHOUT_SCATTER)
                && difference.abs() > noise.max(student_t((trials - 1) as f64) * error)
        });
        let standing = match is_sure {
            true if difference < 0.0 => Standing::Less,
            true => Standing::More,
            false if difference.abs() <= noise && !scatters && (is_paired || error.is_some()) => {
                Standing::Equal
            }
            false => Standing::Undecided,
        };
        Self { standing, ratio, means, trials }
    }
}
