//! Splits a plan between machines.

use std::fmt;
use std::str::FromStr;

use num_integer::Integer;

use super::grammar::count;
use crate::error::{Error, Result, refuse};
use crate::limits;
use crate::words::quoted;

/// Shard I of M. Each cell's trials are dealt round the shards, so all get the same mix of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shard {
    pub(super) number: u64,
    pub(super) count: u64,
    /// How much further round each cell starts dealing than the one before. Near M/φ and coprime
    /// to M, it spreads the odd trials of neighbouring cells evenly, whatever the trial count.
    stride: u64,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { number: 1, count: 1, stride: 1 };

    /// Another shard of the same split.
    pub(super) fn numbered(self, number: u64) -> Self {
        Self { number, ..self }
    }

    /// The first trial that this shard takes in the plan's cell `rank`; it takes every M-th after.
    pub(super) fn first_trial(self, rank: usize) -> u64 {
        (self.number - 1 + self.count - rank as u64 * self.stride % self.count) % self.count
    }

    /// The number of the shard of this split that takes a row.
    pub(super) fn taker(self, rank: usize, trial: u64) -> u64 {
        (trial % self.count + rank as u64 * self.stride) % self.count + 1
    }

    pub(super) fn takes(self, rank: usize, trial: u64) -> bool {
        self.count == 1 || trial % self.count == self.first_trial(rank)
    }

    /// How many of a cell's `trials` this shard takes.
    pub(super) fn share(self, rank: usize, trials: u64) -> u64 {
        trials.saturating_sub(self.first_trial(rank)).div_ceil(self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((number, total)) = text.split_once('/') else {
            refuse!(
                "{} is not a shard; write I/M, such as 2/8 for the second of eight",
                quoted(text)
            );
        };
        let total = count(total, limits::SHARDS)?;
        let number = count(number, total).map_err(|error| error.at("shards count from 1 to M"))?;
        let golden = (total * 618 + 500) / 1000;
        let stride = (golden..total).find(|stride| stride.gcd(&total) == 1).unwrap_or(1);
        Ok(Self { number, count: total, stride })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}
