//! What `--algo all` stands for: every algorithm that can run the request.

use super::bindings::Bindings;
use super::cell::Cell;
use super::grammar::AlgorithmList;
use super::product::Product;
use super::settings::Settings;
use super::sizes::SizeChoices;
use crate::algorithms::{Algorithm, SetupError};
use crate::support::error::Result;
use crate::support::limits;
use crate::support::words::{all_of, compact};

impl Settings {
    /// Names the algorithms that `all` stands for. Returns a warning for each cause of leaving some out.
    pub(super) fn spell_out_all(&mut self, sizes: &SizeChoices) -> Result<Vec<String>> {
        if !self.algo.as_ref().is_some_and(|list| list.has_all) {
            return Ok(Vec::new());
        }
        let no_bindings = Bindings::default();
        let product = Product::new(self, sizes, &no_bindings)?;
        let mut chosen = self.algorithms();
        let mut left_out: Vec<(String, Vec<Algorithm>)> = Vec::new();
        for algorithm in Algorithm::registered() {
            if chosen.contains(&algorithm) {
                continue;
            }
            let Some(cause) = obstacle(algorithm, self, &product)? else {
                chosen.insert(algorithm);
                continue;
            };
            match left_out.iter_mut().find(|(known, _)| *known == cause) {
                Some((_, algorithms)) => algorithms.push(algorithm),
                None => left_out.push((cause, vec![algorithm])),
            }
        }
        // If none can run, the request itself is wrong. Algorithm A's error then says how to mend it.
        if chosen.is_empty() {
            chosen.insert(Algorithm::A);
        }
        self.algo = Some(AlgorithmList::of(chosen));
        let warning = |(cause, algorithms): (String, Vec<Algorithm>)| {
            let names = all_of(algorithms.iter().map(|algorithm| format!("`{algorithm}`")));
            format!("leaving out {names}: {cause}")
        };
        Ok(left_out.into_iter().map(warning).collect())
    }
}

/// Why an algorithm does not suit a request, in words that others with that cause can share.
fn obstacle(
    algorithm: Algorithm,
    settings: &Settings,
    product: &Product,
) -> Result<Option<String>> {
    if algorithm == Algorithm::Admissible && settings.unequal_strips().is_none() {
        return Ok(Some("it is meant for strips of unequal width".into()));
    }
    let Some(mistake) = first_mistake(algorithm, product)? else { return Ok(None) };
    Ok(Some(match mistake {
        SetupError::NOutOfRange { max_n, .. } => format!("N is above {}", compact(max_n)),
        SetupError::UnequalStrips(_) => "the strips differ in width".into(),
        SetupError::CannotLeap(_) => "the leap engine needs the paper's containers".into(),
        other => other.cause(),
    }))
}

/// A sweep skips the cells that have no containers, so those count only if no other is left.
fn first_mistake(algorithm: Algorithm, product: &Product) -> Result<Option<SetupError>> {
    let (mut skipped, mut has_a_cell, mut seen) = (None, false, 0);
    for &n in &product.n {
        for series in product.series_of(algorithm, n)? {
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
