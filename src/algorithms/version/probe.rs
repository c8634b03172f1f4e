//! The probes: two fixed small trials, whose placements give the second part of a version.
//!
//! ```text
//! in each of two fresh copies of the algorithm, one after the other:
//!     pack trial 0 of seed 1, with 256 uniform rectangles, at k = 1 and then at k = 3
//!     hash the placements; a probe that fails counts as the answer "failed"
//!     do that a few more times, if it is quick
//! the copies agree:    the first hash
//! they differ:         a fixed hash, which stands for "not repeatable"
//! one is out of time:  no hash
//! ```
//!
//! A sweep never uses these copies, so no state that a probe leaves in a program reaches a row.
//! The trials and the hash are frozen, since stored rows carry the result.

use std::thread;
use std::time::{Duration, Instant};

use crate::model::{Packing, Problem, Rectangle, Scale};
use crate::random::Trial;
use crate::support::error::{Error, Result};
use crate::support::hash::Fnv;
use crate::support::monitor::Progress;

/// The longest that one probe may take. An exhaustive search would never end.
pub(crate) const PROBE_TIME: Duration = Duration::from_secs(3);
/// In place of the hash of an algorithm that gave two results.
pub(crate) const UNREPEATABLE: u32 = 0;

const RECTANGLES: u64 = 256;
const STRIP_COUNTS: [u64; 2] = [1, 3];
/// One toss of a coin in each trial would often give two copies the same result once.
const MOST_ROUNDS: usize = 8;
const TIME_FOR_ROUNDS: Duration = Duration::from_millis(30);

/// One copy of an algorithm. It is not used again after an error.
pub(in crate::algorithms) type Packer<'a> =
    Box<dyn FnMut(&Problem, &[Rectangle], Progress) -> Result<Packing> + Send + 'a>;

/// The rectangles of a probe, for an algorithm that takes up to `max_n`.
pub(crate) fn probe_n(max_n: u64) -> u64 {
    max_n.clamp(1, RECTANGLES)
}

/// How to probe one algorithm.
pub(in crate::algorithms) struct Probes<'a> {
    pub(in crate::algorithms) max_n: u64,
    pub(in crate::algorithms) time_limit: Duration,
    /// Starts a fresh copy. The time that this takes does not count.
    pub(in crate::algorithms) start: &'a (dyn Fn() -> Result<Packer<'a>> + Sync),
}

impl Probes<'_> {
    /// `None` if a copy does not start, or a probe is out of time or is stopped.
    pub(in crate::algorithms) fn hash_of_answers(&self) -> Option<u32> {
        // Starting is slow, so both do that at once. They pack in turn, since they may share a file.
        let (first, second) = thread::scope(|scope| {
            let second = thread::Builder::new().spawn_scoped(scope, self.start).ok()?;
            Some(((self.start)().ok(), second.join().ok()?.ok()))
        })?;
        let first = self.hashes_of_rounds(first?).ok()?;
        let second = self.hashes_of_rounds(second?).ok()?;
        let do_agree = first.iter().zip(&second).all(|(ours, theirs)| ours == theirs);
        Some(if do_agree { first[0] } else { UNREPEATABLE })
    }

    fn hashes_of_rounds(&self, fresh: Packer) -> Result<Vec<u32>> {
        let mut copy = Some(fresh);
        let begun = Instant::now();
        let mut hashes = vec![self.hash_of_a_round(&mut copy)?];
        while copy.is_some() && hashes.len() < MOST_ROUNDS && begun.elapsed() < TIME_FOR_ROUNDS {
            hashes.push(self.hash_of_a_round(&mut copy)?);
        }
        Ok(hashes)
    }

    /// A copy that fails is dropped, and the next probe starts another.
    fn hash_of_a_round<'s>(&'s self, copy: &mut Option<Packer<'s>>) -> Result<u32> {
        let trial = Trial { seed: 1, n: probe_n(self.max_n), trial: 0 };
        let rectangles = Vec::from_iter(trial.rectangles());
        let mut hash = Fnv::default();
        for k in STRIP_COUNTS {
            let mut pack = match copy.take() {
                Some(pack) => pack,
                None => (self.start)()?,
            };
            let mut problem = Problem::new(trial.n, k, Scale::RANDOM)?;
            problem.seed = trial.algorithm_seed();
            let begun = Instant::now();
            match pack(&problem, &rectangles, Progress(&|_| begun.elapsed() < self.time_limit)) {
                Ok(packing) => {
                    add_placements(&mut hash, &packing);
                    *copy = Some(pack);
                }
                Err(Error::Interrupted) => return Err(Error::Interrupted),
                // An algorithm need not take uniform sizes, or more than one strip.
                Err(_) => hash.add(b"failed"),
            }
        }
        Ok(hash.folded())
    }
}

fn add_placements(hash: &mut Fnv, packing: &Packing) {
    for placement in &packing.placements {
        hash.add(&placement.strip.to_le_bytes());
        hash.add(&placement.x.to_le_bytes());
        hash.add(&placement.y.to_le_bytes());
    }
}
