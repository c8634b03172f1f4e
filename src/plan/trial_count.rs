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

impl TrialCount {
    /// The fixed trials, or the cap.
    pub(super) fn counts(&self) -> Option<&Counts> {
        match self {
            Self::Fixed(counts) => Some(counts),
            Self::Precise { cap, .. } => cap.as_ref(),
        }
    }
}

/// The setting `trials`: one number, or one for each N.
#[derive(Clone)]
pub(crate) struct TrialList(pub(super) Vec<u64>);

impl FromStr for TrialList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut counts = Vec::new();
        for (position, item) in text.split(',').enumerate() {
            refuse_grouped_thousands(position, item)?;
            counts.push(count(item, limits::ROWS)?);
        }
        Ok(Self(counts))
    }
}

impl TrialList {
    /// A list follows the order of `sizes`.
    pub(super) fn for_each_of(&self, sizes: &[u64]) -> Result<Counts> {
        if let [only] = self.0[..] {
            return Ok(Counts::Same(only));
        } else if self.0.len() != sizes.len() {
            refuse!(
                "{} lists {} numbers, but N has {} ({}); give one number for each N, or one for \
                 all, without a comma",
                quoted(&self.0.iter().join(",")),
                self.0.len(),
                counted(sizes.len() as u64, "value"),
                first_few(sizes.iter().copied().map(compact), sizes.len() as u64)
            );
        }
        Ok(Counts::ByN(sizes.iter().copied().zip(self.0.iter().copied()).collect()))
    }
}

/// A number of trials for every N of a plan.
#[derive(Clone, PartialEq)]
pub(crate) enum Counts {
    Same(u64),
    /// In a plan, not all its numbers are equal.
    ByN(TrialsByN),
}

impl Counts {
    /// By ascending N.
    pub(super) fn to_list(&self) -> TrialList {
        match self {
            Self::Same(count) => TrialList(vec![*count]),
            Self::ByN(counts) => TrialList(counts.values().copied().collect()),
        }
    }

    pub(super) fn simplified(self) -> Self {
        self.to_list().0.into_iter().all_equal_value().map_or(self, Self::Same)
    }

    pub(super) fn get(&self, n: u64) -> Option<u64> {
        match self {
            Self::Same(count) => Some(*count),
            Self::ByN(counts) => counts.get(&n).copied(),
        }
    }

    pub(crate) fn at(&self, n: u64) -> u64 {
        self.get(n).expect("N is one of the plan's")
    }
}

/// The largest half-width of a 95% interval, as a percentage of its mean.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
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
