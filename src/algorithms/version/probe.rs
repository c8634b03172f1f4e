//! The probes: fixed trials of uniform rectangles, whose placements give the second part of a version.
//!
//! ```text
//! in each of two fresh copies of the algorithm, one after the other:
//!     hash its placements in the small probes, and then in the large ones
//!     a probe that fails counts as the answer "failed"
//!     a probe that is out of time ends the work
//! the copies agree:  the hashes that both have finished
//! they differ:       fixed hashes, which stand for "not repeatable"
//! ```
//!
//! The large probes show most. The small ones are for an exhaustive search, which refuses the large
//! ones or never ends them.
//!
//! A sweep never uses these copies, so no state that a probe leaves in a program reaches a row.
//! The trials and the hashes are frozen, since stored rows carry the result.

use std::time::{Duration, Instant};

use super::answers::Answers;
use crate::model::{Packing, Problem, Rectangle, Scale};
use crate::random::Trial;
use crate::support::error::{Error, Result};
use crate::support::hash::Fnv;
use crate::support::monitor::Progress;

/// The first trials of seed 1, in each of two numbers of strips.
#[derive(Clone, Copy)]
struct ProbeSet {
    n: u64,
    strip_counts: [u64; 2],
    trials: u64,
    time_limit: Duration,
}

/// The longest that one probe may take.
#[derive(Clone, Copy)]
pub(in crate::algorithms) struct TimeLimits {
    small: Duration,
    large: Duration,
}

impl TimeLimits {
    /// The small probes get more, since a program may compile its code in its first trial.
    pub(in crate::algorithms) const USUAL: Self =
        Self { small: Duration::from_secs(10), large: Duration::from_secs(3) };
    /// For an algorithm that has kept the usual limits before, perhaps on a faster machine.
    pub(in crate::algorithms) const PATIENT: Self =
        Self { small: Duration::from_secs(30), large: Duration::from_secs(30) };

    /// The user's limit on a trial applies only to the small probes, since a large one may take far
    /// longer than any of the user's own trials.
    pub(in crate::algorithms) fn within(self, timeout: Option<Duration>) -> Self {
        Self { small: self.small.min(timeout.unwrap_or(Duration::MAX)), ..self }
    }
}

/// One copy of an algorithm. It is not used again after an error.
pub(in crate::algorithms) type Packer<'a> =
    Box<dyn FnMut(&Problem, &[Rectangle], Progress) -> Result<Packing> + 'a>;

/// Probes an algorithm that takes up to `max_n` rectangles. `start` gives a fresh copy of it.
pub(in crate::algorithms) fn probe<'a>(
    max_n: u64,
    limits: TimeLimits,
    start: &mut dyn FnMut() -> Result<Packer<'a>>,
) -> Result<Answers> {
    let small = ProbeSet {
        n: max_n.clamp(1, 6),
        strip_counts: [1, 2],
        trials: 2,
        time_limit: limits.small,
    };
    let large = ProbeSet {
        n: max_n.clamp(1, 256),
        strip_counts: [1, 3],
        trials: 1,
        time_limit: limits.large,
    };
    let first = answers_of_a_copy(small, Some(large), start)?;
    // What the first copy could not finish is not waited for again.
    let second = match first {
        Answers::Unknown => return Ok(first),
        Answers::OfSmall(_) => answers_of_a_copy(small, None, start)?,
        Answers::OfSmallAndLarge(..) => answers_of_a_copy(small, Some(large), start)?,
    };
    Ok(if second.is_start_of(first) { second } else { Answers::UNREPEATABLE })
}

fn answers_of_a_copy<'a>(
    small: ProbeSet,
    large: Option<ProbeSet>,
    start: &mut dyn FnMut() -> Result<Packer<'a>>,
) -> Result<Answers> {
    let mut copy = None;
    let Some(of_small) = small.hash(&mut copy, start)? else { return Ok(Answers::Unknown) };
    if let Some(large) = large
        && let Some(of_large) = large.hash(&mut copy, start)?
    {
        return Ok(Answers::OfSmallAndLarge(of_small as u16, of_large));
    }
    Ok(Answers::OfSmall(of_small as u16))
}

impl ProbeSet {
    /// `None` if a probe is out of time. A copy that fails is dropped, and the next k starts another.
    fn hash<'a>(
        self,
        copy: &mut Option<Packer<'a>>,
        start: &mut dyn FnMut() -> Result<Packer<'a>>,
    ) -> Result<Option<u32>> {
        let mut hash = Fnv::default();
        for k in self.strip_counts {
            let mut packer = match copy.take() {
                Some(packer) => packer,
                None => start()?,
            };
            match self.add_trials(k, &mut packer, &mut hash) {
                Ok(()) => *copy = Some(packer),
                Err(Error::Interrupted) => return Ok(None),
                // An algorithm need not take uniform sizes, or more than one strip.
                Err(_) => hash.add(b"failed"),
            }
        }
        Ok(Some(hash.folded()))
    }

    fn add_trials(self, k: u64, packer: &mut Packer, hash: &mut Fnv) -> Result<()> {
        for number in 0..self.trials {
            let trial = Trial { seed: 1, n: self.n, trial: number };
            let mut problem = Problem::new(self.n, k, Scale::RANDOM)?;
            problem.seed = trial.algorithm_seed();
            let (rectangles, begun) = (Vec::from_iter(trial.rectangles()), Instant::now());
            let is_in_time = |_| begun.elapsed() < self.time_limit;
            for placement in packer(&problem, &rectangles, Progress(&is_in_time))?.placements {
                hash.add(&placement.strip.to_le_bytes());
                hash.add(&placement.x.to_le_bytes());
                hash.add(&placement.y.to_le_bytes());
            }
        }
        Ok(())
    }
}
