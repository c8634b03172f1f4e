//! Splits a plan between machines.

use std::fmt;
use std::str::FromStr;

use num_integer::Integer;

use super::grammar::count;
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::words::quoted;

/// Shard I of M. Each cell's trials are dealt round the shards, so all get the same mix of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shard {
    pub(crate) number: u64,
    pub(crate) count: u64,
    /// Cell 0 deals its first trial to shard 1, and each later cell starts `stride` shards further on.
    /// With 8 shards the stride is 5, so the cells start at shards 1, 6, 3, 8, 5 and so on. A stride
    /// near 0.618 M keeps those starts far apart, so that the shards get equal work even when a
    /// cell has fewer trials than there are shards.
    stride: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { number: 1, count: 1, stride: 1 };

    /// Another shard of the same split.
    pub(crate) fn numbered(self, number: u64) -> Self {
        Self { number, ..self }
    }

    /// The first trial that this shard takes in a cell; it takes every M-th after.
    pub(super) fn first_trial(self, cell_index: usize) -> u64 {
        (self.number - 1 + self.count - cell_index as u64 * self.stride % self.count) % self.count
    }

    /// The number of the shard of this split that takes a row.
    pub(crate) fn taker(self, cell_index: usize, trial: u64) -> u64 {
        (trial % self.count + cell_index as u64 * self.stride) % self.count + 1
    }

    pub(crate) fn takes(self, cell_index: usize, trial: u64) -> bool {
        self.count == 1 || trial % self.count == self.first_trial(cell_index)
    }

    /// How many of a cell's `trials` this shard takes.
    pub(crate) fn share(self, cell_index: usize, trials: u64) -> u64 {
        trials.saturating_sub(self.first_trial(cell_index)).div_ceil(self.count)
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

/// The frozen spelling.
impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}
