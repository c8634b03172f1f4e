//! What `--algo all` stands for: every algorithm that can run the request.

use std::collections::BTreeSet;

use super::cell::Cell;
use super::choices::Choices;
use crate::algorithms::{Algorithm, SetupError};
use crate::support::error::Result;
use crate::support::limits;
use crate::support::words::{all_of, compact};

/// The algorithms that a request lists.
#[derive(Default)]
pub(crate) struct ListedAlgorithms {
    /// These must run, or the request is refused.
    pub(super) named: BTreeSet<Algorithm>,
    pub(super) has_all: bool,
}

impl ListedAlgorithms {
    pub(crate) fn contains(&self, algorithm: Algorithm) -> bool {
        self.has_all || self.named.contains(&algorithm)
    }

    /// Gives `choices` its algorithms. Returns a warning for each cause of leaving some out.
    pub(crate) fn choose_for(&self, choices: &mut Choices) -> Result<Vec<String>> {
        let mut chosen = self.named.clone();
        let mut left_out: Vec<(String, Vec<Algorithm>)> = Vec::new();
        for algorithm in Algorithm::registered() {
            if !self.has_all || self.named.contains(&algorithm) {
                continue;
            }
            let Some(cause) = obstacle(algorithm, choices)? else {
                chosen.insert(algorithm);
                continue;
            };
            match left_out.iter_mut().find(|(known, _)| *known == cause) {
                Some((_, algorithms)) => algorithms.push(algorithm),
                None => left_out.push((cause, vec![algorithm])),
            }
        }
        // If none can run, the request itself is wrong. Algorithm A's error then says how to mend it.
        choices.algorithms = if chosen.is_empty() { [Algorithm::A].into() } else { chosen };
        let warning = |(cause, algorithms): (String, Vec<Algorithm>)| {
            let names = all_of(algorithms.iter().map(|algorithm| format!("`{algorithm}`")));
            format!("leaving out {names}: {cause}")
        };
        Ok(left_out.into_iter().map(warning).collect())
    }
}

/// Why an algorithm does not suit a request, in words that others with that cause can share.
fn obstacle(algorithm: Algorithm, choices: &Choices) -> Result<Option<String>> {
    if algorithm == Algorithm::Admissible && choices.strips.is_none() {
        return Ok(Some("it is meant for strips of unequal width".into()));
    }
    let Some(mistake) = first_mistake(algorithm, choices)? else { return Ok(None) };
    Ok(Some(match mistake {
        SetupError::NOutOfRange { max_n, .. } => format!("N is above {}", compact(max_n)),
        SetupError::UnequalStrips(_) => "the strips differ in width".into(),
        SetupError::CannotLeap(_) => "the leap engine needs the paper's containers".into(),
        other => other.cause(),
    }))
}

/// A sweep skips the cells that have no containers, so those count only if no other is left.
fn first_mistake(algorithm: Algorithm, choices: &Choices) -> Result<Option<SetupError>> {
    let (mut skipped, mut has_a_cell, mut seen) = (None, false, 0);
    for &n in choices.values_of_n() {
        for series in choices.series_of(algorithm, n)? {
            match Cell::new(series, n) {
                Ok(_) => has_a_cell = true,
                Err(mistake @ SetupError::NoContainers { .. }) => {
                    skipped = skipped.or(Some(mistake))
                }
                Err(mistake) => return Ok(Some(mistake)),
            }
            seen += 1;
            if seen > limits::CELLS {
                // The plan will be refused for its size.
                return Ok(None);
            }
        }
    }
    Ok(if has_a_cell { None } else { skipped })
}
