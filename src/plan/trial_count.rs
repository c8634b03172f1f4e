//! How many trials a plan is asked for: a fixed number, or those that reach a precision.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::grammar::{count, refuse_grouped_thousands};
use crate::support::error::{Error, Result, refuse};
use crate::support::limits;
use crate::support::words::{compact, counted, first_few, quoted};

/// A number of trials for some values of N.
pub(crate) type TrialsByN = BTreeMap<u64, u64>;

/// How many trials each N gets.
#[derive(Clone, PartialEq)]
pub(crate) enum TrialCount {
    Fixed(Counts),
    /// As many as a pilot finds necessary.
    Precise {
        precision: Precision,
        cap: Option<Counts>,
    },
}

/// The value of `trials`.
#[derive(Clone, PartialEq)]
pub(crate) enum Counts {
    Same(u64),
    /// It has every N of its plan, and not all its numbers are equal.
    ByN(TrialsByN),
}

impl Counts {
    /// Reads one number, or one for each of `sizes`, in their order.
    pub(crate) fn parse(text: &str, sizes: &[u64]) -> Result<Self> {
        let item = |(position, item)| {
            refuse_grouped_thousands(position, item).and_then(|()| count(item, limits::ROWS))
        };
        let counts: Vec<u64> = text.split(',').enumerate().map(item).collect::<Result<_>>()?;
        match counts[..] {
            [only] => Ok(Self::Same(only)),
            _ if counts.len() == sizes.len() => {
                Ok(Self::of(BTreeMap::from_iter(sizes.iter().copied().zip(counts))))
            }
            _ => refuse!(
                "{} lists {} numbers, but N has {} ({}); give one number for each N, or one for \
                 all, without a comma",
                quoted(text.trim()),
                counts.len(),
                counted(sizes.len() as u64, "value"),
                first_few(sizes.iter().copied().map(compact), sizes.len() as u64)
            ),
        }
    }

    pub(super) fn of(by_n: TrialsByN) -> Self {
        match by_n.values().all_equal_value() {
            Ok(&count) => Self::Same(count),
            Err(_) => Self::ByN(by_n),
        }
    }

    /// `n` must be one of its plan's.
    pub(crate) fn at(&self, n: u64) -> u64 {
        match self {
            Self::Same(count) => *count,
            Self::ByN(counts) => counts[&n],
        }
    }
}

/// The largest half-width of a 95% interval, as a percentage of its mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    percent: f64,
}

impl Precision {
    pub(crate) fn share(self) -> f64 {
        self.percent / 100.0
    }
}

impl FromStr for Precision {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let shown = quoted(text.trim());
        let Some(number) = text.trim().trim_start_matches('±').strip_suffix('%') else {
            refuse!(
                "{shown} has no percent sign, so it could be read in two ways; write it like 0.5%"
            );
        };
        match number.trim().parse() {
            Ok(percent) if (0.001..=50.0).contains(&percent) => Ok(Self { percent }),
            _ => {
                refuse!("{shown} is no usable precision; give one from 0.001% to 50%, such as 0.5%")
            }
        }
    }
}

/// The frozen spelling.
impl fmt::Display for Precision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}%", self.percent)
    }
}
