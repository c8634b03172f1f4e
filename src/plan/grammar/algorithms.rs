//! A list of algorithms: `a,storeys`, or `all`.

use std::collections::BTreeSet;
use std::str::FromStr;

use crate::algorithms::Algorithm;
use crate::support::error::{Error, Result};

/// It may name algorithms that this program lacks, since a recorded plan can.
#[derive(Clone)]
pub(crate) struct AlgorithmList {
    /// These must run, or the request is refused.
    pub(crate) named: BTreeSet<Algorithm>,
    pub(crate) has_all: bool,
    /// Whether it was typed with a comma, even between equal names.
    pub(crate) is_list: bool,
}

impl FromStr for AlgorithmList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut list = Self { is_list: text.contains(','), ..Self::of([]) };
        for name in text.split(',').map(str::trim) {
            if name.eq_ignore_ascii_case("all") {
                list.has_all = true;
            } else {
                // What can be no name at all gets the list of those that there are.
                list.named.insert(Algorithm::from_stored(name).or_else(|_| name.parse())?);
            }
        }
        Ok(list)
    }
}

impl AlgorithmList {
    pub(crate) fn of(algorithms: impl IntoIterator<Item = Algorithm>) -> Self {
        Self { named: algorithms.into_iter().collect(), has_all: false, is_list: false }
    }

    pub(crate) fn contains(&self, algorithm: Algorithm) -> bool {
        self.has_all || self.named.contains(&algorithm)
    }

    pub(crate) fn asks_for_several(&self) -> bool {
        self.has_all || self.is_list
    }
}
